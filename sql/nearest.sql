-- geomq_nearest against plain SQL in exact arithmetic.
\i sql/lib/setup.sql
\i sql/lib/keys.sql
\i sql/lib/plane.sql

-- A key as an exact number, in the unit of distances.  Every double is a finite decimal.
CREATE FUNCTION place(key float8) RETURNS numeric LANGUAGE sql IMMUTABLE AS $$
    SELECT CASE WHEN power = 2047 THEN key::numeric
                WHEN power >= 1075 THEN whole * 2::numeric ^ (power - 1075)
                ELSE whole * trunc(5::numeric ^ (1075 - greatest(power, 1))) *
                     ('1e' || greatest(power, 1) - 1075)::numeric END
    FROM (SELECT ('x' || encode(float8send(key), 'hex'))::bit(64)::bigint) b (bits),
         LATERAL (SELECT (bits >> 52 & 2047)::int) p (power),
         LATERAL (SELECT (bits & 4503599627370495) +
                         least(power, 1) * 4503599627370496) m (magnitude),
         LATERAL (SELECT CASE WHEN bits < 0 THEN -magnitude ELSE magnitude END) w (whole)
$$;
CREATE FUNCTION place(key numeric) RETURNS numeric LANGUAGE sql IMMUTABLE AS 'SELECT key';
CREATE FUNCTION place(key bigint) RETURNS numeric LANGUAGE sql IMMUTABLE AS 'SELECT key';
CREATE FUNCTION place(key int) RETURNS numeric LANGUAGE sql IMMUTABLE AS 'SELECT key';
CREATE FUNCTION place(key smallint) RETURNS numeric LANGUAGE sql IMMUTABLE AS 'SELECT key';
CREATE FUNCTION place(key time) RETURNS numeric LANGUAGE sql IMMUTABLE AS
    'SELECT extract(epoch FROM key)';
CREATE FUNCTION place(key interval) RETURNS numeric LANGUAGE sql IMMUTABLE AS $$
    SELECT (extract(year FROM key) * 360 + extract(month FROM key) * 30 + extract(day FROM key)) * 86400 +
           extract(hour FROM key) * 3600 + extract(minute FROM key) * 60 + extract(second FROM key)
$$;
CREATE FUNCTION place(key date) RETURNS numeric LANGUAGE sql IMMUTABLE AS $$
    SELECT CASE WHEN isfinite(key) THEN key - '2000-01-01' ELSE key::text::numeric END
$$;
CREATE FUNCTION place(key timestamp) RETURNS numeric LANGUAGE sql IMMUTABLE AS
    'SELECT place(key::date) * 86400 + coalesce(place(key::time), 0)';
CREATE FUNCTION place(key timestamptz) RETURNS numeric LANGUAGE sql STABLE AS
    'SELECT place(key::timestamp)';

-- Compares with a table "distances" of (query, id, distance), which has a row for each item.
-- Its distances are exact, or squares that are in the exact order.
CREATE FUNCTION compare_nearest(kind text, item text, query text, squared boolean,
                                OUT comparisons bigint, OUT rows bigint, OUT mismatches bigint)
LANGUAGE plpgsql AS $$
DECLARE
    one record;
    wrong record;
BEGIN
    SELECT 0, 0, 0 INTO comparisons, rows, mismatches;
    CREATE TEMPORARY TABLE expected AS
    SELECT n, k, coalesce(ids, '{}') AS ids, coalesce(lengths, '{}') AS lengths
    FROM queries, LATERAL (SELECT (ARRAY[1, 2, 5, 10, 1, 3, 40, 5000])[1 + n % 8]) k (k), LATERAL (
        SELECT array_agg(id), array_agg(CASE WHEN squared THEN sqrt(distance) ELSE distance END)
        FROM (SELECT * FROM distances d WHERE d.query = n AND distance IS NOT NULL
              ORDER BY distance, id LIMIT k) nearest) e (ids, lengths);
    FOR one IN SELECT * FROM unnest(holders(kind)) structure LOOP
        FOR wrong IN EXECUTE format($sql$
            SELECT q, e.ids, g.*, g.ids = e.ids AND all_close(g.lengths, e.lengths) AND
                   ARRAY(SELECT id FROM geomq_nearest(ix, %2$s, k, reach)) =
                   ARRAY(SELECT id FROM unnest(g.ids, g.lengths) u (id, length) WHERE length <= reach)
                   AS equal
            FROM (SELECT %1$s AS ix FROM items i) built, queries q JOIN expected e USING (n),
                 LATERAL (SELECT coalesce(array_agg(id), '{}'), coalesce(array_agg(distance), '{}')
                          FROM geomq_nearest(ix, %2$s, k)) g (ids, lengths),
                 LATERAL (SELECT g.lengths[(1 + cardinality(g.ids)) / 2]) r (reach)$sql$,
            build_call(one.structure, item), query)
        LOOP
            comparisons := comparisons + 1;
            rows := rows + cardinality(wrong.ids);
            mismatches := mismatches + (wrong.equal IS NOT TRUE)::int;
            IF wrong.equal IS NOT TRUE AND mismatches < 3 THEN
                RAISE WARNING '% over %: %', one.structure, item, left(wrong::text, 900);
            END IF;
        END LOOP;
    END LOOP;
    DROP TABLE expected, distances;
END $$;

CREATE FUNCTION all_close(rounded float8[], exact numeric[]) RETURNS boolean LANGUAGE sql AS $$
    SELECT coalesce(bool_and(CASE
        WHEN e > 1.7976931348623157e308 THEN r::text = CASE e WHEN 'NaN' THEN 'NaN' ELSE 'Infinity' END
                                             OR r = 1.7976931348623157e308
        ELSE abs(r::text::numeric - e) <= e * 1e-13 + 5e-324 END), true)
    FROM unnest(rounded, exact) pairs (r, e)
$$;

-- On a line.  An open end of integers or dates stands for the next one inside it.
CREATE FUNCTION compare_on_line(kind text, item text, item_set text, query text, query_set text,
    member text DEFAULT 'true', OUT comparisons bigint, OUT rows bigint, OUT mismatches bigint)
LANGUAGE plpgsql AS $$
DECLARE
    step CONSTANT int := (pg_typeof(v)::text IN ('smallint', 'integer', 'bigint', 'date'))::int
        FROM items LIMIT 1;
BEGIN
    EXECUTE format($sql$
        CREATE TEMPORARY TABLE distances AS
        WITH i AS MATERIALIZED (
            SELECT i.*, s, place(lower(s)) AS a, place(upper(s)) AS b FROM items i, unnest(%s) s),
        q AS MATERIALIZED (
            SELECT q.*, s, place(lower(s)) AS a, place(upper(s)) AS b FROM queries q, unnest(%s) s)
        SELECT q.n AS query, i.id, min(CASE
            WHEN i.s && q.s THEN 0
            WHEN i.s << q.s THEN CASE WHEN q.a = i.b THEN 0 ELSE q.a - i.b END +
                                 %s * (2 - lower_inc(q.s)::int - upper_inc(i.s)::int)
            ELSE CASE WHEN i.a = q.b THEN 0 ELSE i.a - q.b END +
                 %3$s * (2 - lower_inc(i.s)::int - upper_inc(q.s)::int) END) AS distance
        FROM q, i WHERE %s GROUP BY q.n, i.n, i.id$sql$, item_set, query_set, step, member);
    SELECT * INTO comparisons, rows, mismatches FROM compare_nearest(kind, item, query, false);
END $$;

CREATE FUNCTION compare_forms(type_name text, item_count int, key_count int)
RETURNS TABLE (item text, comparisons bigint, rows bigint, mismatches bigint)
LANGUAGE plpgsql AS $$
BEGIN
    PERFORM load_keys('items', type_name, item_count, key_count),
            load_keys('queries', type_name, 16, key_count);
    RETURN QUERY SELECT concat(f.item, ' from ', query), c.* FROM (VALUES
        ('intervals', 'r', 'multirange(r)', 'q.r', 'multirange(r)'),
        ('intervals', 'm', 'm', 'q.v', 'multirange(v_range)'),
        ('two columns', 'lo, hi', 'multirange(pair_set)', 'q.v', 'multirange(v_set)'),
        ('values', 'v', 'multirange(v_set)', 'q.pair_set::text', 'multirange(pair_set)')
    ) f (kind, item, item_set, query, query_set),
    compare_on_line(kind, f.item, item_set, query, query_set) c;
END $$;

SELECT key_type, c.* FROM key_types, compare_forms(key_type, 90, 60) c
WHERE key_type NOT IN ('quantity', 'price');
SELECT * FROM compare_forms('integer', 20, 60);
SELECT * FROM compare_forms('timestamp', 1500, 5000);

-- The last field that is no label is measured, and the others select.
SELECT load_keys('items', 'integer', 900, 3000), load_keys('queries', 'integer', 16, 3000);
ALTER TABLE items ADD room int;
ALTER TABLE queries ADD room int;
UPDATE items SET room = n % 5;
UPDATE queries SET room = n % 6;
SELECT item, c.* FROM (VALUES
    ('intervals', 'ROW(room::text, r)', 'multirange(r)', 'ROW(q.room::text, q.v)', 'i.room = q.room'),
    ('intervals', 'ROW(m, room = 1)', 'm', 'ROW(q.v, q.room = 1)', '(i.room = 1) = (q.room = 1)'),
    ('value and interval', 'ROW(room, r)', 'multirange(r)', 'ROW(q.room, q.v)', 'i.room = q.room'),
    ('value and interval', 'ROW(room, m)', 'm', 'ROW(int4range(q.room, q.room + 2), q.v)',
     'i.room - q.room IN (0, 1)'),
    ('points', 'ROW(room, v)', 'multirange(v_set)', 'ROW(q.room, q.v)', 'i.room = q.room'),
    ('value and interval', 'ROW(int4range(room, 5), v)', 'multirange(v_set)', 'ROW(q.room, q.v)',
     'q.room BETWEEN i.room AND 4'),
    ('values and intervals', 'ROW(room, room % 2, r)', 'multirange(r)', 'ROW(q.room, 1, q.v)',
     'i.room = q.room AND i.room % 2 = 1')
) t (kind, item, item_set, query, member),
compare_on_line(kind, item, item_set, query, 'multirange(v_set)', member) c;

-- In the plane.  Squares of whole numbers that differ at all do so within 40 decimal places.
CREATE FUNCTION square_to(p bigint[], x bigint, y bigint) RETURNS numeric LANGUAGE sql IMMUTABLE AS $$
    SELECT CASE WHEN (x - p[1]) * (p[3] - p[1]) + (y - p[2]) * (p[4] - p[2]) <= 0
                THEN (x - p[1]) * (x - p[1]) + (y - p[2]) * (y - p[2])
                WHEN (x - p[3]) * (p[3] - p[1]) + (y - p[4]) * (p[4] - p[2]) >= 0
                THEN (x - p[3]) * (x - p[3]) + (y - p[4]) * (y - p[4])
                ELSE side(p[1], p[2], p[3], p[4], x, y)::numeric(99, 40) ^ 2 /
                     ((p[3] - p[1]) * (p[3] - p[1]) + (p[4] - p[2]) * (p[4] - p[2])) END::numeric(99, 40)
$$;

CREATE FUNCTION compare_in_plane(kind text, item text, square text,
                                 OUT comparisons bigint, OUT rows bigint, OUT mismatches bigint)
LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('CREATE TEMPORARY TABLE distances AS '
                   'SELECT q.n AS query, id, %s AS distance FROM queries q, items', square);
    SELECT * INTO comparisons, rows, mismatches
    FROM compare_nearest(kind, item, 'point(q.x, q.y)', true);
END $$;

-- Half the items crowd into one corner, and some queries lie far outside.
DROP TABLE items, queries;
CREATE TABLE items AS
SELECT n, draw_id() AS id, walk, walk[1][1] AS x1, walk[1][2] AS y1, walk[2][3] AS x2, walk[2][4] AS y2
FROM (SELECT n, draw_walk(CASE n % 2 WHEN 0 THEN 12 ELSE 200 END, 2, false)
      FROM generate_series(1, 700) n) walks (n, walk);
CREATE TABLE queries AS
SELECT n, draw(size) - size / 4 AS x, draw(size) - size / 4 AS y
FROM generate_series(1, 24) n, LATERAL (SELECT (ARRAY[20, 250, 5000])[1 + n % 3]::bigint) s (size);
SELECT kind, c.* FROM (VALUES
    ('points', 'point(x1, y1)', 'square_to(ARRAY[x1, y1, x1, y1], x, y)'),
    ('boxes', 'box(point(x1, y1), point(x2, y2))',
     '(greatest(0, least(x1, x2) - x, x - greatest(x1, x2))::numeric(99, 40) ^ 2 +
       greatest(0, least(y1, y2) - y, y - greatest(y1, y2))::numeric ^ 2)'),
    ('straight segments', 'lseg(point(x1, y1), point(x2, y1))', 'square_to(ARRAY[x1, y1, x2, y1], x, y)'),
    ('segments', 'lseg(point(x1, y1), point(200 - y2, x2))',
     'square_to(ARRAY[x1, y1, 200 - y2, x2], x, y)'),
    ('segments', $$('[' || walk_text(walk, '(%s,%s)') || ']')::path$$,
     'least(square_to(ARRAY[x1, y1, walk[1][3], walk[1][4]], x, y),
            square_to(ARRAY[walk[2][1], walk[2][2], x2, y2], x, y))')
) t (kind, item, square), compare_in_plane(kind, item, square) c;

-- The order is exact where the doubles are equal: 2 is nearer in each.
SELECT ARRAY(SELECT geomq_nearest(ix, query, 2)) FROM (VALUES
    ((SELECT geomq_build(id, v) FROM (VALUES (1, 9007199254740993), (2, -9007199254740992)) t (id, v)), '0'),
    ((SELECT geomq_build(id, v::float8) FROM (VALUES (1, -1e20), (2, 1e20)) t (id, v)), '1'),
    ((SELECT geomq_build(id, v) FROM (VALUES (1, point(1e9, 1)), (2, point(1e9, 0))) t (id, v)), '(0,0)'),
    ((SELECT geomq_build(id, v) FROM (VALUES (1, point('inf', 0)), (2, point(1.7e308, 0))) t (id, v)),
     '(-1.7e308,0)'),
    ((SELECT geomq_build(id, v::lseg) FROM (VALUES (1, '[(5e15,5e15),(5e15,0)]'), (2, '[(0,0),(1e16,1e16)]')) t (id, v)),
     '(5e15,5000000000000001)')
) cases (ix, query);

-- By name, with rows added and removed, and with uuids.
CREATE TABLE stops (id uuid PRIMARY KEY, place point, served int4range);
INSERT INTO stops SELECT md5(n::text)::uuid, point(x1, y1), int4range(n * 3, n * 3 + 5) FROM items;
SELECT geomq_create_index('places', 'stops', 'place'), geomq_create_index('hours', 'stops', 'served');
DELETE FROM stops WHERE place[0] < 6 OR lower(served) BETWEEN 10 AND 100;
UPDATE stops SET place = place + point(1, 1), served = int4range(0, 7) WHERE place[1] = 4;
SELECT count(*) AS comparisons,
       count(*) FILTER (WHERE ARRAY(SELECT id FROM geomq_nearest_uuid('places', point(x, y), n)) <>
           ARRAY(SELECT id FROM stops ORDER BY (place[0] - x) ^ 2 + (place[1] - y) ^ 2, id LIMIT n)) +
       count(*) FILTER (WHERE ARRAY(SELECT id FROM geomq_nearest_uuid('hours', x, n, 60)) <>
           ARRAY(SELECT id FROM stops, greatest(0, lower(served) - x, x - upper(served) + 1) gap
                 WHERE gap <= 60 ORDER BY gap, id LIMIT n)) AS mismatches
FROM queries;

\i sql/lib/refusals.sql
CREATE TABLE indexes AS
SELECT geomq_build(1, int4range(1, 5)) AS spans, geomq_build(1, point(0, 0)) AS points,
       geomq_build(1, inet '10.0.0.0/8') AS networks, geomq_build(1, ROW('a'::text)) AS labels,
       geomq_build(1, NULL) AS nothing;
SELECT geomq_nearest(spans, 7, 1), geomq_nearest(spans, 7, 0), geomq_nearest(spans, 7, 1, 2.9),
       geomq_nearest(spans, 7, 1, -1), geomq_nearest(spans, 'empty', 1), geomq_nearest(nothing, 7, 1)
FROM indexes;
SELECT refused('42804', 'geomq_nearest(networks, inet ''10.0.0.1'', 1)',
               'geomq_nearest(labels, ROW(''a''), 1)', 'geomq_nearest(points, box ''0,0,1,1'', 1)',
               'geomq_nearest_uuid(spans, 7, 1)');
SELECT refused('22023', 'geomq_nearest(spans, 7, -1)', 'geomq_nearest(points, point ''NaN,0'', 1)');
\i sql/lib/teardown.sql
