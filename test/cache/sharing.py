"""A value is read once and kept once, however many connections use it."""

from session import expect, expect_at_most
from tools import (
    FIRST_IDS, LITTLE, background, connect, copies, expect_tiles, share, wait_for_event)


def chunks_for(session, table, first_id):
    session.run("BEGIN")
    expect_tiles(session, table, first_id)
    return session.value("SELECT chunks_read(%s)", table)


def test_a_second_connection_reads_one_chunk(admin):
    expect(admin.value("SELECT count(pg_column_compression(ix)) FROM compressed"), 1, "set-up")
    for table, first_id in ("kept", 200), ("compressed", 100), ("large", 400):
        share(admin, table, first_id)
        second = connect()
        expect(chunks_for(second, table, first_id), 1, f"chunks of {table}")
        expect_at_most(second.value("SELECT private_bytes()"), LITTLE, "private memory")
    expect_at_most(admin.value("SELECT private_bytes()"), 3 * LITTLE, "the loader's memory")


def test_a_named_index_is_shared(admin):
    for session in admin, connect():
        expect_tiles(session, "named", 500)
        expect_at_most(session.value("SELECT private_bytes()"), LITTLE, "private memory")
    expect(copies(admin, "bookings_ix"), [True], "copies")


def test_a_single_query_loads_nothing(admin):
    expect(admin.value("SELECT geomq_first(ix, 55) FROM large"), 405, "the answer")
    expect(copies(admin, "large"), [], "copies")


def test_scattered_queries_share_before_they_keep_much(admin):
    for n in range(0, 400000, 1999):
        expect(admin.value(f"SELECT geomq_first(ix, {10 * n}) FROM large"), 400 + n, "the answer")
        expect_at_most(admin.value("SELECT private_bytes()"), 1200 * 1024, "private memory")
    expect(copies(admin, "large"), [True], "copies")


def test_connections_that_come_at_once_load_once(admin):
    crowd = [connect() for _ in range(8)]
    admin.run("BEGIN; LOCK compressed")
    counts = [background(chunks_for, session, "compressed", 100) for session in crowd]
    watcher = connect()
    for session in crowd:
        wait_for_event(watcher, session, "relation")
    admin.run("COMMIT")
    expect(sorted(count.result() for count in counts)[:-1], [1] * 7, "chunks that the others read")


def test_parallel_workers_share(admin):
    admin.run("""
        CREATE TABLE numbers AS SELECT generate_series(0, 19999) AS n; ANALYZE numbers;
        SET max_parallel_workers_per_gather = 2; SET parallel_leader_participation = off;
        SET parallel_setup_cost = 0; SET parallel_tuple_cost = 0;
        SET min_parallel_table_scan_size = 0""")
    query = "SELECT count(*) FROM numbers, compressed WHERE geomq_first(ix, 10 * n) = 100 + n"
    expect(admin.value(query), 20000, "right answers")
    expect(admin.value("SELECT private_bytes()"), 0, "the leader's part in it")
    expect(copies(admin, "compressed"), [True], "copies")


def test_no_hold_outlasts_its_transaction(admin):
    reader = connect()
    held = "SELECT sum(readers) FROM geomq_shared_cache()"
    for ending in "COMMIT", "ROLLBACK", "SELECT 1 / 0", "PREPARE TRANSACTION 'p'":
        for table in "kept", "named":
            reader.run(f"BEGIN; {FIRST_IDS.format(table)}")
        reader.run("""
            DECLARE c CURSOR FOR SELECT geomq_first(ix, n) FROM kept, generate_series(1, 9) n;
            FETCH c""")
        expect(admin.value(held) >= 1, True, "a cursor holds its value")
        reader.sqlstate(ending)
        expect(admin.value(held), 0, f"holds after {ending}")
        reader.run("ROLLBACK")
    admin.run("COMMIT PREPARED 'p'")


def test_a_connection_can_keep_to_itself(admin):
    share(admin, "kept", 200)
    admin.run("SET geomq.enable_shared_cache = off")
    for table, first_id in ("kept", 200), ("other", 300):
        expect_tiles(admin, table, first_id)
    expect(copies(admin, "other"), [], "copies")
    expect(admin.value("SELECT private_bytes() > length(ix) FROM kept"), True, "its own copies")
    admin.run("SET geomq.cache_size = '256kB'")
    expect_tiles(admin, "kept", 200)
    expect_at_most(admin.value("SELECT private_bytes()"), 256 * 1024, "private memory")
