"""The cache never serves old or foreign bytes, whatever happens under it."""

from session import Session, expect

WRONG_ANSWERS = """
    SELECT count(*) FILTER (WHERE geomq_first(ix, 10 * n) IS DISTINCT FROM {first_id} + n)
    FROM {table}, generate_series(0, 19999, 7) n"""


def toast_table(session: Session, table: str) -> str:
    return session.value(
        "SELECT reltoastrelid::regclass::text FROM pg_class WHERE oid = %s::regclass", table)


def replace_under_same_pointer(writer: Session, first_id: int) -> None:
    identity = f"""
        SELECT ARRAY[min(chunk_id)::bigint, sum(length(chunk_data))]
        FROM {toast_table(writer, 'reused')}"""
    before = writer.value(identity)
    writer.run("DELETE FROM reused")
    writer.run("VACUUM (INDEX_CLEANUP on, TRUNCATE off) reused")
    writer.run(f"SELECT set_next_oid({before[0]})")
    writer.run(f"INSERT INTO reused VALUES (tiles(20000, {first_id}))")
    expect(writer.value(identity), before, "the new value's id and size")


def test_a_reused_toast_id_is_a_new_value(reader: Session) -> None:
    with Session() as writer:
        writer.run("CREATE TABLE reused AS SELECT tiles(20000, 100000) AS ix")
        writer.run("VACUUM reused")
        expect(reader.value(WRONG_ANSWERS.format(table="reused", first_id=100000)), 0, "before")
        replace_under_same_pointer(writer, 200000)
        expect(reader.value(WRONG_ANSWERS.format(table="reused", first_id=200000)), 0, "after")

        # PL/pgSQL keeps a call's state, and so its pin, until the transaction ends.
        writer.run("""
            CREATE FUNCTION first_id(ix bytea) RETURNS bigint LANGUAGE plpgsql
                AS 'BEGIN RETURN geomq_first(ix, 0); END'""")
        reader.run("BEGIN")
        expect(reader.value("SELECT first_id(ix) FROM reused"), 200000, "in a transaction")
        replace_under_same_pointer(writer, 300000)
        expect(reader.value("SELECT first_id(ix) FROM reused"), 300000, "later in it")


def test_a_failed_read_leaves_no_partial_bytes(session: Session) -> None:
    session.run("CREATE TABLE torn AS SELECT tiles(20000) AS ix")
    chunks = toast_table(session, "torn")
    middle = session.value(f"""
        SELECT ctid FROM {chunks} WHERE chunk_seq = (SELECT max(chunk_seq) / 2 FROM {chunks})""")
    session.run(f"SELECT heap_force_kill('{chunks}', ARRAY['{middle}'::tid])")
    for attempt in range(3):
        expect(session.sqlstate("SELECT geomq_verify(ix) FROM torn"), "XX001", "all of it")
        session.sqlstate(WRONG_ANSWERS.format(table="torn", first_id=0))

    outcomes = set()
    for n in range(0, 20000, 50):
        query = f"SELECT 1 / (geomq_first(ix, {10 * n}) = {n})::int FROM torn"
        outcomes.add(session.sqlstate(query))
    expect(outcomes - {"XX001"}, {None}, "outcomes other than the read's own error")
    expect(session.value(WRONG_ANSWERS.format(table="kept", first_id=0)), 0, "another value")


def test_cancelled_reads_leave_no_partial_bytes(session: Session) -> None:
    endless = "SELECT count(geomq_first(ix, scatter(n, 1, 1000000))) " \
              "FROM kept, LATERAL (SELECT generate_series(1, 1e12::bigint) AS n) s"
    session.run("SET geomq.enable_shared_cache = off")
    for milliseconds in range(1, 21):
        session.run("SET geomq.cache_size = '256kB'")
        session.run(f"SET geomq.cache_size = '{1 + milliseconds % 2 * 100}MB'")
        session.run("BEGIN")
        state = session.sqlstate(f"SET LOCAL statement_timeout = {milliseconds}; {endless}")
        session.run("ROLLBACK")
        expect(state, "57014", "the endless query")
        expect(session.value(WRONG_ANSWERS.format(table="kept", first_id=0)), 0, "afterwards")
