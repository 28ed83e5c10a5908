-- An index merged from parts answers as plain SQL does on all their rows.
\i sql/lib/setup.sql
\i sql/lib/specimens.sql

SELECT load_specimens('items', 500), load_specimens('queries', 16);

-- The parts differ in size.  The first has no rows, and the last is NULL.
CREATE OR REPLACE FUNCTION index_query(structure text, item text, weight text) RETURNS text
LANGUAGE sql AS $$
    SELECT format($sql$
        SELECT geomq_merge((SELECT %s FROM items i WHERE subset * part @> i.n HAVING part IS NOT NULL))
        FROM unnest('{empty,"[300,)","[1,2)","[2,20)","[20,300)",NULL}'::int4range[]) part$sql$,
        build_call(structure, item, weight))
$$;
SELECT name, c.* FROM specimens, compare(kind, item, query, predicate, as_text => false) c;

ALTER TABLE items ALTER id TYPE uuid USING md5(id::text)::uuid,
                  ALTER weight TYPE float8 USING weight / 7::float8;
SELECT name, c.* FROM specimens, compare(kind, item, query, predicate, as_text => false) c
WHERE name IN ('multirange', 'point');

-- Items and skipped rows add up, also in a merge of merges and of one part twice.
CREATE TABLE parts AS
SELECT n % 7 AS part, geomq_build_using('interval_tree', id, r) AS ix FROM items GROUP BY 1;
SELECT count(r) AS items, count(*) - count(r) AS skipped FROM items;
SELECT structure, items, skipped FROM geomq_info((
    SELECT geomq_merge(ix) FROM (SELECT geomq_merge(ix) FROM parts GROUP BY part % 2) halves (ix)));
SELECT items, skipped FROM geomq_info((SELECT geomq_merge(ix) FROM parts, generate_series(1, 2)));

-- Parts of different structures.
SELECT ids(geomq_merge(ix), 2) FROM (
    SELECT geomq_build_using(structure, id, int4range(1, 5))
    FROM unnest(holders('intervals')) WITH ORDINALITY s (structure, id) GROUP BY structure) t (ix);

-- No parts give an empty index.
SELECT geomq_count(ix, 1), geomq_verify(ix), items
FROM (SELECT geomq_merge(ix) FROM parts WHERE false) merged (ix), geomq_info(ix);

-- As a window function, each frame has the parts so far.
SELECT part, (geomq_info(geomq_merge(ix) OVER (ORDER BY part))).items,
       (SELECT count(r) FROM items WHERE n % 7 <= part) AS plain
FROM parts;
\i sql/lib/teardown.sql
