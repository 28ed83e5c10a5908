-- Bad input gets a fitting SQLSTATE, the cause and a hint.
\i sql/lib/setup.sql
\i sql/lib/refusals.sql

CREATE TYPE textrange AS RANGE (subtype = text);
CREATE TABLE indexes AS
SELECT geomq_build(n, int4range(n, n + 3)) AS spans,
       geomq_build_weighted(n, int4range(n, n + 3), n) AS weighted,
       geomq_build_weighted(md5(n::text)::uuid, int4range(n, n + 3), n) AS uuids,
       geomq_build(n, timestamptz '2026-03-01') AS moments,
       geomq_build(n, date '2026-03-01') AS days,
       geomq_build(n, inet '10.0.0.0/8') AS nets,
       geomq_build(n, point(n, n)) AS points,
       geomq_build(n, ROW('room'::text, int4range(n, n + 3))) AS rooms,
       geomq_build(n, ROW(int4range(n, n + 3), int4range(n, n + 3))) AS two_spans
FROM generate_series(1, 50) n;

-- Types that make no item, id or weight.
SELECT refused('42804',
    $$geomq_build(1, 'a'::text)$$, $$geomq_build(1, '[1,5)')$$, $$geomq_build(1, timetz '01:00+02')$$,
    'geomq_build(1, ARRAY[1])', $$geomq_build(1, textrange('a', 'b'))$$,
    $$geomq_build(1, circle '(0,0),1')$$, $$geomq_build(1, ROW(1, jsonb '1'))$$,
    $$geomq_build(1, ROW(1, lseg '0,0,1,1'))$$, 'geomq_build(1, ROW(1, ROW(2, 3)))',
    'geomq_build(1, int4range(1, 2), int4range(2, 3))', 'geomq_build(1, point(0, 0), point(1, 1))',
    $$geomq_build('a'::text, 1)$$, 'geomq_build(1.5, 1)',
    $$geomq_build_weighted(1, 1, 'a'::text)$$, 'geomq_build_weighted(1, 1, true)');
SELECT refused('0A000', $$geomq_build(1, polygon '(0,0),(1,1),(1,0)')$$);
SELECT refused('54000', 'geomq_build(1, ROW(1, 2, 3, 4, 5))');

-- Rows that make no item.
SELECT refused('22000',
    'geomq_build(42, 5, 4)', $$geomq_build(md5('')::uuid, 0.2, 0.1)$$,
    $$geomq_build_weighted(42, float8 'NaN', float8 'Infinity', 1)$$,
    $$geomq_build(42, inet '::1', inet '10.0.0.1')$$);
SELECT refused('22004', 'geomq_build(NULL::int, 1)', 'geomq_build(NULL::uuid, 1, 2)');
SELECT refused('22023',
    $$geomq_build(42, point '(NaN,0)')$$, $$geomq_build(42, box '(0,0),(1,NaN)')$$,
    $$geomq_build(42, lseg '(0,0),(NaN,1)')$$, $$geomq_build(42, lseg '(0,0),(Infinity,1)')$$,
    $$geomq_build(42, path '[(0,0),(1,1),(1,-Infinity)]')$$);
SELECT refused('42804',
    '(SELECT geomq_build(n, CASE n WHEN 1 THEN ROW(1, 2) ELSE ROW(1.5) END) FROM generate_series(1, 2) n)');

-- Structures that do not exist, or do not hold the item.
SELECT refused('22023',
    $$geomq_build_using('r_tree', 1, 1)$$, $$geomq_build_using('', 1, 1)$$,
    $$geomq_build_using('interval_tree', 1, point(1, 1))$$,
    $$geomq_build_using('interval_tree', 42, lseg '(0,0),(1,1)')$$,
    $$geomq_build_using('priority_search_tree', 1, box '(0,0),(1,1)')$$,
    $$geomq_build_using('priority_search_tree', 1, ROW(1, 2, 3))$$,
    $$geomq_build_using('range_tree', 1, lseg '(0,0),(1,1)')$$,
    $$(SELECT geomq_build_using(s, 1, 1) FROM unnest(holders('values')) s)$$);

-- Queries of the wrong type.  The hint gives a cast only where SQL would make the same one.
SELECT refused('42804',
    $$geomq_count(moments, date '2026-03-01')$$, $$geomq_count(moments, tsrange '(,)')$$,
    $$geomq_count(days, timestamp '2026-03-01')$$, 'geomq_count(spans, 1.5)',
    'geomq_stab(spans, 1::float8)', 'geomq_window(spans, point(1, 1))', 'geomq_any(nets, 1)',
    'geomq_count(points, 1)', $$geomq_count(points, polygon '(0,0),(1,1)')$$,
    'geomq_count(spans, true)', 'geomq_peak(moments, int4range(1, 2))',
    'geomq_count(geomq_build(1, 1, 5), 5.4)', 'geomq_count(geomq_build(1, 0.1), 0.1::real)',
    'geomq_count(geomq_build(1, 5.5), int4range(1, 5))',
    $$geomq_count(geomq_build(1, localtimestamp), now())$$);

-- Queries of the wrong shape.
SELECT refused('42804',
    'geomq_stab(spans, int4range(1, 5))', $$geomq_stab(points, box '(0,0),(1,1)')$$,
    $$geomq_count(points, lseg '(0,0),(1,1)')$$, 'geomq_count(spans, ROW(1, 2))',
    'geomq_count(rooms, 1)', $$geomq_count(rooms, ROW('room'))$$,
    $$geomq_count(rooms, ROW('room', 1, 2))$$, $$geomq_count(rooms, ROW(1, 1))$$,
    $$geomq_count(rooms, ROW('room', current_date))$$,
    'geomq_peak(points, numrange(1, 2))', 'geomq_cover(two_spans, int4range(1, 2))',
    'geomq_profile(rooms, int4range(1, 2))', $$geomq_peak(spans, int4range(1, 2), 'room')$$);

-- Answers that the index does not have.
SELECT refused('42804',
    'geomq_sum(spans, 1)', 'geomq_min(spans, 1)', 'geomq_max(spans, -1)', 'geomq_top(spans, 1, 1)',
    'geomq_stab(uuids, 1)', 'geomq_window(uuids, -1)', 'geomq_first(uuids, 1)',
    'geomq_top(uuids, 1, 1)', 'geomq_window_uuid(spans, 1)', 'geomq_first_uuid(spans, 1)',
    'geomq_top_uuid(weighted, 1, 1)');

-- Arguments out of range.
SELECT refused('22023',
    $$geomq_count(spans, 1, 'touches')$$, $$geomq_window(spans, 1, '')$$, 'geomq_top(weighted, 1, -1)',
    $$geomq_stab(points, point '(NaN,0)')$$, $$geomq_count(points, box '(0,0),(NaN,1)')$$,
    $$geomq_count(points, '(0,NaN)')$$);
SELECT refused('22003',
    '(SELECT geomq_sum(geomq_build_weighted(n, 1, 9e131071), 1) FROM generate_series(1, 2) n)');

-- Text that is no query.
SELECT refused('22P02',
    $$geomq_count(spans, '[1,5')$$, $$geomq_count(spans, '[1,2,3]')$$, $$geomq_count(spans, '[1,5) x')$$,
    $$geomq_count(rooms, 'room')$$);
SELECT refused('22000', $$geomq_count(spans, '[5,1)')$$);

-- A key that its own type refuses gets that type's error.
\set VERBOSITY sqlstate
SELECT geomq_count(spans, 'one') FROM indexes;
SELECT geomq_count(days, '[2026-02-30,)') FROM indexes;
SELECT geomq_count(nets, '10.0.0.256') FROM indexes;
SELECT geomq_count(points, '(1,2),(3') FROM indexes;
SELECT geomq_count(points, '') FROM indexes;
\set VERBOSITY default

-- Indexes that cannot be merged.
SELECT refused('42804', VARIADIC ARRAY(
    SELECT format('(SELECT geomq_merge(ix) FROM unnest(ARRAY[%s]) ix)', pair)
    FROM unnest(ARRAY['spans, points', 'moments, days', 'spans, weighted', 'weighted, uuids']) pair));

-- Bytes that are no index, a later format, and damage.
SELECT refused('22023',
    $$geomq_count(''::bytea, 1)$$, $$geomq_info('\x00'::bytea)$$,
    $$geomq_verify(convert_to(repeat('not an index', 99), 'UTF8'))$$, $$geomq_merge('\x00'::bytea)$$);
SELECT refused('0A000', 'geomq_count(set_byte(spans, 5, 200), 1)');
SELECT refused('XX001',
    'geomq_count(substr(spans, 1, length(spans) - 1), 1)',
    'geomq_verify(set_bit(spans, 80, 1 - get_bit(spans, 80)))');
\i sql/lib/teardown.sql
