"""The plan nodes for plain SQL: cancels, memory, temporary files and concurrent updates."""

from concurrent.futures import ThreadPoolExecutor

from cancels import LONGEST_WAIT, ROWS
from memory import SAMPLES, expect_flat
from queries import wait_until_blocked
from session import Session, expect, expect_at_most

ON = "x >= lo AND x < hi"
ANSWERS = {
    "a join": f"SELECT max(note) AS answer FROM spans JOIN points ON {ON} GROUP BY id % 2, n",
    "a full join": f"SELECT note AS answer FROM spans FULL JOIN points ON {ON}",
    "a join on text": """SELECT note AS answer FROM spans FULL JOIN points
                         ON x::text >= lo::text AND x::text < hi::text AND n = id""",
    "a grouped join": f"SELECT sum(id) AS answer FROM points JOIN spans ON {ON} GROUP BY n",
    "a count": f"SELECT (SELECT count(*) FROM spans WHERE {ON}) AS answer FROM points",
    "a sum": f"SELECT (SELECT sum(price) FROM spans WHERE {ON}) AS answer FROM points",
    "first rows": f"""SELECT (SELECT id FROM spans WHERE {ON} ORDER BY note LIMIT 1) AS answer
                      FROM points""",
    "a subquery": f"SELECT ARRAY(SELECT note FROM spans WHERE {ON}) AS answer FROM points",
}


def prepare(session: Session, rows: int, start: str = "scatter(id, 1, 1e9::int)",
            length: str = "scatter(id, 2, 20000)") -> None:
    session.run(f"""
        SELECT geomq_load(); SET geomq.debug_force_plans = on; SET hash_mem_multiplier = 1;
        DROP TABLE IF EXISTS pg_temp.spans, pg_temp.points;
        CREATE TEMP TABLE spans AS
        SELECT id, lo, lo + {length} AS hi, md5(id::text) AS note, id / 8.0 AS price
        FROM generate_series(1, {rows}) id, LATERAL (SELECT {start}) s (lo);
        CREATE TEMP TABLE points AS
        SELECT n, scatter(n, 3, 1e9::int) AS x FROM generate_series(1, {rows // 5}) n;
        ANALYZE spans, points""")


def usage(session: Session, query: str) -> dict:
    node = session.value(f"EXPLAIN (ANALYZE, TIMING off, FORMAT json) {query}")[0]["Plan"]
    while "Batches" not in node:
        node = node["Plans"][-1]
    return node


def test_plans_keep_listening(session: Session) -> None:
    prepare(session, ROWS)
    for work_mem in "1GB", "1MB":
        session.run(f"SET work_mem = '{work_mem}'")
        for name, query in ANSWERS.items():
            session.run("SELECT longest_deaf_spell()")
            session.run(f"SELECT count(answer) FROM ({query}) s")
            wait = session.value("SELECT longest_deaf_spell()")
            expect_at_most(wait, LONGEST_WAIT, f"deaf seconds in {name} with {work_mem}")


def test_memory_is_flat_over_probes_and_rescans(session: Session) -> None:
    prepare(session, 300, length="1e8::int")
    subqueries = {
        f"SELECT sum(price) FROM spans WHERE {ON}": 10_000,
        f"SELECT id FROM spans WHERE {ON} ORDER BY note LIMIT 1": 10_000,
        f"SELECT count(DISTINCT note) FROM spans WHERE {ON}": 5000,
        "SELECT count(*) FROM spans WHERE x::text BETWEEN lo::text AND hi::text": 10_000,
        "SELECT sum(price) FROM points p JOIN spans ON p.x BETWEEN lo AND hi AND id <> s.n": 1000,
        "SELECT count(*) FROM points p JOIN (SELECT * FROM spans WHERE id <> s.n OFFSET 0) a"
        " ON p.x BETWEEN lo AND hi": 1000,
    }
    for work_mem in "4MB", "64kB":
        session.run(f"SET work_mem = '{work_mem}'")
        for subquery, count in subqueries.items():
            samples = session.value(f"""
                SELECT array_agg(memory_in_use())
                       FILTER (WHERE num_nulls(({subquery})) + n % {count // SAMPLES} * 2 <= 1)
                FROM (SELECT n, scatter(n, 3, 1e9::int) AS x
                      FROM generate_series(1, {count}) n OFFSET 0) s""")
            expect_flat(samples, subquery)


def test_plans_keep_within_work_mem(session: Session) -> None:
    """Unspilled, the rows alone would take more than the cap."""
    session.run("SET temp_buffers = '800kB'")
    prepare(session, 200_000)
    session.run("SET work_mem = '2MB'; SELECT count(*) FROM spans; SELECT cap_private_memory(12)")
    for name, query in ANSWERS.items():
        expect(session.sqlstate(f"SELECT count(answer) FROM ({query}) s"), None, name)


def test_spilling_does_not_go_quadratic(session: Session) -> None:
    """Rows are written again for each level of division, and probes only where they match."""
    for name, start, length in [
        ("sorted rows", "id * 10000", "5000"),
        ("one start", "7", "scatter(id, 2, 1000)"),
        ("skew", "(1e9 / id)::int", "3"),
        ("long intervals", "scatter(id, 1, 1e9::int)", "(id % 5000 = 0)::int * 1e9::int + 9"),
    ]:
        prepare(session, 50_000, start, length)
        session.run("SET work_mem = '256kB'")
        node = usage(session, f"SELECT note, n FROM spans FULL JOIN points ON {ON}")
        expect(node["Batches"] > 4, True, f"{name} spill")
        expect_at_most(node["Memory Usage"], 256, f"kB of memory for {name}")
        expect_at_most(node["Disk Usage"], 16_000, f"kB written for {name}")


def test_temporary_files_are_limited_and_removed(session: Session) -> None:
    prepare(session, 50_000)
    session.run("SET work_mem = '256kB'; SET temp_file_limit = '100kB'")
    for name in "a full join", "first rows":
        expect(session.sqlstate(ANSWERS[name]), "53400", name)
    expect(session.value("SELECT count(*) FROM pg_ls_tmpdir()"), 0, "files left")


def test_a_concurrent_update_is_rechecked_by_a_join(session: Session) -> None:
    """All rows match when the statement starts, and row 2 no longer once it has its locks."""
    session.run("""CREATE TABLE moved (n int, x int, seen boolean);
                   CREATE TABLE fixed AS SELECT lo, lo + 10 AS hi
                   FROM generate_series(-90000, 20, 10) lo; ANALYZE fixed""")
    statements = [
        f"UPDATE moved SET seen = true FROM fixed WHERE {ON} RETURNING n",
        f"DELETE FROM moved WHERE EXISTS (SELECT FROM fixed WHERE {ON}) RETURNING n",
        f"UPDATE moved SET seen = true WHERE (SELECT count(*) FROM fixed WHERE {ON}) = 1"
        " RETURNING n",
        f"SELECT n FROM moved JOIN fixed ON {ON} FOR UPDATE",
        f"SELECT n FROM moved LEFT JOIN fixed ON {ON} WHERE lo > 0 IS TRUE FOR UPDATE OF moved",
    ]
    with Session() as waiter, ThreadPoolExecutor(1) as pool:
        waiter.run("SELECT geomq_load(); SET geomq.debug_force_plans = on")
        for statement in statements:
            session.run("TRUNCATE moved; INSERT INTO moved VALUES (1, 10), (2, 20), (3, 21)")
            session.run("ANALYZE moved")
            expect("geomq" in str(waiter.value(f"EXPLAIN (FORMAT json) {statement}")), True, "plan")
            session.run("BEGIN; UPDATE moved SET x = CASE n WHEN 2 THEN 35 ELSE x + 5 END")
            result = pool.submit(waiter.connection.execute, statement)
            try:
                wait_until_blocked(session, waiter)
            finally:
                session.run("COMMIT")
            expect(sorted(result.result().fetchall()), [(1,), (3,)], statement)
