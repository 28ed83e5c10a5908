"""ROW(room, span) in few groups and in many, beside the same work in one dimension."""

from collections.abc import Iterator

from harness import workload as w
from harness.bench import Bench
from harness.results import Row

from .intervals import span

ROWS = 300_000
BTREE_GIST = w.extension("btree_gist")
# Laying the rooms end to end gives a one-dimensional index with the same answers.
OFFSET = "(room::bigint << 32)"
MATCHES = "room = wanted AND span @> x"


def run(bench: Bench) -> Iterator[Row]:
    for rooms, groups in ("25", 25), ("scaled(100000)", 100_000):
        longest = f"least(2e10 * {rooms} / scaled({ROWS}), 1e9)"
        source = w.generated(
            f"rooms_{groups}", ROWS, f"below({rooms}, id, 4)::int AS room, {span(longest)} AS span"
        )
        probes = w.probes(
            f"room_probes_{groups}",
            100_000,
            f"below({rooms}, n, 5)::int AS wanted, below(1e9, n, 6) AS x",
        )
        index = w.stored(f"{source.name}_ix", source, "geomq_build(id, ROW(room, span))")
        flat = w.stored(
            f"{source.name}_flat",
            source,
            f"geomq_build(id, int8range(lower(span) + {OFFSET}, upper(span) + {OFFSET}))",
        )
        rivals = (
            w.indexed("GiST", source, "gist (room, span) INCLUDE (id)", needs=(BTREE_GIST,)),
            w.indexed("B-tree", source, "btree (room) INCLUDE (span, id)"),
        )
        side = w.in_select(index, "geomq_stab(ix, ROW(wanted, x))")
        flat_side = w.in_select(flat, f"geomq_stab(ix, x + {OFFSET.replace('room', 'wanted')})")
        title = f"Rows in {groups:,} groups"
        yield bench.builds(f"{title}: build and store", index, rivals)
        joins = w.joins(rivals, MATCHES)
        if groups > 25:
            # With a few rows a group, hashing the whole table for each statement is hard to beat.
            joins += [join.named("hash join") for join in w.joins([source], MATCHES, whole=True)]
        yield bench.queries(f"{title}: join", probes, side, joins)
        yield bench.queries(
            f"{title}: join, against one axis", probes, side, [flat_side.named("one axis")]
        )
