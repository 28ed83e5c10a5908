"""No connection gets the bytes of a value that another has replaced."""

import os

from session import expect
from tools import connect, copies, expect_tiles, share, shell, wait_for


def identity(session, table):
    """What a TOAST pointer holds."""
    toast = session.value("SELECT toast_of(%s)::text", table)
    return session.value(f"""
        SELECT ARRAY['{toast}'::regclass::bigint, min(chunk_id)::bigint, sum(length(chunk_data))]
        FROM {toast}""")


def vacuum(session, table):
    """An OID is not given out again while a dead row has it."""
    wait_for(session, "SELECT count(backend_xmin) = 1 FROM pg_stat_activity")
    session.run(f"VACUUM (INDEX_CLEANUP on, TRUNCATE off) {table}")


def test_every_way_to_replace_a_value(writer):
    writer.run("CREATE TABLE changing AS SELECT tiles(0) AS ix")
    reader = connect()
    share(reader, "changing", 0)
    for change, first_id in (
        ("UPDATE changing SET ix = tiles(1)", 1),
        ("TRUNCATE changing; INSERT INTO changing VALUES (tiles(2))", 2),
        ("VACUUM FULL changing", 2),
        ("ALTER TABLE changing ALTER ix TYPE bytea USING tiles(3)", 3),
        ("DROP TABLE changing; CREATE TABLE changing AS SELECT tiles(4) AS ix", 4),
    ):
        writer.run(change)
        for session in connect(), reader, writer:
            share(session, "changing", first_id)
        expect(writer.value("SELECT count(*) FROM geomq_shared_cache()"), 1, f"after {change}")


def test_each_snapshot_has_its_own_value(writer):
    writer.run("CREATE TABLE versions AS SELECT tiles(1) AS ix")
    old, new = connect(), connect()
    old.run("BEGIN ISOLATION LEVEL REPEATABLE READ")
    share(old, "versions", 1)
    writer.run("UPDATE versions SET ix = tiles(2)")
    writer.run("BEGIN; UPDATE versions SET ix = tiles(3)")
    for _ in range(2):
        for session, first_id in (writer, 3), (new, 2), (old, 1):
            share(session, "versions", first_id)
    expect(copies(writer, "versions"), [True] * 3, "copies, once none evicts another")
    writer.run("ROLLBACK")
    expect_tiles(writer, "versions", 2)


def test_a_named_index_follows_its_table(writer):
    reader = connect()
    for step, first_id in (-500, 0), (500, 500):
        expect_tiles(reader, "named", first_id - step)
        writer.run(f"""
            UPDATE bookings SET id = -id - 1; UPDATE bookings SET id = -id - 1 + {step};
            SELECT geomq_refresh_index('bookings_ix')""")
        for session in connect(), reader:
            expect_tiles(session, "named", first_id)


def test_a_reused_pointer_is_a_new_value(writer):
    writer.run("CREATE TABLE reused AS SELECT tiles(100000) AS ix")
    reader = connect()
    share(reader, "reused", 100000)
    before = identity(writer, "reused")
    writer.run("DELETE FROM reused")
    vacuum(writer, "reused")
    writer.run(f"SELECT set_next_oid({before[1]}); INSERT INTO reused VALUES (tiles(200000))")
    expect(identity(writer, "reused"), before, "the new pointer")
    expect(copies(writer, "reused"), [True], "the old copy")
    for session in connect(), reader:
        expect_tiles(session, "reused", 200000)


def test_databases_with_the_same_oids_stay_apart(admin):
    admin.run("CREATE DATABASE first TEMPLATE postgres")
    oid = admin.value("SELECT oid FROM pg_database WHERE datname = 'first'")
    pointers = []
    for database, first_id in ("first", 100000), ("postgres", 200000), ("again", 300000):
        if database == "again":
            admin.run("DROP DATABASE first WITH (FORCE)")
            admin.run("DROP TABLE twin")
            vacuum(admin, "pg_database, pg_class, pg_type")
            admin.run(f"SELECT set_next_oid({oid})")
            admin.run("CREATE DATABASE again TEMPLATE postgres")
            expect(admin.value("SELECT max(oid) FROM pg_database"), oid, "the new database")
        session = admin if database == "postgres" else connect(dbname=database)
        session.run("SELECT set_next_oid(900000)")
        session.run(f"CREATE TABLE twin AS SELECT tiles({first_id}) ix")
        pointers.append(identity(session, "twin"))
        share(session, "twin", first_id)
    expect(pointers, pointers[:1] * 3, "the pointers")

    admin.run("DROP DATABASE again WITH (FORCE)")
    share(admin, "kept", 200)
    expect(admin.value("SELECT count(*) FROM geomq_shared_cache()"), 1, "values left")


def test_a_standby_has_a_cache_of_its_own(primary):
    primary.run("CREATE TABLE replayed AS SELECT tiles(100000) AS ix")
    share(primary, "replayed", 100000)
    host = os.path.join(os.environ["SANDBOX"], "clusters/standby")
    shell(f"""as_server_user pg_basebackup -D {host} -R -c fast --no-sync 2>/dev/null
              rm {host}/.s.PGSQL.*.lock; cluster_start standby""")
    standby = connect(host=host)
    expect(copies(standby, "replayed"), [], "the standby's copies")
    share(standby, "replayed", 100000)
    for change, first_id in (
        ("UPDATE replayed SET ix = tiles(200000)", 200000),
        ("TRUNCATE replayed; INSERT INTO replayed VALUES (tiles(300000))", 300000),
    ):
        primary.run(change)
        place = primary.value("SELECT pg_current_wal_flush_lsn()::text")
        wait_for(standby, f"SELECT pg_last_wal_replay_lsn() >= '{place}'")
        for session in connect(host=host), standby:
            share(session, "replayed", first_id)

    # Two clusters that have parted give the same names to different values.
    standby.run("SELECT pg_promote()")
    for session, first_id in (primary, 400000), (standby, 500000):
        session.run(f"SELECT set_next_oid(950000); UPDATE replayed SET ix = tiles({first_id})")
        share(session, "replayed", first_id)
    expect(identity(standby, "replayed"), identity(primary, "replayed"), "the pointers")
    expect_tiles(connect(), "replayed", 400000)
    shell("cluster_stop standby")
