-- Ways for a table's rows to change, or to be read, that no row trigger reports.
\i sql/lib/setup.sql
\i sql/lib/named.sql
\set SHOW_CONTEXT never
\pset tuples_only on
\pset format unaligned

-- An older server runs the nearest statement that it has.
SELECT CASE WHEN version >= 180000 THEN 'VIRTUAL' ELSE 'STORED' END AS generated,
       version >= 170000 AS has_set_expression, version >= 150000 AS has_merge
FROM (SELECT current_setting('server_version_num')::int) s (version) \gset

CREATE TABLE g (id int PRIMARY KEY, lo int, weight int,
                span int4range GENERATED ALWAYS AS (int4range(lo, lo + 50)) :generated)
PARTITION BY RANGE (id);
CREATE TABLE g1 PARTITION OF g FOR VALUES FROM (0) TO (100);
CREATE TABLE g2 (span int4range GENERATED ALWAYS AS (int4range(lo, lo + 50)) :generated,
                 weight int, lo int, id int NOT NULL);
INSERT INTO g SELECT n, n * 10, n FROM generate_series(1, 50) n;
INSERT INTO g2 (id, lo) SELECT n, n * 3 FROM generate_series(100, 119) n;
SELECT geomq_create_index('ix', 'g', 'span', weight => 'weight');
SELECT agreed('ix', 'g');
ALTER TABLE g ATTACH PARTITION g2 DEFAULT;
UPDATE g SET lo = lo + 7 WHERE id % 2 = 0;
DELETE FROM g WHERE id <= 10;
SELECT agreed('ix', 'g');
TRUNCATE g2;
SELECT agreed('ix', 'g');

\set ECHO none
\if :has_set_expression
ALTER TABLE g ALTER span SET EXPRESSION AS (int4range(lo, lo + 300));
\else
CALL set_triggers('g1', 'ENABLE');
\endif
\set ECHO all
SELECT needs_refresh FROM geomq_indexes;
SELECT geomq_refresh_index('ix');
SELECT agreed('ix', 'g');

-- MERGE moves rows between partitions.
\set ECHO none
\if :has_merge
MERGE INTO g USING generate_series(1, 20) n ON id = n
WHEN MATCHED AND n > 15 THEN DELETE
WHEN MATCHED THEN UPDATE SET id = id + 100
WHEN NOT MATCHED THEN INSERT (id, lo) VALUES (n, n);
\else
INSERT INTO g (id, lo) SELECT n, n FROM generate_series(1, 5) n;
\endif
\set ECHO all
SELECT agreed('ix', 'g');
DROP TABLE g;

CREATE TABLE t (id int PRIMARY KEY, span int4range, weight int, note int);
SELECT geomq_create_index('ix', 't', 'span', weight => 'weight');
BEGIN;
TRUNCATE t;
COPY t (id, span) FROM stdin (FREEZE);
1	[1,9)
2	[5,700)
\.
SELECT agreed('ix', 't');
COMMIT;
CLUSTER t USING t_pkey;
VACUUM FULL t, ix;
SELECT agreed('ix', 't');

-- A cursor keeps its answer.  One on the table itself would have kept TRUNCATE out.
BEGIN ISOLATION LEVEL REPEATABLE READ;
DECLARE earlier CURSOR FOR SELECT geomq_count('ix', 6);
ALTER TABLE t ALTER note TYPE bigint;
TRUNCATE t;
SELECT agreed('ix', 't');
FETCH earlier;
ROLLBACK;

-- Whatever form the name takes, and whoever evaluates it, the transaction keeps the locks.
CREATE TABLE p (LIKE t) PARTITION BY LIST (id);
CREATE TABLE p1 PARTITION OF p DEFAULT;
INSERT INTO p VALUES (1, '[1,9)');
SELECT geomq_create_index('px', 'p', 'span', 'id');
CREATE TABLE names AS SELECT 'px' AS name;
CREATE VIEW locked AS
SELECT string_agg(DISTINCT relation::regclass::text, ' ') FROM pg_locks
WHERE pid = pg_backend_pid() AND relation::regclass::text IN ('p', 'p1', 'px');
SET parallel_setup_cost = 0;
SET parallel_tuple_cost = 0;
SET min_parallel_table_scan_size = 0;
SET parallel_leader_participation = off;
SET plan_cache_mode = force_generic_plan;
PREPARE by_literal AS SELECT count(*) FROM names WHERE geomq_any('px', length(name));
PREPARE by_parameter AS SELECT count(*) FROM names WHERE geomq_any($1::text, length(name));
PREPARE by_column AS SELECT count(*) FROM names WHERE geomq_any(name, length(name));
EXECUTE by_literal \; EXECUTE by_parameter('px') \; EXECUTE by_column \g /dev/null
EXPLAIN (COSTS OFF) EXECUTE by_column;
SET default_transaction_isolation = 'repeatable read';
BEGIN;
EXECUTE by_literal;
TABLE locked;
COMMIT AND CHAIN;
EXECUTE by_parameter('px');
TABLE locked;
COMMIT AND CHAIN;
EXECUTE by_column;
TABLE locked;
COMMIT;
\i sql/lib/teardown.sql
