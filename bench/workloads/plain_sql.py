"""What the groups share that send the same SQL with geomq's plans and without them."""

from collections.abc import Sequence
from dataclasses import replace

from harness import workload as w
from harness.bench import Bench
from harness.results import Goal, Row

ON = "geomq.enable_join = on", "geomq.enable_aggregate = on"
DEFAULT_MEMORY = "work_mem = '4MB'"

JOIN = "geomq join"
GROUPED = "geomq aggregate"
LOOKUP = "geomq lookup"


def load(bench: Bench) -> None:
    bench.database.connection.run("LOAD 'geomq'")


def on_trees(relation: w.Relation, sql: str, plan: str = "") -> w.Side:
    """The planner's own choice, which must be `plan`."""
    return w.Side(relation, sql, w.GEOMQ, ON, plan=plan)


def seconds(bench: Bench, side: w.Side, probes: w.Relation) -> float:
    return bench.time(side, probes) * bench.database.rows(probes)


def statement(
    bench: Bench,
    title: str,
    probes: w.Relation,
    geomq: w.Side,
    rivals: Sequence[w.Side],
    goal: Goal = Goal(),
) -> Row:
    """Compares the time of the whole statement.  A slow rival's is scaled from fewer probes."""
    row = bench.queries(title, probes, geomq, rivals, goal)
    count = bench.database.rows(probes)
    rivals_whole = {label: time * count for label, time in row.rivals.items()}
    return replace(row, geomq=row.geomq * count, rivals=rivals_whole, payback=None)
