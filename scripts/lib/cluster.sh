# shellcheck shell=bash
# A throw-away PostgreSQL with this checkout's geomq in it.
#
# The server runs from a private mirror of the installation, so nothing is
# installed system-wide, no root is needed and no existing cluster is touched.
#
#   sandbox_create                 build geomq and mirror the installation
#   cluster_create NAME [SETTING]  initdb and start; SETTING is a line of postgresql.conf
#   cluster_use NAME               point psql and every other client at it
#
# Everything is stopped and removed when the shell that made the sandbox exits.

GEOMQ_ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
PG_CONFIG=${PG_CONFIG:-pg_config}

# The server refuses to run as root.
as_server_user() {
	if [ "$(id -u)" = 0 ]; then
		(cd / && setpriv --reuid=nobody --regid="$(id -g nobody)" --clear-groups "$@")
	else
		"$@"
	fi
}

# PostgreSQL finds its libraries and scripts relative to the real place of its
# programs: those are copied and the rest is linked.
mirror_installation() {
	local bindir part
	bindir=$("$PG_CONFIG" --bindir)
	for part in "$("$PG_CONFIG" --pkglibdir)" "$("$PG_CONFIG" --sharedir)"; do
		mkdir -p "$SANDBOX/install$part"
		cp -rsn "$part/." "$SANDBOX/install$part"
	done
	find "$SANDBOX/install" -name 'geomq*' -prune -exec rm -r {} +
	SANDBOX_BIN=$SANDBOX/install$bindir
	mkdir -p "$SANDBOX_BIN"
	cp -L --remove-destination "$bindir"/{postgres,initdb,pg_ctl} "$SANDBOX_BIN"
	export SANDBOX_BIN PATH=$SANDBOX_BIN:$bindir:$PATH
}

# The arguments, if any, are make's.
# shellcheck disable=SC2120
sandbox_install_geomq() {
	make -s -C "$GEOMQ_ROOT" -j"$(nproc)" PG_CONFIG="$PG_CONFIG" "$@" &&
		make -s -C "$GEOMQ_ROOT" PG_CONFIG="$PG_CONFIG" DESTDIR="$SANDBOX/install" "$@" install &&
		chmod -R a+rX "$SANDBOX/install"
}

sandbox_create() {
	SANDBOX=$(mktemp -d /tmp/geomq.XXXXXX)
	export SANDBOX
	trap sandbox_remove EXIT
	trap 'exit 130' INT TERM
	chmod 755 "$SANDBOX"
	mkdir -m 700 "$SANDBOX/clusters"
	[ "$(id -u)" != 0 ] || chown nobody "$SANDBOX/clusters"
	mirror_installation
	sandbox_install_geomq
}

sandbox_remove() {
	local pid_file
	for pid_file in "$SANDBOX"/clusters/*/postmaster.pid; do
		[ ! -e "$pid_file" ] || cluster_stop "$(basename "$(dirname "$pid_file")")" immediate || true
	done
	rm -rf "$SANDBOX"
}

# The data directory, which also holds the socket and server.log.
cluster_dir() {
	echo "$SANDBOX/clusters/$1"
}

cluster_create() {
	local name=$1 dir
	dir=$(cluster_dir "$name")
	shift
	as_server_user "$SANDBOX_BIN/initdb" -D "$dir" -U postgres -A trust -E UTF8 --no-locale \
		--no-sync >/dev/null || return
	printf '%s\n' "listen_addresses = ''" "fsync = off" "timezone = 'UTC'" "$@" \
		>>"$dir/postgresql.conf"
	cluster_start "$name"
}

# The arguments name the new standby and its primary.
cluster_create_standby() {
	local dir
	dir=$(cluster_dir "$1")
	as_server_user pg_basebackup -h "$(cluster_dir "$2")" -U postgres -D "$dir" -R -c fast \
		--no-sync 2> >(grep -v 'skipping special file' >&2)
	rm "$dir"/.s.PGSQL.*.lock "$dir/server.log"
	cluster_start "$1"
}

cluster_start() {
	local dir
	dir=$(cluster_dir "$1")
	as_server_user env -u PGPORT "$SANDBOX_BIN/pg_ctl" -s -w -D "$dir" -l "$dir/server.log" \
		-o "-k $dir" start </dev/null
}

cluster_stop() {
	as_server_user "$SANDBOX_BIN/pg_ctl" -s -w -D "$(cluster_dir "$1")" -m "${2:-fast}" stop
}

# Ends the postmaster and its children at one blow.
cluster_kill() {
	local dir postmaster processes process
	dir=$(cluster_dir "$1")
	postmaster=$(head -n 1 "$dir/postmaster.pid")
	kill -STOP "$postmaster"
	read -ra processes <<<"$postmaster $(cat "/proc/$postmaster/task/$postmaster/children")"
	kill -9 "${processes[@]}"
	for process in "${processes[@]}"; do
		while grep -qs '^State:.[^Z]' "/proc/$process/status"; do sleep 0.05; done
	done

	# The dead server may linger as a zombie, which its lock files would take for alive.
	rm "$dir/postmaster.pid" "$dir"/.s.PGSQL.*.lock
}

cluster_use() {
	unset PGHOSTADDR PGSERVICE PGOPTIONS PGSSLMODE PGTARGETSESSIONATTRS
	PGHOST=$(cluster_dir "$1")
	export PGHOST PGPORT=5432 PGUSER=postgres PGDATABASE=postgres
}
