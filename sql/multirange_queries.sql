-- Multiranges as queries, against PostgreSQL's operators.
\i sql/lib/setup.sql
\i sql/lib/compare.sql
\i sql/lib/keys.sql

CREATE FUNCTION related(item anymultirange, query anymultirange, relation text) RETURNS boolean
LANGUAGE sql IMMUTABLE AS $$
    SELECT CASE relation WHEN 'overlaps' THEN item && query
                         WHEN 'contains' THEN item @> query ELSE item <@ query END
$$;

-- The queries have up to four members, and many are short, so that items bridge their gaps.
CREATE FUNCTION load(type_name text, item_count int, key_count int) RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
    PERFORM load_keys('items', type_name, item_count, key_count),
            load_keys('queries', type_name, 14, key_count);
    EXECUTE format($sql$
        UPDATE queries SET m = (m + multirange(v_range)) - multirange(r) WHERE n %% 2 = 0;
        ALTER TABLE queries ADD closed %1$s; UPDATE queries SET closed = m::text::%1$s$sql$,
        (SELECT replace(closed_type, 'range', 'multirange') FROM key_types WHERE key_type = type_name));
END $$;

CREATE FUNCTION compare_forms(type_name text, item_count int, key_count int)
RETURNS TABLE (item text, overlapping bigint, containing bigint, within bigint,
               comparisons bigint, mismatches bigint)
LANGUAGE sql AS $$
    SELECT load(type_name, item_count, key_count);
    SELECT item, c.* FROM (VALUES
        ('values', 'i.v', 'q.closed', 'multirange(i.v_set)'),
        ('two columns', 'i.lo, i.hi', 'q.closed', 'multirange(i.pair_set)'),
        ('intervals', 'i.r', 'q.m', 'multirange(i.r)'), ('intervals', 'i.m', 'q.m', 'i.m')
    ) forms (kind, item, query, item_set),
    compare(kind, item, query, format('related(%s, %s, relation)', item_set, query)) c
$$;

UPDATE key_types SET awkward = awkward[:cardinality(awkward) - 1] WHERE key_type = 'integer';
SELECT key_type, c.*
FROM unnest('{integer,numeric,timestamptz}'::text[]) key_type, compare_forms(key_type, 200, 40) c;

-- As fields of a row.
SELECT load('integer', 400, 30);
SELECT item, c.* FROM (VALUES
    ('intervals', 'ROW(i.n % 2 = 0, i.r)', 'ROW(q.n % 2 = 0, q.m)',
     'i.n % 2 = q.n % 2 AND related(multirange(i.r), q.m, relation)'),
    ('value and interval', 'ROW(i.v, i.r)', $$ROW(q.m, int4multirange '{[-9,-5),[0,2),[4,7)}')$$,
     $$related(multirange(i.v_set), q.m, relation) AND
       related(multirange(i.r), int4multirange '{[-9,-5),[0,2),[4,7)}', relation)$$),
    ('boxes', 'ROW(i.m, i.r)', 'ROW(q.m, q.r)',
     'related(i.m, q.m, relation) AND related(i.r, q.r, relation)')
) forms (kind, item, query, predicate), compare(kind, item, query, predicate) c;

-- Text is read as a multirange's input reads it: in any order, and joined where members meet.
CREATE TABLE indexes AS
SELECT geomq_build(n, int4range(n, n + 3)) AS spans, geomq_build(n, n / 2::float8) AS halves,
       geomq_build(n, ROW(n % 2, int4range(n, n + 3))) AS rooms
FROM generate_series(1, 9) n;
SELECT query, ids(spans, query, 'within'), ids(spans, query::int4multirange, 'within') AS typed
FROM indexes, unnest(ARRAY[' { [4,5] , empty,[1,3] } ', '{[1,4),(4,9)}', '{}', '{(,3],[2,4],[8,)}']) query;
SELECT ids(halves, nummultirange '{[1,1.5],(4,)}') FROM indexes;

-- The same constant text under each relation, and more members than the index has items.
SELECT relation, geomq_count(spans, '{[3,3],[5,5]}', relation) FROM indexes, relations;
SELECT geomq_sum(ix, teeth), geomq_count(ix, teeth), geomq_max(ix, teeth)
FROM (SELECT geomq_build_using('interval_tree', n, int4range(0, 5000), n) FROM generate_series(1, 3) n) b (ix),
     (SELECT range_agg(int4range(3 * n, 3 * n + 1)) FROM generate_series(1, 2000) n) q (teeth);

-- A picture outlines each member.
SELECT count(*) FROM indexes, regexp_matches(geomq_svg(spans, '{[1,2),[4,5),[8,)}'), 'class="query"', 'g');

\i sql/lib/refusals.sql
SELECT refused('42804', 'geomq_stab(spans, int4multirange(int4range(1, 2)))',
               $$geomq_nearest(spans, '{[1,2)}', 1)$$, $$geomq_peak(spans, '{[1,2)}')$$,
               $$geomq_peak(rooms, '[1,2)', '{[1,1]}')$$, 'geomq_count(halves, int4multirange())');
SELECT refused('22P02', $$geomq_count(spans, '{[1,2)')$$, $$geomq_count(spans, '{[1,2) [3,4)}')$$,
               $$geomq_count(spans, '{[1,2),}')$$, $$geomq_count(spans, '{} x')$$);
\i sql/lib/teardown.sql
