"""The cache keeps to its limit, and does without shared memory where that is short."""

import os
import time

from session import expect, expect_at_most
from tools import (
    LITTLE, background, cache_file, connect, copies, evict_all, expect_tiles, memory_of,
    need_own_shm, set_limit, share, shm_of_size, stall_load, wait_for_event)

MEGABYTE = 1024 * 1024


def test_memory_comes_back_while_connections_are_idle(admin):
    idle = connect()
    share(idle, "large", 400)
    share(idle, "compressed", 100)
    file = cache_file(idle)
    size = admin.value("SELECT sum(bytes)::bigint FROM geomq_shared_cache()")
    expect(size <= memory_of(file) <= size + MEGABYTE, True, "the memory of the values")
    evict_all(admin)
    expect_at_most(memory_of(file), MEGABYTE, "the memory of none")

    # Other bytes now lie where the idle connection has its mappings.
    share(admin, "kept", 200)
    share(admin, "other", 300)
    share(idle, "compressed", 100)
    share(idle, "large", 400)


def test_a_value_that_is_being_read_stays(admin):
    reader = connect()
    share(reader, "kept", 200)
    reader.run("""
        BEGIN; DECLARE c CURSOR FOR
        SELECT geomq_first(ix, 10 * n) FROM kept, generate_series(0, 19999, 9999) n""")
    expect(reader.value("FETCH c"), 200, "the first row")
    set_limit(admin, "0")
    expect(copies(admin, "kept"), [True], "copies while it is read")
    expect(reader.value("FETCH c"), 10199, "the second row")
    reader.run("COMMIT")
    expect(copies(admin, "kept"), [], "copies afterwards")


def test_a_procedure_goes_on_after_an_eviction(admin):
    for table, first_id in ("kept", 200), ("compressed", 100):
        reader = connect()
        share(reader, table, first_id)
        admin.run("SELECT pg_advisory_lock(1)")
        loop = background(reader.run, f"""
            DO $$ BEGIN
                FOR n IN 0..19999 BY 1000 LOOP
                    ASSERT (SELECT geomq_first(ix, 10 * n) FROM {table}) = {first_id} + n;
                    COMMIT;
                    PERFORM pg_advisory_xact_lock(1);
                END LOOP;
            END $$""")
        wait_for_event(admin, reader, "advisory")
        evict_all(admin)
        admin.run("SELECT pg_advisory_unlock(1)")
        loop.result()


def test_only_a_value_that_is_out_of_use_makes_way(admin):
    size = admin.value("SELECT length(ix) FROM kept")
    set_limit(admin, f"{size * 3 // 2 // 1024}kB")
    admin.run("CREATE TABLE small AS SELECT tiles(n, 1000) AS ix FROM generate_series(1, 20) n")
    hoarder, late = connect(), connect()
    hoarder.run("SELECT geomq_any(ix, 5) FROM small")
    expect(hoarder.value("SELECT private_bytes()") > 10 * LITTLE, True, "small values are private")
    share(admin, "kept", 200)
    expect_tiles(late, "other", 300)
    expect([copies(admin, "kept"), copies(admin, "other")], [[True], []], "copies")
    expect(late.value("SELECT private_bytes()") > size, True, "a copy of its own")

    time.sleep(10.1)
    share(late, "other", 300)
    expect(copies(admin, "kept"), [], "copies of the unused value")
    for session in late, hoarder:
        expect_tiles(session, "other", 300)
        expect_at_most(session.value("SELECT private_bytes()"), LITTLE, "private memory")


def test_a_container_keeps_all_its_shared_memory(admin):
    with shm_of_size("64m"):
        notices = []
        admin.connection.add_notice_handler(lambda notice: notices.append(notice.message_primary))
        free = os.statvfs("/dev/shm").f_bavail
        for table, first_id in ("large", 400), ("compressed", 100), ("named", 500):
            expect_tiles(admin, table, first_id)
        expect(os.statvfs("/dev/shm").f_bavail, free, "free blocks")
        expect(notices, [], "messages")


def test_half_of_the_rest_is_left_too(admin):
    megabytes = admin.value("SELECT length(ix) FROM large") // MEGABYTE
    for size, expected in (64 + 2 * megabytes - 1, []), (64 + 2 * megabytes + 4, [True]):
        with shm_of_size(f"{size}m"):
            expect_tiles(connect(), "large", 400)
            expect(copies(admin, "large"), expected, f"copies with {size} MB")


def test_shared_memory_may_run_out_during_a_load(admin):
    need_own_shm()
    loader, blocker = connect(), connect()
    answer = stall_load(admin, loader, blocker)
    system = os.statvfs("/dev/shm")
    with shm_of_size((system.f_blocks - system.f_bfree) * system.f_frsize + 300 * 1024):
        blocker.run("ROLLBACK")
        expect(answer.result(), [200], "the loader's answer")
        expect(copies(admin, "kept"), [], "copies")
        expect_tiles(loader, "kept", 200)
