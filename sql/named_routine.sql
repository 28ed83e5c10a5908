-- What fixtures, schema dumpers and migrations do to a table with a named index.
\i sql/lib/setup.sql
\i sql/lib/named.sql
\set SHOW_CONTEXT never
\pset tuples_only on
\pset format unaligned

CREATE TABLE owners (id int PRIMARY KEY);
CREATE TABLE t (id int PRIMARY KEY, span int4range, weight int, owner int REFERENCES owners)
PARTITION BY RANGE (id);
CREATE TABLE t1 PARTITION OF t FOR VALUES FROM (0) TO (100);
CREATE TABLE t2 PARTITION OF t DEFAULT;
SELECT geomq_create_index('ix', 't', 'span', weight => 'weight'),
       geomq_create_index('ix1', 't1', 'span', weight => 'weight');
INSERT INTO t SELECT * FROM made_rows(1, 150);

-- Rails does this to every table, an index's own too.  A rebuild would leave nothing pending.
CREATE PROCEDURE toggle(action text) LANGUAGE plpgsql AS $$
DECLARE
    name name;
BEGIN
    FOR name IN SELECT tablename FROM pg_tables WHERE schemaname = 'scratch' ORDER BY 1 LOOP
        EXECUTE format('ALTER TABLE %I %s TRIGGER ALL', name, action);
    END LOOP;
END $$;
CREATE VIEW state AS
SELECT name, pending, agreed(name, "table") FROM geomq_indexes ORDER BY name;
CALL toggle('DISABLE');
CALL toggle('ENABLE');
TABLE state;

-- Rows that are written meanwhile are followed, while the foreign key is off.
BEGIN ISOLATION LEVEL REPEATABLE READ;
CALL toggle('DISABLE');
INSERT INTO t VALUES (0, '[1,9)', 1, 404);
DELETE FROM t WHERE id > 140;
DELETE FROM ix;
TABLE state;
CALL toggle('ENABLE');
COMMIT;
SET session_replication_role = replica;
DELETE FROM t WHERE id = 0;
RESET session_replication_role;
TABLE state;

-- Other code may write before the index's triggers are back, so it is then rebuilt.
CREATE FUNCTION audit() RETURNS event_trigger LANGUAGE plpgsql AS $$
BEGIN
    DELETE FROM t WHERE id = 1;
END $$;
CREATE EVENT TRIGGER audit ON ddl_command_end WHEN TAG IN ('ALTER TABLE') EXECUTE FUNCTION audit();
ALTER TABLE t1 DISABLE TRIGGER ALL;
DROP EVENT TRIGGER audit;
TABLE state;
DELETE FROM t WHERE id = 2;
ALTER TABLE t1 ENABLE TRIGGER ALL, SET (fillfactor = 90);
TABLE state;

-- A toggle that is rolled back leaves nothing for a later statement to take up.
BEGIN;
SAVEPOINT before;
ALTER TABLE t1 DISABLE TRIGGER ALL, DISABLE TRIGGER missing;
ROLLBACK TO before;
CALL set_triggers('t1', 'DISABLE');
SELECT needs_refresh FROM geomq_indexes;
ROLLBACK;

-- A new type for a column: the hint has the way out.
ALTER TABLE t ALTER weight TYPE bigint;
SELECT geomq_drop_index('ix');
ALTER TABLE t ALTER owner TYPE bigint, ALTER weight TYPE bigint;
SELECT geomq_drop_index('ix1');
ALTER TABLE t ALTER weight TYPE bigint;
SELECT geomq_create_index('ix', 't', 'span', id => 'id', weight => 'weight');
ALTER TABLE t ALTER owner TYPE bigint;
ALTER TABLE IF EXISTS missing ALTER weight TYPE int, DISABLE TRIGGER ALL;
TABLE state;
SELECT geomq_create_index('"Odd one"', 't', $$ROW('a' || owner::text, span)$$,
                          structure => 'interval_tree');
ALTER TABLE t ALTER owner TYPE int;
ALTER TABLE t DROP span CASCADE, ALTER weight TYPE int;

-- What schema.rb makes of an index.
CREATE TABLE ix (writer bigint NOT NULL, number bigint NOT NULL, removed boolean, rows bigint,
                 memory bigint, value bytea, details bigint[]);
CREATE INDEX ix_key ON ix (writer, number);
SELECT geomq_create_index('ix', 't', 'id', if_not_exists => true);
DROP TABLE ix;
SELECT geomq_create_index('ix', 't', 'id');
SELECT geomq_create_index('ix', 't', 'id');

-- Rows with a NULL are counted, also where the table is sorted and cut into parts.
SET client_min_messages = notice;
CREATE TABLE stays AS
SELECT n AS id, nullif(n % 100, 0)::text AS room, n AS lo, nullif(n + 5, n - n % 8 + 5) AS hi
FROM generate_series(1, 40000) n;
SELECT count(*) - count(hi), count(*) - count(room) FROM stays;
SELECT geomq_create_index('ends', 'stays', 'lo, hi', 'id');
SET maintenance_work_mem = '1MB';
SELECT geomq_create_index('rooms', 'stays', 'ROW(room, int4range(lo, hi))', 'id');
SELECT parts > 1 FROM geomq_indexes WHERE name = 'rooms';
SELECT geomq_create_index('one', 'stays', 'nullif(lo, 1)', 'id');
SELECT geomq_create_index('open', 'stays', $$int4range(lo, hi, '[]')$$, 'id');
SELECT geomq_refresh_index('ends', rebuild => true);
SET client_min_messages = warning;
\i sql/lib/teardown.sql
