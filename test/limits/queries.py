"""Queries that take a driver, a second session or another extension."""

import time
from concurrent.futures import ThreadPoolExecutor

from session import Session, expect


def test_an_index_is_a_binary_or_a_text_parameter(session: Session) -> None:
    indexes = [session.value("SELECT tiles(5000, %s)", first_id) for first_id in (10000, 20000)]
    for placeholder in ("%b", "%t"):
        query = f"SELECT array_agg(id) FROM geomq_stab({placeholder}::bytea, 12345) id"
        # After five runs of a prepared statement the server may turn to a generic plan.
        found = [session.connection.execute(query, [index], prepare=True).fetchall()[0][0]
                 for index in indexes * 5]
        expect(found, [[11234], [21234]] * 5, placeholder)


def wait_until_blocked(observer: Session, waiter: Session) -> None:
    pid = waiter.connection.info.backend_pid
    deadline = time.monotonic() + 30
    while not observer.value("SELECT pg_blocking_pids(%s)", pid):
        expect(time.monotonic() < deadline, True, "the second session waits for the first")
        time.sleep(0.01)


def test_a_concurrent_update_is_rechecked(session: Session) -> None:
    """Both rows match when the statement starts, and only row 1 once it has its locks."""
    session.run("CREATE TABLE marks (n int, x int, seen boolean)")
    call = "kept, geomq_stab(ix, x) id WHERE id = n"
    statements = [
        "UPDATE marks SET seen = true FROM kept, geomq_window(ix, '[10,30)') id "
        "WHERE id = x / 10 RETURNING n",
        f"UPDATE marks SET seen = true WHERE (SELECT count(*) FROM {call}) = 1 RETURNING n",
        f"SELECT n FROM marks WHERE (SELECT count(*) FROM {call}) = 1 FOR UPDATE",
        f"SELECT n FROM marks, LATERAL (SELECT FROM {call} OFFSET 0) s WHERE x < 30 "
        "FOR UPDATE OF marks",
    ]
    with Session() as waiter, ThreadPoolExecutor(1) as pool:
        for statement in statements:
            session.run("TRUNCATE marks; INSERT INTO marks VALUES (1, 10), (2, 20)")
            session.run("BEGIN; UPDATE marks SET x = CASE n WHEN 1 THEN 15 ELSE 35 END")
            result = pool.submit(waiter.connection.execute, statement)
            try:
                wait_until_blocked(session, waiter)
            finally:
                session.run("COMMIT")
            expect(result.result().fetchall(), [(1,)], statement)


def test_postgres_fdw_ships_the_immutable_forms(session: Session) -> None:
    session.run("""
        CREATE SERVER elsewhere FOREIGN DATA WRAPPER postgres_fdw OPTIONS (extensions 'geomq');
        CREATE FOREIGN TABLE remote (ix bytea) SERVER elsewhere""")
    for query, is_shipped in [
        ("SELECT sum(geomq_count(ix, int4range(1, 5))) FROM remote", True),
        ("SELECT max(geomq_sum(ix, box '(0,0),(1,1)', 'within')) FROM remote", True),
        ("SELECT 1 FROM remote WHERE geomq_any(ix, 5)", True),
        ("SELECT sum(geomq_count(ix, '[1,5)')) FROM remote", False),
    ]:
        plan = session.connection.execute(f"EXPLAIN VERBOSE {query}").fetchall()
        remote = next(line for line, in plan if "Remote SQL" in line)
        expect("geomq_" in remote, is_shipped, remote)
