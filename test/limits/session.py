"""A connection to the test's own server."""

from typing import Any

import psycopg


class Session:
    def __init__(self, **options: str) -> None:
        self.connection = psycopg.connect(autocommit=True, prepare_threshold=None, **options)

    def __enter__(self) -> "Session":
        return self

    def __exit__(self, *exception: object) -> None:
        self.connection.close()

    def run(self, statement: str) -> None:
        self.connection.execute(statement)

    def value(self, query: str, *parameters: object) -> Any:
        return self.connection.execute(query, parameters or None).fetchall()[0][0]

    def sqlstate(self, statement: str) -> str | None:
        """The error that a statement ends in, or None."""
        try:
            self.run(statement)
        except psycopg.DatabaseError as error:
            if self.connection.broken:
                raise
            return error.sqlstate
        return None


def expect(actual: object, expected: object, what: str) -> None:
    if actual != expected:
        raise AssertionError(f"{what}: {actual!r}, not {expected!r}")


def expect_at_most(actual: float, limit: float, what: str) -> None:
    if actual > limit:
        raise AssertionError(f"{what}: {actual}, more than {limit}")
