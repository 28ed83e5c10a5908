-- Sums, extremes and ranks of every kind of weight, against plain SQL.
\i sql/lib/setup.sql
\i sql/lib/compare.sql
\i sql/lib/keys.sql

SELECT load_keys('items', 'integer', 600, 150), load_keys('queries', 'integer', 12, 150);
ALTER TABLE items ADD x int, ADD y int;
UPDATE items SET x = draw(130) - 20, y = draw(30);

-- One item for each way in which 'auto' adds weights up.
CREATE TABLE cases (kind, item, query, predicate) AS VALUES
    ('values', 'i.v', 'q.r', 'related(i.v_set, q.r, relation)'),
    ('intervals', 'i.r', 'q.r', 'related(i.r, q.r, relation)'),
    ('two columns', 'i.lo, i.hi', 'q.v', 'related(i.pair_set, q.v_set, relation)'),
    ('points', 'point(i.x, i.y)', 'box(point(q.lo, 4), point(q.hi, 22))',
     'related(i.x, i.x, q.lo, q.hi, relation) AND related(i.y, i.y, 4, 22, relation)'),
    ('boxes', 'box(point(i.x, i.y), point(i.x + 25, i.y + 12))', 'point(q.v, 17)',
     'related(i.x, i.x + 25, q.v, q.v, relation) AND related(i.y, i.y + 12, 17, 17, relation)');

CREATE FUNCTION compare_weights(type text, weight text,
    OUT overlapping numeric, OUT comparisons numeric, OUT mismatches numeric)
LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('ALTER TABLE items ALTER weight TYPE %1$s USING or_null(%2$s)::%1$s',
                   type, weight);
    SELECT sum(c.overlapping), sum(c.comparisons), sum(c.mismatches)
    INTO overlapping, comparisons, mismatches
    FROM cases, compare(kind, item, query, predicate, as_text => false) c;
END $$;

-- An ordinary weight, but one time in sixty one of these.
CREATE FUNCTION rarely(specials text[]) RETURNS text LANGUAGE sql AS $$
    SELECT CASE draw(60) WHEN 0 THEN one_of(specials) ELSE ((draw(2000) - 900) * 0.01)::text END
$$;

SELECT name, type, c.* FROM (VALUES
    ('all NULL', 'integer', 'NULL::int'),
    ('all tied', 'smallint', '-32768'),
    ('all zero', 'quantity', '0'),
    ('all distinct', 'integer', 'n * 7919 % 1009 - 500'),
    ('sums past 2^63', 'bigint', 'one_of(ARRAY[9223372036854775807, 9223372036854775806,
                                               -9223372036854775808, 1])'),
    ('cents', 'price', '(draw(200000) - 50000) * 0.01'),
    ('sums past 2^127', 'numeric', '(draw(100) - 20) * 1e36 + draw(3)'),
    ('any scale', 'numeric', $$rarely('{1e300,-1e300,1e-300,1.000,0.1000000000000000000001}')$$),
    ('not finite', 'numeric', $$rarely('{NaN,Infinity,-Infinity,Infinity}')$$),
    ('fractions', 'float8', 'draw(1000000) / 7::float8'),
    ('any scale', 'float8', $$rarely('{1e18,-1e18,1.7976931348623157e308,5e-324,-0}')$$),
    ('not finite', 'float8', $$rarely('{NaN,Infinity,-Infinity,-Infinity}')$$),
    ('any', 'real', $$rarely('{NaN,Infinity,3.4028235e38,1e-45}')$$)
) t (name, type, weight), compare_weights(type, weight) c;

-- Whatever lies outside the window, a float sum is within 1e-12 of PostgreSQL's own.
ALTER TABLE items ALTER weight TYPE float8
    USING CASE WHEN x % 40 = 0 THEN 1e25 ELSE (draw(1000) - 500) / 3e7::float8 END;
SELECT count(*) AS comparisons,
       count(*) FILTER (WHERE (abs(geomq - plain) <= 1e-12 * magnitude) IS NOT TRUE) AS mismatches
FROM (SELECT geomq_build_weighted(id, x, weight) AS ix FROM items) built,
     generate_series(-20, 100) start, int4range(start, start + 9) span,
     geomq_sum(ix, span) geomq,
     LATERAL (SELECT sum(weight), sum(abs(weight)) FROM items WHERE span @> x) s (plain, magnitude);

-- Answers show as many decimal places as SQL's.
SELECT geomq_sum(ix, 1), sum, geomq_min(ix, 1), min, geomq_max(ix, 1), max
FROM (SELECT geomq_build_weighted(1, 1, w), sum(w), min(w), max(w)
      FROM unnest('{1.50,2.50,10.00}'::price[]) w) t (ix);

-- k may pass the number of matches by any amount.
SELECT t.* FROM (SELECT geomq_build_weighted(n, 1, nullif(n % 3, 0)) FROM generate_series(1, 5) n)
    built (ix), geomq_top(ix, 1, 2147483647) t;
\i sql/lib/teardown.sql
