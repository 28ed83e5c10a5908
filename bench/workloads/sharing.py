"""The cache that connections share: its memory, and its speed beside a private copy."""

import statistics
import time
from collections.abc import Callable, Iterator
from contextlib import closing

from harness import workload as w
from harness.bench import TIMED, Bench
from harness.database import Connection
from harness.instruments import pool_memory, steady_statement_time
from harness.results import Goal, Row

from .intervals import INDEX, POINTS, SPGIST, STAB, intervals
from .storage import LZ4, ONE_SCAN, ONE_STAB

LARGE_ROWS = 5_150_000
LARGE = intervals("pooled_intervals", LARGE_ROWS)
LARGE_INDEX = w.stored("pooled_intervals_ix", LARGE, "geomq_build(id, span)")
LARGE_NAMED = w.named_index(intervals("pooled_bookings", LARGE_ROWS, key=True), "span")
NAMED_STAB = "SELECT geomq_stab('{items}', :x::bigint)"
CLIENTS = 40
BACKENDS = "SELECT array_agg(pid) FROM pg_stat_activity WHERE application_name = 'pgbench'"
PRIVATE = "geomq.enable_shared_cache=off"
NINE_TENTHS = Goal(at_most=1.11)


def empty_cache(connection: Connection) -> None:
    def reload(change: str, done: str) -> None:
        connection.run(f"ALTER SYSTEM {change}")
        connection.run("SELECT pg_reload_conf()")
        while not connection.value(f"SELECT {done}"):
            time.sleep(0.01)

    connection.run("LOAD 'geomq'")
    reload("SET geomq.shared_cache_size = 0", "count(*) = 0 FROM geomq_shared_cache()")
    reload("RESET geomq.shared_cache_size", "current_setting('geomq.shared_cache_size') <> '0'")


def memory(bench: Bench, subject: str, index: w.Relation, stab: str) -> Iterator[Row]:
    size = bench.database.ensure(index).bytes
    connection = bench.database.connection
    empty_cache(connection)
    used = pool_memory(
        stab.format(items=index.name), CLIENTS, 6, lambda: connection.value(BACKENDS) or []
    )
    title = f"{subject}, pgbench with {CLIENTS} clients"
    yield Row(
        f"{title}: private memory of one", used.private, goal=Goal(limit=8 * 2**20), unit="B"
    )
    yield Row(
        f"{title}: shared memory",
        used.shared,
        {"the index": size},
        Goal(at_most=1.5),
        unit="B",
        against_itself=True,
    )


def in_turns(
    title: str, shared: Callable[[], float], private: Callable[[], float], turns: int
) -> Row:
    """The sides differ by less than a machine drifts, so they take turns."""
    ours, theirs = map(statistics.median, zip(*((shared(), private()) for _ in range(turns))))
    return Row(title, ours, {"private copy": theirs}, NINE_TENTHS, against_itself=True)


def join(bench: Bench, title: str, side: w.Side) -> Row:
    bench.database.reconnect()
    bench.check(POINTS, side.under(PRIVATE), side)
    sql, probes = TIMED.format(sql=bench.sql(side, POINTS)), bench.database.rows(POINTS)
    with closing(Connection()) as shared, closing(Connection()) as private:
        private.run(f"SET {PRIVATE}")
        return in_turns(
            title, lambda: shared.time(sql) / probes, lambda: private.time(sql) / probes, 21
        )


def run(bench: Bench) -> Iterator[Row]:
    yield from memory(bench, "A value", LARGE_INDEX, ONE_STAB)
    yield from memory(bench, "A named index", LARGE_NAMED, NAMED_STAB)
    yield join(bench, "Warm range join", w.in_select(INDEX, STAB))
    yield join(bench, "Warm range join on the large value", w.in_select(LARGE_INDEX, STAB))
    stab = ONE_STAB.format(items=LARGE_INDEX.name)
    yield in_turns(
        "One stab a statement on the large value, pgbench with 2 clients",
        lambda: steady_statement_time(stab, 3),
        lambda: steady_statement_time(stab, 3, PRIVATE),
        turns=5,
    )
    yield bench.first_queries(
        "First query of a new connection, lz4 column",
        w.ask(LZ4, ONE_STAB),
        [w.ask(SPGIST, ONE_SCAN)],
        Goal(0.5),
    )
