-- Geometries that are no item or no query.
\i sql/lib/setup.sql
\i sql/lib/refusals.sql

CREATE TABLE indexes AS
SELECT geomq_build(1, ST_Point(1, 1, 4326)) AS degrees, geomq_build(1, ST_Point(1, 1, 3857)) AS metres,
       geomq_build(1, 1) AS numbers;

SELECT refused('0A000',
    'geomq_build(1, ST_MakeEnvelope(0, 0, 1, 1))', 'geomq_build(1, ST_Multi(ST_MakeEnvelope(0, 0, 1, 1)))',
    $$geomq_build(1, 'CIRCULARSTRING(0 0,1 1,2 0)'::geometry)$$,
    $$geomq_build(1, 'GEOMETRYCOLLECTION(POINT(0 0))'::geometry)$$);

-- Another SRID: among the items, in a query and in a merge.
SELECT refused('22023',
    '(SELECT geomq_build(1, ST_Point(1, 1, srid)) FROM unnest(ARRAY[4326, 3857]) srid)',
    'geomq_stab(degrees, ST_Point(1, 1, 3857))', 'geomq_count(degrees, ST_MakeEnvelope(0, 0, 1, 1))',
    '(SELECT geomq_merge(ix) FROM unnest(ARRAY[degrees, metres]) ix)');

SELECT refused('22023',
    $$geomq_build(42, ST_Point('NaN', 1))$$,
    $$geomq_build(42, ST_MakeLine(ST_Point(0, 0), ST_Point('Infinity', 1)))$$,
    $$geomq_count(degrees, ST_Point(1, 'NaN', 4326))$$);

-- A shape is not taken for its bounding box, nor a sphere for a plane.
SELECT refused('42804',
    $$geomq_count(degrees, 'SRID=4326;POLYGON((0 0,4 0,0 4,0 0))'::geometry)$$,
    $$geomq_count(degrees, 'SRID=4326;POLYGON((0 0,4 4,4 0,0 4,0 0))'::geometry)$$,
    $$geomq_count(degrees, 'SRID=4326;POLYGON((0 0,4 0,4 4,0 4,0 0),(1 1,2 1,2 2,1 1))'::geometry)$$,
    $$geomq_count(degrees, 'SRID=4326;LINESTRING(0 0,4 4)'::geometry)$$,
    'geomq_count(numbers, ST_Point(1, 1))', 'geomq_build(1, ST_Point(1, 1)::geography)');
\i sql/lib/teardown.sql
