-- No match is lost at the edge of an implicit tree, whatever the number of items
-- and the order they come in.
\i sql/lib/setup.sql

-- Item n lies at n on the first axis and is a little long, so neighbours overlap.
CREATE TABLE shapes (kind, item, query, predicate) AS VALUES
    ('values', 'n', 'int4range(lo, hi)', 'n >= lo AND n < hi'),
    ('intervals', 'int4range(n, n + 3)', 'int4range(lo, hi)', 'n + 3 > lo AND n < hi'),
    ('points', 'point(n, n % 7)', 'box(point(lo, 0), point(hi, 5))',
     'n >= lo AND n <= hi AND n % 7 <= 5'),
    ('boxes', 'box(point(n, n % 7), point(n + 3, 9))', 'box(point(lo, 0), point(hi, 5))',
     'n + 3 >= lo AND n <= hi AND n % 7 <= 5'),
    ('straight segments', 'lseg(point(n, n % 7), point(n + 3, n % 7))',
     'box(point(lo, 0), point(hi, 5))', 'n + 3 >= lo AND n <= hi AND n % 7 <= 5'),
    ('segments', 'lseg(point(0, n), point(8, n + 8))', 'box(point(3, lo), point(3, hi))',
     'n + 3 >= lo AND n + 3 <= hi');

-- Asks about everything, each end and the middle.
CREATE FUNCTION compare_sizes(shape shapes, sizes int[],
                              OUT matches numeric, OUT comparisons bigint, OUT mismatches bigint)
LANGUAGE plpgsql AS $$
DECLARE
    structure text;
BEGIN
    EXECUTE format($sql$
        CREATE TEMPORARY TABLE expected AS
        SELECT size, lo, hi, plain.*
        FROM unnest($1) size,
             LATERAL (VALUES (0, size + 9), (0, 5), (size, size + 9), (size / 2, size / 2 + 4))
                 q (lo, hi),
             LATERAL (SELECT count(*), sum(n), min(n) FROM generate_series(1, size) n WHERE %s) plain;
        CREATE TEMPORARY TABLE verdicts (equal boolean)$sql$, shape.predicate) USING sizes;
    FOREACH structure IN ARRAY holders(shape.kind) LOOP
        EXECUTE format($sql$
            INSERT INTO verdicts
            WITH built AS MATERIALIZED (
                SELECT size, (SELECT %s FROM (SELECT n, n FROM generate_series(1, size) n) i (n, id))
                FROM unnest($1) size)
            SELECT geomq_verify(ix) AND
                   (count, count, sum, sum, min) IS NOT DISTINCT FROM
                   (geomq_count(ix, query), found, id_sum, geomq_sum(ix, query), geomq_first(ix, query))
            FROM built b (size, ix) JOIN expected USING (size), LATERAL (SELECT %s) q (query),
                 LATERAL (SELECT count(*), sum(id) FROM geomq_window(ix, query) id) w (found, id_sum)
            $sql$, build_call(structure, shape.item, 'n'), shape.query) USING sizes;
    END LOOP;
    matches := sum(count) FROM expected;
    SELECT count(*), count(*) FILTER (WHERE equal IS NOT TRUE) INTO comparisons, mismatches
    FROM verdicts;
    DROP TABLE expected, verdicts;
END $$;

SELECT kind, c.* FROM shapes, compare_sizes(shapes, ARRAY(SELECT generate_series(0, 300))) c;
SELECT kind, c.* FROM shapes, compare_sizes(shapes, ARRAY(
    SELECT (1 << k) + d FROM generate_series(9, 12) k, generate_series(-1, 1) d)) c;

-- Orders that make a naive sort quadratic or a naive tree deep.  The query meets all items.
CREATE TABLE orders (name, place) AS VALUES
    ('sorted', 'g'), ('reversed', '-g'), ('all equal', '7'), ('two sorted runs', 'g % 5000'),
    ('organ pipe', 'abs(g - 5000)');

CREATE FUNCTION count_in_order(structure text, shape shapes, place text) RETURNS bigint
LANGUAGE plpgsql AS $$
DECLARE
    total bigint;
BEGIN
    EXECUTE format($sql$
        SELECT geomq_count(ix, %s) FROM (VALUES (-40000, 40000)) q (lo, hi), (
            SELECT %s FROM (SELECT g, %s FROM generate_series(1, 10000) g) i (id, n)) built (ix)$sql$,
        replace(shape.query, 'point(lo, 0), point(hi, 5)', 'point(lo, lo), point(hi, hi)'),
        build_call(structure, shape.item), place) INTO total;
    RETURN total;
END $$;

SELECT kind, structure, array_agg(count_in_order(structure, shapes, place)) AS counts
FROM shapes, unnest(holders(kind)) structure, orders GROUP BY 1, 2 ORDER BY 1, 2;
\i sql/lib/teardown.sql
