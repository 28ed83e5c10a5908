-- Ids of every type come back whole and in their own order.
\i sql/lib/setup.sql
\i sql/lib/compare.sql
\i sql/lib/keys.sql

CREATE DOMAIN ticket AS uuid;
SELECT load_keys('items', 'integer', 450, 60), load_keys('queries', 'integer', 15, 60);
ALTER TABLE items ADD p point;
UPDATE items SET p = point(draw(60), draw(60));

CREATE FUNCTION compare_ids(id_type text, id text)
RETURNS TABLE (item text, overlapping bigint, comparisons bigint, mismatches bigint)
LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('ALTER TABLE items ALTER id TYPE %1$s USING (%2$s)::%1$s', id_type, id);
    RETURN QUERY
    SELECT f.item, c.overlapping, c.comparisons, c.mismatches
    FROM (VALUES
        ('intervals', 'i.r', 'q.r', 'related(i.r, q.r, relation)'),
        ('intervals', 'i.m', 'q.v', 'related(i.m, q.v_range, relation)'),
        ('two columns', 'i.lo, i.hi', 'q.r', 'related(i.pair_set, q.r, relation)'),
        ('points', 'i.p', 'box(point(q.lo, 10), point(q.hi, 40))',
         'related(i.p[0], i.p[0], q.lo::float8, q.hi::float8, relation) AND
          related(i.p[1], i.p[1], 10::float8, 40::float8, relation)')
    ) f (kind, item, query, predicate), compare(kind, f.item, query, predicate) c;
END $$;

SELECT * FROM compare_ids('smallint', 'draw(65536) - 32768');
SELECT * FROM compare_ids('quantity', 'one_of(ARRAY[-2147483648, 2147483647, n, n])');
SELECT * FROM compare_ids('bigint',
    'one_of(ARRAY[-9223372036854775808, 9223372036854775807, n::bigint << 40, -n])');
SELECT * FROM compare_ids('bigint', '7');
SELECT * FROM compare_ids('uuid', 'md5(draw(400)::text)');
-- These differ only in their second half, on both sides of its top bit.
SELECT * FROM compare_ids('uuid', $$repeat('f', 16) || left(md5(n::text), 16)$$);

SELECT geomq_window_uuid(geomq_build(id::ticket, 5), 5)
FROM (VALUES ('00112233-4455-6677-8899-aabbccddeeff')) t (id);
\i sql/lib/teardown.sql
