-- Queries of another type than the index's, where PostgreSQL would convert unasked.
\i sql/lib/setup.sql
\i sql/lib/compare.sql
\i sql/lib/keys.sql

-- The oracle casts both sides to "common", as PostgreSQL's operators do.
CREATE FUNCTION compare_values(axis_type text, query_type text, common text)
RETURNS TABLE (item text, overlapping bigint, comparisons bigint, mismatches bigint)
LANGUAGE plpgsql AS $$
BEGIN
    PERFORM load_keys('items', axis_type, 300, 40), load_keys('queries', query_type, 40, 40);
    RETURN QUERY
    SELECT f.item, c.overlapping, c.comparisons, c.mismatches
    FROM (VALUES
        ('values', 'i.v', format('i.v::%1$s = q.v::%1$s', common)),
        ('two columns', 'i.lo, i.hi',
         format('related(i.lo::%1$s, i.hi::%1$s, q.v::%1$s, q.v::%1$s, relation)', common))
    ) f (kind, item, predicate),
    compare(kind, f.item, 'q.v', predicate, stab => true, as_text => false) c;
END $$;

UPDATE key_types SET ordinary = 'k - 20' WHERE key_type = 'bigint';
UPDATE key_types SET awkward = '{-infinity,4714-11-24 BC,294276-12-31,infinity}'
WHERE key_type = 'date';
UPDATE key_types SET awkward = '{-Infinity,-1e30,0.1000000000000000000001,1.000,1e30,Infinity,NaN}'
WHERE key_type = 'numeric';

SELECT axis, query, c.* FROM (VALUES
    ('smallint', 'integer', 'bigint'), ('smallint', 'bigint', 'bigint'),
    ('integer', 'smallint', 'bigint'), ('integer', 'bigint', 'bigint'),
    ('bigint', 'smallint', 'bigint'), ('bigint', 'integer', 'bigint'),
    ('numeric', 'smallint', 'numeric'), ('numeric', 'bigint', 'numeric'),
    ('float8', 'integer', 'float8'), ('float8', 'bigint', 'float8'),
    ('float8', 'numeric', 'float8'), ('float8', 'real', 'float8'),
    ('real', 'integer', 'float8'), ('real', 'numeric', 'float8'),
    ('timestamp', 'date', 'timestamp'), ('price', 'quantity', 'numeric')
) t (axis, query, common), compare_values(axis, query, common) c;

SELECT load_keys('items', 'float8', 300, 40), load_keys('queries', 'numeric', 40, 40);
DELETE FROM queries WHERE lower(r)::float8 = upper(r)::float8 AND lower(r) <> upper(r);
SELECT * FROM compare('intervals', 'i.r', 'q.r',
                      'related(i.r, q.r::text::float8range, relation)');
SELECT * FROM compare('values', 'i.v', 'q.r',
                      'related(i.v_set, q.r::text::float8range, relation)');

SELECT load_keys('items', 'integer', 300, 40), load_keys('queries', 'bigint', 40, 40);
SELECT * FROM compare('intervals', 'i.r', 'q.v', 'related(i.r::text::int8range, q.v_set, relation)',
                      stab => true, as_text => false);
SELECT * FROM compare('intervals', 'i.r', 'q.r', 'related(i.r::text::int8range, q.r, relation)',
                      as_text => false);

SELECT load_keys('items', 'bigint', 300, 40), load_keys('queries', 'integer', 40, 40);
SELECT * FROM compare('intervals', 'i.r', 'q.r', 'related(i.r, q.r::text::int8range, relation)');

SELECT load_keys('items', 'numeric', 300, 40);
SELECT * FROM compare('intervals', 'i.r', 'q.v',
                      $$related(i.r, numrange(q.v, q.v, '[]'), relation)$$, stab => true);

SELECT load_keys('items', 'timestamp', 300, 60), load_keys('queries', 'date', 60, 20);
SELECT * FROM compare('intervals', 'i.r', 'q.v',
                      $$related(i.r, tsrange(q.v, q.v, '[]'), relation)$$, stab => true);

-- A date past the last timestamp has no cast, yet it compares.
SELECT geomq_count(geomq_build(1, lo, hi), date '300000-01-01') AS geomq,
       count(*) FILTER (WHERE date '300000-01-01' BETWEEN lo AND hi) AS plain
FROM (VALUES (timestamp '2020-01-01', timestamp 'infinity'), ('infinity', 'infinity'),
             ('2020-01-01', '294276-12-31')) t (lo, hi);
\i sql/lib/teardown.sql
