"""How costs grow with the number of items, at ten matches a probe."""

from collections.abc import Iterator

from harness import workload as w
from harness.bench import Bench
from harness.results import Footprint

from . import intervals, plane

SIZES = (100_000, 1_000_000, 10_000_000)


def _intervals(bench: Bench, title: str, source: w.Relation, index: w.Relation) -> Footprint:
    return bench.footprint(
        title,
        intervals.POINTS,
        w.in_select(index, intervals.STAB),
        w.per_probe(index, intervals.COUNT),
        *w.joins([source], intervals.HOLDS),
    )


def values(bench: Bench) -> Iterator[Footprint]:
    for rows in SIZES:
        source = intervals.intervals(f"intervals_of_{rows}", rows)
        index = w.stored(f"{source.name}_ix", source, "geomq_build(id, span)")
        yield _intervals(bench, "intervals", source, index)
    for rows in SIZES:
        source = plane.scatter(f"points_of_{rows}", rows)
        index = w.stored(f"{source.name}_ix", source, "geomq_build(id, place)")
        yield bench.footprint(
            "points",
            plane.windows_of_ten(f"{source.name}_windows", rows),
            w.in_select(index, plane.WINDOW),
            w.per_probe(index, plane.COUNT),
            *w.joins([source], plane.INSIDE),
        )


def named(bench: Bench) -> Iterator[Footprint]:
    source = intervals.intervals("huge", 20_000_000, key=True)
    yield _intervals(bench, "named, intervals", source, w.named_index(source, "span"))
