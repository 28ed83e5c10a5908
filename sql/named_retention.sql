-- Partitions that are dropped or detached leave the index, which reads no other.
\i sql/lib/setup.sql
\i sql/lib/named.sql
\set SHOW_CONTEXT never
\pset tuples_only on
\pset format unaligned

CREATE TABLE t (id int PRIMARY KEY, span int4range, weight int) PARTITION BY RANGE (id);
CREATE TABLE late PARTITION OF t FOR VALUES FROM (600) TO (900) PARTITION BY RANGE (id);
SELECT format('CREATE TABLE t%s PARTITION OF %s FOR VALUES FROM (%s) TO (%s)', n,
              CASE WHEN n < 6 THEN 't' ELSE 'late' END, n * 100, n * 100 + 100)
FROM generate_series(0, 8) n \gexec
INSERT INTO t SELECT * FROM made_rows(0, 899);
SELECT geomq_create_index('ix', 't', 'span', weight => 'weight'),
       geomq_create_index('late_ix', 'late', 'span', weight => 'weight');
DELETE FROM t WHERE id % 10 = 0;

BEGIN;
CREATE TEMPORARY TABLE scans AS
SELECT relid, seq_scan + idx_scan AS count FROM pg_stat_xact_user_tables;
ALTER TABLE t DETACH PARTITION t0;
DROP TABLE t1, t2;
SELECT relname FROM pg_stat_xact_user_tables JOIN scans USING (relid)
WHERE seq_scan + idx_scan > count AND relname ~ '^t\d';
SELECT items, pending FROM geomq_indexes WHERE name = 'ix';
SELECT agreed('ix', 't');
ROLLBACK;
SELECT agreed('ix', 't');

-- A table that has left is not followed, and can come back.
ALTER TABLE t DETACH PARTITION t0 CONCURRENTLY;
DELETE FROM t0 WHERE id < 50;
SELECT agreed('ix', 't'), count(*) FROM pg_trigger WHERE tgrelid = 't0'::regclass;
ALTER TABLE t ATTACH PARTITION t0 FOR VALUES FROM (0) TO (100);
SELECT agreed('ix', 't');

-- Rows that the same transaction wrote, at any level.
BEGIN ISOLATION LEVEL REPEATABLE READ;
UPDATE t SET weight = weight + 1;
DROP TABLE t6;
SELECT agreed('ix', 't'), agreed('late_ix', 'late');
COMMIT;
ALTER TABLE t DETACH PARTITION late CONCURRENTLY;
DELETE FROM late WHERE id > 850;
SELECT agreed('ix', 't'), agreed('late_ix', 'late');
ALTER TABLE t ATTACH PARTITION late FOR VALUES FROM (600) TO (900);
DROP TABLE IF EXISTS t0, missing, late, t7;
SELECT agreed('ix', 't'), to_regclass('late_ix');
SELECT geomq_refresh_index('ix');
SELECT items, pending, agreed('ix', 't') FROM geomq_indexes;

-- A command that fails changes nothing.
CREATE VIEW v AS TABLE t3;
CREATE TABLE other (LIKE t) PARTITION BY LIST (id);
CREATE ROLE regress_geomq_other;
GRANT USAGE ON SCHEMA scratch TO regress_geomq_other;
\set VERBOSITY terse
DROP TABLE t3;
ALTER TABLE other DETACH PARTITION t3;
ALTER TABLE t DETACH PARTITION missing;
ALTER TABLE IF EXISTS missing DETACH PARTITION t3;
SET ROLE regress_geomq_other;
DROP TABLE t3;
ALTER TABLE t DETACH PARTITION t3;
RESET ROLE;
\set VERBOSITY default
SELECT agreed('ix', 't');

-- The owner of a partition's schema may drop it, and needs no right to the index.
DROP VIEW v;
CREATE SCHEMA archive AUTHORIZATION regress_geomq_other;
ALTER TABLE t3 SET SCHEMA archive;
SET ROLE regress_geomq_other;
DROP TABLE archive.t3;
RESET ROLE;
SELECT agreed('ix', 't');

-- What is not followed needs a refresh: a drop by way of another object ...
ALTER TABLE t4 SET SCHEMA archive;
DROP OWNED BY regress_geomq_other CASCADE;
DROP ROLE regress_geomq_other;
SELECT needs_refresh FROM geomq_indexes;
SELECT geomq_refresh_index('ix');

-- ... and a detach under a statement that goes on writing the partition.
CREATE FUNCTION detach() RETURNS void LANGUAGE sql AS 'ALTER TABLE t DETACH PARTITION t5';
WITH late AS (DELETE FROM t5) SELECT detach();
SELECT needs_refresh FROM geomq_indexes;
DROP TABLE t;

-- A partition goes even if its rows cannot be read.
CREATE FUNCTION inner_step(n int) RETURNS int LANGUAGE plpgsql IMMUTABLE AS 'BEGIN RETURN n; END';
CREATE FUNCTION step(n int) RETURNS int LANGUAGE plpgsql IMMUTABLE
AS 'BEGIN RETURN scratch.inner_step(n); END';
CREATE TABLE other1 PARTITION OF other DEFAULT;
INSERT INTO other VALUES (1);
SELECT geomq_create_index('ix', 'other', 'step(id)', 'id');
CREATE OR REPLACE FUNCTION inner_step(n int) RETURNS int LANGUAGE plpgsql IMMUTABLE
AS 'BEGIN RETURN n / 0; END';
DROP TABLE other1;
SELECT needs_refresh, to_regclass('other1') FROM geomq_indexes;
\i sql/lib/teardown.sql
