"""A load or a read that breaks off leaves no partial bytes to be read, and nothing held."""

import os
import random
import time

import psycopg

from session import Session, expect
from tools import (
    FIRST_IDS, background, connect, copies, evict_all, expect_tiles, pid_of, set_limit, share,
    stall_load, wait_for, wait_for_event)

VERIFY = "SELECT geomq_verify(ix) FROM large"


def end_of(session, statement):
    error = statement.exception()
    return "ended" if session.connection.broken else error and error.sqlstate


def test_another_takes_over_from_a_loader_that_is_stopped(admin):
    for stop, state in ("pg_cancel_backend", "57014"), ("pg_terminate_backend", "ended"):
        evict_all(admin)
        loader, blocker = connect(), connect()
        answer = stall_load(admin, loader, blocker)
        waiter = background(expect_tiles, blocker, "kept", 200)
        wait_for_event(admin, blocker, "Extension")
        admin.run(f"SELECT {stop}({pid_of(loader)})")
        expect(end_of(loader, answer), state, "the loader's end")
        waiter.result()
        blocker.run("ROLLBACK")
        expect(copies(admin, "kept"), [True], "copies")
        expect(connect().value("SELECT geomq_verify(ix) FROM kept"), True, "all its bytes")


def test_a_wait_for_a_load_can_be_cancelled_and_is_no_deadlock(admin):
    loader, blocker = connect(), connect()
    answer = stall_load(admin, loader, blocker)
    blocker.run("SAVEPOINT s")
    waiter = background(blocker.sqlstate, FIRST_IDS.format("kept"))
    wait_for_event(admin, blocker, "Extension")
    admin.run(f"SELECT pg_cancel_backend({pid_of(blocker)})")
    expect(waiter.result(), "57014", "the waiter's end")
    blocker.run("ROLLBACK TO s; SET LOCAL statement_timeout = '1min'")
    expect_tiles(blocker, "kept", 200)
    blocker.run("ROLLBACK")
    expect(answer.result(), [200], "the loader's answer")


def test_a_load_that_fails_halfway_is_never_read(admin):
    admin.run("CREATE TABLE broken AS TABLE large")
    chunks = admin.value("SELECT toast_of('broken')::text")
    middle = admin.value(f"""
        SELECT ctid FROM {chunks} WHERE chunk_seq = (SELECT max(chunk_seq) / 2 FROM {chunks})""")
    admin.run(f"SELECT heap_force_kill('{chunks}', ARRAY['{middle}'::tid])")
    reads = []
    for session in connect(), connect():
        session.run("BEGIN; SAVEPOINT s")
        expect(session.sqlstate("SELECT geomq_verify(ix) FROM broken"), "XX001", "all of it")
        session.run("ROLLBACK TO s")
        reads.append(session.value("SELECT chunks_read('broken')"))
        expect(copies(admin, "broken"), [False], "copies")
        expect(admin.value("SELECT sum(readers) FROM geomq_shared_cache()"), 0, "holds")
    expect(reads[1] < reads[0] / 2, True, f"the second load goes on from the first: {reads}")

    for n in range(0, 400000, 1999):
        query = f"SELECT 1 / (geomq_first(ix, {10 * n}) = {400 + n})::int FROM broken"
        expect(admin.sqlstate(query) in (None, "XX001"), True, query)


def test_a_load_in_many_cancelled_pieces_is_whole(admin):
    milliseconds = 1
    while copies(admin, "large") != [True]:
        with Session() as session:
            session.run("LOAD 'geomq'; SELECT geomq_any(ix, 0) FROM large")
            state = session.sqlstate(f"SET statement_timeout = {milliseconds}; {VERIFY}")
        expect(state in (None, "57014"), True, f"the outcome {state}")
        milliseconds += 1
    expect(admin.value(VERIFY), True, "all its bytes")


def test_an_ended_reader_holds_nothing(admin):
    share(admin, "kept", 200)
    reader = connect()
    endless = background(reader.run, """
        SELECT count(geomq_first(ix, n::int))
        FROM kept, LATERAL (SELECT generate_series(1, 2e9) AS n WHERE ix IS NOT NULL) s""")
    wait_for(admin, "SELECT readers = 1 FROM geomq_shared_cache()")
    admin.run(f"SELECT pg_terminate_backend({pid_of(reader)})")
    expect(end_of(reader, endless), "ended", "the reader's end")
    wait_for(admin, "SELECT readers = 0 FROM geomq_shared_cache()")


def read_until(deadline, seed):
    """Returns the number of right answers."""
    draw = random.Random(seed)
    questions = [(VERIFY, True), (FIRST_IDS.format("named"), [500])] + [
        (FIRST_IDS.format(table), [first_id])
        for table, first_id in (("compressed", 100), ("kept", 200), ("other", 300))]
    answers = 0
    while time.monotonic() < deadline:
        with Session() as session:
            try:
                session.run("SET application_name = victim")
                while time.monotonic() < deadline:
                    query, answer = draw.choice(questions)
                    expect(session.value(query), answer, query)
                    answers += 1
            except psycopg.OperationalError as error:
                if error.sqlstate not in ("57014", "57P01", None):
                    raise
    return answers


def test_answers_are_right_amid_cancels_ends_and_evictions(admin):
    deadline = time.monotonic() + float(os.environ.get("CACHE_SECONDS", 4))
    readers = [background(read_until, deadline, seed) for seed in range(4)]
    draw = random.Random(1)
    while time.monotonic() < deadline:
        set_limit(admin, draw.choice(["0", "1MB", "1GB", "1GB"]))
        admin.run(f"""
            SELECT pg_{draw.choice(["cancel", "terminate"])}_backend(pid) FROM pg_stat_activity
            WHERE application_name = 'victim' ORDER BY pid OFFSET {draw.randrange(4)} LIMIT 1""")
        time.sleep(draw.random() / 30)
    expect(sum(reader.result() for reader in readers) > 0, True, "some queries ended")
