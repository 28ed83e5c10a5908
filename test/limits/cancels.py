"""No stretch of a build or a query is deaf to a cancel."""

import os
import threading

from session import Session, expect

ROWS = int(os.environ.get("LIMITS_ROWS", 100_000))

# A small index must do better than a second, since a stretch that is deaf grows with it.
LONGEST_WAIT = min(1, max(0.25, ROWS / 1_000_000))

X, Y = "scatter(n, 1, 1000000000)", "scatter(n, 2, 1000000000)"
INTERVAL = f"int4range({X}, {X} + scatter(n, 3, 20000))"
POINT = f"point({X}, {Y})"
NEARBY = f"{POINT} + point(scatter(n, 3, 900000), scatter(n, 4, 900000))"
PLANE = "box '(-1,-1),(2e9,2e9)'"

# Structure, item, and a query that matches everything.
INDEXES = [
    ("auto", INTERVAL, "int4range(NULL, NULL)"),
    ("segment_tree", INTERVAL, "int4range(NULL, NULL)"),
    ("interval_tree", INTERVAL, "int4range(NULL, NULL)"),
    ("priority_search_tree", INTERVAL, "int4range(NULL, NULL)"),
    ("auto", f"{X} / 7.0", "numrange(NULL, NULL)"),
    ("auto", POINT, PLANE),
    ("auto", f"box({POINT}, {NEARBY})", PLANE),
    ("auto", f"lseg({POINT}, {NEARBY})", PLANE),
    ("auto", f"ROW((n % 2)::text, {Y}, {INTERVAL})", "ROW('1', '(,)', '(,)')"),
]

QUERIES = [
    "SELECT geomq_window(ix, {all}) FROM built LIMIT 1",
    "SELECT geomq_sum(ix, {all}), geomq_first(ix, {all}, 'within') FROM built",
    "SELECT count(*) FROM built, geomq_top(ix, {all}, 1e12::bigint)",
    "SELECT length(geomq_svg(ix, {all})) FROM built",
]

SLOW_QUERIES = [
    "SELECT geomq_verify(ix) FROM built",
    "SELECT length(geomq_merge(ix)) FROM built",
    "SELECT count(*) FROM built, geomq_items(ix)",
    "SELECT count(*) FROM built, geomq_profile(ix, {all})",
    "SELECT count(*) FROM built, geomq_nearest(ix, 5, 1e12::bigint)",
    "SELECT isempty(geomq_cover(ix, {all})), geomq_peak(ix, {all}) FROM built",
]


def test_the_meter_notices_a_deaf_stretch(session: Session) -> None:
    session.run("SELECT longest_deaf_spell()")
    session.run("SELECT md5(zeros(50))")
    expect(session.value("SELECT longest_deaf_spell()") > 0.02, True, "hashing 50 MB is deaf")


def deaf_spells(session: Session, structure: str, item: str,
                queries: list[str]) -> dict[str, float]:
    """Storing a value is left out: PostgreSQL copies it twice without a check."""
    session.run("SELECT longest_deaf_spell()")
    session.run(f"""
        CREATE TEMP TABLE built AS
        SELECT geomq_build_using('{structure}', n, {item}, scatter(n, 5, 1000)) AS ix,
               longest_deaf_spell() AS wait
        FROM generate_series(1, {ROWS}) n""")
    waits = {"the build": session.value("SELECT wait, longest_deaf_spell() FROM built")}
    for query in queries:
        session.run(query)
        waits[query] = session.value("SELECT longest_deaf_spell()")
    session.run("DROP TABLE built")
    return waits


def test_builds_and_queries_keep_listening(session: Session) -> None:
    too_long = []
    for number, (structure, item, everything) in enumerate(INDEXES):
        queries = [query.format(all=everything)
                   for query in QUERIES + (SLOW_QUERIES if number == 0 else [])]
        for work, wait in deaf_spells(session, structure, item, queries).items():
            if wait > LONGEST_WAIT:
                too_long.append(f"{wait:.2f} s in {work}, {structure} on {item}")
    expect(too_long, [], "deaf stretches")


def test_a_cancel_ends_an_endless_join(session: Session) -> None:
    threading.Timer(0.5, session.connection.cancel).start()
    join = "SELECT count(*) FROM kept, generate_series(1, 100000) n, geomq_window(ix, '(,)')"
    expect(session.sqlstate(join), "57014", "the join")
    expect(session.value("SELECT geomq_first(ix, 55) FROM kept"), 5, "the next query")
