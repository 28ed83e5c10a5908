"""The nearest items: on the million even points, and on cities, which cluster."""

from collections.abc import Iterable, Iterator

from harness import workload as w
from harness.bench import Bench
from harness.results import Goal, Row

from . import maps, plane

SPOTS = w.probes("nearest_spots", 50_000, "point(1e6 * uniform(n, 5), 1e6 * uniform(n, 6)) AS spot")
NEAR_CITIES = w.sampled(
    "near_cities",
    50_000,
    "point(place[0] + uniform(n, 1) - 0.5, place[1] + uniform(n, 2) - 0.5) AS spot",
    maps.CITIES,
)
ANYWHERE = w.probes(
    "anywhere", 20_000, "point(360 * uniform(n, 1) - 180, 180 * uniform(n, 2) - 90) AS spot"
)


def nearest(index: w.Relation, k: int, answer: str) -> w.Side:
    call = f"geomq_nearest(ix, spot, {k})"
    return w.ask(index, f"SELECT n, {answer} FROM {{probes}}, {{items}}, {call}")


def by_operator(rivals: Iterable[w.Relation], k: int, answer: str) -> list[w.Side]:
    first = f"SELECT id, place <-> spot AS distance FROM {{items}} ORDER BY 2 LIMIT {k}"
    sql = f"SELECT n, {answer} FROM {{probes}}, LATERAL ({first}) AS nearest"
    return [w.ask(rival, sql) for rival in rivals]


def points(bench: Bench) -> Iterator[Row]:
    for title, k, goal in ("the ten nearest", 10, Goal(3, 8)), ("the nearest", 1, Goal()):
        ours = nearest(plane.POINT_INDEX, k, "id")
        rivals = by_operator(plane.POINT_RIVALS, k, "id")
        yield bench.queries(f"Points: {title}", SPOTS, ours, rivals, goal)


def cities(bench: Bench) -> Iterator[Row]:
    index = w.stored("cities_near_ix", maps.CITIES, "geomq_build(id, place)")
    rivals = w.gist_and_spgist(maps.CITIES, "place", "id, population")
    # Some cities share a place, and the rivals break ties as they please.
    answer = "(distance * 1000)::int"
    for title, probes in ("a place on land", NEAR_CITIES), ("any place on Earth", ANYWHERE):
        ours, theirs = nearest(index, 10, answer), by_operator(rivals, 10, answer)
        yield bench.queries(f"Cities: the ten nearest to {title}", probes, ours, theirs)
