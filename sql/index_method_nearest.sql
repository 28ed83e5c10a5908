-- ORDER BY a distance on a USING geomq index gives the order of a sort.
\i sql/lib/setup.sql
\i sql/lib/index_method.sql

-- On a grid, so that many tie; some are far apart, and some not finite.
CREATE FUNCTION a_coordinate() RETURNS float8 LANGUAGE sql AS $$
    SELECT CASE draw(100) WHEN 0 THEN one_of('{NaN, Infinity, -Infinity}'::float8[])
                          WHEN 1 THEN draw(9) * 1e100 WHEN 2 THEN draw(9) * 1e-100
                          ELSE draw(60) / 10::float8 END
$$;
CREATE FUNCTION a_point() RETURNS point LANGUAGE sql AS $$
    SELECT or_null(point(a_coordinate(), a_coordinate()))
$$;
CREATE TABLE places (kind int, location point, span int4range, lo int, hi int, id serial)
WITH (autovacuum_enabled = off);
CREATE PROCEDURE add_places(count int) LANGUAGE sql AS $$
    INSERT INTO places
    SELECT or_null(draw(5)), a_point(), or_null(int4range(n % 50, n % 50 + draw(20))), n % 50,
           or_null(n % 50 + draw(20) - 2)
    FROM generate_series(1, count) n
$$;
CALL add_places(1500);

-- The number of rows.  An error if the distances or, with no limit, the rows differ from a sort's.
CREATE FUNCTION ordered(condition text, center point, rows int) RETURNS int LANGUAGE plpgsql AS $$
DECLARE
    query text := format($q$
        SELECT array_agg(distance), sum(hashint4(id)) FILTER (WHERE %3$L IS NULL)
        FROM (SELECT id, location <-> (SELECT %2$L::point) FROM places WHERE %1$s
              ORDER BY 2 LIMIT %3$L) nearest (id, distance)$q$, condition, center, rows);
    expected record;
    actual record;
BEGIN
    PERFORM use_plan('Seq Scan');
    EXECUTE query INTO expected;
    PERFORM use_plan('Index Scan'), set_config('enable_sort', 'off', true);
    EXECUTE query INTO actual;
    ASSERT EXISTS (SELECT FROM plan_of(query) line WHERE line ~ 'Order By'), query;
    ASSERT actual::text = expected::text, query;
    RETURN cardinality(actual.array_agg);
END $$;

CREATE FUNCTION try_index(columns text, VARIADIC conditions text[]) RETURNS boolean
LANGUAGE plpgsql AS $$
DECLARE
    found int := 0;
BEGIN
    DROP INDEX IF EXISTS places_index;
    EXECUTE format('CREATE INDEX places_index ON places USING geomq (%s)', columns);
    CALL add_places(450);
    DELETE FROM places WHERE draw(5) = 0;
    FOR round IN 1..50 LOOP
        found := found + coalesce(sign(ordered(format(one_of(conditions), draw(5), draw(50), draw(50)),
                                               a_point(), one_of('{1, 10, 100, NULL}'::int[]))), 0);
    END LOOP;
    RETURN found > 25;
END $$;

SELECT try_index('location', 'true', 'location IS NOT NULL', 'kind = %s');
SELECT try_index('kind, location', 'true', 'kind = %s', 'kind > %s', 'kind IS NULL');
SELECT try_index('span, location', 'span @> %2$s', 'span <@ int4range(%s, %s + 5)', 'span && int4range(%s, %s + 5)',
                 'span @> int4range(%2$s, %2$s + %1$s)');
SELECT try_index('location, kind, lo, hi', 'true', 'kind = %s AND lo <= %s AND hi >= %s',
                 'lo < %2$s AND hi > %2$s', 'lo > %2$s AND hi < %3$s');

-- The planner takes it unasked, but sorts the matches of a condition on the same column.
DROP INDEX places_index;
CREATE INDEX places_index ON places USING geomq (location);
ANALYZE places;
EXPLAIN (COSTS OFF) SELECT * FROM places ORDER BY location <-> '(1,1)' LIMIT 3;
SELECT bool_or(line ~ 'Sort Key') AND bool_or(line ~ 'places_index') AS sorts
FROM plan_of($$SELECT * FROM places WHERE location <@ box '(0,0),(1,1)'
               ORDER BY location <-> '(1,1)' LIMIT 3$$) line;

-- A row with no place can be locked.
CREATE TABLE unplaced AS SELECT unnest(ARRAY[NULL, point(1, 1)]) AS location;
CREATE INDEX ON unplaced USING geomq (location);
SET enable_sort = off;
SELECT ctid FROM unplaced ORDER BY location <-> '(0,0)' FOR UPDATE;
RESET enable_sort;

-- A scan that is run again, and one that is open while merges replace its parts.
CREATE VIEW nearest AS
SELECT x, ARRAY(SELECT location <-> point(x, 2) FROM places ORDER BY 1 LIMIT 20) FROM generate_series(0, 9) x;
BEGIN;
SELECT use_plan('Seq Scan');
CREATE TABLE expected AS TABLE nearest;
CREATE TABLE sorted AS SELECT ARRAY(SELECT location <-> '(3,3)' FROM places ORDER BY 1) AS distances;
SELECT use_plan('Index Scan');
SELECT count(*) FROM nearest NATURAL JOIN expected;
SET LOCAL enable_sort = off;
DO $$
DECLARE
    distance float8;
    seen float8[];
BEGIN
    FOR distance IN SELECT location <-> '(3,3)' FROM places ORDER BY 1 LOOP
        seen := seen || distance;
        CALL add_places(2);
    END LOOP;
    ASSERT seen = (SELECT distances FROM sorted);
END $$;
COMMIT;
\i sql/lib/teardown.sql
