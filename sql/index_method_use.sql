-- USING geomq as PostgreSQL's commands and planner meet it.
\i sql/lib/setup.sql
\i sql/lib/index_method.sql
SET max_parallel_workers_per_gather = 0;

-- Row n is [n, n + 10), so ten rows hold any point from 10 to 5000.  VACUUM can always mark the
-- pages of a temporary table.
CREATE TEMPORARY TABLE stays AS
SELECT n AS id, n % 5 AS room, n AS lo, n + 10 AS hi, int4range(n, n + 10) AS span
FROM generate_series(1, 5000) n;
CREATE INDEX stays_span ON stays USING geomq (span);
CREATE INDEX stays_room ON stays USING geomq (room, lo, hi);
VACUUM ANALYZE stays;

CREATE FUNCTION heap_fetches(query text) RETURNS text LANGUAGE sql AS $$
    SELECT string_agg(trim(line), '; ') FROM plan_of(query, 'ANALYZE') line WHERE line ~ 'Heap Fetches'
$$;

-- The planner takes the index unasked, and knows how few rows lie between a start and an end.
SELECT bool_or(line ~ 'stays_span') FROM plan_of('SELECT * FROM stays WHERE span @> 2500') line;
SELECT bool_or(line ~ 'stays_room')
FROM plan_of('SELECT * FROM stays WHERE lo <= 2500 AND hi > 2500') line;
EXPLAIN (COSTS OFF) SELECT * FROM stays WHERE span && '[1,4900)';

-- It also knows how many rows hold a typical point: ten, and two in one room.
SET enable_indexscan = off;
SELECT condition, substring(line, 'rows=\d+')
FROM unnest(ARRAY['span @> x', 'lo <= x AND x < hi', 'room = y AND lo <= x AND hi > x']) condition,
     plan_of(format('SELECT (SELECT max(id + 0) FROM stays WHERE %s) FROM (VALUES (7, 2), (8, 3)) p (x, y)',
                    condition), 'COSTS') line
WHERE line ~ 'Bitmap Index Scan';
RESET enable_indexscan;

-- A count visits only the matches on pages that have changed.
EXPLAIN (COSTS OFF) SELECT count(*) FROM stays WHERE span && '[1000,2000)';
SELECT count(*), count(1) + 1 FROM stays WHERE span && '[1000,2000)';
SELECT heap_fetches($$SELECT count(*) FROM stays WHERE span && '[1000,2000)'$$);
SELECT count(*), heap_fetches('SELECT count(*) FROM stays') FROM stays;
DELETE FROM stays WHERE id = 1500;
SELECT count(*), heap_fetches($$SELECT count(*) FROM stays WHERE span @> 1505$$)
FROM stays WHERE span @> 1505;
SELECT count(*), heap_fetches($$SELECT count(*) FROM stays WHERE span @> 3000$$)
FROM stays WHERE span @> 3000;

-- Without index cleanup the dead entry stays, and so its page is still visited.
VACUUM (INDEX_CLEANUP OFF) stays;
SELECT count(*) FROM stays WHERE span @> 1505;
VACUUM (INDEX_CLEANUP ON) stays;
SELECT count(*), heap_fetches($$SELECT count(*) FROM stays WHERE span @> 1505$$)
FROM stays WHERE span @> 1505;
SELECT reltuples FROM pg_class WHERE relname = 'stays_span';

-- EXISTS, a select list with no column, and counts that are run again.
CREATE TEMPORARY TABLE asked AS SELECT unnest('{-5, 3, 1505, 5005, NULL}'::int[]) AS x;
ANALYZE asked;
SELECT heap_fetches('SELECT EXISTS (SELECT FROM stays WHERE span @> 7)');
EXPLAIN (COSTS OFF) SELECT x FROM asked WHERE NOT EXISTS (SELECT FROM stays WHERE span @> x);
SELECT x FROM asked WHERE NOT EXISTS (SELECT FROM stays WHERE span @> x);
SELECT x FROM asked WHERE EXISTS (SELECT FROM stays WHERE span @> x);
SELECT x, (SELECT count(*) + x FROM stays WHERE span @> x) - x AS count FROM asked;
SELECT x, (SELECT count(*) FROM stays WHERE room = 0 AND lo <= x AND hi > x AND x > 3) FROM asked;
SELECT 'one' AS word, current_date = now()::date AS today FROM stays WHERE span @> 2;
BEGIN;
DECLARE rows SCROLL CURSOR FOR SELECT 1 AS one FROM stays WHERE span @> 3;
DELETE FROM stays WHERE id = 3;
FETCH ALL rows;
FETCH BACKWARD 2 rows;
SELECT count(*) FROM stays WHERE span @> 3;
ROLLBACK;
SET plan_cache_mode = force_generic_plan;
PREPARE counting AS SELECT count(*) FROM stays WHERE span @> $1::int;
EXECUTE counting(100);
EXECUTE counting(NULL);
RESET plan_cache_mode;

-- What needs the rows gets them.
SELECT count(*) FILTER (WHERE id > 95), count(DISTINCT 1), count(NULL) FROM stays WHERE span @> 100;
SELECT count(*) FROM stays WHERE span @> 100 AND id % 2 = 0;
SELECT count(*) FROM stays WHERE span @> 100 HAVING count(*) > 10;
SELECT count(*) FROM (SELECT FROM stays WHERE span @> 100 LIMIT 3) first;
SELECT count(*) FROM stays WHERE room = ANY ('{1,2}') AND lo <= 100 AND hi > 100;
SET geomq.enable_count = off;
EXPLAIN (COSTS OFF) SELECT count(*) FROM stays;
SET enable_seqscan = off;
SELECT count(*) FROM stays;
RESET enable_seqscan;
RESET geomq.enable_count;

-- Expressions, a predicate, and partitions.
CREATE TABLE split (LIKE stays) PARTITION BY HASH (id);
CREATE TABLE split0 PARTITION OF split FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE INDEX split_index ON split USING geomq (int4range(lo, hi)) WHERE room > 0;
CREATE UNLOGGED TABLE split1 PARTITION OF split FOR VALUES WITH (MODULUS 2, REMAINDER 1);
INSERT INTO split TABLE stays;
VACUUM ANALYZE split;
SELECT agreed('split', 'room > 0 AND int4range(lo, hi) @> 100');
SELECT geomq_verify('split0_int4range_idx'), geomq_verify('split1_int4range_idx');

-- Commands that build again.
CREATE TABLE kept AS TABLE stays;
CREATE INDEX CONCURRENTLY kept_span ON kept USING geomq (span);
SELECT agreed('kept', 'span @> 100');
DELETE FROM kept WHERE id = 100;
REINDEX INDEX CONCURRENTLY kept_span;
VACUUM FULL kept;
ALTER TABLE kept ALTER span TYPE int8range USING span::text::int8range;
SELECT agreed('kept', 'span @> 100::bigint'), geomq_verify('kept_span');
BEGIN;
TRUNCATE kept;
INSERT INTO kept (span) SELECT int8range(n, n + 2) FROM generate_series(1, 1000) n;
SELECT agreed('kept', 'span @> 100::bigint');
TRUNCATE kept;
INSERT INTO kept (span) SELECT int8range(n, n + 3) FROM generate_series(1, 1000) n;
SELECT agreed('kept', 'span @> 100::bigint');
ROLLBACK;
SELECT agreed('kept', 'span @> 100::bigint');

-- In a parallel worker.
BEGIN;
SELECT count(set_config(name, 'on', true)) FROM pg_settings
WHERE name IN ('force_parallel_mode', 'debug_parallel_query');
SET LOCAL max_parallel_workers_per_gather = 1;
SET LOCAL enable_seqscan = off;
EXPLAIN (COSTS OFF) SELECT count(*) FROM kept WHERE span @> 100::bigint;
SELECT count(*) FROM kept WHERE span @> 100::bigint;
COMMIT;

-- Under a statement_timeout inserts make small parts, which VACUUM joins.  This one starts no timer.
CREATE FUNCTION pages_asked() RETURNS int LANGUAGE sql SET enable_seqscan = off AS $$
    SELECT substring(line, 'local hit=(\d+)')::int
    FROM plan_of('SELECT * FROM grown WHERE span @> -1', 'ANALYZE, BUFFERS') line
    WHERE line ~ 'local hit' LIMIT 1
$$;
CREATE TEMPORARY TABLE grown (span int4range);
CREATE INDEX grown_span ON grown USING geomq (span);
CREATE PROCEDURE grow() LANGUAGE sql SET statement_timeout = '30ms' AS $$
    INSERT INTO grown SELECT int4range(n, n + 10) FROM generate_series(1, 60000) n
$$;
CALL grow();
SELECT pages_asked() AS in_many_parts \gset
VACUUM grown;
SELECT pages_asked() * 3 < :in_many_parts AS has_fewer_parts, agreed('grown', 'span @> 100');

-- Exclusion constraints.
CREATE TABLE rooms (room text, span int4range, EXCLUDE USING geomq (room WITH =, span WITH &&));
INSERT INTO rooms SELECT 'a', int4range(n, n + 1) FROM generate_series(1, 1000) n;
INSERT INTO rooms VALUES ('b', '[5,6)'), (NULL, '[5,6)'), ('a', 'empty'), ('a', 'empty');
INSERT INTO rooms VALUES ('a', '[5,6)');
INSERT INTO rooms VALUES ('a', '[1000,1005)'), ('a', '[1001,1005)') ON CONFLICT DO NOTHING
RETURNING *;
UPDATE rooms SET span = '[1,3)' WHERE span = '[1,2)';
ALTER TABLE kept ADD EXCLUDE USING geomq (room WITH =, (int4range(lo, hi)) WITH &&)
    WHERE (id IN (1, 6));

-- Row security: a count sees only the rows of the policy, and comparisons still use the index.
CREATE ROLE regress_geomq_guest;
GRANT USAGE ON SCHEMA scratch TO regress_geomq_guest;
GRANT SELECT ON stays TO regress_geomq_guest;
ALTER TABLE stays ENABLE ROW LEVEL SECURITY;
CREATE POLICY own ON stays USING (room = 1);
SET ROLE regress_geomq_guest;
EXPLAIN (COSTS OFF) SELECT count(*) FROM stays WHERE lo <= 100 AND hi > 100;
SELECT count(*) FROM stays WHERE lo <= 100 AND hi > 100;
SELECT count(*) FROM stays WHERE span @> 100;
SELECT geomq_verify('stays_span');
SELECT geomq_verify('kept_span');
RESET ROLE;
ALTER POLICY own ON stays USING (id % 2 = 0);
SET ROLE regress_geomq_guest;
SELECT count(*) FROM stays WHERE lo <= 100 AND hi > 100;
RESET ROLE;
DROP OWNED BY regress_geomq_guest;
DROP ROLE regress_geomq_guest;

-- What cannot be indexed.
-- The message names the type with its schema in every version.
CREATE SCHEMA regress_geomq_types;
CREATE TYPE regress_geomq_types.wordrange AS RANGE (subtype = text);
CREATE TABLE odd (words regress_geomq_types.wordrange, a point, b point, c point, n int);
CREATE INDEX ON odd USING geomq (words);
DROP SCHEMA regress_geomq_types CASCADE;
CREATE INDEX ON odd USING geomq (a, b, n);
CREATE INDEX ON odd USING geomq (a, b, c);
CREATE INDEX ON odd USING geomq (n) WITH (fillfactor = 50);
CREATE UNIQUE INDEX ON odd USING geomq (n);
SELECT bool_and(amvalidate(c.oid)) FROM pg_opclass c JOIN pg_am a ON a.oid = opcmethod
WHERE amname = 'geomq';

-- geomq_verify finds an index that differs from its table.
CREATE INDEX odd_n ON odd (n);
SELECT geomq_verify('odd_n');
SELECT geomq_verify('split_index');
CREATE FUNCTION shifted(n int) RETURNS int IMMUTABLE LANGUAGE plpgsql AS 'BEGIN RETURN n; END';
CREATE TEMPORARY TABLE checked AS SELECT generate_series(1, 3) AS n;
CREATE INDEX ON checked (n DESC);
CREATE INDEX checked_n ON checked USING geomq (shifted(n));
CREATE PROCEDURE set_ready(is_ready boolean) LANGUAGE sql AS $$
    UPDATE pg_index SET indisready = is_ready WHERE indexrelid = 'checked_n'::regclass
$$;
CALL set_ready(false);
INSERT INTO checked VALUES (4);
CALL set_ready(true);
SELECT geomq_verify('checked_n');
REINDEX INDEX checked_n;
CALL set_ready(false);
DELETE FROM checked WHERE n = 2;
VACUUM checked;
CALL set_ready(true);
SELECT geomq_verify('checked_n');
INSERT INTO checked VALUES (2);
SELECT geomq_verify('checked_n');
REINDEX INDEX checked_n;
SELECT geomq_verify('checked_n');
CREATE OR REPLACE FUNCTION shifted(n int) RETURNS int IMMUTABLE LANGUAGE plpgsql AS 'BEGIN RETURN -n; END';
SELECT geomq_verify('checked_n');

-- A cursor can delete its current row, though it returns no column.
CREATE TABLE tiles AS SELECT n, int4range(n, n + 3) AS span FROM generate_series(1, 5000) n;
CREATE INDEX ON tiles USING geomq (n, span);
VACUUM ANALYZE tiles;
BEGIN;
DECLARE hit NO SCROLL CURSOR FOR SELECT 1 FROM tiles WHERE span @> 5 AND n = 4;
MOVE hit;
DELETE FROM tiles WHERE CURRENT OF hit RETURNING n;
COMMIT;

-- An estimate does not count the rows that a policy hides.
CREATE TABLE secrets AS SELECT n % 50 AS k, n AS salary FROM generate_series(1, 5000) n;
CREATE INDEX ON secrets USING geomq (k, salary);
ANALYZE secrets;
CREATE ROLE regress_geomq_outsider;
GRANT USAGE ON SCHEMA scratch TO regress_geomq_outsider;
GRANT SELECT ON secrets TO regress_geomq_outsider;
ALTER TABLE secrets ENABLE ROW LEVEL SECURITY;
CREATE POLICY none ON secrets USING (salary::text = '');
BEGIN;
SET LOCAL ROLE regress_geomq_outsider;
SET LOCAL enable_seqscan = off;
SET LOCAL enable_indexscan = off;
SELECT count(*) AS plans, count(DISTINCT substring(line FROM 'rows=\d+')) AS estimates
FROM unnest('{2507,2508}'::int[]) least_salary,
     plan_of('SELECT * FROM secrets WHERE k = 7 AND salary >= ' || least_salary, 'COSTS') line
WHERE line ~ 'Bitmap Index Scan';
ROLLBACK;
DROP OWNED BY regress_geomq_outsider;
DROP ROLE regress_geomq_outsider;

-- A date that is past the last instant.
CREATE TABLE last_days AS SELECT unnest('{294276-12-30,294276-12-31,294277-01-01}'::date[]) AS day;
CREATE INDEX ON last_days USING geomq (day);
SET timezone = 'Pacific/Apia';
SELECT agreed('last_days', $$day < timestamptz '294276-12-31 23:59:59+00'$$);
\i sql/lib/teardown.sql
