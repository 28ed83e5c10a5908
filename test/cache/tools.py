"""Connections, and ways to see and to steer the cache."""

import os
import re
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from session import Session, expect

# Enough queries that a value is worth sharing.  The result is the first id of each value seen.
FIRST_IDS = """
    SELECT array_agg(DISTINCT geomq_first(ix, 10 * n) - n)
    FROM {}, generate_series(0, 19999, 3) n"""

# What a backend keeps of a shared value is its directory.
LITTLE = 32 * 1024

background = ThreadPoolExecutor(16).submit
sessions = []


class Skip(Exception):
    pass


def connect(**options):
    sessions.append(Session(**options))
    return sessions[-1]


def close_sessions():
    while sessions:
        sessions.pop().connection.close()


def pid_of(session):
    return session.connection.info.backend_pid


def expect_tiles(session, table, first_id):
    query = FIRST_IDS.format(table)
    if table == "large":
        query = query.replace("19999, 3", "399999, 60")
    expect(session.value(query), [first_id], f"the first id in {table}")


def copies(session, table):
    """Whether each shared copy of the table's values is complete."""
    return session.value("""
        SELECT ARRAY(SELECT complete FROM geomq_shared_cache() JOIN pg_database ON oid = database
                     WHERE toast_table = toast_of(%s) AND datname = current_database())""", table)


def share(session, table, first_id):
    expect_tiles(session, table, first_id)
    expect(True in copies(session, table), True, f"{table} is shared")


def wait_until(condition, what):
    deadline = time.monotonic() + 60
    while not condition():
        if time.monotonic() > deadline:
            raise AssertionError(f"never true: {what}")
        time.sleep(0.005)


def wait_for(session, query):
    wait_until(lambda: session.value(query), query)


def wait_for_event(admin, session, event):
    wait_for(admin, f"SELECT wait_event = '{event}' FROM pg_stat_get_activity({pid_of(session)})")


def set_limit(admin, size):
    """The postmaster signals every backend before it starts another."""
    admin.run("LOAD 'geomq'")
    admin.run(f"ALTER SYSTEM SET geomq.shared_cache_size = '{size}'")
    admin.run("SELECT pg_reload_conf()")
    current = "current_setting('geomq.shared_cache_size')"
    wait_for(admin, f"SELECT pg_size_bytes({current}) = pg_size_bytes('{size}')")
    Session().connection.close()


def evict_all(admin):
    set_limit(admin, "0")
    expect(admin.value("SELECT count(*) FROM geomq_shared_cache()"), 0, "values left")
    set_limit(admin, "1GB")


def cache_file(session):
    """Of the segments that a backend has mapped, it keeps only this one open."""
    targets = []
    for link in Path(f"/proc/{pid_of(session)}/fd").iterdir():
        if re.match(r"/dev/shm/", target := os.path.realpath(link)):
            targets.append(Path(target))
    expect(len(targets), 1, "open files in /dev/shm")
    return targets[0]


def memory_of(file):
    return file.stat().st_blocks * 512


def shell(command):
    subprocess.run(["bash", "-ec", f". scripts/lib/cluster.sh; {command}"], check=True)


def need_own_shm():
    if not re.search(r"^geomq_test /dev/shm ", Path("/proc/mounts").read_text(), re.MULTILINE):
        raise Skip("cannot mount a /dev/shm of its own")


@contextmanager
def shm_of_size(size):
    need_own_shm()
    resize = "mount --options-mode ignore -o remount,size={} geomq_test /dev/shm"
    shell(resize.format(size))
    try:
        yield
    finally:
        shell(resize.format("1g"))


def stall_load(admin, loader, blocker):
    """Has the loader take a slot for "kept", and then wait for a lock that the blocker holds."""
    index = admin.value(
        "SELECT indexrelid::regclass::text FROM pg_index WHERE indrelid = toast_of('kept')")
    blocker.run("SELECT pg_advisory_lock(1)")
    # After the first call, the loader needs no more blocks until it finds the value worth sharing.
    answer = background(loader.value, """
        SELECT array_agg(DISTINCT geomq_first(ix, 0 * n)) FROM kept, generate_series(1, 50000) n
        WHERE CASE n WHEN 2 THEN pg_advisory_xact_lock(length(ix) * 0 + 1) IS NOT NULL
                     ELSE true END""")
    wait_for_event(admin, loader, "advisory")
    blocker.run(f"BEGIN; REINDEX INDEX {index}; SELECT pg_advisory_unlock(1)")
    wait_for_event(admin, loader, "relation")
    expect(copies(admin, "kept"), [False], "the stalled load")
    return answer
