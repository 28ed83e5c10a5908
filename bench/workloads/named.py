"""A named index over a million intervals, before and after writes to its table."""

from collections.abc import Iterator

from harness import workload as w
from harness.bench import Bench
from harness.instruments import mean_statement_time
from harness.results import Goal, Row

from .intervals import COUNT, POINTS, ROWS, STAB, intervals
from .storage import ONE_SCAN

BOOKINGS = intervals("bookings", ROWS, key=True)
INDEX = w.named_index(BOOKINGS, "span")
GIST = w.indexed("GiST", BOOKINGS, "gist (span) INCLUDE (id)", key=True)

LENGTH = f"(1e10 / scaled({ROWS}))::bigint"
# Inserts, updates and deletes in turn, each in a transaction of its own.
WRITES = f"""
DO $$
DECLARE
    victim bigint;
    fresh int8range;
BEGIN
    FOR i IN 1..scaled(100000) LOOP
        victim := 1 + below(scaled({ROWS}), i, 7);
        fresh := int8range(below(1e9, i, 8), below(1e9, i, 8) + {LENGTH});
        CASE i % 3
            WHEN 0 THEN INSERT INTO bookings VALUES (-i, fresh);
            WHEN 1 THEN UPDATE bookings SET span = fresh WHERE id = victim;
            ELSE DELETE FROM bookings WHERE id = victim;
        END CASE;
        COMMIT;
    END LOOP;
END $$"""
INSERT = "INSERT INTO {} VALUES (nextval('ids'), int8range(:x::bigint, :x::bigint + 10000))"


def against_value(bench: Bench, when: str, value: str, goal: Goal) -> Iterator[Row]:
    snapshot = w.stored(value, BOOKINGS, "geomq_build(id, span)")
    for work, form, call in ("range join", w.in_from, STAB), ("count", w.per_probe, COUNT):
        by_value = form(snapshot, call).named("by value")
        yield bench.queries(f"Named: {work}{when}", POINTS, form(INDEX, call), [by_value], goal)


def inserts(bench: Bench) -> Row:
    count = bench.database.connection.value("SELECT scaled(50000)")
    bench.execute(f"CREATE SEQUENCE ids; SELECT setval('ids', scaled({ROWS}))")
    seconds = mean_statement_time(INSERT.format(BOOKINGS.name), count)
    row = Row("Named: single-row inserts", seconds, goal=Goal(0.5))
    if bench.wants(GIST):
        row.rivals[GIST.label] = mean_statement_time(INSERT.format(GIST.name), count)
    few = bench.database.prefix(POINTS, 16)
    bench.check(few, w.in_select(INDEX, STAB), *w.joins([BOOKINGS], "span @> x"))
    return row


def run(bench: Bench) -> Iterator[Row]:
    yield bench.builds("Named: create the index", INDEX, [GIST])
    yield from against_value(bench, "", "bookings_before", Goal(at_most=1.3))
    yield bench.statements(
        "Named: one stab a statement, pgbench with 2 clients",
        w.ask(INDEX, "SELECT geomq_stab('{items}', :x::bigint)"),
        [w.ask(GIST, ONE_SCAN)],
        Goal(1),
    )
    bench.execute(WRITES)
    yield from against_value(bench, " after 100,000 writes", "bookings_after", Goal(at_most=5))
    yield inserts(bench)
