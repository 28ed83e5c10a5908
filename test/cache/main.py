"""Runs each function called test_*, with an empty cache, and sees that it leaves nothing held."""

import subprocess
import sys

import psycopg

import foreign
import lifetime
import room
import sharing
import stale
import torn
from tools import Skip, close_sessions, connect, set_limit, wait_for


def run(test):
    admin = connect()
    set_limit(admin, "0")
    wait_for(admin, "SELECT count(*) = 0 FROM geomq_shared_cache()")
    set_limit(admin, "1GB")
    test(admin)
    close_sessions()
    wait_for(connect(), "SELECT count(*) = 0 FROM geomq_shared_cache() WHERE readers > 0")


def main(pattern=""):
    failures = 0
    for module in (sharing, stale, foreign, torn, room, lifetime):
        for name, test in vars(module).items():
            if not name.startswith("test_") or pattern not in name:
                continue
            title = name.removeprefix("test_").replace("_", " ")
            try:
                run(test)
                print(f"ok - {title}", flush=True)
            except Skip as reason:
                print(f"ok - {title} # SKIP {reason}", flush=True)
            except (AssertionError, psycopg.Error, subprocess.CalledProcessError) as error:
                print(f"not ok - {title}\n# {error!r}", flush=True)
                failures += 1
            close_sessions()
    return min(failures, 1)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
