-- geomq_items gives back the rows that went in, and geomq_info describes them.
\i sql/lib/setup.sql
\i sql/lib/specimens.sql

-- Both sides are compared as "form", an expression over the item x that has an exact equality.
CREATE FUNCTION round_trip(kind text, item text, type text, form text DEFAULT 'x',
                           original text DEFAULT NULL, OUT comparisons bigint, OUT mismatches bigint)
LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format($sql$
        WITH indexes AS MATERIALIZED (
            SELECT structure, build(structure, $2, 'weight') AS ix FROM unnest(holders($1)) structure),
        given AS (
            SELECT structure, id::text, %2$s, exact(weight)
            FROM indexes, (SELECT id, (%3$s)::%1$s, weight FROM items i) t (id, x, weight)
            WHERE x IS NOT NULL),
        returned AS (
            SELECT structure, id, %2$s, weight
            FROM (SELECT structure, id, item::%1$s AS x, weight FROM indexes, geomq_items(ix)) t)
        SELECT (SELECT count(*) FROM given), count(*)
        FROM ((TABLE given EXCEPT ALL TABLE returned) UNION ALL
              (TABLE returned EXCEPT ALL TABLE given)) wrong$sql$, type, form, coalesce(original, item))
    INTO comparisons, mismatches USING kind, item;
END $$;

CREATE FUNCTION round_trip_keys(type key_types, OUT comparisons numeric, OUT mismatches numeric)
LANGUAGE sql AS $$
    SELECT load_keys('items', type.key_type, 200, 30);
    SELECT sum(comparisons), sum(mismatches) FROM (VALUES
        ('values', 'v', type.key_type, NULL), ('intervals', 'r', type.range_type, NULL),
        ('intervals', 'm', replace(type.range_type, 'range', 'multirange'), NULL),
        ('two columns', 'lo, hi', type.closed_type, 'pair_set')
    ) f (kind, item, item_type, original), round_trip(kind, item, item_type, 'x', original)
$$;
SELECT key_type, r.* FROM key_types, round_trip_keys(key_types) r;

-- Networks keep their host bits, segments their direction, and paths their closure.
SELECT load_specimens('items', 200);
CREATE TYPE mood AS ENUM ('sad', 'so, "so"');
CREATE TYPE labelled AS (tag text, days daterange, flag boolean, tenant uuid, mood mood);
CREATE TYPE four_axes AS (m nummultirange, x bigint, net inet, v numeric);
SELECT type, r.* FROM (VALUES
    ('intervals', 'net', 'inet', 'x'), ('intervals', 'net::cidr', 'cidr', 'x'),
    ('points', 'point(x / 7::float8, y * -1e300)', 'point', 'x::text'),
    ('boxes', $$box(point(x, '-Infinity'), point(x2 + 0.1, y))$$, 'box', 'x::text'),
    ('segments', 'lseg(point(x, y), point(y2, x2 * 5e-324))', 'lseg', 'x::text'),
    ('segments', $$('[' || walk_text(walk, '(%s,%s)') || ']')::path$$, 'path', 'x::text'),
    ('segments', $$('(' || walk_text(walk, '(%s,%s)') || ')')::path$$, 'path', 'x::text'),
    ('segments', $$format(CASE x % 4 WHEN 0 THEN '[(%s,1)]' WHEN 1 THEN '((%s,1))'
                                     WHEN 2 THEN '[(%s,1),(2,1)]' ELSE '((%s,1),(2,1))' END, y)::path$$,
     'path', 'x::text'),
    ('intervals', $$ROW(tag, days, x > 4, md5(tag)::uuid, (enum_range(NULL::mood))[1 + y % 2])$$,
     'labelled', 'x'),
    ('values and intervals', 'ROW(m, x, net, v)', 'four_axes', 'x')
) t (kind, item, type, form), round_trip(kind, item, type, form) r;

-- Ids and weights of other types.
ALTER TABLE items ALTER id TYPE bigint USING one_of(ARRAY[-9223372036854775808, 9223372036854775807]),
    ALTER weight TYPE numeric USING one_of('{NULL,0,-1.50,1e300,1e-300,NaN,-Infinity}'::numeric[]);
SELECT * FROM round_trip('intervals', 'r', 'numrange');
ALTER TABLE items ALTER id TYPE uuid USING md5(n::text)::uuid,
    ALTER weight TYPE float8 USING or_null(n / 7::float8);
SELECT * FROM round_trip('intervals', 'r', 'numrange');
SELECT * FROM geomq_items((SELECT geomq_build(7, int4range(1, 5, '[]'))));

-- Floats come back whole even where the session would round them.
SET extra_float_digits = -3;
SELECT item::float8 = 1 / 3::float8 AS whole FROM geomq_items((SELECT geomq_build(1, 1 / 3::float8)));
RESET extra_float_digits;

SELECT name, item_type, items, skipped, extent
FROM specimens, geomq_info(build('auto', item, NULL));
SELECT count(*) FILTER (WHERE v IS NULL) AS value, count(*) FILTER (WHERE lo + hi IS NULL) AS pair,
       count(*) FILTER (WHERE r IS NULL) AS range, count(*) FILTER (WHERE m IS NULL) AS multirange
FROM items;

SELECT count(*) AS comparisons,
       count(*) FILTER (WHERE (s IN ('auto', structure) AND weighted = (weight IS NOT NULL) AND
                               bytes = length(ix) AND format_version = 2) IS NOT TRUE) AS mismatches
FROM specimens, unnest(holders(kind)) s, unnest('{NULL,weight}'::text[]) weight,
     build(s, item, weight) ix, geomq_info(ix);

-- The extent is the least range or box around the items.
SELECT (geomq_info(ix)).extent FROM (
    SELECT geomq_build(1, r) FROM unnest('{"(1,5]","[7,9)",empty}'::numrange[]) r UNION ALL
    SELECT geomq_build(1, v) FROM unnest('{3,-2,8}'::float8[]) v UNION ALL
    SELECT geomq_build(1, s) FROM unnest(ARRAY[lseg '(0,9),(4,1)', '(-3,2),(1,2)']) s UNION ALL
    SELECT geomq_build(1, NULL::int)) built (ix);
\i sql/lib/teardown.sql
