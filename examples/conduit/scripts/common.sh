# Sourced by scripts that need servers on loopback. It makes the folder $work,
# and on exit stops the script's background jobs and PostgreSQL, and removes it.

PATH=$PATH:/usr/sbin
work=$(mktemp -d /tmp/conduit.XXXXXX)
chmod 711 "$work" # PostgreSQL may run as another user

clean_up() {
	local status=$? jobs
	trap - EXIT
	set +e
	if ((status != 0)); then tail -n 20 "$work"/*.log "$work"/postgres/log 2>/dev/null >&2; fi
	jobs=$(jobs -pr)
	if [[ $jobs ]]; then kill $jobs && wait $jobs; fi
	if [[ -e $work/postgres/data/postmaster.pid ]]; then stop_postgres; fi
	rm -rf "$work"
	exit "$status"
}
trap clean_up EXIT
trap 'exit 130' INT
trap 'exit 143' TERM

fail() {
	echo "${0##*/}: $*" >&2
	exit 1
}

# pick_port NAME sets a variable to an unused port. It is below the range of
# outgoing connections, one of which could take it while its server restarts.
picked_ports=
pick_port() {
	local candidate
	while candidate=$((20000 + RANDOM % 12000)); do
		[[ $picked_ports == *" $candidate"* ]] || grep -qs ":$(printf %04X "$candidate") " /proc/net/tcp /proc/net/tcp6 || break
	done
	picked_ports+=" $candidate"
	printf -v "$1" %d "$candidate"
}

# await_health PORT STATUS waits about 30 seconds for /health to have a status.
await_health() {
	local got deadline=$((SECONDS + 30))
	until got=$(curl -s --noproxy 127.0.0.1 -m 10 -o /dev/null -w '%{http_code}' "http://127.0.0.1:$1/health") && [[ $got == "$2" ]]; do
		((SECONDS < deadline)) || fail "/health on port $1 is $got, want $2"
		sleep 0.1
	done
}

# postgres_bin prints the folder of the newest PostgreSQL server, or nothing.
postgres_bin() {
	local initdb
	initdb=$(command -v initdb || compgen -G '/usr/lib/postgresql/*/bin/initdb' | sort -V | tail -n 1) || true
	echo "${initdb%/*}"
}

# postgres_tool runs one of PostgreSQL's programs, which refuse to run as root.
postgres_tool() {
	local as=()
	if ((EUID == 0)); then as=(runuser -u postgres --); fi
	(cd "$work/postgres" && "${as[@]}" "$(postgres_bin)/$1" "${@:2}" >/dev/null)
}

# create_postgres starts a new server, and sets postgres_url.
create_postgres() {
	[[ $(postgres_bin) ]] || fail "PostgreSQL's server is not installed (on Debian: apt-get install postgresql)"
	local password
	password=$(od -An -N16 -tx1 /dev/urandom | tr -d ' ')
	mkdir -m 700 "$work/postgres"
	echo "$password" >"$work/postgres/password"
	if ((EUID == 0)); then chown -R postgres "$work/postgres"; fi
	postgres_tool initdb -D data -U conduit --pwfile password --auth scram-sha-256 --encoding UTF8 --locale C --no-sync
	pick_port postgres_port
	postgres_url="postgres://conduit:$password@127.0.0.1:$postgres_port/postgres?sslmode=disable"
	start_postgres
}

start_postgres() {
	postgres_tool pg_ctl start -w -D data -l log -o "-h 127.0.0.1 -p $postgres_port -k ''"
}

stop_postgres() { postgres_tool pg_ctl stop -w -D data -m fast; }
