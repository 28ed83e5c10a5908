-- A value gives the same answers in every form in which it can arrive.
\i sql/lib/setup.sql
\i sql/lib/versions.sql

-- Fresh from the aggregate.
SELECT version_of(geomq_build(n, r)) FROM items;
WITH fresh AS MATERIALIZED (SELECT build(1) AS ix) SELECT version_of(ix) FROM fresh;

-- In a table, each form in two versions.  The byte before a short header leaves the value unaligned.
CREATE TABLE stored (form text, version int, size int, pad "char" DEFAULT 'x', ix bytea);
CREATE FUNCTION store(form text, storage text, method text, size int, fillers int) RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('ALTER TABLE stored ALTER ix SET STORAGE %s, ALTER ix SET COMPRESSION %s',
                   storage, method);
    INSERT INTO stored (form, version, size, ix)
    SELECT form, version, size, CASE WHEN fillers > 10000 THEN unshielded(ix) ELSE ix END
    FROM generate_series(0, 1) version, build(version, size, fillers) ix;
END $$;
SELECT count(store(form, storage, method, size, fillers)) FROM (VALUES
    ('short header', 'EXTENDED', 'pglz', 2, 0),
    ('inline', 'PLAIN', 'pglz', 300, 0),
    ('inline, pglz', 'EXTENDED', 'pglz', 20, 400),
    ('inline, lz4', 'EXTENDED', :'lz4', 20, 400),
    ('external, small', 'EXTERNAL', 'pglz', 1000, 0),
    ('external', 'EXTERNAL', 'pglz', 20000, 0),
    ('external, pglz', 'EXTENDED', 'pglz', 10000, 20000),
    ('external, lz4', 'EXTENDED', :'lz4', 10000, 20000)) v (form, storage, method, size, fillers);

SELECT form, pg_column_compression(ix) IS NOT NULL AS compressed,
       CASE WHEN pg_column_compression(ix) IS NULL THEN pg_column_size(ix) - length(ix) END AS header,
       pg_column_size(ix) > 2000 AS over_2_kb, version_of(ix, size)
FROM stored WHERE version = 1 ORDER BY form;

-- The forms take turns in one call, in an order that puts each after each.
CREATE TABLE turns AS
SELECT draw(1000000) AS turn, form, version, x,
       (SELECT min((n + version) % size) FROM matches m WHERE m.x = p.x AND n < size) AS first
FROM stored, (SELECT x FROM matches WHERE n < 2) p, generate_series(1, 30);
CREATE VIEW shuffled AS
SELECT ix, x, first FROM turns JOIN stored USING (form, version) ORDER BY turn OFFSET 0;
SELECT count(*) AS calls, count(*) FILTER (WHERE geomq_first(ix, x) = first) AS right FROM shuffled;

-- Inside a row or an array, where a large value may still be compressed, and as a domain.
CREATE DOMAIN packed_index AS bytea;
SELECT count(*) AS values,
       count(*) FILTER (WHERE version_of((whole).ix, size) = version) AS in_row,
       count(*) FILTER (WHERE version_of(list[1], size) = version) AS in_array
FROM (SELECT s AS whole, ARRAY[ix] AS list, size, version FROM stored s OFFSET 0) s;
SELECT bool_and(geomq_first(ix::packed_index, x) = first) AS as_domain FROM shuffled;

-- As a parameter, in a custom and in a generic plan.
SELECT ix AS text_form FROM stored WHERE form = 'external, small' AND version = 1 \gset
PREPARE ask (bytea) AS
SELECT count(*) = (SELECT count(*) FROM matches WHERE n < 1000) AS right_answer, version_of($1, 1000)
FROM probes, geomq_stab($1, x);
SET plan_cache_mode = force_custom_plan;
EXECUTE ask (:'text_form');
SET plan_cache_mode = force_generic_plan;
EXECUTE ask (:'text_form');
RESET plan_cache_mode;

-- In a PL/pgSQL variable and a record's field, in a function and between the commits of a procedure.
CREATE PROCEDURE ask_variables(commits boolean, INOUT right_answers int DEFAULT 0)
LANGUAGE plpgsql AS $$
DECLARE
    turn record;
    variable bytea;
BEGIN
    FOR turn IN SELECT * FROM shuffled LIMIT 100 LOOP
        variable := turn.ix;
        IF geomq_first(variable, turn.x) = turn.first AND geomq_first(turn.ix, turn.x) = turn.first THEN
            right_answers := right_answers + 1;
        END IF;
        IF commits THEN
            COMMIT;
        END IF;
    END LOOP;
END $$;
BEGIN;
CALL ask_variables(false);
COMMIT;
CALL ask_variables(true);

-- From a temporary table.
CREATE TEMPORARY TABLE private AS TABLE stored;
SELECT bool_and(version_of(ix, size) = version) AS temporary FROM private;
DROP TABLE private;

-- In parallel workers: read from the table, handed down from the leader, and built there.
ALTER TABLE stored SET (parallel_workers = 2);
ALTER TABLE probes SET (parallel_workers = 2);
ALTER TABLE items SET (parallel_workers = 2);
SET max_parallel_workers_per_gather = 2;
SET parallel_setup_cost = 0;
SET parallel_tuple_cost = 0;
SET parallel_leader_participation = off;
EXPLAIN (COSTS off) SELECT bool_and(version_of(ix, size) = version) FROM stored;
SELECT bool_and(version_of(ix, size) = version) AS from_table FROM stored;
SELECT count(*) AS plain FROM matches WHERE n < 10000 \gset
SELECT sum(geomq_count((SELECT ix FROM stored WHERE form = 'external, lz4' LIMIT 1), x)) = :plain
       AS stored_parameter
FROM probes;
SELECT sum(geomq_count((SELECT geomq_build(n, r) FROM items WHERE n < 10000), x)) = :plain
       AS fresh_parameter
FROM probes;
SET max_parallel_workers_per_gather = 0;

-- From the aggregate as a window function, whose frames grow and slide.
SELECT count(*) AS frames,
       count(*) FILTER (WHERE geomq_count(growing, '[0,50000000)') = in_growing) AS growing,
       count(*) FILTER (WHERE geomq_count(sliding, '[0,50000000)') = in_sliding) AS sliding
FROM (SELECT geomq_build(n, r) OVER growing AS growing,
             geomq_build(n, r) OVER sliding AS sliding,
             count(*) FILTER (WHERE r && '[0,50000000)') OVER growing AS in_growing,
             count(*) FILTER (WHERE r && '[0,50000000)') OVER sliding AS in_sliding
      FROM items WHERE n < 300
      WINDOW growing AS (ORDER BY n), sliding AS (ORDER BY n ROWS 20 PRECEDING)) s;
\i sql/lib/teardown.sql
