-- PostGIS points and lines as items and as queries, against the exact oracle.
\i sql/lib/setup.sql
\i sql/lib/compare.sql
\i sql/lib/plane.sql

CREATE FUNCTION vertex(x bigint, y bigint) RETURNS bigint[] LANGUAGE sql IMMUTABLE AS $$
    SELECT ARRAY[[x, y, x, y]]
$$;

-- Each form has its geometry and, for the oracle, its pieces.
CREATE TABLE items AS
SELECT n, draw_id() AS id, draw_weight() AS weight,
       vertex(x, y) AS point_pieces, format('POINT(%s %s)', x, y)::geometry AS point,
       vertex(x, y) || vertex(y, x) AS points_pieces,
       format('MULTIPOINT(%1$s %2$s,%2$s %1$s)', x, y)::geometry AS points,
       a AS line_pieces, format('LINESTRING(%s)', walk_text(a, '%s %s'))::geometry AS line,
       a || b AS lines_pieces,
       format('MULTILINESTRING((%s),(%s))', walk_text(a, '%s %s'), walk_text(b, '%s %s'))::geometry
           AS lines
FROM (SELECT n, draw(8), draw(8), draw_walk(8, 1 + n % 4, false), draw_walk(8, 2, true)
      FROM generate_series(1, 240) n) drawn (n, x, y, a, b);
ALTER TABLE items ADD mixed_pieces bigint[], ADD mixed geometry;
UPDATE items SET mixed = (ARRAY[point, points, line, lines])[1 + n % 5],
                 mixed_pieces = CASE n % 5 WHEN 0 THEN point_pieces WHEN 1 THEN points_pieces
                                           WHEN 2 THEN line_pieces WHEN 3 THEN lines_pieces END;
SELECT load_windows(8, 32);

CREATE FUNCTION compare_form(form text, item text, query text, stab boolean DEFAULT false,
    OUT overlapping bigint, OUT containing bigint, OUT within bigint, OUT comparisons bigint,
    OUT mismatches bigint)
LANGUAGE sql AS $$
    SELECT compare('segments', item, query,
                   format('line_related(i.%s_pieces, x1, y1, x2, y2, relation)', form), stab)
$$;

SELECT form, c.* FROM unnest('{point,points,line,lines,mixed}'::text[]) form,
                      compare_form(form, 'i.' || form, 'q.box') c;

-- Heights and measures play no part.  An envelope is a window, and a point a point.
DELETE FROM queries WHERE 1000000 IN (-x1, -y1, x2, y2);
SELECT * FROM compare_form('mixed', 'ST_SetSRID(ST_Force4D(i.mixed, 5, 6), 3857)',
                           'ST_MakeEnvelope(x1, y1, x2, y2, 3857)');
SELECT * FROM compare_form('lines', 'ST_Force3DM(i.lines, 7)',
                           'ST_Envelope(ST_MakeLine(ST_Point(x1, y1), ST_Point(x2, y2)))');
UPDATE queries SET x2 = x1, y2 = y1;
SELECT * FROM compare_form('mixed', 'i.mixed', 'ST_Point(x1, y1)', stab => true);
SELECT * FROM compare('points', 'i.point::point', 'ST_Point(x1, y1)',
                      'line_related(i.point_pieces, x1, y1, x2, y2, relation)',
                      stab => true, as_text => false);
SELECT * FROM compare_form('mixed', 'i.mixed', 'ST_AsText(ST_Point(x1, y1))', stab => true);

-- PostGIS agrees, where its own arithmetic is exact.
SELECT sum(cardinality(plain)) AS matches, count(*) AS comparisons,
       count(*) FILTER (WHERE ids(ix, envelope) <> plain) AS mismatches
FROM (SELECT geomq_build(id, lines) FROM items) built (ix), queries,
     ST_MakeEnvelope(x1, y1, x1 + 1, y1 + 2) envelope,
     LATERAL (SELECT ARRAY(SELECT id FROM items WHERE ST_Intersects(lines, envelope) ORDER BY 1))
         p (plain);

-- The items come back with their form and their SRID, from a merge too.
CREATE VIEW given AS
SELECT id, ST_SetSRID(mixed, 4326) AS item FROM items WHERE mixed IS NOT NULL UNION ALL
SELECT 0, ('SRID=4326;' || text)::geometry
FROM unnest(ARRAY['MULTIPOINT(1 2)', 'MULTILINESTRING((0.1 1e-300,3 4))', 'LINESTRING(1 1,1 1)']) text;
SELECT count(*) AS comparisons, count(*) FILTER (WHERE g.n IS DISTINCT FROM r.n) AS mismatches
FROM (SELECT id, ST_AsEWKB(item), count(*) FROM given GROUP BY 1, 2) g (id, item, n)
FULL JOIN (SELECT id::bigint, ST_AsEWKB(item::geometry), count(*)
           FROM geomq_items((SELECT geomq_merge(ix) FROM (
                                 SELECT geomq_build(id, item) FROM given GROUP BY id % 3) parts (ix)))
           GROUP BY 1, 2) r (id, item, n) USING (id, item);

-- An empty geometry meets nothing, as an item or as a query.
SELECT ids(ix, box '(-Infinity,-Infinity),(Infinity,Infinity)'), ids(ix, 'POINT EMPTY'::geometry)
FROM (SELECT geomq_build(id, item::geometry)
      FROM unnest(ARRAY['POINT EMPTY', 'LINESTRING EMPTY', 'MULTIPOINT EMPTY', 'POINT(1 1)',
                        'MULTILINESTRING(EMPTY,(0 0,1 1))']) WITH ORDINALITY t (item, id)) built (ix);

-- So does one of a kind that is otherwise refused, and whatever its SRID.
SELECT shape, ST_IsEmpty(shape::geometry), items, skipped, geomq_count(ix, shape::geometry) AS typed,
       geomq_count(ix, shape, 'contains') AS as_text
FROM unnest(ARRAY['POLYGON EMPTY', 'SRID=4326;MULTIPOLYGON EMPTY', 'GEOMETRYCOLLECTION EMPTY',
                  'GEOMETRYCOLLECTION(POINT EMPTY,GEOMETRYCOLLECTION(POLYGON EMPTY))',
                  'CIRCULARSTRING Z EMPTY', 'CURVEPOLYGON EMPTY', 'TIN EMPTY']) shape,
     LATERAL (SELECT geomq_build(1, g) FROM unnest(ARRAY[shape::geometry, ST_Point(1, 1)]) g) built (ix),
     geomq_info(ix);

-- Text is whatever PostGIS reads.
SELECT geomq_count(ix, text), ST_Intersects(item, text::geometry), left(text, 40)
FROM ST_Point(1, 2) item, LATERAL (SELECT geomq_build(1, g) FROM (VALUES (item)) v (g)) built (ix),
     unnest(ARRAY[item, ST_Point(2, 1), ST_MakeEnvelope(0, 0, 3, 3)]) query,
     unnest(ARRAY[ST_AsEWKT(query), query::text, ST_AsGeoJSON(query)]) text;
\i sql/lib/teardown.sql
