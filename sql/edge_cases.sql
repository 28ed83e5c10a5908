-- Inputs that broke other systems.  Sizes and orders of input are in sizes.sql.
\i sql/lib/setup.sql

-- One index for each structure that holds the items, whose ids count from 1.
-- Under SELECT DISTINCT, one row means that all structures agree.
CREATE FUNCTION given(kind text, items anyarray) RETURNS SETOF bytea LANGUAGE sql AS $$
    SELECT geomq_build_using(structure, id, item)
    FROM unnest(holders(kind)) structure, unnest(items) WITH ORDINALITY i (item, id)
    GROUP BY structure
$$;

CREATE FUNCTION given(kind text, items anyarray, weights anycompatiblearray) RETURNS SETOF bytea
LANGUAGE sql AS $$
    SELECT geomq_build_using(structure, id, item, weight)
    FROM unnest(holders(kind)) structure, unnest(items, weights) WITH ORDINALITY i (item, weight, id)
    GROUP BY structure
$$;

-- Open and closed ends: the second and the fourth.
SELECT DISTINCT ARRAY(SELECT geomq_stab(ix, 5) ORDER BY 1)
FROM given('intervals', ARRAY['[1,5)', '[1,5]', '(5,9)', '[5,9)']::numrange[]) ix;

-- Only the unbounded range holds 0, and NULL is skipped.
SELECT DISTINCT geomq_count(ix, 0), items, skipped
FROM given('intervals', ARRAY['empty', '(,)', NULL]::int4range[]) ix, geomq_info(ix);

-- An empty range overlaps nothing and is within everything.
SELECT DISTINCT ids(ix, numrange '[0,9]') AS overlapping, ids(ix, numrange '[0,9]', 'within') AS within
FROM given('intervals', ARRAY['[5,5)', '[5,5]']::numrange[]) ix;

-- No bound lies beyond infinity: the first only.
SELECT DISTINCT ids(ix, date 'infinity')
FROM given('intervals', ARRAY['[2020-01-01,)', '[2020-01-01,infinity)']::daterange[]) ix;

-- The least and the greatest bigint.
CREATE TABLE extremes AS SELECT -9223372036854775808 AS least, 9223372036854775807 AS greatest;
SELECT DISTINCT ids(ix, e.least) AS at_least, ids(ix, e.greatest) AS at_greatest,
       ids(ix, int8range(NULL, e.least)) AS below_least
FROM extremes e, given('intervals', ARRAY[int8range(e.least, e.greatest), int8range(e.greatest, NULL),
                                          int8range(NULL, e.least), int8range(e.least, 0, '()')]) ix;
SELECT ids(ix, e.least) AS at_least, ids(ix, e.greatest) AS at_greatest,
       ids(ix, int8range(e.least, e.greatest, '()')) AS between,
       ids(ix, int8range(e.least, NULL), 'within') AS within
FROM extremes e, LATERAL (
    SELECT geomq_build(id, lo, hi)
    FROM (VALUES (1, e.least, e.greatest), (2, e.least, e.least), (3, e.greatest, e.greatest))
         t (id, lo, hi)) built (ix);

-- Keys that one double stands for are distinct; keys that differ only in form are equal.
SELECT DISTINCT ids(ix, 9007199254740992), ids(ix, 9007199254740993)
FROM (SELECT given('values', '{9007199254740992,9007199254740993}'::bigint[]) UNION ALL
      SELECT given('values', '{9007199254740992,9007199254740993}'::numeric[])) built (ix);
SELECT DISTINCT ids(ix, 0.1), ids(ix, 0.1000000000000000000001), ids(ix, 1.000)
FROM given('values', ARRAY[0.1, 0.1000000000000000000001, 1.0, 1.00]) ix;
SELECT DISTINCT ids(ix, float8 '0'), ids(ix, float8 '-0'), ids(ix, float8 '5e-324')
FROM given('values', '{-0.0,0.0,5e-324}'::float8[]) ix;

-- No median splits these.
SELECT DISTINCT geomq_count(ix, 0), geomq_count(ix, 1), cardinality(ids(ix, numrange '[0,1]'))
FROM given('intervals', array_fill(numrange '(,0]', '{51}') || array_fill(numrange '(0,1]', '{51}')) ix;
SELECT DISTINCT geomq_count(ix, 3), cardinality(ids(ix, 3)), geomq_count(ix, 4)
FROM given('intervals', array_fill(int4range '[1,4)', '{40000}')) ix;

-- One interval over everything, among a million short ones.
SELECT min(matches), max(matches), max(steps) < 400 AS few_steps
FROM (SELECT geomq_build(g, CASE g WHEN 0 THEN int4range(0, 2000000) ELSE int4range(g, g + 2) END)
      FROM generate_series(0, 1000000) g) built (ix),
     generate_series(2, 1000000, 9973) t, geomq_explain(ix, t);

-- Many groups of one or two rows make small values, from states that fit in 2 kB each.
SET work_mem = '200MB';
SET hash_mem_multiplier = 1;
SET enable_sort = off;
CREATE VIEW groups AS
SELECT g % 100000 AS key, geomq_build(g, int4range(g, g + 5)) AS ix
FROM generate_series(1, 150000) g GROUP BY 1;
SELECT count(*), sum(geomq_count(ix, int4range '(,)')), max(length(ix)) < 256 AS small FROM groups;
CREATE FUNCTION batches(query text) RETURNS jsonb LANGUAGE plpgsql AS $$
DECLARE
    plan jsonb;
BEGIN
    EXECUTE 'EXPLAIN (ANALYZE, TIMING OFF, FORMAT JSON) ' || query INTO plan;
    RETURN jsonb_path_query_array(plan, 'strict $.**."HashAgg Batches"');
END $$;
SELECT batches('TABLE groups');

-- Only NULL items, and no rows at all.
SELECT DISTINCT geomq_count(ix, 0), items, skipped
FROM given('intervals', '{NULL,NULL}'::int4range[]) ix, geomq_info(ix);
SELECT geomq_count(ix, 0), geomq_any(ix, 0), geomq_first(ix, 0), geomq_verify(ix)
FROM (SELECT geomq_build(1, int4range(1, 2)) WHERE false) built (ix);

-- The longest prefix is the /24, and ::/0 holds no IPv4 address.
SELECT DISTINCT geomq_first(ix, inet '10.1.2.3'), ids(ix, inet '10.1.2.3'), ids(ix, inet '11.0.0.0')
FROM given('intervals', '{10.0.0.0/8,10.1.0.0/16,10.1.2.0/24,::/0}'::cidr[], ARRAY[-8, -16, -24, 0]) ix;

-- Timelines: overlapping, nested, adjacent, and with no end in the span.
SELECT DISTINCT geomq_cover(ix, int4range '[0,20)')
FROM given('intervals', ARRAY['[0,10)', '[5,15)']::int4range[]) ix;
SELECT DISTINCT geomq_count(ix, numrange '[0,10]'), geomq_peak(ix, numrange '[0,10]')
FROM given('intervals', ARRAY['[0,10]', '[1,2]', '[4,5]']::numrange[]) ix;
SELECT DISTINCT geomq_peak(ix, numrange '[1,9)'), p.*
FROM given('intervals', ARRAY['[1,5)', '[5,9)']::numrange[]) ix, geomq_profile(ix, numrange '[1,9)') p;
SELECT DISTINCT geomq_peak(ix, int4range '[40,50)')
FROM given('intervals', ARRAY[int4range '[0,100)']) ix;

-- A difference of running sums would lose the 1; a bigint would not hold three times 2^63 - 1.
SELECT DISTINCT geomq_sum(ix, int4range '[2,2]')
FROM given('values', ARRAY[1, 2], '{1e18,1}'::float8[]) ix;
SELECT DISTINCT geomq_sum(ix, 1), 3::numeric * 9223372036854775807 AS plain
FROM given('values', ARRAY[1, 1, 1], array_fill(9223372036854775807, '{3}')) ix;

-- No match, though the bounding boxes meet, or though doubles would round to one.
SELECT DISTINCT ids(ix, box '(90,0),(100,10)')
FROM given('segments', ARRAY[lseg '(0,0),(100,100)']) ix;
SELECT DISTINCT ids(ix, point(5e15, 5e15 + 1)) AS beside, ids(ix, point(5e15, 5e15)) AS upon
FROM given('segments', ARRAY[lseg '(0,0),(1e16,1e16)']) ix;

-- Through a corner, ending at a corner and along two edges; the last just misses.
SELECT DISTINCT ids(ix, box '(0,0),(4,4)'), geomq_count(ix, box '(0,0),(4,4)')
FROM given('segments', ARRAY['(3,5),(5,3)', '(4,0),(9,-1)', '(-1,4),(9,4)', '(0,1),(0,2)',
                             '(3,5.000000001),(5,3)']::lseg[]) ix;

-- Zero-length, vertical, duplicate, collinear and crossing segments, then 346 that share an end.
SELECT DISTINCT ids(ix, box '(1,1),(3,3)'), ids(ix, point '(2,2)')
FROM given('segments', ARRAY['(2,2),(2,2)', '(2,0),(2,4)', '(0,0),(4,4)', '(0,0),(4,4)',
                             '(1,1),(9,9)', '(0,4),(4,0)']::lseg[]) ix;
SELECT DISTINCT ids(ix, query) = ARRAY(SELECT generate_series(1::bigint, 346)) AS each_once
FROM given('segments', ARRAY(SELECT lseg(point(0, 0), point(9 * cos(g), 9 * sin(g)))
                             FROM generate_series(1, 346) g)) ix,
     unnest(ARRAY['(0,0),(0,0)', '(-1,-1),(1,1)', '(-9,-9),(9,9)']::box[]) query;

-- A NaN in a window is an error, not a scan.
\set VERBOSITY sqlstate
SELECT ids(ix, box '(0,0),(NaN,1)') FROM given('points', ARRAY[point '(0,0)']) ix;
\i sql/lib/teardown.sql
