"""The comparisons that workloads ask for.  Each checks the answers and returns a row."""

from __future__ import annotations

import statistics
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from time import perf_counter
from typing import Any

from .database import Connection, Database
from .instruments import median_time, steady_statement_time
from .results import Footprint, Goal, Row
from .workload import Relation, Side, ask

ROWS = "({sql}) AS side (probe, answer)"
DIGEST = "SELECT count(*), sum(hash_record_extended(ROW(probe, answer), 0)) FROM " + ROWS
TIMED = "SELECT count(answer) FROM " + ROWS
SHORTEST_PREFIX = 16
# The share of probes that a tolerance of 1e-6 can explain.
MOST_DISPUTES = 0.001


class Unsound(Exception):
    """The sides' answers differ, or a rival does not use its index."""


@dataclass(frozen=True)
class Answer:
    rows: int
    digest: int
    seconds: float


@dataclass(frozen=True)
class Group:
    name: str
    run: Callable[[Bench], Iterator[Row | Footprint]]
    credit: str = ""
    heavy: bool = False


class Bench:
    def __init__(
        self, database: Database, patience: float, geomq_only: bool, verbose: bool
    ) -> None:
        self.database = database
        self._patience = patience
        self._geomq_only = geomq_only
        self._verbose = verbose
        self._answers: dict[tuple[Side, Relation], Answer] = {}
        self._times: dict[tuple[Side, Relation], float] = {}

    def wants(self, relation: Relation) -> bool:
        return relation.is_geomq or not self._geomq_only

    def execute(self, sql: str) -> None:
        """Runs a statement that changes data, after which earlier answers no longer hold."""
        self.database.connection.run(sql)
        self._answers.clear()
        self._times.clear()

    def builds(
        self, title: str, index: Relation, rivals: Iterable[Relation], goal: Goal = Goal()
    ) -> Row:
        ensure = self.database.ensure
        seconds = ensure(index).seconds
        times = {rival.label: ensure(rival).seconds for rival in filter(self.wants, rivals)}
        return Row(title, seconds, times, goal)

    def costs(
        self,
        subject: str,
        index: Relation,
        rivals: Sequence[Relation],
        build_goal: Goal = Goal(),
        size_goal: Goal = Goal(),
    ) -> Iterator[Row]:
        """Compares the time of the build, and then its size."""
        yield self.builds(f"{subject}: build and store", index, rivals, build_goal)
        ensure, items = self.database.ensure, self.database.rows(index.needs[-1])
        sizes = {rival.label: ensure(rival).bytes / items for rival in filter(self.wants, rivals)}
        ours = ensure(index).bytes / items
        yield Row(f"{subject}: size of an item", ours, sizes, size_goal, unit="B")

    def queries(
        self, title: str, probes: Relation, geomq: Side, rivals: Sequence[Side], goal: Goal = Goal()
    ) -> Row:
        """Compares the time for a probe."""
        row = Row(title, self.time(geomq, probes), goal=goal)
        for rival in self._wanted(rivals):
            prefix = self._bearable_prefix(rival, probes)
            self.check(prefix, geomq, rival)
            row.rivals[rival.label] = self.time(rival, prefix)
        if geomq.floor:
            rows, count = self._answer(geomq, probes).rows, self.database.rows(probes)
            each = f"{rows // count}::bigint + (n <= {rows % count})::int"
            floor = ask(probes, geomq.floor.replace("{rows}", each)).named("floor")
            row = replace(row, floor=self.time(floor, probes), matches=rows / count)
        if all(rival.relation.is_geomq for rival in rivals):
            return replace(row, against_itself=True)
        saving = min(row.rivals.values(), default=0) - row.geomq
        build = self.database.ensure(geomq.relation).seconds
        return replace(row, payback=build / saving) if saving > 0 and build else row

    def first_queries(
        self, title: str, geomq: Side, rivals: Sequence[Side], goal: Goal = Goal()
    ) -> Row:
        """Compares the first statement of new connections.  A side's sql asks about :x."""
        sides = self._checked_statements(geomq, rivals)
        times: dict[str, list[float]] = {side.label: [] for side in sides}
        for x in range(1, 10**9, 10**9 // 25):
            for side in sides:
                with closing(Connection()) as connection:
                    times[side.label].append(connection.time(_statement(side, str(x))))
        medians = {label: statistics.median(each) for label, each in times.items()}
        return Row(title, medians.pop(geomq.label), medians, goal)

    def statements(self, title: str, geomq: Side, rivals: Sequence[Side], goal: Goal) -> Row:
        """Compares the time for a statement under pgbench.  A side's sql asks about :x."""
        sides = self._checked_statements(geomq, rivals)
        seconds = 3 if self.database.scale < 1 else 5
        times = {side.label: steady_statement_time(_statement(side), seconds) for side in sides}
        return Row(title, times.pop(geomq.label), times, goal)

    def footprint(
        self, title: str, probes: Relation, report: Side, count: Side, scan: Side
    ) -> Footprint:
        """`scan` finds the matches of `report` with no index, so it checks only a few probes."""
        build = self.database.ensure(report.relation)
        if self.wants(scan.relation):
            self.check(self.database.prefix(probes, 4), report, scan)
        times = self.time(report, probes), self.time(count, probes)
        counted = self.database.connection.value(
            f"SELECT sum(answer) FROM {ROWS.format(sql=self.sql(count, probes))}"
        )
        if counted != self._answer(report, probes).rows:
            raise Unsound(f"{title}: the counts do not add up to the rows reported")
        items = self.database.rows(scan.relation)
        return Footprint(title, items, build.seconds, build.peak_bytes, build.bytes, *times)

    def sql(self, side: Side, probes: Relation) -> str:
        self.database.ensure(side.relation)
        self.database.ensure(probes)
        return side.sql.format(items=side.relation.name, probes=probes.name)

    def time(self, side: Side, probes: Relation) -> float:
        """Seconds for a probe, once the run that computes the answer has warmed the caches."""
        if (side, probes) not in self._times:
            self._answer(side, probes)
            sql = TIMED.format(sql=self.sql(side, probes))
            if self._verbose:
                print(f"    -- {side.label}\n    {' '.join(sql.split())};")
            connection = self.database.connection
            with connection.under(side.settings):
                self._check_plan(side, sql)
                seconds = median_time(lambda: connection.time(sql))
            self._times[side, probes] = seconds / self.database.rows(probes)
        return self._times[side, probes]

    def in_turns(self, work: Sequence[tuple[Side, Relation]], turns: int = 5) -> list[float]:
        """Seconds for each statement, where sides differ by less than a machine drifts."""
        connection = self.database.connection

        def once(side: Side, probes: Relation) -> float:
            sql = TIMED.format(sql=self.sql(side, probes))
            with connection.under(side.settings):
                self._check_plan(side, sql)
                return connection.time(sql)

        rounds = [[once(*each) for each in work] for _ in range(turns)]
        return [statistics.median(times) for times in zip(*rounds)]

    def check(self, probes: Relation, geomq: Side, rival: Side) -> None:
        ours, theirs = self._answer(geomq, probes), self._answer(rival, probes)
        if (ours.rows, ours.digest) == (theirs.rows, theirs.digest):
            return
        only_ours = self._extra(probes, geomq, rival)
        only_theirs = self._extra(probes, rival, geomq)
        disputed = {probe for probe, _ in only_ours + only_theirs}
        if rival.referee and 0 < len(disputed) <= MOST_DISPUTES * self.database.rows(probes) + 1:
            self.check(self.database.subset(probes, disputed), geomq, rival.referee)
            print(f"  ({rival.label} errs on {len(disputed)} probes, says {rival.referee.label})")
            return
        raise Unsound(
            f"unequal answers: {ours.rows} rows against {theirs.rows}\n"
            f"{self.sql(geomq, probes)}\n  only from {geomq.label}: {only_ours[:5]}\n"
            f"{self.sql(rival, probes)}\n  only from {rival.label}: {only_theirs[:5]}"
        )

    def _extra(self, probes: Relation, one: Side, other: Side) -> list[tuple[Any, ...]]:
        sql = f"({self.sql(one, probes)}) EXCEPT ALL ({self.sql(other, probes)})"
        with self.database.connection.under(one.settings + other.settings):
            return self.database.connection.run(sql)

    def _wanted(self, sides: Iterable[Side]) -> list[Side]:
        return [side for side in sides if self.wants(side.relation)]

    def _answer(self, side: Side, probes: Relation) -> Answer:
        if (side, probes) not in self._answers:
            sql = DIGEST.format(sql=self.sql(side, probes))
            connection = self.database.connection
            with connection.under(side.settings):
                start = perf_counter()
                [(rows, digest)] = connection.run(sql)
                seconds = perf_counter() - start
            self._answers[side, probes] = Answer(rows, digest, seconds)
        return self._answers[side, probes]

    def _bearable_prefix(self, rival: Side, probes: Relation) -> Relation:
        """All the probes, or the first prefix on which the rival outlasts our patience."""
        if rival.whole or rival.relation.is_geomq:
            return probes
        self.database.prewarm(rival.relation)
        count = SHORTEST_PREFIX
        while (prefix := self.database.prefix(probes, count)) != probes:
            if self._answer(rival, prefix).seconds >= self._patience:
                break
            count *= 4
        return prefix

    def _check_plan(self, side: Side, sql: str) -> None:
        plan = "\n".join(line for (line,) in self.database.connection.run(f"EXPLAIN {sql}"))
        if side.relation.index not in plan:
            raise Unsound(f"{side.label} does not use its index:\n{plan}")
        if side.plan not in plan:
            raise Unsound(f'{side.label} does not use "{side.plan}":\n{plan}')

    def _checked_statements(self, geomq: Side, rivals: Sequence[Side]) -> list[Side]:
        sides = [geomq, *self._wanted(rivals)]
        for side in sides:
            self.database.prewarm(side.relation)
            self._check_plan(side, _statement(side, "1"))
        for x in range(1, 10**9, 10**9 // 200):
            statements = [_statement(side, str(x)) for side in sides]
            answers = [sorted(self.database.connection.run(sql)) for sql in statements]
            if any(answer != answers[0] for answer in answers):
                raise Unsound(f"unequal answers from {statements}: {answers}")
        return sides


def _statement(side: Side, x: str = ":x") -> str:
    return side.sql.format(items=side.relation.name).replace(":x", x)
