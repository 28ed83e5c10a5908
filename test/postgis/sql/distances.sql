-- Nearest items and circles on geometries, against PostGIS's distances.
\i sql/lib/setup.sql

-- Coordinates have many digits, so that no two distances are as close as PostGIS's rounding.
CREATE FUNCTION draw_place() RETURNS geometry LANGUAGE sql AS
    'SELECT ST_Point(draw(1000000007) / 1e6, draw(1000000007) / 1e6, 3857)';
CREATE TABLE items AS
SELECT id, CASE id % 3
    WHEN 0 THEN at
    WHEN 1 THEN ST_Collect(at, draw_place())
    ELSE ST_MakeLine(ARRAY[at, ST_Translate(at, draw(40), 9), ST_Translate(at, -7, draw(40))]) END AS shape
FROM (SELECT id, draw_place() FROM generate_series(1, 600) id) drawn (id, at);
CREATE TABLE queries AS
SELECT at, circle(at::point, 50) FROM (SELECT draw_place() FROM generate_series(1, 40)) drawn (at);

SELECT count(*) AS comparisons, sum(cardinality(near)) AS in_circles,
       count(*) FILTER (WHERE ARRAY(SELECT id::int FROM geomq_nearest(ix, at, 5)) <> nearest OR
                              ARRAY(SELECT id::int FROM geomq_nearest(ix, ST_AsEWKT(at), 5)) <> nearest OR
                              ids(ix, circle)::int[] <> near OR ids(ix, circle::text)::int[] <> near)
           AS mismatches
FROM (SELECT geomq_build(id, shape) FROM items) built (ix), queries, LATERAL (
    SELECT ARRAY(SELECT id FROM items ORDER BY ST_Distance(shape, at), id LIMIT 5),
           ARRAY(SELECT id FROM items WHERE ST_DWithin(shape, at, 50) ORDER BY id)) e (nearest, near);
\i sql/lib/teardown.sql
