-- Who may create, ask and write, and with whose rights expressions run.
\i sql/lib/setup.sql
\set SHOW_CONTEXT never

CREATE ROLE regress_geomq_owner;
CREATE ROLE regress_geomq_other;
GRANT ALL ON SCHEMA scratch TO regress_geomq_owner, regress_geomq_other;

SET ROLE regress_geomq_owner;
CREATE TABLE t (id int PRIMARY KEY, n int, secret int);
INSERT INTO t VALUES (1, 1, 1), (2, 2, 2);
SELECT geomq_create_index('ix', 't', 'n'), geomq_create_index('secrets', 't', 'secret');

-- Only the owner manages an index.
SET ROLE regress_geomq_other;
SELECT geomq_create_index('mine', 't', 'n');
SELECT geomq_refresh_index('ix');
SELECT geomq_drop_index('ix');

-- Asking takes SELECT on its columns, at each statement.
SELECT geomq_count('ix', 1);
SELECT * FROM geomq_items('ix');
SET ROLE regress_geomq_owner;
GRANT SELECT (id, n) ON t TO regress_geomq_other;
SET ROLE regress_geomq_other;
SELECT name, items FROM geomq_indexes ORDER BY name;
SELECT geomq_count('secrets', 1);
CREATE FUNCTION ask() RETURNS bigint LANGUAGE plpgsql AS $$
BEGIN
    RETURN geomq_count('ix', 1);
END $$;
BEGIN ISOLATION LEVEL REPEATABLE READ;
SELECT ask();
SET ROLE regress_geomq_owner;
REVOKE SELECT (id) ON t FROM regress_geomq_other;
SELECT ask();
SET ROLE regress_geomq_other;
SELECT ask();
ROLLBACK;

-- It takes USAGE on the table's schema too, wherever the index is.
RESET ROLE;
CREATE SCHEMA closed;
CREATE TABLE closed.pay (id int PRIMARY KEY, amount int);
INSERT INTO closed.pay VALUES (1, 1);
GRANT SELECT ON closed.pay TO regress_geomq_other;
SELECT geomq_create_index('pay_ix', 'closed.pay', 'id', weight => 'amount'),
       geomq_create_index('closed.ix', 'closed.pay', 'id');
SET ROLE regress_geomq_other;
SELECT geomq_sum('pay_ix', 1);
SELECT name, items FROM geomq_indexes WHERE "table"::text = 'closed.pay' ORDER BY name;

-- Neither the view nor a plan keeps a lock on a table for a role that may not read it.
BEGIN;
SELECT count(*) FROM geomq_indexes;
SELECT geomq_sum('pay_ix', 1), geomq_count('closed.ix', 1), geomq_count('secrets', 1) WHERE false;
SELECT relation::regclass FROM pg_locks JOIN pg_class c ON c.oid = relation
WHERE pid = pg_backend_pid() AND relnamespace::regnamespace::text IN ('scratch', 'closed');
COMMIT;
RESET ROLE;
GRANT USAGE ON SCHEMA closed TO regress_geomq_other;
SET ROLE regress_geomq_other;
SELECT geomq_sum('pay_ix', 1);
RESET ROLE;
DROP TABLE closed.pay;
DROP SCHEMA closed;

-- An index's own table has no rows for a role that is not granted the whole indexed table.
-- It could otherwise copy their values into an index of its own, and ask that.
CREATE FUNCTION seen_by_other() RETURNS boolean LANGUAGE sql SET role = regress_geomq_other
AS 'SELECT count(value) > 0 FROM secrets';
GRANT SELECT ON secrets TO regress_geomq_other;
SELECT seen_by_other();
GRANT SELECT ON ALL TABLES IN SCHEMA scratch TO regress_geomq_other;
SELECT seen_by_other();
REVOKE SELECT ON ix FROM regress_geomq_other;
REVOKE SELECT ON t FROM regress_geomq_other;
ALTER TABLE secrets DISABLE ROW LEVEL SECURITY;
SELECT seen_by_other();
REVOKE SELECT ON secrets FROM regress_geomq_other;
SELECT relrowsecurity FROM pg_class WHERE oid = 'secrets'::regclass;
GRANT SELECT (value) ON secrets TO PUBLIC;
SELECT seen_by_other();
REVOKE SELECT (value) ON secrets FROM PUBLIC;
ALTER DEFAULT PRIVILEGES IN SCHEMA scratch GRANT SELECT ON TABLES TO regress_geomq_other;
SELECT geomq_create_index('granted_by_default', 't', 'secret');
ALTER DEFAULT PRIVILEGES IN SCHEMA scratch REVOKE SELECT ON TABLES FROM regress_geomq_other;
SET ROLE regress_geomq_other;
SELECT count(*) FROM granted_by_default;
RESET ROLE;
SELECT geomq_drop_index('granted_by_default');

-- For any other role, its values print as nothing.
GRANT SELECT ON t, secrets TO regress_geomq_other;
SET ROLE regress_geomq_other;
SELECT value, geomq_opaque_send(value), to_json(value) FROM secrets WHERE rows > 0;
\set VERBOSITY terse
SELECT geomq_items(value::bytea) FROM secrets;
\set VERBOSITY default

-- Row security refuses those to whom it applies, and hides all rows of that table from them.
SET ROLE regress_geomq_owner;
GRANT ALL ON t, ix TO regress_geomq_other;
ALTER TABLE t ENABLE ROW LEVEL SECURITY;
ALTER TABLE ix DISABLE ROW LEVEL SECURITY;
CREATE POLICY one ON t USING (id = 2);
SELECT ask();
SET ROLE regress_geomq_other;
SELECT ask();
SELECT count(*) FROM ix;
SET ROLE regress_geomq_owner;
ALTER TABLE t FORCE ROW LEVEL SECURITY;
SELECT ask();
SELECT geomq_refresh_index('ix', rebuild => true);
ALTER TABLE t DISABLE ROW LEVEL SECURITY;
SELECT ask(), relrowsecurity FROM pg_class WHERE oid = 'ix'::regclass;

-- Expressions run as the owner, under a fixed search path, and leave no setting behind.
CREATE FUNCTION tell(n int) RETURNS int LANGUAGE plpgsql IMMUTABLE AS $$
BEGIN
    RAISE WARNING '% as %, path %', n, current_user, current_setting('search_path');
    PERFORM set_config('application_name', 'changed', false);
    RETURN n;
END $$;
RESET ROLE;
SELECT geomq_create_index('told', 't', 'tell(n)');
INSERT INTO t VALUES (3, 3);
SET ROLE regress_geomq_other;
DELETE FROM t WHERE id = 3;
SELECT current_setting('application_name') = 'changed' AS leaked;

-- The log and the definition are closed to others, TRIGGER privilege or not.
DO $$
BEGIN
    PERFORM geomq_follow(NULL, 'ix'::regclass, 9, 9);
    RAISE 'a row was logged';
EXCEPTION WHEN insufficient_privilege OR undefined_function OR feature_not_supported THEN
    NULL;
END $$;
CREATE OR REPLACE TRIGGER geomq_ix AFTER DELETE ON t FOR EACH ROW
WHEN (false AND geomq_definition('ix', 'ix_key', 'auto', false, old.id, old.secret))
EXECUTE FUNCTION geomq_trigger();
CREATE TABLE theirs (id int);
CREATE TRIGGER theirs AFTER DELETE ON theirs FOR EACH ROW
WHEN (false AND geomq_definition('ix', 'ix_key', 'auto', false, old.id, old.id))
EXECUTE FUNCTION geomq_trigger();
SELECT * FROM geomq_items('ix') ORDER BY id;

-- The index goes to the table's new owner.
RESET ROLE;
ALTER TABLE t OWNER TO regress_geomq_other;
SELECT relowner::regrole, ask() FROM pg_class WHERE oid = 'ix'::regclass;
INSERT INTO t VALUES (4, 4);

DROP OWNED BY regress_geomq_owner, regress_geomq_other CASCADE;
DROP ROLE regress_geomq_owner, regress_geomq_other;
\i sql/lib/teardown.sql
