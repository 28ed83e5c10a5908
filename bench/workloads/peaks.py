"""Peaks over a third of 200,000 bookings or more, by name, before and after writes."""

from collections.abc import Iterator
from dataclasses import replace

from harness import workload as w
from harness.bench import Bench
from harness.results import Goal, Row

from .intervals import span

ROWS = 200_000
HIRES = w.generated("hires", ROWS, f"{span('2e6')} AS span, 1 + id % 7 AS units", key=True)
INDEX = replace(
    w.named_index(HIRES, "span"),
    build="SELECT geomq_create_index('hires_ix', 'hires', 'span', weight => 'units')",
)
SEASONS = w.probes(
    "seasons", 2_000, "int8range(below(3e8, n, 1), 7e8::bigint + below(3e8, n, 2)) AS season"
)
INSERT = "INSERT INTO hires VALUES (0, '[500000000,501000000)', 9)"
PEAKS = ("peak", "geomq_peak(ix, season)"), ("peak sum", "geomq_peak_sum(ix, season)")


def sweep(weight: str) -> w.Side:
    """The running sum of the changes at each time."""
    running = f"""
        SELECT sum(sum(change)) OVER (ORDER BY at) AS level
        FROM {{items}}, LATERAL (VALUES (lower(span * season), {weight}),
                                        (upper(span * season), -{weight})) AS ends (at, change)
        WHERE span && season GROUP BY at"""
    type_ = "bigint" if weight == "1" else "numeric"
    peak = f"SELECT max(level)::{type_} FROM ({running}) AS levels"
    return w.ask(HIRES, f"SELECT n, ({peak}) FROM {{probes}}").named("sort and sweep")


def run(bench: Bench) -> Iterator[Row]:
    sides = [
        (name, w.per_probe(INDEX, call), sweep(weight))
        for (name, call), weight in zip(PEAKS, ("1", "units"))
    ]
    before = {}
    for name, ours, plain in sides:
        row = bench.queries(f"Peaks: {name} of a long span", SEASONS, ours, [plain])
        before[name] = row.geomq
        yield row
    for writes, statement, goal in (
        ("one insert", INSERT, Goal(at_most=10)),
        ("100 more updates", "UPDATE hires SET units = 9 WHERE id BETWEEN 1 AND 100", Goal()),
    ):
        bench.execute(statement)
        for name, ours, plain in sides:
            bench.check(bench.database.prefix(SEASONS, 4), ours, plain)
            rivals = {"before": before[name]}
            title = f"Peaks: {name} after {writes}"
            yield Row(title, bench.time(ours, SEASONS), rivals, goal, against_itself=True)
