"""Counts, sums and latest rows in plain SQL: a million rows, 200,000 probes, and no index."""

from collections.abc import Iterator
from dataclasses import replace

from harness import workload as w
from harness.bench import Bench
from harness.results import Goal, Row

from . import plain_sql as plain
from .plain_joins import BETWEEN, EVENTS, PAYLOAD, PROBES, ROWS, START, stays

LONG = stays("long_stays", ROWS, "2e7")
SUBQUERY = "SELECT n, (SELECT {} FROM {{items}} WHERE " + BETWEEN + ") FROM {{probes}}"
COUNT = plain.on_trees(LONG, SUBQUERY.format("count(*)"), plain.LOOKUP)
SUM = plain.on_trees(LONG, SUBQUERY.format("sum(amount)"), plain.LOOKUP)
GROUPED_COUNT = plain.on_trees(
    LONG,
    f"SELECT n, count(id) FROM {{probes}} LEFT JOIN {{items}} ON {BETWEEN} GROUP BY n",
    plain.GROUPED,
)

# No two prices share a time, so the latest is one row.
PRICES = w.generated(
    "prices", ROWS, f"below(50, id, 4)::int AS symbol, ({START} << 20) + id AS at, {PAYLOAD}"
)
TRADES = w.probes("trades", PROBES, "below(50, n, 5)::int AS traded, below(1e9, n, 3) << 20 AS x")
LATEST = plain.on_trees(
    PRICES,
    """SELECT n, (SELECT amount FROM {items} WHERE symbol = traded AND at <= x
                  ORDER BY at DESC LIMIT 1) FROM {probes}""",
    plain.LOOKUP,
)
BTREE = w.indexed("B-tree", PRICES, "btree (symbol, at)")


def _by_function(build: str, call: str, label: str) -> w.Side:
    """One statement that builds a value and asks it."""
    index = f"WITH built AS MATERIALIZED (SELECT {build} AS ix FROM {{items}})"
    return w.Side(LONG, f"{index} SELECT n, {call} FROM built, {{probes}}", label, whole=True)


def run(bench: Bench) -> Iterator[Row]:
    bench.database.ensure(w.extension("geomq"))
    plain.load(bench)
    counted = _by_function(
        "geomq_build(id, int8range(lo, hi))", "geomq_count(ix, x)", "geomq_count with its build"
    )
    summed = _by_function(
        "geomq_build_weighted(id, int8range(lo, hi), amount)",
        "geomq_sum(ix, x)::bigint",
        "geomq_sum with its build",
    )
    for title, side, rival, goal in (
        ("Count of 10,000 matches, by subquery", COUNT, counted, Goal(0.4, 1)),
        ("Count of 10,000 matches, by GROUP BY", GROUPED_COUNT, counted, Goal(0.4, 1)),
        ("Sum of 10,000 matches, by subquery", SUM, summed, Goal(0.5, 2)),
    ):
        row = plain.statement(bench, title, EVENTS, side, [rival], goal)
        yield replace(row, against_itself=True)
    unaided = w.ask(LONG, COUNT.sql)
    yield plain.statement(bench, "Count, against no index", EVENTS, COUNT, [unaided])
    spilled = COUNT.under(plain.DEFAULT_MEMORY)
    yield plain.statement(bench, "The same, default work_mem", EVENTS, spilled, [unaided])

    btree = w.ask(BTREE, LATEST.sql, whole=True)
    yield plain.statement(bench, "Latest row of a key", TRADES, LATEST, [btree], Goal(1.5, 4.6))
    spilled = LATEST.under(plain.DEFAULT_MEMORY)
    yield plain.statement(bench, "Latest row, default work_mem", TRADES, spilled, [btree])

    one = bench.database.prefix(EVENTS, 1)
    off = replace(unaided, label="geomq off", whole=True)
    yield plain.statement(bench, "Count for one outer row", one, COUNT, [off], Goal(0.9, 1))
