# shellcheck shell=bash
# Verdicts for suites that are written in the shell.  Needs a sandbox.
#
#   check TEST COMMAND...   passes unless a step of the command fails; shows its output if one does
#   same ACTUAL EXPECTED    a step that fails if they differ, or if nothing is expected
#   all_passed              the suite's status

FAILED_CHECKS=0

check() {
	local test=$1
	shift
	# As the condition of "if", the command would run on past a failed step.
	(set -e && "$@") >"$SANDBOX/check.log" 2>&1 &
	if wait $!; then
		echo "ok - $test"
	else
		echo "not ok - $test"
		tail -n 40 "$SANDBOX/check.log" | sed 's/^/# /'
		FAILED_CHECKS=$((FAILED_CHECKS + 1))
	fi
}

same() {
	[ -n "$2" ] && diff -u --label expected --label actual <(echo "$2") <(echo "$1")
}

all_passed() {
	[ "$FAILED_CHECKS" = 0 ]
}
