-- User-defined range types that change their ranges or restrict their bounds, against plain SQL.
\i sql/lib/setup.sql

CREATE TYPE seats;
CREATE FUNCTION seats_canonical(seats) RETURNS seats
    AS 'int4range_canonical' LANGUAGE internal IMMUTABLE STRICT;
CREATE TYPE seats AS RANGE (subtype = int, canonical = seats_canonical, multirange_type_name = seat_sets);
CREATE TYPE stretch AS RANGE (subtype = int);
CREATE DOMAIN tenths AS numeric(6, 1);
CREATE TYPE prices AS RANGE (subtype = tenths);
CREATE DOMAIN whole_second AS timestamp(0);
CREATE TYPE seconds AS RANGE (subtype = whole_second);

CREATE FUNCTION draw_text(pattern text) RETURNS text LANGUAGE sql AS $$
    SELECT concat(one_of('{[,(}'::text[]), or_null(format(pattern, lo, draw(5))), ',',
                  or_null(format(pattern, lo + draw(5), 5 + draw(5))), one_of('{],)}'::text[]))
    FROM draw(20) lo
$$;

-- "item" makes the item of a range r, and "query" the query of a text q.
CREATE FUNCTION compare_text(type text, pattern text, item text DEFAULT 'r', query text DEFAULT 'q',
    OUT matches bigint, OUT mismatches bigint) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format($sql$
        WITH items AS (SELECT id, draw_text($1)::%1$s AS r FROM generate_series(1, 200) id),
        queries AS (SELECT draw_text($1) AS q FROM generate_series(1, 60))
        SELECT sum(cardinality(plain)), count(*) FILTER (WHERE ids(ix, %3$s, relation) <> plain)
        FROM (SELECT geomq_build(id, %2$s) FROM items) built (ix), queries,
             unnest('{overlaps,contains,within}'::text[]) relation,
             LATERAL (SELECT ARRAY(
                 SELECT id::bigint FROM items
                 WHERE CASE relation WHEN 'overlaps' THEN r && q::%1$s WHEN 'contains' THEN r @> q::%1$s
                                     ELSE r <@ q::%1$s END ORDER BY 1)) p (plain)$sql$,
        type, item, query) INTO matches, mismatches USING pattern;
END $$;

-- Text is read as the items' type reads it, wherever it stands.
SELECT type, item, c.*
FROM (VALUES ('seats', '%s'), ('stretch', '%s'), ('prices', '%s.%s7'),
             ('seconds', '2026-03-01 10:00:%s.%s')) t (type, pattern),
     (VALUES ('r', 'q'), ('multirange(r)', 'q'), ('ROW(true, r)', 'ROW(true, q)'),
             ('ROW(1, r, true)', 'ROW(1, q, true)::text')) f (item, query),
     compare_text(type, pattern, item, query) c;

-- One call reads the same text anew for each type, and a value is the type's [v,v].
CREATE TABLE indexes AS
SELECT geomq_build(1, seats '[3,3]') AS seated, geomq_build(1, stretch '[3,4)') AS stretched;
SELECT geomq_any(ix, '(3,9]'), plain_overlaps, geomq_any(ix, 3, 'within'), plain_within
FROM indexes, LATERAL (VALUES
    (seated, seats '[3,3]' && '(3,9]', seats '[3,3]' <@ '[3,3]'),
    (stretched, stretch '[3,4)' && '(3,9]', stretch '[3,4)' <@ '[3,3]')) t (ix, plain_overlaps, plain_within);

-- Where the name fits several types or none, only text that they read alike is taken.
CREATE TYPE pg_temp.seats AS RANGE (subtype = int);
SELECT geomq_any(seated, '[3,9)') FROM indexes;
SELECT geomq_any(seated, '(3,9]') FROM indexes;
DROP TYPE pg_temp.seats;
ALTER TYPE seats RENAME TO places;
SELECT geomq_any(seated, '[3,9)'), geomq_any(seated, places '(3,9]') FROM indexes;
SELECT geomq_any(seated, '(3,9]') FROM indexes;
ALTER TYPE places RENAME TO seats;

-- A timeline's ranges are values of the span's type: they read back unchanged,
-- and count what plain SQL counts at each value of the domain.
CREATE DOMAIN floor_number AS int CHECK (VALUE BETWEEN 1 AND 12);
CREATE TYPE floors AS RANGE (subtype = floor_number);
CREATE DOMAIN lucky AS int CHECK (VALUE <> 13) CHECK (VALUE > 0);
CREATE TYPE luckies AS RANGE (subtype = lucky);

CREATE FUNCTION compare_timeline(type text, item text, spans text[], domain int[],
    OUT pieces bigint, OUT mismatches bigint) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format($sql$
        WITH items AS (
            SELECT part, id, lo, lo + draw(4) AS hi
            FROM (SELECT id %% 30 AS part, id, draw(22) - 5 AS lo FROM generate_series(1, 180) id) s),
        answers AS (
            SELECT part, span, geomq_cover(ix, span) AS cover, p.*
            FROM (SELECT part, geomq_build(id, %2$s) AS ix FROM items GROUP BY part) built,
                 unnest($1::%1$s[]) span,
                 LATERAL (SELECT array_agg(p.span), array_agg(count) FROM geomq_profile(ix, span) p)
                     p (pieces, counts))
        SELECT sum(cardinality(pieces)), count(*) FILTER (WHERE
            pieces::text::%1$s[] <> pieces OR 'empty' = ANY (pieces) OR
            EXISTS (SELECT FROM unnest(cover) piece WHERE piece::text::%1$s <> piece OR NOT piece <@ span) OR
            EXISTS (
                SELECT FROM unnest($2) v, %1$s(v, v, '[]') here,
                            LATERAL (SELECT count(*) FROM items i
                                     WHERE i.part = a.part AND v BETWEEN lo AND hi) plain (n)
                WHERE here <@ span AND (cover @> here <> (n > 0) OR
                      ARRAY(SELECT c FROM unnest(pieces, counts) u (piece, c) WHERE piece && here) <> ARRAY[n])))
        FROM answers a$sql$, type, item) INTO pieces, mismatches USING spans, domain;
END $$;

SELECT type, item, c.*
FROM (VALUES ('floors', ARRAY(SELECT generate_series(1, 12))),
             ('luckies', array_remove(ARRAY(SELECT generate_series(1, 25)), 13)),
             ('seats', ARRAY(SELECT generate_series(-6, 25)))) t (type, domain),
     unnest(ARRAY['lo, hi', 'int4range(lo, hi + 1)']) item,
     compare_timeline(type, item, '{"(,)","[1,12]","(3,)","(,12]","(2,12)"}', domain) c;
SELECT * FROM compare_timeline('seats', $$stretch(lo, hi, '[]')$$, '{"(,)","[1,12]"}',
                               ARRAY(SELECT generate_series(-6, 25)));

-- A bound that the type would round, or that has no allowed neighbour, is refused.
SELECT geomq_cover(geomq_build(1, 1, 2.5), prices '(,)');
SELECT geomq_cover(geomq_build(1, 1, 2.55), prices '(,)');
SELECT geomq_cover(geomq_build(1, stretch '[1,13]'), luckies '(,)');

-- On a float axis, a numrange's bounds may have more digits than the items that lie on them.
SELECT span, geomq_cover(ix, span) <@ span AS inside, geomq_cover(ix, span) <> '{}' AS covered,
       (SELECT range_agg(p.span) = multirange(s.span) AND sum(count) = plain FROM geomq_profile(ix, s.span) p)
           AS profile
FROM (SELECT geomq_build(1, x), array_agg(x) FROM unnest(ARRAY[1, 2]::float8[]) n, LATERAL (SELECT n / 3) x (x))
         built (ix, xs),
     unnest(ARRAY[numrange(1 / 3.0, 1), numrange(0, 2 / 3.0, '[]'), numrange(1 / 3.0, 2 / 3.0, '()'),
                  numrange(0, 0.333333333333333299, '[]'), numrange(0.66666666666666659, 1),
                  numrange(1 / 3.0, 1 / 3.0 + 1e-25, '[]')]) s (span),
     LATERAL (SELECT count(*) FROM unnest(xs) x
              WHERE CASE WHEN lower_inc(span) THEN x >= lower(span) ELSE x > lower(span) END AND
                    CASE WHEN upper_inc(span) THEN x <= upper(span) ELSE x < upper(span) END) c (plain);
\i sql/lib/teardown.sql
