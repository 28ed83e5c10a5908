"""The cache gives nobody bytes that they could not read without it."""

from session import expect
from tools import FIRST_IDS, connect, copies, expect_tiles, share

DENIED = "42501"


def test_privileges_hold_for_shared_values(admin):
    admin.run("""
        CREATE ROLE guest LOGIN; GRANT SELECT ON named TO guest;
        CREATE TABLE tenants AS
        SELECT owner, tiles(first_id) AS ix
        FROM (VALUES ('guest', 1), ('host', 2)) v (owner, first_id);
        ALTER TABLE tenants ENABLE ROW LEVEL SECURITY; GRANT SELECT ON tenants TO guest;
        CREATE POLICY own ON tenants USING (owner = current_user)""")
    expect(admin.value(FIRST_IDS.format("tenants")), [1, 2], "both tenants")
    expect(copies(admin, "tenants"), [True, True], "copies")
    share(admin, "kept", 200)
    expect_tiles(admin, "named", 500)

    guest = connect(user="guest")
    expect_tiles(guest, "tenants", 1)
    for table in "kept", "named":
        expect(guest.sqlstate(FIRST_IDS.format(table)), DENIED, table)
    admin.run("GRANT SELECT ON kept TO guest")
    expect_tiles(guest, "kept", 200)
    admin.run("REVOKE SELECT ON kept FROM guest")
    expect(guest.sqlstate(FIRST_IDS.format("kept")), DENIED, "after a revoke")


def test_only_operators_see_and_size_the_cache(admin):
    admin.run("CREATE ROLE clerk LOGIN")
    clerk = connect(user="clerk")
    expect(clerk.sqlstate("SELECT geomq_shared_cache()"), DENIED, "the list")
    expect(clerk.sqlstate("SET geomq.shared_cache_size = 0"), "55P02", "the limit")
    admin.run("GRANT pg_monitor TO clerk")
    share(admin, "kept", 200)
    expect(clerk.value("SELECT bytes FROM geomq_shared_cache()"),
           admin.value("SELECT length(ix) FROM kept"), "a monitor's list")


def test_a_value_in_the_frame_of_another_is_not_taken_for_it(admin):
    admin.run("""
        CREATE TABLE honest AS SELECT tiles(0) AS ix;
        CREATE TABLE forged AS
        SELECT overlay(ix PLACING substr(rotated, 1, length(ix) - 16) FROM 1) AS ix
        FROM honest,
             (SELECT geomq_build_weighted((n + 1) % 20000, int4range(10 * n, 10 * n + 10), n)
              FROM generate_series(0, 19999) n) s (rotated)""")
    for table, first_id in ("forged", 1), ("honest", 0), ("forged", 1):
        share(connect(), table, first_id)


def test_temporary_values_are_not_shared(admin):
    admin.run("CREATE TEMP TABLE mine AS SELECT tiles(7) AS ix")
    expect_tiles(admin, "mine", 7)
    expect(copies(admin, "mine"), [], "copies")
