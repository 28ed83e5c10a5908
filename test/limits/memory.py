"""Memory stays flat, and too much input is refused before it exhausts a capped backend."""

from session import Session, expect, expect_at_most

SLACK_BYTES = 64 * 1024
SAMPLES = 10

POINT = "n % 1000 * 10"

# The calls and how often each is made.
CALLS = {
    f"geomq_count(ix, {POINT})": 10_000_000,
    f"(SELECT max(id) FROM geomq_stab(ix, {POINT}) id)": 300_000,
    f"(SELECT geomq_window(ix, int4range({POINT}, 20000 + n % 7)) LIMIT 1)": 20_000,
    f"geomq_sum(ix, format('[%s,20000)', {POINT}))": 100_000,
    f"(SELECT max(id) FROM geomq_top(ix, int4range({POINT}, 20000), 3))": 30_000,
    f"geomq_cover(ix, int4range({POINT}, 20000))": 30_000,
    f"geomq_first(CASE WHEN n % 2 = 0 THEN ix ELSE small END, {POINT})": 100_000,
    f"geomq_first(CASE WHEN n % 2 = 0 THEN smaller ELSE small END, {POINT})": 100_000,
}

FAILING_CALLS = [
    "geomq_count(stored, '[5,')",
    "geomq_count(stored, now())",
    "geomq_count(damaged, 5)",
    "geomq_count('\\x0000'::bytea || n::text::bytea, 5)",
    "geomq_build(n, 5, 1)",
]


def fill_cache(session: Session) -> None:
    session.run("SELECT count(geomq_first(ix, 50 * n)) FROM kept, generate_series(0, 19999) n")


def expect_flat(samples: list[int], what: str) -> None:
    """The first samples are taken while caches still fill."""
    expect(len(samples), SAMPLES, "samples")
    expect_at_most(max(samples[2:]) - samples[2], SLACK_BYTES, f"growth in bytes over {what}")


def test_memory_is_flat_within_a_statement(session: Session) -> None:
    session.run("CREATE TEMP TABLE mixed AS SELECT ix, tiles(20) small, tiles(9) smaller FROM kept")
    fill_cache(session)
    for call, count in CALLS.items():
        samples = session.value(f"""
            SELECT array_agg(memory_in_use())
                   FILTER (WHERE num_nulls({call}) + n % {count // SAMPLES} * 2 <= 1)
            FROM mixed, LATERAL (SELECT generate_series(1, {count}) AS n WHERE ix IS NOT NULL) s""")
        expect_flat(samples, call)


def sample_loop(session: Session, body: str, count: int) -> list[int]:
    session.run(f"""
        CREATE OR REPLACE FUNCTION pg_temp.sample(stored bytea, damaged bytea) RETURNS bigint[]
        LANGUAGE plpgsql AS $$
        DECLARE
            samples bigint[];
        BEGIN
            FOR n IN 1..{count} LOOP
                {body};
                IF n % {count // SAMPLES} = 0 THEN
                    samples := samples || memory_in_use();
                END IF;
            END LOOP;
            RETURN samples;
        END $$""")
    session.run("""
        CREATE TEMP TABLE IF NOT EXISTS cut AS SELECT substr(ix, 1, 5000) AS cut FROM kept""")
    fill_cache(session)
    return session.value("SELECT pg_temp.sample(ix, cut) FROM kept, cut")


def test_memory_is_flat_over_many_statements(session: Session) -> None:
    body = f"PERFORM FROM kept, geomq_stab(ix, {POINT})"
    expect_flat(sample_loop(session, body, 50_000), body)


def test_memory_is_flat_over_100000_failed_calls(session: Session) -> None:
    # A custom plan would copy the index for each call.
    session.run("SET plan_cache_mode = force_generic_plan")
    for call in FAILING_CALLS:
        # A call that succeeds raises P0004, which OTHERS does not catch.
        body = f"BEGIN PERFORM {call}; ASSERT false; EXCEPTION WHEN OTHERS THEN END"
        expect_flat(sample_loop(session, body, 100_000 // len(FAILING_CALLS)), call)


def expect_healthy(session: Session) -> None:
    expect(session.value("SELECT geomq_first(ix, 55) FROM kept"), 5, "the next query")


def test_an_endless_build_is_refused_under_a_memory_cap(session: Session) -> None:
    session.run("SELECT cap_private_memory(1500)")
    expect(session.sqlstate("""
        SELECT geomq_build(n, ROW(n || (SELECT repeat('x', 100000)), n))
        FROM (SELECT generate_series(1, 1e12::bigint) AS n) s"""), "54000", "long labels")
    expect_healthy(session)


def test_an_index_is_built_and_vacuumed_within_its_memory(session: Session) -> None:
    """In one part, these rows would take 70 MB and more."""
    session.run("""CREATE UNLOGGED TABLE many AS
        SELECT n % 50 AS room, lo, lo + 900 AS hi, int4range(lo, lo + 900) AS span
        FROM generate_series(1, 500000) n, scatter(n, 1, 100000000) lo""")
    expected = session.value("SELECT count(*) FROM many WHERE span && '[0,9000000)' AND room > 0")
    session.run("SET maintenance_work_mem = '8MB'")
    session.run("SELECT cap_private_memory(32)")
    session.run("CREATE INDEX ON many USING geomq (span)")
    session.run("CREATE INDEX ON many USING geomq (room, lo, hi)")
    session.run("DELETE FROM many WHERE room = 0")
    session.run("VACUUM many")
    session.run("SET enable_seqscan = off")
    for condition in "span && '[0,9000000)'", "lo < 9000000":
        expect(session.value(f"SELECT count(*) FROM many WHERE {condition}"), expected, condition)


def test_an_oversized_value_is_refused_unread(session: Session) -> None:
    with Session() as writer:
        # lz4 is quicker than pglz, but a server may be built without it.
        writer.run("""SELECT set_config(name, enumvals[cardinality(enumvals)], false)
                      FROM pg_settings WHERE name = 'default_toast_compression'""")
        writer.run("CREATE TABLE oversized (ix bytea)")
        writer.run("INSERT INTO oversized SELECT zeros(501)")
    session.run("SELECT cap_private_memory(64)")
    expect(session.sqlstate("SELECT geomq_count(ix, 5) FROM oversized"), "22023", "501 MB")


def test_running_out_of_memory_is_only_an_error(session: Session) -> None:
    session.run("SELECT cap_private_memory(48)")
    build = "SELECT geomq_build(n, n) FROM (SELECT generate_series(1, 1e12::bigint) AS n) s"
    expect(session.sqlstate(build), "53200", "an endless build")
    expect_healthy(session)
