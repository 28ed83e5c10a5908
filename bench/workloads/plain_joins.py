"""Range joins in plain SQL: a million rows, 200,000 probes, ten matches each, and no index."""

import statistics
from collections.abc import Iterator
from dataclasses import replace

from harness import workload as w
from harness.bench import Bench
from harness.instruments import PeakMemory
from harness.results import Goal, Row

from . import plain_sql as plain
from . import plane
from .rows import BTREE_GIST

ROWS = 1_000_000
PROBES = 200_000
ROOMS = 25
PAYLOAD = "(id % 9973)::int AS amount, md5(id::text) AS note"
START = "below(1e9, id, 1)"
SELECT = "SELECT n, amount + octet_length(note) FROM {probes} JOIN {items} ON "
BETWEEN = "x >= lo AND x < hi"


def stays(name: str, rows: int, longest: str) -> w.Relation:
    ends = f"{START} AS lo, {START} + 1 + below({longest}, id, 2) AS hi"
    return w.generated(name, rows, f"below({ROOMS}, id, 4)::int AS room, {ends}, {PAYLOAD}")


def events(name: str, rows: int) -> w.Relation:
    return w.probes(name, rows, f"below({ROOMS}, n, 5)::int AS wanted, below(1e9, n, 3) AS x")


def as_ranges(source: w.Relation) -> w.Relation:
    select = f"SELECT id, room, int8range(lo, hi) AS span, amount, note FROM {source.name}"
    return w.table(f"{source.name}_ranges", select, source)


STAYS = stays("stays", ROWS, f"2e10 / scaled({ROWS})")
BY_ROOM = stays("stays_by_room", ROWS, f"least({ROOMS} * 2e10 / scaled({ROWS}), 1e9)")
EVENTS = events("events", PROBES)
TWO_COLUMNS = plain.on_trees(STAYS, SELECT + BETWEEN, plain.JOIN)
RANGES = plain.on_trees(as_ranges(STAYS), SELECT + "span @> x", plain.JOIN)
KEYED_COLUMNS = plain.on_trees(BY_ROOM, SELECT + f"room = wanted AND {BETWEEN}", plain.JOIN)
KEYED_RANGES = plain.on_trees(
    as_ranges(BY_ROOM), SELECT + "room = wanted AND span @> x", plain.JOIN
)
SPGIST = w.indexed("SP-GiST", RANGES.relation, "spgist (span)")
GIST = w.indexed("btree_gist", KEYED_RANGES.relation, "gist (room, span)", needs=(BTREE_GIST,))

KEYS = f"scaled({ROWS}) / 10"
HASHED = w.generated("hashed", ROWS, f"below({KEYS}, id, 1) AS key, {PAYLOAD}")
HASH_PROBES = w.probes("hash_probes", PROBES, f"below({KEYS}, n, 3) AS x")
HASH_JOIN = replace(w.ask(HASHED, SELECT + "key = x"), plan="Hash Join")


def _against_hash_join(bench: Bench) -> Iterator[Row]:
    """The hash join returns as many rows and not the same, so nested loops check the answers."""
    sides = {
        "two columns": TWO_COLUMNS,
        "a range": RANGES,
        "a key and two columns": KEYED_COLUMNS,
        "a key and a range": KEYED_RANGES,
    }
    for memory, settings, goal in (
        ("", (), Goal(0.8)),
        (", default work_mem", (plain.DEFAULT_MEMORY,), Goal(0.5, 1)),
    ):
        for side in sides.values():
            ours = side.under(*settings)
            bench.check(bench.database.prefix(EVENTS, 16), ours, w.ask(side.relation, side.sql))
            bench.check(EVENTS, ours, side)
        work = [(HASH_JOIN, HASH_PROBES), *((side, EVENTS) for side in sides.values())]
        hashed, *times = bench.in_turns([(side.under(*settings), probes) for side, probes in work])
        for name, seconds in zip(sides, times):
            yield Row(f"Join on {name}{memory}", seconds, {"hash join": hashed}, goal)


def _against_indexes(bench: Bench) -> Iterator[Row]:
    for title, side, rival, goal in (
        ("two columns, against no index", TWO_COLUMNS, STAYS, Goal()),
        ("a range, against an index", RANGES, SPGIST, Goal(4, 12)),
        ("a key and a range, against an index", KEYED_RANGES, GIST, Goal(4, 12)),
    ):
        theirs = w.ask(rival, side.sql, whole=bool(rival.index))
        yield plain.statement(bench, f"Join on {title}", EVENTS, side, [theirs], goal)


def _in_parallel(bench: Bench) -> Row:
    side = replace(TWO_COLUMNS, plan="Gather").under("max_parallel_workers_per_gather = 1")
    alone = replace(TWO_COLUMNS, label="no worker", whole=True)
    return plain.statement(bench, "Join with one worker", EVENTS, side, [alone], Goal(1.3, 1.8))


def _planning(bench: Bench) -> Row:
    """Of a join of six tables on equalities."""
    tables = " ".join(f"JOIN {EVENTS.name} e{i} USING (n)" for i in range(5))
    explain = f"EXPLAIN SELECT count(*) FROM {EVENTS.name} {tables}"
    connection = bench.database.connection

    def once(settings: tuple[str, ...]) -> float:
        with connection.under(settings):
            return connection.time(explain)

    on, off = map(statistics.median, zip(*((once(plain.ON), once(())) for _ in range(201))))
    return Row("Planning a join with no range in it", on, {"geomq off": off}, Goal(0.9, 1))


def _good_plans(bench: Bench) -> Iterator[Row]:
    """Both sides have the same tables and indexes, and no plan is forced."""
    keyed = w.table("keyed_stays", f"SELECT * FROM {STAYS.name}", STAYS, key=True)
    bench.database.ensure(SPGIST)
    indexed = SELECT.replace("{items}", SPGIST.name) + "span @> x"
    for title, relation, sql, probes in (
        ("a few probes on an index", RANGES.relation, indexed, bench.database.prefix(EVENTS, 1000)),
        ("a selective equality", keyed, SELECT + "id = n AND x >= lo", EVENTS),
        ("a small LIMIT", RANGES.relation, f"SELECT 0, 0 FROM ({indexed} LIMIT 1000) s", EVENTS),
    ):
        sides = plain.on_trees(relation, sql), w.ask(relation, sql)
        bench.check(probes, *sides)
        on, off = bench.in_turns([(side, probes) for side in sides], turns=21)
        yield Row(f"Join with {title}", on, {"geomq off": off}, Goal(0.9, 1))


def run(bench: Bench) -> Iterator[Row]:
    plain.load(bench)
    yield from _against_hash_join(bench)
    yield from _against_indexes(bench)
    yield from _good_plans(bench)
    yield _planning(bench)
    # On fewer rows no worker is started.
    if bench.database.scale >= 1:
        yield _in_parallel(bench)


def nearby(bench: Bench) -> Iterator[Row]:
    plain.load(bench)
    select = f"SELECT id, place::geometry AS geom FROM {plane.POINTS.name}"
    places = w.table("geometries", select, plane.POINTS, plane.POSTGIS)
    spots = replace(
        w.probes("sites", 100_000, "ST_Point(1e6 * uniform(n, 7), 1e6 * uniform(n, 8)) AS spot"),
        needs=(plane.POSTGIS,),
    )
    condition = f"ST_DWithin(geom, spot, sqrt(10 / pi()) * {plane.spacing(ROWS)})"
    [rival] = w.joins([plane.POINT_POSTGIS], condition, whole=True)
    side = plain.on_trees(places, rival.sql, plain.JOIN)
    yield plain.statement(bench, "Join on ST_DWithin", spots, side, [rival], Goal(2, 6))


def _time_and_memory(bench: Bench, items: w.Relation, probes: w.Relation) -> tuple[float, int]:
    side = replace(TWO_COLUMNS, relation=items).under("work_mem = '64MB'")
    bench.database.prewarm(items)
    bench.database.reconnect()
    plain.load(bench)
    with PeakMemory(bench.database.connection.pid) as memory:
        seconds = plain.seconds(bench, side, probes)
    bench.check(bench.database.prefix(probes, 4), side, w.ask(items, side.sql))
    return seconds, memory.peak


def growth(bench: Bench) -> Iterator[Row]:
    many = stays("many_stays", 10 * ROWS, f"2e10 / scaled({10 * ROWS})")
    few_seconds, _ = _time_and_memory(bench, STAYS, EVENTS)
    seconds, peak = _time_and_memory(bench, many, events("many_events", 10 * PROBES))
    title = "Join of ten times the rows, work_mem 64MB"
    yield Row(title, seconds, {"a tenth": few_seconds}, Goal(at_most=15), against_itself=True)
    allowed = 2 * 64 * 2**20
    yield Row(f"{title}: peak memory", peak, goal=Goal(limit=allowed), unit="B")
