"""Connections, and the creation of relations on first use."""

from __future__ import annotations

import gzip
import time
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psycopg2

from .instruments import PeakMemory, median_time
from .workload import Relation, table

# Data is a function of the row number, so it is the same in every run and server version.
FUNCTIONS = """
CREATE EXTENSION pg_prewarm;
CREATE FUNCTION scaled(n bigint) RETURNS bigint IMMUTABLE
    RETURN greatest(n * {scale}, least(n, 100));
CREATE FUNCTION uniform(n bigint, stream bigint) RETURNS float8 IMMUTABLE
    RETURN (hashint8extended(n, stream) & (1::bigint << 53) - 1) / 2::float8 ^ 53;
CREATE FUNCTION below(bound float8, n bigint, stream bigint) RETURNS bigint IMMUTABLE
    RETURN floor(bound * uniform(n, stream));
CREATE FUNCTION rectangle(x float8, y float8, width float8, height float8) RETURNS box IMMUTABLE
    RETURN box(point(x, y), point(x + width, y + height));
"""

PREWARM = """
SELECT pg_prewarm(part) FROM pg_class AS c, unnest(
    ARRAY[c.oid, c.reltoastrelid] ||
    ARRAY(SELECT indexrelid FROM pg_index WHERE indrelid IN (c.oid, c.reltoastrelid))) AS part
WHERE c.oid = '{name}'::regclass AND part <> 0
"""


class Missing(Exception):
    """A data file, an extension or a program is not there, so a group cannot run."""


class Connection:
    def __init__(self) -> None:
        self._connection = psycopg2.connect("")
        self._connection.autocommit = True
        self.cursor = self._connection.cursor()
        self.pid: int = self._connection.get_backend_pid()

    def close(self) -> None:
        self._connection.close()

    def run(self, sql: str) -> list[tuple[Any, ...]]:
        self.cursor.execute(sql)
        return self.cursor.fetchall() if self.cursor.description else []

    def value(self, sql: str) -> Any:
        return self.run(sql)[0][0]

    def time(self, sql: str) -> float:
        start = time.perf_counter()
        self.run(sql)
        return time.perf_counter() - start

    @contextmanager
    def under(self, settings: Iterable[str]) -> Iterator[None]:
        for setting in settings:
            self.run(f"SET {setting}")
        yield
        self.run("RESET ALL")


@dataclass(frozen=True)
class Build:
    seconds: float = 0
    peak_bytes: int = 0
    bytes: int = 0


class Database:
    def __init__(self, scale: float, data: Path | None) -> None:
        self.scale = scale
        self._data = data
        self._builds: dict[Relation, Build] = {}
        self.connection = Connection()
        self.connection.run(FUNCTIONS.format(scale=scale))

    def reconnect(self) -> None:
        self.connection.close()
        self.connection = Connection()

    def ensure(self, relation: Relation) -> Build:
        if relation not in self._builds:
            for need in relation.needs:
                self.ensure(need)
            # A backend of its own, whose peak memory is this build's alone.
            with closing(Connection()) as connection:
                self._prepare(connection, relation)
                self._builds[relation] = self._build(connection, relation)
        return self._builds[relation]

    def rows(self, relation: Relation) -> int:
        self.ensure(relation)
        return int(self.connection.value(f"SELECT count(*) FROM {relation.name}"))

    def prefix(self, probes: Relation, count: int) -> Relation:
        if count >= self.rows(probes):
            return probes
        select = f"SELECT * FROM {probes.name} WHERE n <= {count}"
        return table(f"{probes.name}_{count}", select, probes)

    def subset(self, probes: Relation, numbers: Iterable[int]) -> Relation:
        listed = tuple(sorted(numbers))
        select = f"SELECT * FROM {probes.name} WHERE n = ANY (ARRAY{list(listed)})"
        return table(f"{probes.name}_{abs(hash(listed)):x}", select, probes)

    def prewarm(self, relation: Relation) -> None:
        self.ensure(relation)
        if relation.is_table:
            self.connection.run(PREWARM.format(name=relation.name))

    def _prepare(self, connection: Connection, relation: Relation) -> None:
        path = (self._data or Path()) / f"{relation.name}.csv.gz"
        if relation.from_csv and not (self._data and path.is_file()):
            raise Missing(f"it needs --data with a folder that holds {path.name}")
        for statement in relation.prepare:
            if statement.startswith("CREATE EXTENSION") and not connection.run(
                f"SELECT name FROM pg_available_extensions WHERE name = '{relation.name}'"
            ):
                raise Missing(f"it needs the extension {relation.name}; see bench/packages")
            connection.run(statement)
        if relation.from_csv:
            with gzip.open(path) as file:
                connection.cursor.copy_expert(
                    f"COPY {relation.name} FROM STDIN (FORMAT csv, HEADER)", file
                )
        if relation.prepare and relation.is_table:
            connection.run(f"VACUUM ANALYZE {relation.name}")

    def _build(self, connection: Connection, relation: Relation) -> Build:
        if not relation.build:
            return Build()
        # A rival's index is built on its own copy of the table.
        source = relation if relation.prepare else relation.needs[-1]
        connection.run(PREWARM.format(name=source.name))
        with PeakMemory(connection.pid) as memory:
            seconds = median_time(
                lambda: connection.time(relation.build),
                between=lambda: connection.run(relation.unbuild),
            )
        if relation.is_table:
            connection.run(f"VACUUM ANALYZE {relation.name}")
        return Build(seconds, memory.peak, int(connection.value(relation.size)))
