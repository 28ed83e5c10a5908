-- Plans around the query functions, and the scan node for ids.
\i sql/lib/setup.sql

CREATE TABLE items AS
SELECT id, md5(id::text)::uuid AS code, int4range(lo, lo + 1 + draw(200)) AS r
FROM (SELECT id, draw(1000000) AS lo FROM generate_series(1, 30000) id) s;
ALTER TABLE items ADD PRIMARY KEY (id);
CREATE TABLE probes AS SELECT n, 50000 * (n % 20) AS x FROM generate_series(1, 2000) n;
CREATE TABLE matches AS
SELECT x, id, code FROM (SELECT DISTINCT x FROM probes) p JOIN items ON r @> x;
ANALYZE items, probes, matches;

-- As most tables of indexes, this one is never analyzed.
CREATE TABLE indexes AS SELECT geomq_build(id, r) AS ix, geomq_build(code, r) AS by_code FROM items;

CREATE FUNCTION plan(query text) RETURNS jsonb LANGUAGE plpgsql AS $$
DECLARE
    result jsonb;
BEGIN
    EXECUTE 'EXPLAIN (VERBOSE, FORMAT json) ' || query INTO result;
    RETURN result -> 0;
END $$;

-- The nodes of a plan from the top down, without what differs between versions.
CREATE FUNCTION nodes(query text) RETURNS text LANGUAGE sql AS $$
    SELECT string_agg(concat_ws(' ', node ->> 'Node Type', node ->> 'Relation Name'), ', ')
    FROM jsonb_path_query(plan(query), 'strict $.** ? (exists (@."Node Type"))') node
    WHERE node ->> 'Node Type' NOT IN ('Materialize', 'Aggregate', 'Sort', 'Unique', 'Result')
$$;

CREATE FUNCTION estimate(query text) RETURNS numeric LANGUAGE sql AS $$
    SELECT (plan(query) #>> '{Plan,Plan Rows}')::numeric
$$;

-- Rows: a guess, unless the index is a constant that can be asked.
SELECT estimate('SELECT geomq_stab(ix, 5) FROM indexes') AS stab,
       estimate('SELECT 1 FROM probes, indexes, geomq_stab(ix, x)') AS joined,
       estimate('SELECT geomq_top(ix, 5, 3) FROM indexes') AS top,
       estimate('SELECT ix FROM indexes') > 100 AS other_queries_are_left_alone;
SELECT estimate(format('SELECT geomq_window(%L::bytea, int4range(0, 90000))', ix)) =
       (SELECT count(*) FROM items WHERE r && int4range(0, 90000)) AS window,
       estimate(format('SELECT geomq_items(%L::bytea)', ix)) AS items
FROM indexes;

-- Counting for an estimate fails no plan: not for its query, its relation or its index.
SELECT geomq_build(1, point(1, 1)) AS plane, geomq_build(1, 1) AS line \gset
PREPARE unless_bad (bytea, text, text) AS
SELECT count(*) FROM geomq_window($1, $2, $3) WHERE (SELECT false);
EXECUTE unless_bad(:'line', 'one', 'overlaps');
EXECUTE unless_bad(:'line', '1', 'touches');
EXECUTE unless_bad(:'plane', '(NaN,1)', 'overlaps');
EXECUTE unless_bad('no index', '1', 'overlaps');
SELECT estimate(format(call, :'line')) FROM (VALUES
    ('SELECT geomq_stab(%L::bytea, 1.5)'),
    ('SELECT geomq_stab(%L::bytea, current_setting(''work_mem'')::int)'),
    ('SELECT geomq_top(%L::bytea, 1, current_setting(''work_mem'')::int)'),
    ('SELECT geomq_items(substr(%L::bytea, 1, 20))')) c (call);
SELECT estimate(format('SELECT geomq_window(%L::bytea, ''[0,90000)'')', ix)) =
       (SELECT count(*) FROM items WHERE r && '[0,90000)') AS text_is_counted
FROM indexes;

-- A cancel is no such error.
CREATE FUNCTION cancel() RETURNS int LANGUAGE plpgsql STABLE AS 'BEGIN RAISE query_canceled; END';
\set VERBOSITY sqlstate
EXPLAIN SELECT geomq_stab(:'line'::bytea, cancel());
\set VERBOSITY default

-- Only the table that an index comes from is given its real size, however the index gets to the call.
CREATE TABLE blobs (id bigint PRIMARY KEY, body bytea);
INSERT INTO blobs VALUES (1, 'no index');
CREATE TABLE sharded (shard int, ix bytea) PARTITION BY LIST (shard);
CREATE TABLE shard PARTITION OF sharded DEFAULT;
INSERT INTO sharded SELECT 1, geomq_build(1, 1);
CREATE FUNCTION scanned(query text) RETURNS text LANGUAGE sql AS $$
    SELECT string_agg(DISTINCT format('%s %s', node ->> 'Relation Name',
                      CASE WHEN (node ->> 'Plan Rows')::numeric = 1 THEN 'counted' ELSE 'assumed' END), ', ')
    FROM jsonb_path_query(plan(query), 'strict $.** ? (exists (@."Relation Name"))') node
$$;
SELECT scanned(query), query FROM (VALUES
    ('SELECT body, geomq_count(ix, 1) FROM indexes, blobs'),
    ('SELECT body, geomq_count((SELECT ix FROM indexes), 1) FROM blobs'),
    ('SELECT body, (SELECT max(id) FROM geomq_stab(ix, 1) id) FROM indexes, blobs'),
    ('SELECT body FROM indexes, blobs, LATERAL (SELECT max(id) FROM geomq_stab(ix, 1) id) s'),
    ('SELECT body, geomq_count(ix, 1) FROM (SELECT * FROM indexes, blobs OFFSET 0) s'),
    ('SELECT body FROM (indexes CROSS JOIN blobs) j, geomq_stab(j.ix, 1)'),
    ('SELECT body, geomq_count(ix, 1) FROM (SELECT ix FROM indexes UNION ALL SELECT ix FROM sharded) u, blobs'),
    ('SELECT ix, geomq_count(''by_name'', length(body)) FROM indexes, blobs'),
    ('SELECT ix, body FROM indexes, blobs')) q (query);

-- Custom plans copy a parameter, so a prepared statement must come to prefer the generic plan.
PREPARE fetch_rows (bytea, int) AS
SELECT count(*) FROM items WHERE id IN (SELECT geomq_stab($1, $2));
DO $$
BEGIN
    FOR run IN 1..8 LOOP
        EXECUTE format('EXECUTE fetch_rows (%L, 1)', (SELECT geomq_build(1, 1)));
    END LOOP;
END $$;
SELECT custom_plans, generic_plans FROM pg_prepared_statements WHERE name = 'fetch_rows';

-- The table is reached by its key, through Memoize in some versions.
SELECT replace(nodes(query), 'Memoize, Index Scan', 'Index Scan') AS nodes FROM (VALUES
    ('SELECT * FROM items WHERE id IN (SELECT geomq_window(ix, ''[5,900)'') FROM indexes)'),
    ('SELECT * FROM items WHERE id IN (SELECT geomq_window((SELECT ix FROM indexes), 5))'),
    ('SELECT items.* FROM indexes, geomq_window(ix, 5) hit JOIN items ON id = hit'),
    ('SELECT items.* FROM (VALUES (5), (9)) p (x), indexes, geomq_stab(ix, x) hit, items
      WHERE id = hit')) q (query);

-- Small joins stay far from jit_above_cost.
SELECT (plan(query) #>> '{Plan,Total Cost}')::numeric < 5000 AS cheap FROM (VALUES
    ('SELECT count(*) FROM probes, indexes, geomq_stab(ix, x)'),
    ('SELECT geomq_stab(ix, x) FROM probes, indexes'),
    ('SELECT (SELECT max(id) FROM geomq_stab(ix, x) id) FROM probes, indexes'),
    ('SELECT 1 FROM probes, indexes, LATERAL (SELECT max(id) FROM geomq_stab(ix, x) id) s')) q (query);

-- Memoize would hash the index for every probe.  It stays in use where the index is not its key.
ANALYZE indexes;
CREATE FUNCTION other_function(bytea, int) RETURNS SETOF int
LANGUAGE plpgsql STABLE ROWS 10 AS 'BEGIN END';
SELECT lateral_item, nodes('SELECT * FROM probes, indexes, ' || lateral_item) ~ 'Memoize' AS memoize
FROM (VALUES
    ('geomq_stab(ix, x)'),
    ('geomq_stab(ix, x) WITH ORDINALITY'),
    ('geomq_count(ix, x)'),
    ('geomq_top(ix, x, 3)'),
    ('LATERAL (SELECT max(id) FROM geomq_stab(ix, x) id) s'),
    ('LATERAL (SELECT geomq_stab(ix, x) LIMIT 2) s'),
    ('LATERAL (SELECT geomq_stab(ix, x) UNION ALL SELECT geomq_stab(ix, x + 1)) s'),
    ('LATERAL (SELECT max(id) FROM geomq_stab((SELECT ix FROM indexes), x) id) s'),
    ('other_function(ix, x)')) l (lateral_item);

-- The scan node, and what is left to a Function Scan.
EXPLAIN (COSTS off) SELECT n, id FROM probes, indexes, geomq_stab(ix, x) id WHERE id % 2 = 0;
SELECT jsonb_path_query(plan('SELECT id FROM indexes, geomq_window(ix, 5, ''within'') id'),
                        'strict $.**."Function Call"') AS verbose;
SELECT query, nodes(query) ~ 'Custom Scan' AS custom FROM (VALUES
    ('SELECT 1 FROM indexes, geomq_window_uuid(by_code, 5)'),
    ('SELECT 1 FROM indexes, geomq_stab(ix, 5) WITH ORDINALITY'),
    ('SELECT 1 FROM indexes, geomq_stab(ix, draw(5))'),
    ('SELECT 1 FROM indexes, geomq_stab(ix, 5) FOR UPDATE OF indexes')) q (query);

-- Each query runs with the node, with a Function Scan, and with plain SQL in place of the call.
CREATE FUNCTION answers(query text) RETURNS text[] LANGUAGE plpgsql AS $$
DECLARE
    result text[];
BEGIN
    EXECUTE format('SELECT array_agg(q::text ORDER BY q::text) FROM (%s) q', query) INTO result;
    RETURN result;
END $$;
CREATE FUNCTION plain_stab(bytea, int) RETURNS SETOF bigint LANGUAGE sql STABLE
    AS 'SELECT id FROM matches WHERE x = $2';
CREATE FUNCTION plain_window_uuid(bytea, int) RETURNS SETOF uuid LANGUAGE sql STABLE
    AS 'SELECT code FROM matches WHERE x = $2';
CREATE FUNCTION answers_without_node(query text) RETURNS text[] LANGUAGE sql
    SET geomq.enable_scan = off AS 'SELECT answers(query) WHERE nodes(query) !~ ''Custom Scan''';
CREATE VIEW scan_cases AS
SELECT name, nodes(query) ~ 'Custom Scan' AS custom, cardinality(plain) AS rows,
       answers(query) = plain AS with_node, answers_without_node(query) = plain AS without_node
FROM (VALUES
    ('join', 'SELECT n, id FROM probes, indexes, geomq_stab(ix, x) id'),
    ('uuids', 'SELECT n, code FROM probes, indexes, geomq_window_uuid(by_code, x) code'),
    ('no column', 'SELECT count(*) FROM probes, indexes, geomq_stab(ix, x)'),
    ('filter and projection', 'SELECT id * 2 FROM probes, indexes, geomq_stab(ix, x) id
        WHERE id % 3 = n % 3'),
    ('NULL argument', 'SELECT n, id FROM probes CROSS JOIN indexes
        LEFT JOIN geomq_stab(ix, nullif(x, 100000)) id ON id > 9000'),
    ('missing index', 'SELECT n, id FROM probes LEFT JOIN indexes ON n % 2 = 0,
        geomq_stab(ix, CASE WHEN ix IS NOT NULL THEN x END) id'),
    ('stopped early', 'SELECT n FROM probes, indexes
        WHERE EXISTS (SELECT FROM geomq_stab(ix, x) id WHERE id > 20000)'),
    ('subquery as argument', 'SELECT n, id FROM probes, geomq_stab((SELECT ix FROM indexes),
        (SELECT min(m.x) FROM matches m WHERE m.x > probes.x)) id'),
    ('rescan, same arguments', 'SELECT n, (SELECT count(*)
        FROM geomq_stab((SELECT ix FROM indexes), 50000) id WHERE id > n * 10) FROM probes'),
    ('two calls', 'SELECT a, b FROM probes, indexes, geomq_stab(ix, x) a,
        geomq_stab(ix, (a % 20 * 50000)::int) b'),
    ('full join', 'SELECT * FROM geomq_stab((SELECT ix FROM indexes), 50000) a
        FULL JOIN geomq_stab((SELECT ix FROM indexes), 100000) b ON a % 4 = b % 4'),
    ('recursion', 'WITH RECURSIVE walk (step, id) AS (VALUES (0, 1::bigint) UNION
        SELECT step + 1, next FROM walk, indexes, geomq_stab(ix, (id % 20 * 50000)::int) next
        WHERE step < 4) TABLE walk')
) c (name, query), answers(replace(query, 'geomq_', 'plain_')) plain;
TABLE scan_cases;

-- A cursor moves both ways and off both ends.
SELECT x AS busy FROM matches GROUP BY x ORDER BY count(*) DESC, x LIMIT 1 \gset
CREATE FUNCTION scroll(query text) RETURNS bigint[] LANGUAGE plpgsql AS $$
DECLARE
    ids refcursor := 'ids';
    move text;
    id bigint;
    seen bigint[];
BEGIN
    OPEN ids SCROLL FOR EXECUTE query;
    FOREACH move IN ARRAY '{PRIOR, NEXT, NEXT, PRIOR, PRIOR, PRIOR, NEXT, LAST, NEXT, NEXT, PRIOR,
                            FIRST, ABSOLUTE 3, RELATIVE -1, ABSOLUTE -2}'::text[] LOOP
        EXECUTE format('FETCH %s ids', move) INTO id;
        seen := seen || id;
    END LOOP;
    CLOSE ids;
    RETURN seen;
END $$;
SELECT scroll('SELECT * FROM ' || call || filter) =
       scroll('SELECT id FROM ' || call || ' WITH ORDINALITY' || filter) AS as_function_scan
FROM format('geomq_stab((SELECT ix FROM indexes), %s)', :busy) call,
     (VALUES (' s (id)'), (' s (id) WHERE id % 3 > 0')) f (filter);

BEGIN;
DECLARE held CURSOR WITH HOLD FOR
    SELECT count(*) OVER () = (SELECT count(*) FROM matches WHERE x = :busy) AS right_answer
    FROM indexes, geomq_stab(ix, :busy);
FETCH held;
COMMIT;
FETCH held;
CLOSE held;

-- The node asks for the right to call the function, and leaves options to the function manager.
BEGIN;
ALTER FUNCTION geomq_stab(bytea, anycompatible) SET work_mem = '5MB';
SELECT nodes('SELECT 1 FROM indexes, geomq_stab(ix, 5)');
ROLLBACK;
BEGIN;
CREATE ROLE regress_geomq_planner;
GRANT USAGE ON SCHEMA scratch TO regress_geomq_planner;
GRANT SELECT ON indexes TO regress_geomq_planner;
REVOKE EXECUTE ON FUNCTION geomq_stab(bytea, anycompatible) FROM PUBLIC;
SET ROLE regress_geomq_planner;
SELECT count(*) FROM indexes, geomq_window(ix, -1);
SELECT count(*) FROM indexes, geomq_stab(ix, -1);
ROLLBACK;

-- No other right is needed, whatever the query.
BEGIN;
CREATE ROLE regress_geomq_planner;
GRANT USAGE ON SCHEMA scratch TO regress_geomq_planner;
GRANT SELECT ON indexes, matches TO regress_geomq_planner;
REVOKE EXECUTE ON ALL FUNCTIONS IN SCHEMA public FROM PUBLIC;
GRANT EXECUTE ON FUNCTION geomq_window(bytea, anycompatible, text) TO regress_geomq_planner;
SET ROLE regress_geomq_planner;
SELECT count(*) = (SELECT count(*) FROM matches WHERE x = :busy) AS right_answer
FROM indexes, geomq_window(ix, :'busy');
ROLLBACK;

-- A large join is parallel at the default costs, whether its table of indexes is analyzed or not.
SET max_parallel_workers_per_gather = 2;
CREATE TABLE many_probes WITH (parallel_workers = 2) AS
SELECT x FROM probes, generate_series(1, 25);
ANALYZE many_probes;
CREATE TABLE new_indexes AS TABLE indexes;
SELECT nodes(format('SELECT sum(id) FROM many_probes, %s, geomq_stab(ix, x) id', holder)) ~
       '^Gather.*Custom Scan' AS parallel
FROM unnest('{indexes,new_indexes}'::text[]) holder;
SET parallel_leader_participation = off;
SELECT sum(id) AS plain FROM many_probes JOIN matches USING (x) \gset
SELECT sum(id) = :plain AS right_answer
FROM many_probes, new_indexes, geomq_stab(ix, x) id;
\i sql/lib/teardown.sql
