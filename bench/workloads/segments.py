"""Generated segments: long diagonals, which defeat bounding boxes, and a circuit board."""

from collections.abc import Iterator
from dataclasses import replace

from harness import workload as w
from harness.bench import Bench
from harness.results import Goal, Row

from . import plane
from .plane import BUILD_GOAL, COUNT, OVERLAPS, WINDOW, X, Y

LINE = "ST_MakeLine(segment[0]::geometry, segment[1]::geometry)"
SIZE_GOAL = Goal(limit=200)


def build(source: w.Relation) -> w.Relation:
    return w.stored(f"{source.name}_ix", source, "geomq_build(id, segment)")


def bounding_box_rivals(source: w.Relation, include: str = "id, segment") -> list[w.Relation]:
    columns = f"{include}, box(segment[0], segment[1]) AS bounds"
    return [
        w.indexed(label, source, f"{method} (bounds) INCLUDE ({include})", columns)
        for label, method in (("GiST", "gist"), ("SP-GiST", "spgist"))
    ]


def crossing_joins(rivals: list[w.Relation], postgis: w.Relation) -> list[w.Side]:
    """&& and ?# also match a segment that misses the window by less than 1e-6."""
    [exact] = plane.postgis_join(postgis)
    joins = w.joins(rivals, f"{OVERLAPS} AND segment ?# area")
    return [replace(join, referee=exact) for join in joins]


# Each diagonal keeps to a lane of its own, so none cross; their slopes and ends all differ.
LANE = "(1e6 / scaled(200000))"
DIAGONALS = w.table(
    "diagonals",
    f"""SELECT id, lseg(point((id + uniform(id, 1)) * {LANE} + low, low),
                        point((id + uniform(id, 2)) * {LANE} + high, high)) AS segment
        FROM generate_series(1, scaled(200000)) AS id,
            LATERAL (SELECT 2e5 * uniform(id, 3) AS low, 1e6 - 2e5 * uniform(id, 4) AS high) AS ends
        ORDER BY uniform(id, 5)""",
)
_HEIGHT = "(2e5 + 6e5 * uniform(n, 6))"
DIAGONAL_WINDOWS = w.probes(
    "diagonal_windows",
    50_000,
    f"rectangle(1e6 * uniform(n, 7) + {_HEIGHT}, {_HEIGHT}, 5 * {LANE}, 5 * {LANE}) AS area",
)

# Half the tracks are horizontal.  Most are short, and a few are a hundred times as long.
TRACKS = 1_000_000
_LENGTH = f"{plane.spacing(TRACKS)} / (0.01 + uniform(id, 3))"
BOARD = w.generated(
    "board",
    TRACKS,
    f"""lseg(point({X}, {Y}),
             point({X} + id % 2 * {_LENGTH}, {Y} + (1 - id % 2) * {_LENGTH})) AS segment""",
)
BOARD_WINDOWS = plane.windows("board_windows", f"1.6 * {plane.spacing(TRACKS)}")


def diagonals(bench: Bench) -> Iterator[Row]:
    index, postgis = build(DIAGONALS), plane.postgis(DIAGONALS, LINE)
    rivals = bounding_box_rivals(DIAGONALS)
    yield from bench.costs("Diagonals", index, [*rivals, postgis], BUILD_GOAL)
    side = w.in_select(index, WINDOW)
    yield bench.queries(
        "Diagonals: windows, against PostGIS",
        DIAGONAL_WINDOWS,
        side,
        w.with_bitmap_scans(plane.postgis_join(postgis)),
        Goal(10_000, 50_000),
    )
    yield bench.queries(
        "Diagonals: windows, against boxes and ?#",
        DIAGONAL_WINDOWS,
        side,
        crossing_joins(rivals, postgis),
    )


def boards(bench: Bench) -> Iterator[Row]:
    index, postgis = build(BOARD), plane.postgis(BOARD, LINE)
    # An axis-parallel segment is its own bounding box, so these need no second test.
    rivals = bounding_box_rivals(BOARD, include="id")
    yield from bench.costs("Board", index, [*rivals, postgis], BUILD_GOAL, SIZE_GOAL)
    yield bench.queries(
        "Board: small windows",
        BOARD_WINDOWS,
        w.in_select(index, WINDOW),
        w.joins(rivals, OVERLAPS) + plane.postgis_join(postgis),
    )
    yield bench.queries(
        "Board: count of a tenth of it",
        plane.TENTHS,
        w.per_probe(index, COUNT),
        w.counts(rivals, OVERLAPS),
    )
