"""What it costs to reach a stored value: new connections, compression, Memoize, pgbench."""

from collections.abc import Iterator
from dataclasses import replace

from harness import workload as w
from harness.bench import Bench
from harness.results import Goal, Row

from .intervals import INDEX, POINTS, RIVALS, SHORT, SPGIST, STAB

_LZ4 = w.stored("intervals_lz4", SHORT, "geomq_build(id, span)")
LZ4 = replace(_LZ4, build=f"SET default_toast_compression = lz4; {_LZ4.build}")
REPEATS = w.probes("repeated_probes", 200_000, "below(1e9, below(scaled(1000), n, 4), 3) AS x")

ONE_STAB = "SELECT geomq_stab(ix, :x::bigint) FROM {items}"
ONE_SCAN = "SELECT id FROM {items} WHERE span @> :x::bigint"


def run(bench: Bench) -> Iterator[Row]:
    join = w.in_from(INDEX, STAB)
    yield bench.first_queries(
        "First query of a new connection",
        w.ask(INDEX, ONE_STAB),
        [w.ask(SPGIST, ONE_SCAN)],
        Goal(at_most=3),
    )
    yield bench.queries(
        "Range join from an lz4 column",
        POINTS,
        w.in_from(LZ4, STAB),
        [join.named("default column")],
        Goal(at_most=2),
    )
    yield bench.queries(
        "Range join with probes that repeat",
        REPEATS,
        join,
        [join.named("enable_memoize off").under("enable_memoize = off")],
        Goal(at_most=2),
    )
    yield bench.statements(
        "One stab a statement, pgbench with 2 clients",
        w.ask(INDEX, ONE_STAB),
        [w.ask(rival, ONE_SCAN) for rival in RIVALS],
        Goal(1, 1.5),
    )
