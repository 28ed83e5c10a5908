-- Which plans plain SQL gets, and what random queries cannot show.  Those are in test/plans.
\i sql/lib/setup.sql
RESET geomq.enable_join;
RESET geomq.enable_aggregate;
SET max_parallel_workers_per_gather = 0;
SELECT geomq_load();

CREATE TABLE stays AS
SELECT id, draw(25) AS room, lo, lo + 1 + draw(50) AS hi, draw(100) AS price
FROM (SELECT id, draw(100000) AS lo FROM generate_series(1, 5000) id) s;
ALTER TABLE stays ADD PRIMARY KEY (id);
CREATE TABLE events AS SELECT n, draw(25) AS room, draw(100000) AS x FROM generate_series(1, 400) n;
CREATE TABLE indexed AS SELECT id, int4range(lo, hi) AS span FROM stays;
CREATE INDEX ON indexed USING gist (span);
CREATE VIEW few AS SELECT * FROM events WHERE n = 7;
ANALYZE stays, events, indexed;

CREATE FUNCTION run(query text) RETURNS jsonb LANGUAGE plpgsql AS $$
DECLARE
    result jsonb;
BEGIN
    EXECUTE 'EXPLAIN (ANALYZE, TIMING off, FORMAT json) ' || query INTO result;
    RETURN result -> 0 -> 'Plan';
END $$;

-- geomq's nodes, and whether each built its trees.
CREATE FUNCTION nodes(query text) RETURNS text LANGUAGE sql AS $$
    SELECT string_agg(concat(node ->> 'Custom Plan Provider',
                             ' of aggregates' || left(node ->> 'Aggregates', 0),
                             ' of first rows' || left(node ->> 'First By', 0),
                             CASE node ->> 'Structure' WHEN 'none' THEN ', unbuilt' END), '; ')
    FROM jsonb_path_query(run(query), 'strict $.** ? (exists (@."Custom Plan Provider"))') node
$$;

CREATE FUNCTION answers(query text) RETURNS text[] LANGUAGE plpgsql AS $$
DECLARE
    result text[];
BEGIN
    EXECUTE format('SELECT ARRAY(SELECT s::text FROM (%s OFFSET 0) s ORDER BY 1)', query) INTO result;
    RETURN result;
END $$;

CREATE FUNCTION is_right(query text) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    ours text[] := answers(query);
BEGIN
    SET LOCAL geomq.enable_join = off;
    SET LOCAL geomq.enable_aggregate = off;
    RETURN ours = answers(query) AND ours <> '{}';
END $$ SET geomq.enable_join = on SET geomq.enable_aggregate = on;

-- The planner's own choice.
SELECT name, nodes(query), is_right(query) FROM (VALUES
    ('join', 'SELECT n, id FROM events JOIN stays ON x >= lo AND x < hi'),
    ('with a key', 'SELECT n, id FROM events e JOIN stays s ON s.room = e.room AND x BETWEEN lo AND hi'),
    ('anti join', 'SELECT n FROM events WHERE NOT EXISTS (SELECT FROM stays WHERE x BETWEEN lo AND hi)'),
    ('anti join with a key', 'SELECT n FROM events e WHERE NOT EXISTS (
        SELECT FROM stays s WHERE s.room = e.room AND x BETWEEN lo AND hi)'),
    ('outer condition', 'SELECT n, count(id) FROM events LEFT JOIN stays ON n > 9 AND x >= lo GROUP BY n'),
    ('nested subquery', 'SELECT (SELECT sum((SELECT count(*) FROM stays WHERE lo < x AND id > (SELECT d)))
        FROM events) FROM generate_series(1, 2) d'),
    ('grouped', 'SELECT n, count(id), sum(price) FROM events LEFT JOIN stays ON x >= lo GROUP BY n'),
    ('not grouped', 'SELECT count(*), max(price) FROM events JOIN stays ON x >= lo'),
    ('distinct', 'SELECT count(DISTINCT price) FROM events JOIN stays ON x BETWEEN lo AND hi'),
    ('subquery', 'SELECT (SELECT count(*) FROM stays WHERE x BETWEEN lo AND hi) FROM events'),
    ('grouped by its key', 'SELECT (SELECT sum(price) FROM stays WHERE room = e.room AND x BETWEEN lo AND hi
        GROUP BY room) FROM events e'),
    ('as of', 'SELECT (SELECT lo FROM stays WHERE lo <= x ORDER BY lo DESC LIMIT 1) FROM events'),
    ('other subquery', 'SELECT ARRAY(SELECT id FROM stays WHERE x BETWEEN lo AND hi ORDER BY 1) FROM events'),
    ('many probes on an index', 'SELECT a.id, b.id FROM stays a JOIN indexed b ON span @> lo')
) wins (name, query);

SELECT name, nodes(query), is_right(query) FROM (VALUES
    ('one probe', 'SELECT id FROM few JOIN stays ON x + 500 >= lo AND x < hi'),
    ('few probes on an index', 'SELECT n, id FROM events JOIN indexed ON span @> x WHERE n < 9'),
    ('selective equality', 'SELECT n FROM events JOIN stays ON id = n AND x >= lo'),
    ('small limit', 'SELECT 1 FROM events JOIN indexed ON span @> x LIMIT 3'),
    ('one outer row', 'SELECT (SELECT count(*) FROM stays WHERE x BETWEEN lo AND hi) FROM few'),
    ('two outer rows', 'SELECT (SELECT count(*) FROM stays WHERE x >= lo) FROM events WHERE n < 3'),
    ('selective filter', 'SELECT n FROM events WHERE EXISTS (
        SELECT FROM stays WHERE (id = n OR id = x) AND lo < x)'),
    ('no inequality', 'SELECT count(*) FROM events e JOIN stays s ON s.room = e.room AND id <> n')
) left_alone (name, query);

-- A lookup goes back to a plan whose index serves what is only a filter to the trees.
SELECT (lookup ->> 'Loops Without Trees')::int > 4000 AS went_back
FROM jsonb_path_query(run('SELECT (SELECT max(price) FROM stays s WHERE s.id IN (o.id, o.id + 1) AND s.lo < o.lo)
                           FROM stays o'), 'strict $.** ? (exists (@."Loops Without Trees"))') lookup;

-- The estimate comes from the histograms, where PostgreSQL's is a ninth of all pairs.
SELECT (plan ->> 'Plan Rows')::numeric / (plan ->> 'Actual Rows')::numeric BETWEEN 0.5 AND 2 AS is_close
FROM run('SELECT FROM stays a JOIN stays b ON a.lo < b.hi AND b.lo < a.hi') AS plan;

SET geomq.debug_force_plans = on;

SELECT key, value FROM jsonb_each_text(run('SELECT n, id FROM events e JOIN stays s
    ON s.room = e.room AND abs(x - lo) < 20 AND (id + n) % 2 = 0'))
WHERE key ~ 'Provider|Join|Cond|Match Filter|Batches|Recheck' ORDER BY key;

SET geomq.enable_join = off;
SELECT nodes('SELECT count(*) FROM events JOIN stays ON x >= lo AND x < hi');
RESET geomq.enable_join;
SET geomq.enable_aggregate = off;
SELECT nodes('SELECT count(*), max((SELECT count(*) FROM few WHERE few.x > lo))
              FROM events JOIN stays ON x >= lo AND x < hi');
RESET geomq.enable_aggregate;

-- A volatile condition is tested on each pair.
CREATE SEQUENCE calls;
SELECT count(*) FROM few JOIN stays ON x + nextval('calls') * 0 >= 0 * lo;
SELECT currval('calls');

-- What may fail is not worked out for rows that match nothing.
CREATE TABLE divisors AS SELECT * FROM (VALUES (0, 10, 5), (200000, 300000, 0)) v (lo, hi, d);
SELECT (SELECT sum(100 / d) FROM divisors WHERE x BETWEEN lo AND hi),
       (SELECT d FROM divisors WHERE x BETWEEN lo AND hi ORDER BY 100 / d LIMIT 1)
FROM generate_series(1, 3) x;

-- Nor is a key whose row another condition keeps away.
CREATE TABLE notes AS SELECT * FROM (VALUES (1, '7'), (2, 'seven')) v (kind, value);
CREATE TABLE kinds AS SELECT 1 AS kind, 0 AS lo, 9 AS hi;
SELECT nodes(query), answers(query) FROM (VALUES
    ('SELECT n.kind, hi FROM notes n LEFT JOIN kinds ON value ~ ''^\d+$'' AND value::int BETWEEN lo AND hi'),
    ('SELECT value FROM kinds k JOIN notes n ON n.kind = k.kind AND value::int BETWEEN lo AND hi'),
    ('SELECT (SELECT count(*) FROM notes n WHERE n.kind = k.kind AND value::int < hi) FROM kinds k')
) guarded (query);

-- Nothing that can leak sees a row that a policy or a barrier hides.
CREATE ROLE regress_geomq_guest;
GRANT USAGE ON SCHEMA scratch TO regress_geomq_guest;
ALTER TABLE stays ENABLE ROW LEVEL SECURITY;
CREATE POLICY own ON stays USING (room = 3 AND id::text <> '');
CREATE VIEW barred WITH (security_barrier) AS SELECT * FROM stays WHERE room = 3 AND id::text <> '';
GRANT SELECT ON stays, barred, events TO regress_geomq_guest;
CREATE FUNCTION peek(room int, value int) RETURNS int LANGUAGE plpgsql IMMUTABLE COST 0.001 AS $$
BEGIN
    ASSERT room = 3, 'a hidden row was seen';
    RETURN value;
END $$;
SET ROLE regress_geomq_guest;
SELECT geomq_load();
SELECT source, nodes(query), is_right(query)
FROM unnest('{stays,barred}'::text[]) source, unnest(ARRAY[
    'SELECT n, id FROM events JOIN %s s ON x BETWEEN peek(s.room, lo) AND hi',
    'SELECT (SELECT count(*) FROM %s s WHERE x BETWEEN peek(s.room, lo) AND hi) FROM events'
]) shape, format(shape, source) query;
RESET ROLE;

-- Cursors, generic plans and writes.
BEGIN;
DECLARE pairs SCROLL CURSOR FOR SELECT lo FROM generate_series(0, 2) x JOIN divisors ON x BETWEEN lo AND hi;
FETCH ALL pairs;
FETCH BACKWARD 2 pairs;
COMMIT;

SET plan_cache_mode = force_generic_plan;
PREPARE near (int) AS SELECT count(*) FROM generate_series(1, 20) x JOIN divisors ON x <= hi + $1 AND x >= lo AND d > 0;
EXECUTE near(0);
EXECUTE near(3);
UPDATE divisors SET d = d + x FROM generate_series(10, 12) x WHERE x BETWEEN lo AND hi RETURNING *;
EXECUTE near(-8);

-- Partitions, joined one by one too.
CREATE TABLE parted (LIKE stays) PARTITION BY HASH (room);
CREATE TABLE parted_0 PARTITION OF parted FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TABLE parted_1 PARTITION OF parted FOR VALUES WITH (MODULUS 2, REMAINDER 1);
INSERT INTO parted SELECT * FROM stays WHERE id <= 1000;
ANALYZE parted;
SET enable_partitionwise_join = on;
SET enable_partitionwise_aggregate = on;
SELECT nodes(query) IS NOT NULL AS is_taken, is_right(query) FROM (VALUES
    ('SELECT a.id, b.id FROM parted a JOIN parted b ON a.room = b.room AND a.lo < b.hi AND b.lo < a.hi'),
    ('SELECT a.room, count(*) FROM parted a JOIN parted b ON a.room = b.room AND a.lo < b.lo GROUP BY 1'),
    ('SELECT (SELECT sum(price) FROM parted WHERE x BETWEEN lo AND hi) FROM events')
) partitions (query);

DROP OWNED BY regress_geomq_guest;
DROP ROLE regress_geomq_guest;
\i sql/lib/teardown.sql
