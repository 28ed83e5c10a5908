"""Runs each random query with geomq off, and then on its plans in several ways.

    main.py SEED QUERIES [KIND]
"""
import collections
import multiprocessing
import random
import re
import sys

import psycopg
from psycopg import errors

from keys import KINDS, SETUP
from queries import SHAPES, Draw

ROWS = {"a": 450, "b": 70}
OFF = {"geomq.enable_join": "off", "geomq.enable_aggregate": "off"}
FORCED = {"geomq.debug_force_plans": "on"}
SPILLED = {"work_mem": "64kB", "hash_mem_multiplier": "1"}
PARALLEL = {"max_parallel_workers_per_gather": "2", "parallel_setup_cost": "0",
            "parallel_tuple_cost": "0", "min_parallel_table_scan_size": "0"}
# Each with the share of queries that are run in it.  Starting workers takes long.
WAYS = {"in memory": (FORCED, 1), "spilled": (FORCED | SPILLED, 1), "unforced": ({}, 0.3),
        "parallel": (FORCED | PARALLEL, 0.1), "both": (FORCED | PARALLEL | SPILLED, 0.1)}

# What some plan of the whole run must have shown, or the run has not tested it.
SIGHTS = [f"Join Type: {kind}\n" for kind in
          ("Inner", "Left", "Right", "Full", "Semi", "Anti", "Right Semi", "Right Anti")] + [
    "geomq aggregate", "Recheck Cond", "Match Filter", "Row Filter", "First By",
    r"geomq lookup.*\n.*Aggregates", r"geomq join(.*\n){3,12}.*Disk Usage",
    r"geomq lookup(.*\n){3,12}.*Disk Usage", r"Gather(.*\n){1,6}.*geomq join",
    r"Builds: ([2-9]|\d\d)", r"Loops Without Trees: [1-9]"]


def other_values(rng):
    """For k, name, w, big, m, tags and note."""
    decimal = f"{rng.randrange(-3, 9)}{rng.choice(['', '.0', '.50', '.125'])}"
    return [rng.randrange(4), rng.choice(["", "ab", "abcdefgh one", "abcdefgh two"]),
            rng.randrange(-4, 9), rng.choice([1, 2, 3, 2**63 - 1, -2**63, 10**12]),
            rng.choice([decimal] * 300 + ["NaN", "Infinity", "1e40"]), f"{{{rng.randrange(3)}}}",
            f"{rng.random()}" * rng.choice([1, 1, 9])]


def create_tables(connection, rng, kind, nulls):
    """Without NULLs the keys are declared NOT NULL, which some plans rely on."""
    for (table, count), types in zip(ROWS.items(), kind.types):
        keys = ", ".join(f"{column} {type} {'' if nulls or column > 'q' else 'NOT NULL'}"
                         for column, type in zip("pqrs", types))
        connection.execute(f"""DROP TABLE IF EXISTS {table}; CREATE TABLE {table} (
            id int PRIMARY KEY, {keys}, d {kind.distance[0]},
            k int, name text, w int, big bigint, m numeric, tags int[], note text)""")
        with connection.cursor().copy(f"COPY {table} FROM STDIN") as copy:
            for number in range(count):
                values = kind.draw(rng) + [rng.choice(kind.distance[1])] + other_values(rng)
                copy.write_row([number] + [None if rng.random() < nulls else value
                                           for value in values])
        connection.execute(f"ANALYZE {table}")


def under(connection, settings, sql):
    with connection.transaction():
        connection.execute("".join(f"SET LOCAL {name} = '{value}';"
                                   for name, value in settings.items()) or "SELECT")
        return connection.execute(sql, prepare=False).fetchall()


def rows_of(connection, settings, sql):
    rows = under(connection, settings, f"SELECT result::text FROM ({sql} OFFSET 0) result")
    return collections.Counter(row for (row,) in rows)


def check_query(connection, rng, sql, oracle):
    """Returns the plans that it ran on."""
    try:
        expected = rows_of(connection, OFF, oracle)
    except (errors.NumericValueOutOfRange, errors.DatetimeFieldOverflow):
        return []
    plans = []
    for way, (settings, share) in WAYS.items():
        if rng.random() >= share or ("FULL" in sql and way == "unforced"):
            continue
        try:
            actual = rows_of(connection, settings, sql)
            if rng.random() < 0.3 or share < 1:
                lines = under(connection, settings, f"EXPLAIN (ANALYZE, TIMING OFF) {sql}")
                plans.append("".join(f"{line}\n" for (line,) in lines))
        except psycopg.Error as error:
            raise AssertionError(f"{way}: {sql}\n{error}") from error
        assert actual == expected, (f"{way}: {sql}\nmissing: {list(expected - actual)[:3]}\n"
                                    f"extra: {list(actual - expected)[:3]}")
        if way == "in memory" and plans:
            assert is_taken(sql, plans[0]), f"not taken: {sql}\n{plans[0]}"
    return plans


def is_taken(sql, plan):
    """Or need not be: a lookup takes no volatile clause or subplan, and an OR may imply nothing."""
    excuses = r"random|IN \(SELECT n FROM|\) OR \("
    return re.search("geomq|One-Time Filter: false", plan) or re.search(excuses, sql)


def connect():
    """A merge join fails on times that a change of the clocks reorders."""
    return psycopg.connect(autocommit=True, options=(
        "-c timezone=America/New_York -c enable_mergejoin=off"
        " -c max_parallel_workers_per_gather=0"))


def test_kind(arguments):
    seed, count, number = arguments
    kind = KINDS[number]
    rng = random.Random(f"{seed} {kind.name}")
    plans = []
    with connect() as connection:
        if kind.extension and not connection.execute(
                "SELECT FROM pg_available_extensions WHERE name = %s", [kind.extension]).rowcount:
            return f"ok - {kind.name} # SKIP it is not installed", set()
        if kind.extension:
            connection.execute(f"CREATE EXTENSION IF NOT EXISTS {kind.extension}")
        connection.execute(f"DROP SCHEMA IF EXISTS kind_{number} CASCADE;"
                           f" CREATE SCHEMA kind_{number}; SET search_path = kind_{number}, public")
        try:
            for query in range(count):
                if query % 15 == 0:
                    create_tables(connection, rng, kind, [0.06, 0, 0.3][query // 15 % 3])
                drawn = rng.choice(SHAPES)(Draw(rng, kind))
                sql, oracle = drawn if isinstance(drawn, tuple) else (drawn, drawn)
                plans += check_query(connection, rng, sql, oracle)
        except AssertionError as failure:
            return f"not ok - {kind.name}\n# " + str(failure).replace("\n", "\n# "), set()
    seen = {sight for sight in SIGHTS if any(re.search(sight, plan) for plan in plans)}
    return f"ok - {kind.name}", seen


def main(seed, count, only=""):
    with connect() as connection:
        if not connection.execute("SELECT FROM pg_type WHERE typname = 'mood'").rowcount:
            connection.execute(SETUP + "CREATE TABLE c AS SELECT n FROM generate_series(0, 8) n;"
                               "ANALYZE c")
    jobs = [(seed, int(count), number) for number, kind in enumerate(KINDS) if only in kind.name]
    unseen = set(SIGHTS)
    with multiprocessing.Pool(2) as pool:
        for verdict, seen in pool.imap(test_kind, jobs):
            print(verdict, flush=True)
            unseen -= seen
    if not only:
        print(f"{'not ' * bool(unseen)}ok - every kind of plan was run", *unseen, sep="\n# ")


if __name__ == "__main__":
    main(*sys.argv[1:])
