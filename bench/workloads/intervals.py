"""A million int8range rows: short ones for joins, long ones for counts and weights."""

from collections.abc import Iterator

from harness import workload as w
from harness.bench import Bench
from harness.results import Goal, Row

ROWS = 1_000_000


def span(longest: str) -> str:
    """Starts are uniform in 0..1e9, and lengths in 1..longest."""
    start = "below(1e9, id, 1)"
    return f"int8range({start}, {start} + 1 + below({longest}, id, 2))"


def intervals(name: str, rows: int, key: bool = False) -> w.Relation:
    """Ten intervals hold a point, whatever their number: a million are up to 2e4 long."""
    return w.generated(name, rows, f"{span(f'2e10 / scaled({rows})')} AS span", key)


SHORT = intervals("intervals", ROWS)
INDEX = w.stored("intervals_ix", SHORT, "geomq_build(id, span)")
GIST, SPGIST = RIVALS = w.gist_and_spgist(SHORT, "span")
POINTS = w.probes("interval_probes", 200_000, "below(1e9, n, 3) AS x")
STAB = "geomq_stab(ix, x)"
COUNT = "geomq_count(ix, x)"
HOLDS = "span @> x"

LONG = w.generated("long_intervals", ROWS, f"{span('2e7')} AS span")
LONG_INDEX = w.stored("long_intervals_ix", LONG, "geomq_build(id, span)")
# A function of the id, so that the rivals' indexes cover it without growing.
WEIGHT = "id % 9973"
WEIGHTED = w.stored("weighted_ix", LONG, f"geomq_build_weighted(id, span, {WEIGHT})")
LONG_RIVALS = w.gist_and_spgist(LONG, "span")


def range_joins(bench: Bench) -> Iterator[Row]:
    yield from bench.costs("Intervals", INDEX, RIVALS, Goal(8, 20), Goal(limit=32))
    joins = w.joins(RIVALS, HOLDS, whole=True)
    yield bench.queries(
        "Intervals: range join in FROM", POINTS, w.in_from(INDEX, STAB), joins, Goal(8, 12)
    )
    selected = w.in_select(INDEX, STAB)
    yield bench.queries(
        "Intervals: range join in the select list", POINTS, selected, joins, Goal(14, 25)
    )
    yield bench.queries(
        "Intervals: range join, against no index", POINTS, selected, w.joins([SHORT], HOLDS)
    )


def aggregates(bench: Bench) -> Iterator[Row]:
    yield bench.queries(
        "Intervals: stabbing count of 10,000 matches",
        POINTS,
        w.per_probe(LONG_INDEX, COUNT),
        w.counts(LONG_RIVALS, HOLDS),
        Goal(4_000, 10_000),
    )
    yield from bench.costs("Weighted intervals", WEIGHTED, LONG_RIVALS)
    yield bench.queries(
        "Weighted intervals: sum of 10,000 matches",
        POINTS,
        w.per_probe(WEIGHTED, "geomq_sum(ix, x)"),
        w.subqueries(LONG_RIVALS, f"sum({WEIGHT})", HOLDS),
    )
    yield bench.queries(
        "Weighted intervals: top ten of 10,000 matches",
        bench.database.prefix(POINTS, 16_384),
        w.per_probe(WEIGHTED, "ARRAY(SELECT id FROM geomq_top(ix, x, 10))"),
        w.top_tens(LONG_RIVALS, WEIGHT, HOLDS),
    )
