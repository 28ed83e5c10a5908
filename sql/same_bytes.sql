-- The same rows in the same order give the same bytes.
\i sql/lib/setup.sql
\i sql/lib/specimens.sql

SELECT load_specimens('items', 300);
CREATE VIEW builds AS
SELECT name, structure, weight, size, build(structure, item, weight, size) AS ix
FROM specimens, unnest(holders(kind)) structure, unnest('{"",weight,weight/7::float8}'::text[]) w,
     nullif(w, '') weight, unnest('{0,5,300}'::int[]) size;
CREATE TABLE first AS TABLE builds;
CREATE VIEW differences AS
SELECT count(*) AS comparisons, count(*) FILTER (WHERE b.ix <> f.ix) AS mismatches
FROM builds b JOIN first f ON (b.name, b.structure, b.size) = (f.name, f.structure, f.size) AND
                              b.weight IS NOT DISTINCT FROM f.weight;

-- Memory now holds what the first builds left in it.
TABLE differences;

-- Settings that change how values print or how much memory there is.
SET datestyle = 'German';
SET timezone = 'Asia/Kathmandu';
SET extra_float_digits = -5;
SET work_mem = '64kB';
SET search_path = public, scratch;
TABLE differences;

-- The default structure, with its name and without.
SELECT geomq_build(id, r) = geomq_build_using('auto', id, r) AS unweighted,
       geomq_build_weighted(id, r, weight) = geomq_build_using('auto', id, r, weight) AS weighted
FROM items;

-- In a window frame, where the value is finished again after each row.
SELECT count(*) AS comparisons,
       count(*) FILTER (WHERE ix <> build('auto', 'm', 'weight', n)) AS mismatches
FROM (SELECT n, geomq_build_weighted(id, m, weight) OVER (ORDER BY n) FROM items WHERE n <= 80)
     frames (n, ix);

-- In groups that are built side by side.
SET enable_sort = off;
SET work_mem = '16MB';
SELECT count(*) AS comparisons, count(*) FILTER (WHERE ix <> alone) AS mismatches
FROM (SELECT tag, geomq_build(id, r) FROM items GROUP BY tag) g (tag, ix),
     LATERAL (SELECT geomq_build(id, r) FROM items WHERE tag = g.tag) a (alone);

-- Keys, labels and weights that were stored compressed or out of line.
CREATE VIEW wide AS
SELECT n AS id, repeat(n::text, 9000) AS tag, numrange(0, repeat('12', 4000)::numeric + n) AS span,
       repeat('34', 4000)::numeric AS weight
FROM generate_series(1, 3) n;
CREATE TABLE toasted AS TABLE wide;
SELECT (SELECT geomq_build_weighted(id, ROW(tag, span), weight) FROM wide) =
       (SELECT geomq_build_weighted(id, ROW(tag, span), weight) FROM toasted) AS same;
\i sql/lib/teardown.sql
