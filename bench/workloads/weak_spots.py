"""Uses for which a stored value is a poor fit, on the million short intervals."""

from collections.abc import Iterator
from dataclasses import replace

from harness import workload as w
from harness.bench import Bench
from harness.results import Row

from .intervals import HOLDS, INDEX, POINTS, RIVALS, SHORT, STAB
from .storage import REPEATS

KEYED = w.table("keyed_intervals", "SELECT *, id % 7 AS payload FROM intervals", SHORT, key=True)
KEYED_SPGIST = w.indexed("SP-GiST", KEYED, "spgist (span)")
FETCH = """SELECT n, payload FROM {probes}, {items}, geomq_stab(ix, x) AS found
           JOIN keyed_intervals ON id = found"""
BUILD_AND_STAB = """SELECT n, geomq_stab((SELECT geomq_build(id, span) FROM {items}), x)
                    FROM {probes}"""


def run(bench: Bench) -> Iterator[Row]:
    database = bench.database
    database.ensure(INDEX)
    database.prewarm(KEYED)
    yield bench.queries(
        "Building an index for a single stab",
        database.prefix(POINTS, 1),
        w.ask(SHORT, BUILD_AND_STAB),
        w.joins([SHORT], HOLDS),
    )
    yield bench.queries(
        "Range join that fetches each match's row",
        database.prefix(POINTS, 16_384),
        w.ask(INDEX, FETCH),
        [w.ask(KEYED_SPGIST, f"SELECT n, payload FROM {{probes}} JOIN {{items}} ON {HOLDS}")],
    )
    yield bench.queries(
        "Range join with probes that repeat, against Memoize",
        REPEATS,
        w.in_from(INDEX, STAB),
        w.joins(RIVALS, HOLDS, whole=True),
    )
    # A new backend, whose cache does not yet hold the index.
    database.reconnect()
    starved = w.in_from(INDEX, STAB).under(
        "geomq.cache_size = '2MB'", "geomq.enable_shared_cache = off"
    )
    row = bench.queries(
        "Range join with geomq.cache_size at 2 MB and nothing shared",
        database.prefix(POINTS, 16_384),
        starved,
        w.joins(RIVALS, HOLDS),
    )
    yield replace(row, payback=None)
