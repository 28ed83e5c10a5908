-- A named index answers as its table does, however that is written.
\i sql/lib/setup.sql
\i sql/lib/named.sql

CREATE TABLE t (id int PRIMARY KEY, span int4range, weight int, note text);
INSERT INTO t SELECT * FROM made_rows(1, 500);
SELECT geomq_create_index('ix', 't', 'span', weight => 'weight');
SELECT name, "table", item, id, weight, structure, items, pending, parts, bytes > 0 AS has_bytes,
       needs_refresh
FROM geomq_indexes;
SELECT agreed('ix', 't');

-- Each kind of statement.
INSERT INTO t SELECT * FROM made_rows(501, 520);
UPDATE t SET span = span_of(id + 1) WHERE id % 50 = 0;
UPDATE t SET weight = -weight WHERE id % 51 = 0;
DELETE FROM t WHERE id % 49 = 0;
INSERT INTO t VALUES (1, '[5,6)', 1), (600, NULL, 1), (601, 'empty', 1)
ON CONFLICT (id) DO UPDATE SET span = excluded.span;
COPY t (id, span, weight) FROM stdin;
700	[1,900)	3
701	(,)	\N
\.
WITH gone AS (DELETE FROM t WHERE id < 10 RETURNING *) INSERT INTO t SELECT -id, span FROM gone;
SELECT agreed('ix', 't');
DO $$
BEGIN
    EXECUTE CASE WHEN current_setting('server_version_num')::int < 150000
        THEN 'INSERT INTO t SELECT * FROM made_rows(521, 530)'
        ELSE 'MERGE INTO t USING made_rows(511, 531) m ON t.id = m.id
              WHEN MATCHED AND t.id = 511 THEN DELETE WHEN MATCHED THEN UPDATE SET weight = 99
              WHEN NOT MATCHED THEN INSERT VALUES (m.id, m.span, m.weight)' END;
END $$;
SET session_replication_role = replica;
DELETE FROM t WHERE id = 700;
RESET session_replication_role;
SELECT agreed('ix', 't');

-- The other functions see the same rows.
SELECT items = (SELECT count(span) FROM t) AS items, skipped FROM geomq_info('ix');
SELECT geomq_verify('ix'), count(*) = (SELECT count(span) FROM t) AS listed FROM geomq_items('ix');
SELECT geomq_peak('ix', int4range(0, 1000)) =
       (SELECT max((SELECT count(*) FROM t WHERE span @> n)) FROM generate_series(0, 999) n) AS peak;

-- A refresh leaves one part, and a change to another column is not logged.
SELECT geomq_refresh_index('ix');
UPDATE t SET note = 'x';
SELECT items = (SELECT count(span) FROM t) AS items, pending, parts FROM geomq_indexes;

-- Own writes, savepoints and rollbacks.
BEGIN;
INSERT INTO t SELECT * FROM made_rows(1001, 1010);
SAVEPOINT a;
SELECT agreed('ix', 't');
DELETE FROM t WHERE id > 100;
SELECT geomq_refresh_index('ix');
SELECT agreed('ix', 't');
ROLLBACK TO a;
SELECT agreed('ix', 't');
DELETE FROM t WHERE id > 1005;
RELEASE a;
SELECT agreed('ix', 't');
ROLLBACK;
SELECT agreed('ix', 't');

-- A cursor keeps its snapshot.
BEGIN;
DECLARE early CURSOR FOR SELECT agreed('ix', 't') + 0 * n AS agreed FROM generate_series(1, 3) n;
FETCH early;
DELETE FROM t WHERE id > 400;
SELECT agreed('ix', 't');
FETCH early;
SELECT geomq_refresh_index('ix', rebuild => true);
FETCH early;
ROLLBACK;

-- A statement does not see its own writes; the functions that it calls do.
TRUNCATE t;
INSERT INTO t SELECT n, '[1,2)', geomq_count('ix', 1) FROM generate_series(1, 3) n;
SELECT array_agg(weight) FROM t;
CREATE FUNCTION count_and_fail() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    NEW.weight := geomq_count('ix', 1);
    RAISE division_by_zero;
EXCEPTION WHEN division_by_zero THEN
    RETURN NEW;
END $$;
CREATE TRIGGER counts BEFORE INSERT ON t FOR EACH ROW EXECUTE FUNCTION count_and_fail();
INSERT INTO t SELECT n, '[1,2)' FROM generate_series(4, 7) n;
SELECT array_agg(weight ORDER BY id), agreed('ix', 't') FROM t;
DROP TRIGGER counts ON t;

-- Writes and questions in turn, in one transaction, some of them undone.
DO $$
BEGIN
    FOR n IN 8 .. 600 LOOP
        BEGIN
            INSERT INTO t SELECT * FROM made_rows(n, n);
            ASSERT geomq_count('ix', int4range(NULL, NULL)) = (SELECT count(*) FROM t);
            PERFORM 1 / (n % 100);
        EXCEPTION WHEN division_by_zero THEN
            PERFORM agreed('ix', 't');
        END;
    END LOOP;
END $$;
SELECT agreed('ix', 't');

-- Many transactions need no upkeep.
DO $$
BEGIN
    FOR n IN 1 .. 3000 LOOP
        SET LOCAL synchronous_commit = off;
        INSERT INTO t SELECT * FROM made_rows(1000 + n, 1000 + n);
        UPDATE t SET span = span_of(n) WHERE id = 1000 + n / 2;
        DELETE FROM t WHERE id = 1000 + n / 3;
        COMMIT;
    END LOOP;
END $$;
SELECT agreed('ix', 't'), pending < 300 AS short_log, parts <= 8 AS few_parts FROM geomq_indexes;

-- Parallel workers see what the transaction has not committed.
BEGIN;
SET LOCAL parallel_setup_cost = 0;
SET LOCAL parallel_tuple_cost = 0;
SET LOCAL min_parallel_table_scan_size = 0;
SET LOCAL parallel_leader_participation = off;
INSERT INTO t VALUES (0, '[5000,5001)');
EXPLAIN (COSTS OFF) SELECT min(geomq_count('ix', 5000 + 0 * id)) FROM t;
SELECT min(geomq_count('ix', 5000 + 0 * id)) FROM t;
COMMIT;

-- A table too large for the memory is split, and deletions leave its parts too.
SET maintenance_work_mem = '1MB';
TRUNCATE t;
INSERT INTO t SELECT * FROM made_rows(1, 40000);
SELECT agreed('ix', 't'), pending, parts > 1 AS is_split FROM geomq_indexes;
SELECT geomq_refresh_index('ix', rebuild => true);
SELECT agreed('ix', 't'), pending, parts > 1 AS is_split, bytes AS full_size FROM geomq_indexes \gset
SELECT :agreed AS agreed, :pending AS pending, :'is_split' AS is_split;
DO $$
BEGIN
    FOR n IN 1 .. 70 LOOP
        UPDATE t SET weight = n WHERE id % 40 = n % 40;
        COMMIT;
    END LOOP;
END $$;
SELECT agreed('ix', 't'), bytes < :full_size * 3.5 AS is_swept FROM geomq_indexes;
DELETE FROM t WHERE id % 10 > 0;
SELECT agreed('ix', 't'), bytes < :full_size / 4 AS has_shrunk FROM geomq_indexes;
SELECT geomq_refresh_index('ix');
SELECT agreed('ix', 't'), items, parts FROM geomq_indexes;
RESET maintenance_work_mem;

-- Rewriting either table changes nothing.
VACUUM FULL t, ix;
ALTER TABLE t ADD COLUMN luck float8 DEFAULT random();
REINDEX TABLE CONCURRENTLY ix;
DELETE FROM t WHERE id > 1000;
SELECT agreed('ix', 't');
DELETE FROM t;
SELECT agreed('ix', 't'), items, parts FROM geomq_indexes;
DROP TABLE t;

-- Other items, ids and structures.
CREATE TYPE mood AS ENUM ('low', 'high');
CREATE TABLE u (id uuid PRIMARY KEY, n int, lo int, hi bigint, mood mood, at point, net cidr);
SELECT geomq_create_index('pair', 'u', 'lo, hi'),
       geomq_create_index('by_mood', 'u', 'ROW(mood, int8range(lo, hi))', 'n', 'n * 0.5'),
       geomq_create_index('plane', 'u', 'at', id => 'n', structure => 'range_tree'),
       geomq_create_index('nets', 'u', 'net', id => '-n');
INSERT INTO u VALUES ('00000000-0000-0000-0000-000000000001', 1, 1, 5, 'low', '(1,1)', '10/8'),
                     ('00000000-0000-0000-0000-000000000002', 2, 5, 9, 'high', '(2,2)', '::/0');
UPDATE u SET at = '(3,3)' WHERE n = 2;
SELECT geomq_window_uuid('pair', 9), geomq_sum('by_mood', ROW('low', 2)),
       geomq_window('plane', box '(2.5,0),(9,9)'), geomq_stab('nets', '10.0.0.1');
SELECT structure FROM geomq_info('plane');
SELECT name, item, id, weight, structure FROM geomq_indexes ORDER BY name;

-- A row that the index cannot hold is refused.
UPDATE u SET lo = 6 WHERE n = 1;
UPDATE u SET n = NULL;
UPDATE u SET at = '(NaN,0)';
SELECT geomq_count('pair', 1), geomq_count('plane', box '(0,0),(9,9)');
\i sql/lib/teardown.sql
