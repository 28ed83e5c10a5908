"""A million points and a million boxes, uniform in a square of side 1e6."""

from collections.abc import Iterable, Iterator

from harness import workload as w
from harness.bench import Bench
from harness.results import Goal, Row

ROWS = 1_000_000
X, Y = "1e6 * uniform(id, 1)", "1e6 * uniform(id, 2)"
WINDOW = "geomq_window(ix, area)"
COUNT = "geomq_count(ix, area)"
BUILD_GOAL = Goal(1, 3)
POSTGIS = w.extension("postgis")


def windows(name: str, side: str, count: int = 100_000) -> w.Relation:
    x, y = (f"(1e6 - {side}) * uniform(n, {stream})" for stream in (5, 6))
    return w.probes(name, count, f"rectangle({x}, {y}, {side}, {side}) AS area")


def spacing(rows: int) -> str:
    """The side of a square that holds one item on average."""
    return f"(1e6 / sqrt(scaled({rows})))"


def scatter(name: str, rows: int) -> w.Relation:
    return w.generated(name, rows, f"point({X}, {Y}) AS place")


def windows_of_ten(name: str, rows: int) -> w.Relation:
    return windows(name, f"sqrt(10) * {spacing(rows)}")


def postgis(source: w.Relation, geometry: str) -> w.Relation:
    return w.indexed("PostGIS", source, "gist (geom)", f"id, {geometry} AS geom", (POSTGIS,))


def with_envelopes(sides: Iterable[w.Side]) -> list[w.Side]:
    """Gives each probe its window as a geometry, made once and not for each candidate."""
    envelope = "ST_MakeEnvelope((area[1])[0], (area[1])[1], (area[0])[0], (area[0])[1])"
    probes = f"(SELECT n, {envelope} AS envelope FROM {{probes}} OFFSET 0) AS probes"
    return [w.ask(side.relation, side.sql.replace("{probes}", probes)) for side in sides]


def postgis_join(rival: w.Relation) -> list[w.Side]:
    return with_envelopes(w.joins([rival], "ST_Intersects(geom, envelope)"))


def postgis_count(rival: w.Relation) -> list[w.Side]:
    return with_envelopes(w.counts([rival], "ST_Intersects(geom, envelope)"))


TENTHS = windows("tenth_windows", "1e6 * sqrt(0.1)")

POINTS = scatter("points", ROWS)
POINT_INDEX = w.stored("points_ix", POINTS, "geomq_build(id, place)")
POINT_RIVALS = w.gist_and_spgist(POINTS, "place")
POINT_POSTGIS = postgis(POINTS, "place::geometry")
POINT_WINDOWS = windows_of_ten("point_windows", ROWS)
INSIDE = "place <@ area"

_WIDTH, _HEIGHT = (f"2 * {spacing(ROWS)} * uniform(id, {stream})" for stream in (3, 4))
BOXES = w.generated("boxes", ROWS, f"rectangle({X}, {Y}, {_WIDTH}, {_HEIGHT}) AS bounds")
BOX_INDEX = w.stored("boxes_ix", BOXES, "geomq_build(id, bounds)")
BOX_RIVALS = w.gist_and_spgist(BOXES, "bounds")
BOX_WINDOWS = windows("box_windows", f"(sqrt(10) - 1) * {spacing(ROWS)}")
OVERLAPS = "bounds && area"


def points(bench: Bench) -> Iterator[Row]:
    everyone = (*POINT_RIVALS, POINT_POSTGIS)
    yield from bench.costs("Points", POINT_INDEX, everyone, BUILD_GOAL, Goal(limit=64))
    joins = w.joins(POINT_RIVALS, INSIDE) + postgis_join(POINT_POSTGIS)
    for title, form in ("FROM", w.in_from), ("the select list", w.in_select):
        side = form(POINT_INDEX, WINDOW)
        yield bench.queries(f"Points: windows in {title}", POINT_WINDOWS, side, joins, Goal(3, 6))
    yield bench.queries(
        "Points: count of a tenth of them",
        TENTHS,
        w.per_probe(POINT_INDEX, COUNT),
        w.counts(POINT_RIVALS, INSIDE),
        Goal(3_000, 10_000),
    )


def boxes(bench: Bench) -> Iterator[Row]:
    yield from bench.costs("Boxes", BOX_INDEX, BOX_RIVALS, BUILD_GOAL, Goal(limit=128))
    yield bench.queries(
        "Boxes: small windows",
        BOX_WINDOWS,
        w.in_select(BOX_INDEX, WINDOW),
        w.joins(BOX_RIVALS, OVERLAPS),
        Goal(2, 5),
    )
    yield bench.queries(
        "Boxes: count of a tenth of them",
        TENTHS,
        w.per_probe(BOX_INDEX, COUNT),
        w.counts(BOX_RIVALS, OVERLAPS),
    )
