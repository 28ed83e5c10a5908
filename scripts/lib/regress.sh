# shellcheck shell=bash
# Runs "make installcheck" in a throw-away cluster and prints a suite's verdicts.
# Needs cluster.sh, and the root of the checkout as the current directory.

# pg_regress has one way to report up to PostgreSQL 15, and another from 16 on.
translate_regress() {
	sed -unE \
		-e 's/^(test)? +([^ ]+) +\.\.\. ok .*/ok - \2/p;t' \
		-e 's/^(test)? +([^ ]+) +\.\.\. FAILED.*/not ok - \2/p;t' \
		-e 's/^((not )?ok) [0-9]+ +[-+] ([^ ]+) .*/\1 - \3/p;t' \
		-e '/^(pg_regress|pg_isolation_regress|psql|make|Bail out)/p'
}

# The arguments are make's.
run_installcheck() {
	local diffs
	rm -f regression.diffs output_iso/regression.diffs
	sandbox_create && cluster_create main && cluster_use main || return
	make -s installcheck PG_CONFIG="$PG_CONFIG" "$@" 2>&1 | translate_regress && return
	for diffs in regression.diffs output_iso/regression.diffs; do
		[ ! -s "$diffs" ] || head -n 200 "$diffs" | sed 's/^/# /'
	done
	return 1
}
