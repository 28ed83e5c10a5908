-- Queries as drivers send them: untyped literals, parameters, text and NULL.
\i sql/lib/setup.sql

CREATE TABLE indexes AS
SELECT geomq_build_weighted(n, int4range(n, n + 3), n) AS spans,
       geomq_build(n, n * 0.5) AS halves,
       geomq_build(n, timestamptz '2026-03-01' + n * interval '1 hour') AS hours,
       geomq_build(n, ('10.0.' || n || '.0/24')::cidr) AS nets,
       geomq_build(n, box(point(n, n), point(n + 1, n + 1))) AS boxes,
       geomq_build(n, ROW('room ' || n % 2, int4range(n, n + 3))) AS rooms,
       geomq_build_weighted(lpad(n::text, 32, '0')::uuid, int4range(n, n + 3), n) AS uuids
FROM generate_series(1, 50) n;

CREATE FUNCTION read_as(ix bytea, query text) RETURNS bigint[] LANGUAGE sql AS $$
    SELECT ARRAY(SELECT geomq_window(ix, query) ORDER BY 1)
$$;

-- Text is read by the rules of the index's own type.
SELECT query, read_as(spans, query) FROM indexes,
    unnest(ARRAY['4', ' +4 ', '[4,6)', ' (3,5] ', '["4","5"]', '(,3)', '[51,)', 'empty', 'EMPTY']) query;
SELECT query, read_as(halves, query) FROM indexes,
    unnest(ARRAY['1.50', '15e-1', '(1,2]', '[24.5,NaN]', 'NaN', '-Infinity']) query;
SELECT query, read_as(nets, query) FROM indexes,
    unnest(ARRAY['10.0.7.1', '10.0.4.0/23', '10.0.7.9/24', '[10.0.2.255,10.0.4.0]', '::1']) query;
SELECT query, read_as(boxes, query) FROM indexes,
    unnest(ARRAY['(2,2)', ' ( 2.5 , 2.5 ) ', '2,2', '(0,0),(2,2)', '((3,3),(0,0))', '0,0,2,2',
                 '[(0,2),(9,2)]', '(-Infinity,-Infinity),(Infinity,1)']) query;
SELECT query, read_as(rooms, query) FROM indexes,
    unnest(ARRAY['(room 1,5)', '("room 0","[4,6)")', '(room 2,5)', '(,5)']) query;

-- A time without a zone is in the session's.
SELECT read_as(hours, '2026-03-01 05:00') FROM indexes;
SET timezone = 'Europe/Berlin';
SELECT read_as(hours, '2026-03-01 05:00'), read_as(hours, '2026-03-01 05:00+00') FROM indexes;
SET timezone = 'UTC';

-- So a call with text is not IMMUTABLE, and a cached plan does not keep its answer.
PREPARE first_hour AS SELECT geomq_first(hours, '2026-03-01 05:00') FROM indexes;
EXECUTE first_hour;
SET timezone = 'Europe/Berlin';
EXECUTE first_hour;
SET timezone = 'UTC';
CREATE INDEX ON indexes (geomq_first(hours, '2026-03-01 05:00'));
CREATE INDEX ON indexes (geomq_first(hours, timestamptz '2026-03-01 05:00'));

-- The same goes for text in a row, and as a timeline's label.
CREATE TYPE typed_query AS (tag uuid, at timestamptz);
CREATE TYPE text_query AS (tag uuid, at varchar);
CREATE DOMAIN note AS text;
CREATE TABLE asks (ix bytea, tag uuid, at timestamptz, said text, noted note, typed typed_query,
                   spoken text_query);
CREATE FUNCTION is_immutable(call text) RETURNS boolean LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('CREATE INDEX ON asks ((%s))', call);
    RETURN true;
EXCEPTION WHEN invalid_object_definition THEN
    RETURN false;
END $$;
SELECT call, is_immutable(call) FROM unnest(ARRAY[
    'geomq_count(ix, ROW(tag, at))', 'geomq_count(ix, ROW(1, 2))', 'geomq_count(ix, typed)',
    'geomq_peak(ix, tstzrange(at, NULL), tag)', 'geomq_peak(ix, tstzrange(at, NULL), ROW(tag, 1))',
    'geomq_count(ix, noted)', 'geomq_count(ix, ROW(tag, said))', 'geomq_count(ix, ROW(tag, noted))',
    $$geomq_count(ix, ROW(tag, '2026-03-01'))$$, $$geomq_count(ix, ROW(1, '2026-03-01'))$$,
    'geomq_count(ix, spoken)',
    'geomq_count(ix, CASE WHEN tag IS NULL THEN ROW(1, said) ELSE ROW(2, said) END)',
    'geomq_peak(ix, int4range(1, 2), said)', $$geomq_cover(ix, int4range(1, 2), '2026-03-01')$$,
    'geomq_peak(ix, int4range(1, 2), ROW(tag, said))']) call;

CREATE TABLE days AS
SELECT geomq_build(n, ROW(timestamptz '2026-03-01' + n * interval '1 hour', int4range(n, n + 1))) AS ix
FROM generate_series(1, 9) n;
PREPARE fifth_hour AS
SELECT geomq_first(ix, ROW('2026-03-01 05:00', '(,)')), geomq_cover(ix, int4range '(,)', '2026-03-01 05:00')
FROM days;
EXECUTE fifth_hour;
SET timezone = 'Europe/Berlin';
EXECUTE fifth_hour;
SET timezone = 'UTC';

-- The text may come from a set-returning function.
SELECT geomq_count(spans, unnest(ARRAY['1', '4', NULL])) FROM indexes;

-- Every function takes an untyped literal, and so does each field of a ROW.
SELECT geomq_count(spans, '4'), geomq_any(spans, '[1,2)', 'within'), geomq_sum(spans, '[4,6)'),
       geomq_min(spans, '4'), geomq_max(spans, '4'), geomq_first(spans, '[4,6)', 'contains'),
       (geomq_explain(spans, '4')).matches, geomq_first_uuid(uuids, '4')
FROM indexes;
SELECT geomq_stab(spans, '1'), geomq_window(spans, '1'), geomq_window_uuid(uuids, '1'),
       geomq_top(spans, '4', 1), geomq_top_uuid(uuids, '4', 1, false)
FROM indexes;
SELECT geomq_count(rooms, ROW('room 1', '5')), geomq_count(rooms, ROW('room 1', 5)),
       geomq_count(rooms, ROW('room 1'::varchar, '[1,9)')), geomq_count(spans, '4'::varchar)
FROM indexes;

SELECT geomq_top(spans, '[4,9)', 2, relation => 'within'), geomq_profile(spans, '[0,2)'),
       geomq_peak(rooms, '(,)', 'room 1'), geomq_cover(spans, '[40,)')
FROM indexes;

-- Parameters without a type, in custom plans and in a generic one.
PREPARE counts AS
SELECT geomq_count(spans, $1, $2) AS spans, geomq_count(boxes, $3) AS boxes FROM indexes;
EXECUTE counts('[4,9)', 'within', '(2,2)');
SET plan_cache_mode = force_generic_plan;
EXECUTE counts('[4,9)', 'within', '(2,2)');
EXECUTE counts('4', 'contains', '(0,0),(3,3)');

-- One call meets indexes of several types, and the same text means something else in each.
SELECT read_as(ix, '(2,4)'), geomq_count(ix, '(2,4)')
FROM indexes, unnest(ARRAY[spans, halves, boxes, spans]) ix;

-- A NULL argument gives NULL or no rows.
SELECT count(*) AS calls, sum(num_nonnulls(
           geomq_count(ix, query, relation), geomq_any(ix, query, relation),
           geomq_sum(ix, query, relation), geomq_min(ix, query, relation),
           geomq_max(ix, query, relation), geomq_first(ix, query, relation),
           (SELECT max(id) FROM geomq_window(ix, query, relation) id),
           (SELECT matches FROM geomq_explain(ix, query, relation)))) AS answers
FROM indexes, LATERAL (VALUES (NULL, 4, 'overlaps'), (spans, NULL, 'overlaps'), (spans, 4, NULL))
     t (ix, query, relation);
SELECT geomq_stab(spans, NULL), geomq_top(spans, 4, NULL), geomq_top(spans, 4, 1, NULL),
       geomq_profile(spans, NULL::int4range), geomq_items(NULL::bytea)
FROM indexes;
SELECT geomq_peak(spans, NULL::int4range), geomq_cover(spans, NULL::int4range),
       geomq_peak(rooms, int4range(1, 9), NULL), geomq_verify(NULL::bytea),
       (geomq_info(NULL::bytea)).items
FROM indexes;

-- A NULL field equals nothing.
SELECT ids(rooms, ROW(NULL::text, 5)), ids(rooms, ROW('room 1'::text, NULL::int)) FROM indexes;

-- An interval's text is read under IntervalStyle, and a time is an interval.  Items keep only their length.
CREATE TABLE lengths AS
SELECT geomq_build(n, length) AS ix
FROM unnest('{-1 day +2 hours,-26 hours,1 day 1 hour,8 hours,1 year}'::interval[])
     WITH ORDINALITY u (length, n);
SELECT item FROM lengths, geomq_items(ix);
SELECT ids(ix, time '08:00') FROM lengths;
CREATE FUNCTION first_in(style text) RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
    built CONSTANT bytea := ix FROM lengths;
BEGIN
    PERFORM set_config('intervalstyle', style, true);
    RETURN geomq_first(built, '-1 2:00:00');
END $$;
SELECT first_in('postgres'), first_in('sql_standard');
\i sql/lib/teardown.sql
