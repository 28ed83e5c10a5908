"""CREATE INDEX ... USING geomq against the other access methods, with the same SQL on each."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from harness import workload as w
from harness.bench import Bench
from harness.instruments import concurrent_statement_time
from harness.results import Goal, Row

from .intervals import ROWS, span

GEOMQ, BTREE_GIST = w.extension("geomq"), w.extension("btree_gist")
LONGEST = f"2e10 / scaled({ROWS})"
SHORT = w.generated("spans", ROWS, f"{span(LONGEST)} AS span")
LONG = w.generated("long_spans", ROWS, f"{span('2e7')} AS span")
ENDS = w.table("ends", "SELECT id, lower(span) AS lo, upper(span) AS hi FROM spans", SHORT)
# Ten stays hold a point in each of a hundred rooms.
STAYS = w.generated(
    "stays",
    ROWS,
    "below(100, id, 5)::int AS room, below(1e9, id, 1) AS lo, "
    f"below(1e9, id, 1) + below(100 * {LONGEST}, id, 2) AS hi",
)
PROBES = w.probes("method_probes", 20_000, "below(1e9, n, 3) AS x")

STAB = "SELECT * FROM {items} WHERE span @> :x::bigint"
COUNT = "SELECT count(*) FROM {items} WHERE span @> :x::bigint"
BETWEEN = "lo <= x AND hi > x"
INSERT = "INSERT INTO {items} VALUES (0, int8range(:x::bigint, :x::bigint + 10000))"
# Inserts, updates and deletes in turn, each in a transaction of its own.
WRITES = f"""
DO $$
DECLARE
    victim bigint;
    fresh int8range;
BEGIN
    SET synchronous_commit = off;
    FOR i IN 1..scaled(100000) LOOP
        victim := 1 + below(scaled({ROWS}), i, 7);
        fresh := int8range(below(1e9, i, 8), below(1e9, i, 8) + ({LONGEST} / 2)::bigint);
        CASE i % 3
            WHEN 0 THEN INSERT INTO {{items}} VALUES (-i, fresh);
            WHEN 1 THEN UPDATE {{items}} SET span = fresh WHERE id = victim;
            ELSE DELETE FROM {{items}} WHERE id = victim;
        END CASE;
        COMMIT;
    END LOOP;
    RESET synchronous_commit;
END $$"""


def contender(label: str, source: w.Relation, method: str, key: bool = False) -> w.Relation:
    """No VACUUM runs unasked, as it would undo the writes that some rows are about."""
    needs = {w.GEOMQ: (GEOMQ,), "btree_gist": (BTREE_GIST,)}.get(label, ())
    relation = w.indexed(label, source, method, needs=needs, key=key)
    quiet = f"ALTER TABLE {relation.name} SET (autovacuum_enabled = off)"
    return replace(
        relation,
        needs=(*needs, source),
        prepare=(*relation.prepare, quiet),
        is_geomq=label == w.GEOMQ,
    )


def on_range(source: w.Relation, key: bool = False) -> list[w.Relation]:
    methods = {w.GEOMQ: "geomq", "GiST": "gist", "SP-GiST": "spgist"}
    return [contender(label, source, f"{name} (span)", key) for label, name in methods.items()]


def on_plain_columns(
    bench: Bench, source: w.Relation, columns: str, condition: str, build_goal: Goal
) -> Iterator[Row]:
    geomq = contender(w.GEOMQ, source, f"geomq ({columns})")
    rival = contender("btree_gist", source, f"gist ({columns})")
    yield from bench.costs(f"USING geomq on ({columns})", geomq, [rival], build_goal)
    ours, theirs = w.joins([geomq, rival], condition)
    yield bench.queries(f"USING geomq on ({columns}): join", PROBES, ours, [theirs])


def statements(
    bench: Bench, title: str, tables: Sequence[w.Relation], sql: str, goal: Goal = Goal()
) -> Row:
    geomq, *rivals = (w.ask(table, sql) for table in tables)
    return bench.statements(f"USING geomq: {title}", geomq, rivals, goal)


def on_each(bench: Bench, tables: Sequence[w.Relation], sql: str) -> None:
    for table in filter(bench.wants, tables):
        bench.execute(sql.format(items=table.name))


def change_pages(bench: Bench, tables: Sequence[w.Relation], one_in: int) -> None:
    """Rewrites the first row of some pages, which keeps the answers as they were."""
    first_rows = f"(ctid::text::point)[1] = 1 AND (ctid::text::point)[0]::int % {one_in} = 0"
    on_each(bench, tables, f"UPDATE {{items}} SET id = id WHERE {first_rows}")


def inserts(bench: Bench, tables: Sequence[w.Relation]) -> Row:
    """Without waiting for the disk, which would hide the index's share."""
    count = bench.database.connection.value("SELECT scaled(25000)")
    times = {
        table.label: concurrent_statement_time(INSERT.format(items=table.name), 4, count)
        for table in filter(bench.wants, tables)
    }
    ours, *theirs = w.counts(filter(bench.wants, tables), "span @> x")
    for side in theirs:
        bench.check(PROBES, ours, side)
    title = "USING geomq: single-row inserts, four writers"
    return Row(title, times.pop(w.GEOMQ), times, Goal(1, 2))


def run(bench: Bench) -> Iterator[Row]:
    geomq, *rivals = tables = on_range(SHORT, key=True)
    yield from bench.costs("USING geomq on a range", geomq, rivals, Goal(6, 12), Goal(2, 4))
    yield statements(bench, "one stab a statement", tables, STAB, Goal(1.2, 2))
    on_each(bench, tables, WRITES)
    yield statements(bench, "the same after 100,000 writes", tables, STAB, Goal(1, 2))
    yield inserts(bench, tables)

    tables = on_range(LONG)
    yield statements(bench, "count of 10,000, vacuumed", tables, COUNT, Goal(30, 200))
    change_pages(bench, tables, 100)
    yield statements(bench, "count of 10,000, 1% of pages changed", tables, COUNT, Goal(10, 50))
    change_pages(bench, tables, 1)
    yield statements(bench, "count of 10,000, all pages changed", tables, COUNT, Goal(1, 3))

    yield from on_plain_columns(bench, ENDS, "lo, hi", BETWEEN, Goal(8, 15))
    in_room = f"room = (x % 100)::int AND {BETWEEN}"
    yield from on_plain_columns(bench, STAYS, "room, lo, hi", in_room, Goal())
