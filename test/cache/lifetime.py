"""The cache begins on any running server, and ends with it."""

import os
import signal
from contextlib import contextmanager
from pathlib import Path

import psycopg

from session import expect, expect_at_most
from tools import (
    cache_file, close_sessions, connect, copies, expect_tiles, memory_of, pid_of, share, shell,
    shm_of_size, wait_until)

RESTART = "cluster_stop cache; cluster_start cache"


def is_up():
    try:
        return bool(connect())
    except psycopg.OperationalError:
        return False


def expect_no_sharing():
    session = connect()
    for table, first_id in ("kept", 200), ("compressed", 100):
        expect_tiles(session, table, first_id)
        expect(copies(session, table), [], "copies")


@contextmanager
def restarted_with(setting, value):
    connect().run(f"ALTER SYSTEM SET {setting} = '{value}'")
    shell(RESTART)
    try:
        yield
    finally:
        connect().run(f"ALTER SYSTEM RESET {setting}")
        shell(RESTART)


def test_a_shutdown_leaves_nothing(admin):
    for mode in "fast", "immediate":
        session = connect()
        share(session, "kept", 200)
        file = cache_file(session)
        shell(f"cluster_stop cache {mode}")
        is_left = file.exists()
        shell("cluster_start cache")
        expect(is_left, False, f"the file is there after a {mode} shutdown")


def test_a_crash_leaves_nothing(admin):
    share(admin, "kept", 200)
    file = cache_file(admin)
    os.kill(pid_of(admin), signal.SIGKILL)
    wait_until(lambda: not file.exists(), "the file is gone")
    wait_until(is_up, "the server is back")
    share(connect(), "kept", 200)


def test_a_killed_postmaster_leaves_nothing_past_the_next_start(admin):
    share(admin, "kept", 200)
    file = cache_file(admin)
    postmaster = int(Path(os.environ["PGHOST"], "postmaster.pid").read_text().split()[0])
    processes = [postmaster, *admin.value("SELECT array_agg(pid) FROM pg_stat_activity")]
    close_sessions()
    os.kill(postmaster, signal.SIGKILL)
    wait_until(lambda: not any(Path(f"/proc/{pid}/exe").exists() for pid in processes), "all end")
    # Where nothing reaps orphans, the lock files would name a process that seems to live.
    shell('sed -i "1s/.*/$$/" "$PGHOST"/postmaster.pid "$PGHOST"/.s.PGSQL.*.lock')
    shell("cluster_start cache 2>/dev/null")
    expect(file.exists(), False, "the file is there")


def test_preallocated_segments_do_no_harm(admin):
    with restarted_with("min_dynamic_shared_memory", "8MB"):
        session = connect()
        share(session, "kept", 200)
        expect_at_most(memory_of(cache_file(session)), 2 * 1024 * 1024, "its memory")


def test_other_kinds_of_shared_memory_do_without(admin):
    with restarted_with("dynamic_shared_memory_type", "mmap"):
        expect_no_sharing()


def test_a_server_with_no_spare_room_does_without(admin):
    shell(RESTART)
    try:
        connect().run("SELECT exhaust_shared_memory()")
        expect_no_sharing()
    finally:
        shell(RESTART)


def test_sharing_begins_when_there_is_room(admin):
    with shm_of_size("64m"):
        shell(RESTART)
        files = os.listdir("/dev/shm")
        expect_no_sharing()
        expect(os.listdir("/dev/shm"), files, "the files in /dev/shm")
    share(connect(), "kept", 200)
