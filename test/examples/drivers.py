"""Asks the indexes of things.sql with Python values, as each driver binds them."""

import asyncio
import re
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timezone
from decimal import Decimal
from ipaddress import IPv4Address, ip_address, ip_network
from typing import Any

import asyncpg
import psycopg
import psycopg2
import psycopg2.extras
from psycopg.types.range import Range

Rows = list[tuple[Any, ...]]
Fetch = Callable[[str, Sequence[object]], Rows]

PARAMETER = re.compile(r"\{(\w+)\}")
WEEK = "'[2026-03-09,2026-03-16)'"


@dataclass
class Case:
    name: str
    sql: str  # a parameter is written {its type}
    values: Sequence[object]
    plain_sql: str


def window(name: str, index: str, kind: str, query: object, condition: str) -> Case:
    return Case(name, f"SELECT geomq_window({{text}}, {{{kind}}}) ORDER BY 1", [index, query],
                f"SELECT id FROM things WHERE {condition} ORDER BY 1")


def make_cases(stored_index: bytes) -> list[Case]:
    day, week = date(2026, 3, 9), Range(date(2026, 3, 9), date(2026, 3, 16))
    noon, dusk = (datetime(2026, 3, 1, hour, tzinfo=timezone.utc) for hour in (12, 18))
    stays = f"FROM things WHERE room = 'room 1' AND nights && {WEEK}"
    return [
        window("an int", "seats", "int", 7, "seats @> 7"),
        window("a 64-bit int", "big", "bigint", 2**53 + 7, "big = 9007199254740999"),
        window("an int on a numeric axis", "price", "int", 3, "price @> 3.0"),
        window("a Decimal", "price", "numeric", Decimal("2.25"), "price @> 2.25"),
        window("a float", "ratio", "float8", 0.375, "ratio = 0.375"),
        window("a date", "nights", "date", day, "nights @> date '2026-03-09'"),
        window("a datetime", "during", "timestamptz", noon, f"during @> timestamptz '{noon}'"),
        window("a naive datetime", "seen", "timestamp", noon.replace(tzinfo=None),
               "seen = '2026-03-01 12:00'"),
        window("a range of ints", "seats", "int4range", Range(5, 9, "(]"), "seats && '(5,9]'"),
        window("a range of Decimals", "price", "numrange", Range(Decimal("1.5"), None),
               "price && '[1.5,)'"),
        window("a range of dates", "nights", "daterange", week, f"nights && {WEEK}"),
        window("a range of datetimes", "during", "tstzrange", Range(noon, dusk),
               "during && '[2026-03-01 12:00Z,2026-03-01 18:00Z)'"),
        window("an address", "net", "inet", ip_address("10.0.1.7"), "net >>= '10.0.1.7'"),
        window("a network", "net", "cidr", ip_network("10.0.1.0/25"), "net && '10.0.1.0/25'"),
        window("a range as a str", "seats", "text", "[5,9)", "seats && '[5,9)'"),
        window("a box as a str", "place", "text", "(0,0),(9,4)", "place <@ box '(0,0),(9,4)'"),
        Case("a row", "SELECT geomq_count({text}, ROW({text}::text, {daterange}))",
             ["stays", "room 1", week], f"SELECT count(*) {stays}"),
        Case("a relation", "SELECT geomq_sum({text}, {int4range}, {text})",
             ["seats", Range(5, 20), "within"],
             "SELECT sum(weight) FROM things WHERE seats <@ '[5,20)'"),
        Case("k and a direction", "SELECT * FROM geomq_top({text}, {int}, {int}, {boolean})",
             ["seats", 7, 3, False],
             "SELECT id, weight FROM things WHERE seats @> 7 ORDER BY weight, id LIMIT 3"),
        Case("a label", "SELECT geomq_cover({text}, {daterange}, {text})::text",
             ["stays", week, "room 1"], f"SELECT range_agg(nights * {WEEK})::text {stays}"),
        Case("uuid ids", "SELECT geomq_window_uuid({text}, {int}) ORDER BY 1", ["keys", 7],
             "SELECT key FROM things WHERE seats @> 7 ORDER BY 1"),
        Case("an index as bytes", "SELECT geomq_count({bytea}, {int})", [stored_index, 7],
             "SELECT count(*) FROM things WHERE seats @> 7"),
        Case("None", "SELECT geomq_count({text}, {int})", ["seats", None], "SELECT NULL"),
    ]


def psycopg2_driver() -> Fetch:
    """Values are written into the SQL, with a cast where the driver knows one."""
    ranges = {date: psycopg2.extras.DateRange, datetime: psycopg2.extras.DateTimeTZRange}
    psycopg2.extras.register_ipaddress()
    cursor = psycopg2.connect("").cursor()
    cursor.connection.autocommit = True

    def adapt(value: object) -> object:
        if isinstance(value, Range):
            kind = ranges.get(type(value.lower), psycopg2.extras.NumericRange)
            return kind(value.lower, value.upper, value.bounds)
        return ip_network(value) if isinstance(value, IPv4Address) else value

    def fetch(sql: str, values: Sequence[object]) -> Rows:
        cursor.execute(PARAMETER.sub("%s", sql), [adapt(value) for value in values])
        return cursor.fetchall()

    return fetch


def psycopg3_driver(placeholder: str) -> Fetch:
    """Parameters have the type of the Python value; a str in text format has none."""
    connection = psycopg.connect(autocommit=True)
    return lambda sql, values: connection.execute(
        PARAMETER.sub(placeholder, sql), values, binary=placeholder == "%b"
    ).fetchall()


def asyncpg_driver() -> Fetch:
    """All is binary, and encoded as the type that the server infers: hence the casts."""
    loop = asyncio.new_event_loop()
    connection = loop.run_until_complete(asyncpg.connect())

    def adapt(value: object) -> object:
        if isinstance(value, Range):
            return asyncpg.Range(value.lower, value.upper, lower_inc=value.lower_inc,
                                 upper_inc=value.upper_inc)
        return value

    def fetch(sql: str, values: Sequence[object]) -> Rows:
        numbers = iter(range(1, len(values) + 1))
        sql = PARAMETER.sub(lambda kind: f"${next(numbers)}::{kind[1]}".removesuffix("::text"), sql)
        rows = loop.run_until_complete(connection.fetch(sql, *map(adapt, values)))
        return [tuple(row) for row in rows]

    return fetch


def complaint(fetch: Fetch, case: Case) -> str:
    expected = fetch(case.plain_sql, [])
    if expected in ([], [(0,)]):
        return "nothing matches, so the case shows nothing"
    try:
        actual = fetch(case.sql, case.values)
    except (psycopg2.Error, psycopg.Error, asyncpg.PostgresError) as error:
        return repr(error)
    return "" if actual == expected else f"got {actual}, expected {expected}"


def main() -> int:
    drivers = {
        "psycopg2": psycopg2_driver(),
        "psycopg 3, text": psycopg3_driver("%t"),
        "psycopg 3, binary": psycopg3_driver("%b"),
        "asyncpg": asyncpg_driver(),
    }
    status = 0
    for driver, fetch in drivers.items():
        [(stored_index,)] = fetch("SELECT geomq_build(id, seats) FROM things", [])
        for case in make_cases(stored_index):
            if problem := complaint(fetch, case):
                print(f"not ok - {driver}: {case.name}\n# {problem}")
                status = 1
            else:
                print(f"ok - {driver}: {case.name}")
    return status


if __name__ == "__main__":
    sys.exit(main())
