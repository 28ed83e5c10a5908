# shellcheck shell=bash
# Makes sure that Debian packages are installed.
#
#   require_packages [PACKAGE...]        exactly these
#   require_build_packages [PACKAGE...]  these, and all that building and running geomq takes
#
# PGVERSION in a name stands for PostgreSQL's major version.  What is missing is
# installed as root or by a sudo that asks for no password.  Failing that, the
# command that installs it is printed and the status is 1.

PG_CONFIG=${PG_CONFIG:-pg_config}

# The version that PG_CONFIG names, or else the one that Debian would install.
postgres_major() {
	local major
	major=$("$PG_CONFIG" --version 2>/dev/null | sed -E 's/^PostgreSQL ([0-9]+).*/\1/') || true
	[ -n "$major" ] ||
		major=$(apt-cache depends postgresql 2>/dev/null | sed -n 's/.*Depends: postgresql-//p') || true
	# Without package lists: Debian 12 has 15, and each release is two years on.
	[ -n "$major" ] || major=$(($(cut -d. -f1 /etc/debian_version) * 2 - 9))
	echo "$major"
}

# Debian's packages are of no use to a server that was installed another way.
postgres_is_foreign() {
	local bindir
	bindir=$("$PG_CONFIG" --bindir 2>/dev/null) && [[ $bindir != /usr/lib/postgresql/* ]]
}

missing_packages() {
	local package major
	major=$(postgres_major)
	for package in "$@"; do
		if [[ $package == *PGVERSION* ]] && postgres_is_foreign; then
			continue
		fi
		package=${package//PGVERSION/$major}
		dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed ||
			echo "$package"
	done | sort -u
}

require_packages() {
	local missing install
	# On another system, the build itself will say what it lacks.
	command -v dpkg-query >/dev/null || return 0
	missing=$(missing_packages "$@" | paste -sd ' ')
	[ -n "$missing" ] || return 0

	install="apt-get update && apt-get install -y --no-install-recommends $missing"
	if [ "$(id -u)" = 0 ]; then
		echo "Installing $missing" >&2
		DEBIAN_FRONTEND=noninteractive sh -c "$install" </dev/null >&2
	elif sudo -n true 2>/dev/null; then
		echo "Installing $missing" >&2
		sudo -n env DEBIAN_FRONTEND=noninteractive sh -c "$install" </dev/null >&2
	else
		echo "Some packages are missing. Install them with this command, then try again:" >&2
		if command -v sudo >/dev/null; then
			echo "  sudo sh -c '$install'" >&2
		else
			echo "  su - -c '$install'" >&2
		fi
		return 1
	fi
}

require_build_packages() {
	require_packages gcc make libc6-dev postgresql-PGVERSION postgresql-server-dev-PGVERSION "$@"
}
