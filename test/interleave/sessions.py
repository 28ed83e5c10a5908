"""Runs sessions that change the schema, write and ask at once, and checks every answer.

    sessions.py followed|unfollowed SEED SECONDS

The seed fixes what each session does; the server decides how they interleave.
With "followed" no change calls for a refresh, so no query may ask for one.
"""
import collections
import random
import sys
import threading
import time

import psycopg
from psycopg import errors

READ_COMMITTED = "READ COMMITTED"
LEVELS = [READ_COMMITTED, READ_COMMITTED, "REPEATABLE READ", "SERIALIZABLE"]
SPARE_ROWS = "int4range(500, 700)"
NO_ROWS = [0, 0, 0]
# GRANT takes no lock, and fails if another change to the table is under way.
ONE_AT_A_TIME = "LOCK ONLY t IN SHARE UPDATE EXCLUSIVE MODE"
EVERY_WORKER = """SET LOCAL parallel_setup_cost = 0; SET LOCAL parallel_tuple_cost = 0;
    SET LOCAL min_parallel_table_scan_size = 0; SET LOCAL parallel_leader_participation = off"""


class WrongAnswer(Exception):
    pass


def by_index(name, window):
    query = f"ROW(wing 'east', {window})"
    return f"""ARRAY[geomq_count({name}, {query}), coalesce(geomq_sum({name}, {query}), 0),
        (SELECT coalesce(sum(id), 0) FROM geomq_window({name}, {query}) id)]"""


def by_rows(table, window):
    sign = "sign" if table == "witness" else "1"
    return f"""(SELECT ARRAY[coalesce(sum({sign}), 0), coalesce(sum({sign} * weight), 0),
        coalesce(sum({sign} * id), 0)]::numeric[] FROM {table}
        WHERE wing = 'east' AND span && {window})"""


class Session(threading.Thread):
    """Repeats one kind of transaction until the time is up or some session has failed."""

    def __init__(self, run, number, kind):
        super().__init__(name=f"{kind.__name__}_{number}")
        self.shared = run
        self.kind = kind
        self.random = random.Random(f"{run.seed} {number}")
        self.connection = psycopg.connect(autocommit=True, prepare_threshold=2)
        self.recent = collections.deque(maxlen=12)
        self.done = collections.Counter()
        self.level = None
        if number % 2:
            self.sql("SET plan_cache_mode = force_generic_plan")

    def sql(self, statement, *arguments):
        self.recent.append(" ".join(statement.split())[:150])
        cursor = self.connection.execute(statement, arguments or None,
                                         prepare=None if statement.startswith("SELECT") else False)
        return cursor.fetchone() if cursor.description else None

    def chance(self, probability):
        return self.random.random() < probability

    def pause(self, longest=0.01):
        time.sleep(self.random.random() * longest)

    def begin(self, level=None):
        self.level = level or self.random.choice(LEVELS)
        self.sql(f"BEGIN ISOLATION LEVEL {self.level}")

    def end(self):
        try:
            if self.chance(0.1):
                self.sql("ROLLBACK")
            elif self.chance(0.8):
                self.sql("COMMIT")
            else:
                self.sql(f"PREPARE TRANSACTION '{self.name}'")
                self.pause()
                self.sql(f"{'COMMIT' if self.chance(0.8) else 'ROLLBACK'} PREPARED '{self.name}'")
        except errors.DeadlockDetected as error:
            raise WrongAnswer("a deadlock at commit") from error

    def require_equal(self, answers):
        if any(answer != answers[0] for answer in answers):
            raise WrongAnswer(f"under {self.level}, index and rows gave {answers}")
        self.done[f"answers under {self.level}"] += 1

    def ask(self):
        start = self.random.choice([0, 0, 100, 190])
        window = f"int4range({start}, {start + self.random.choice([50, 300])})"
        name, arguments = self.random.choice([("'ix'", ()), ("%s::text", ("ix",) * 3),
                                              ("name", ())])
        index = by_index(name, window)
        if self.chance(0.4):
            self.require_equal(self.sql(f"SELECT {index}, {by_rows('t', window)} FROM names",
                                        *arguments))
        elif self.level == READ_COMMITTED:
            # Here nothing but the index makes the statement lock the table.
            self.require_equal(self.sql(f"SELECT {index}, {by_rows('witness', window)} FROM names",
                                        *arguments))
        else:
            first = self.sql(f"SELECT {index} FROM names", *arguments)
            self.pause()
            self.require_equal(first + self.sql(f"SELECT {by_rows('t', window)}"))

    def ask_about_spare(self):
        """The index has the partitions that its statement sees; a scan has those of its plan.

        ATTACH and DETACH CONCURRENTLY wait for no reader, so they can commit between the two.
        """
        statement = f"""SELECT {by_index(repr('ix'), SPARE_ROWS)}, {by_rows('t', SPARE_ROWS)},
            EXISTS (SELECT FROM pg_inherits JOIN pg_class c ON c.oid = inhrelid
                    WHERE relname = 'spare' AND NOT inhdetachpending)"""
        index, scan, is_attached = self.sql(statement)
        if index != scan:
            if NO_ROWS not in (index, scan):
                raise WrongAnswer(f"under {self.level}, index and rows gave {index, scan}")
            self.done[f"outdated plans under {self.level}"] += 1
        if self.level in (READ_COMMITTED, None):
            # The scan is excused only where it contradicts the catalog, as its own snapshot has it.
            if not is_attached:
                self.require_equal([index, NO_ROWS])
            elif scan != NO_ROWS:
                self.require_equal([index, scan])
            return
        # An older snapshot does not say which partitions count, so only a new plan can.  The
        # comment keeps the statement from being prepared.
        for delay in [0.02, 0.3]:
            if index != scan:
                time.sleep(delay)
                index, scan, _ = self.sql(f"/* anew */ {statement}")
        self.require_equal([index, scan])

    def write(self):
        first = self.random.randrange(400) if self.chance(0.9) else self.random.randrange(500, 590)
        last = min(first + self.random.choice([0, 0, 9, 99]), 399 if first < 400 else 599)
        table = "low" if last < 200 and self.chance(0.5) else "t"
        rows = f"id BETWEEN {first} AND {last}"
        self.sql(self.random.choice([
            f"INSERT INTO {table} SELECT * FROM fresh_rows({first}, {last}) ON CONFLICT DO NOTHING",
            f"UPDATE {table} SET weight = weight + 1 WHERE {rows}",
            f"UPDATE {table} SET wing = enum_last(wing) WHERE id = {first}",
            f"""UPDATE t SET id = 399 - id, span = int4range(399 - id, 408 - id)
                WHERE id = {first % 400}""",
            f"DELETE FROM {table} WHERE {rows}"]))

    def is_documented(self, error):
        if isinstance(error, errors.ObjectNotInPrerequisiteState):
            # The first is the table's own, for an ALTER TABLE that meets a concurrent detach.
            return ("with an incomplete detach" in str(error) or
                    self.shared.may_need_refresh and "needs a refresh" in str(error))
        if isinstance(error, errors.InsufficientPrivilege):
            return self.kind is reader
        # The last two are the table's own: a taken id, and a row for a detached partition.
        return isinstance(error, (errors.SerializationFailure, errors.DeadlockDetected,
                                  errors.UniqueViolation, errors.CheckViolation))

    def run(self):
        try:
            while time.monotonic() < self.shared.deadline and not self.shared.failures:
                try:
                    self.kind(self)
                except psycopg.Error as error:
                    if not self.is_documented(error):
                        raise
                    self.done[f"error {error.sqlstate}"] += 1
                    if self.connection.info.transaction_status != psycopg.pq.TransactionStatus.IDLE:
                        self.sql("ROLLBACK")
        except Exception as error:
            self.shared.failures.append("\n  ".join([f"{self.name}: {error!r}", *self.recent]))
        self.connection.close()


def reader(session):
    session.begin()
    if session.chance(0.2):
        session.sql("SET LOCAL ROLE visitor")
    if session.chance(0.05):
        session.sql(EVERY_WORKER)
    if session.chance(0.5):
        session.sql("SELECT 'this takes a snapshot and no lock'")
        session.pause(0.03)
    for _ in range(session.random.randint(1, 3)):
        session.ask() if session.chance(0.8) else session.ask_about_spare()
    if session.chance(0.1):
        session.sql("SELECT count(*) FROM geomq_indexes")
    session.sql("COMMIT")


def writer(session):
    session.begin()
    for _ in range(session.random.randint(1, 3)):
        session.sql("SAVEPOINT step")
        session.write()
        if session.chance(0.15):
            session.sql("ROLLBACK TO step")
        if session.chance(0.3):
            session.ask()
    session.end()
    session.done["writes"] += 1


def alter(session):
    """Changes no row, so it may run under any snapshot, and asks afterwards."""
    session.begin()
    session.sql("SELECT 'this takes a snapshot and no lock'")
    session.pause()
    session.sql(session.random.choice([
        "ALTER TABLE t ALTER note TYPE int USING note + 0",
        "ALTER TABLE low SET UNLOGGED", "ALTER TABLE low SET LOGGED",
        "ALTER TABLE high SET (fillfactor = 90)", "CLUSTER low USING low_pkey",
        "REINDEX TABLE ix", "TRUNCATE ix",
        *(f"ALTER TABLE {table} DISABLE TRIGGER ALL; ALTER TABLE {table} ENABLE TRIGGER ALL"
          for table in ["high", "ix"]),
        f"{ONE_AT_A_TIME}; GRANT SELECT ON t TO visitor",
        f"{ONE_AT_A_TIME}; REVOKE SELECT ON t FROM visitor",
        "SELECT geomq_refresh_index('ix')", "SELECT geomq_refresh_index('ix', rebuild => true)",
        "DO $$ BEGIN PERFORM geomq_drop_index('ix'); CALL create_index(); END $$"]))
    if session.chance(0.5):
        session.write()
    session.ask()
    session.end()


def maintain(session):
    session.sql(session.random.choice([
        "VACUUM FULL t", "VACUUM FULL ix", "VACUUM ANALYZE ix", "REINDEX TABLE CONCURRENTLY ix",
        f"ALTER TYPE wing ADD VALUE IF NOT EXISTS 'wing {session.random.randrange(1000)}'"]))


def reload(session):
    table, first, last = session.random.choice([("t", 0, 599), ("low", 0, 199),
                                                ("middle", 200, 599)])
    session.begin(READ_COMMITTED)
    session.sql(f"TRUNCATE {table}")
    session.sql(f"DELETE FROM witness WHERE id BETWEEN {first} AND {last}")
    session.sql(f"INSERT INTO t SELECT * FROM fresh_rows({first}, {min(last, 399)})")
    session.pause()
    session.end()


def move_spare(session):
    """The witness has none of its rows, and no window that is checked against it reaches them."""
    is_pending = session.sql("SELECT inhdetachpending FROM pg_inherits"
                             " WHERE inhrelid = 'spare'::regclass")
    if is_pending == (True,):
        session.sql("ALTER TABLE middle DETACH PARTITION spare FINALIZE")
    elif is_pending and session.chance(0.4):
        session.sql("ALTER TABLE middle DETACH PARTITION spare CONCURRENTLY")
    else:
        session.begin(READ_COMMITTED)
        if not is_pending:
            session.sql("ALTER TABLE middle ATTACH PARTITION spare FOR VALUES FROM (500) TO (600)")
        elif session.chance(0.5):
            session.sql("ALTER TABLE middle DETACH PARTITION spare")
        else:
            session.sql("DROP TABLE spare; CALL create_spare()")
        session.end()


def spoil(session):
    """What needs a refresh, though it is undone at once."""
    replace = ("CREATE OR REPLACE FUNCTION same(int) RETURNS int LANGUAGE sql IMMUTABLE "
               "AS 'SELECT $1{}'")
    if session.chance(0.3):
        session.sql("ALTER EVENT TRIGGER geomq_before_ddl DISABLE;"
                    "ALTER TABLE high ENABLE TRIGGER ALL;"
                    "ALTER EVENT TRIGGER geomq_before_ddl ENABLE ALWAYS")
    else:
        session.sql(replace.format(" + 0"))
        session.pause()
        session.sql(replace.format(""))


def owner(session):
    changes = [alter, alter, alter, alter, maintain, reload, move_spare, move_spare]
    if session.shared.may_need_refresh:
        changes.append(spoil)
        if session.chance(0.7):
            session.sql("SELECT geomq_refresh_index(name) FROM geomq_indexes WHERE needs_refresh")
    change = session.random.choice(changes)
    change(session)
    session.done[change.__name__] += 1
    session.pause(0.03)


def second_owner(session):
    """Lets one change to the schema meet another."""
    session.pause(0.2)
    alter(session)


class Run:
    def __init__(self, mode, seed, seconds):
        self.may_need_refresh = mode == "unfollowed"
        self.seed = seed
        self.deadline = time.monotonic() + float(seconds)
        self.failures = []


def main():
    run = Run(*sys.argv[1:])
    kinds = [owner, second_owner, writer, writer, reader, reader]
    sessions = [Session(run, number, kind) for number, kind in enumerate(kinds)]
    for session in sessions:
        session.start()
    for session in sessions:
        session.join()
    done = sum((session.done for session in sessions), collections.Counter())
    print(f"seed {run.seed}:", dict(sorted(done.items())))
    if run.failures:
        sys.exit("\n".join(run.failures))

    last = Session(run, len(kinds), reader)
    if run.may_need_refresh:
        last.sql("SELECT geomq_refresh_index('ix')")
    last.ask_about_spare()
    window = "int4range(NULL, 500)"
    last.require_equal(last.sql(f"SELECT {by_index(repr('ix'), window)}, {by_rows('t', window)},"
                                f" {by_rows('witness', window)}"))
    for needed in ["writes", "alter", *(f"answers under {level}" for level in LEVELS)]:
        if not done[needed]:
            sys.exit(f"the run had no {needed}")


if __name__ == "__main__":
    main()
