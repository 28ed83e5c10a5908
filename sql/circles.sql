-- Circles as queries, and points and boxes in rows, against whole numbers.
\i sql/lib/setup.sql
\i sql/lib/compare.sql
\i sql/lib/plane.sql

CREATE FUNCTION in_circle(px bigint, py bigint, x bigint, y bigint, r bigint) RETURNS boolean
LANGUAGE sql IMMUTABLE AS 'SELECT (px - x) * (px - x) + (py - y) * (py - y) <= r * r';

CREATE FUNCTION box_in_circle(x1 bigint, y1 bigint, x2 bigint, y2 bigint, x bigint, y bigint, r bigint,
                              relation text) RETURNS boolean LANGUAGE sql IMMUTABLE AS $$
    SELECT CASE relation
        WHEN 'overlaps' THEN in_circle(greatest(x1, least(x, x2)), greatest(y1, least(y, y2)), x, y, r)
        WHEN 'contains' THEN x1 <= x - r AND x + r <= x2 AND y1 <= y - r AND y + r <= y2
        ELSE in_circle(x + greatest(x - x1, x2 - x), y + greatest(y - y1, y2 - y), x, y, r) END
$$;

CREATE FUNCTION segment_in_circle(ax bigint, ay bigint, bx bigint, by bigint, x bigint, y bigint,
                                  r bigint, relation text) RETURNS boolean LANGUAGE sql IMMUTABLE AS $$
    SELECT CASE WHEN relation = 'within' THEN in_circle(ax, ay, x, y, r) AND in_circle(bx, by, x, y, r)
        ELSE (relation = 'overlaps' OR r = 0) AND (
            in_circle(ax, ay, x, y, r) OR in_circle(bx, by, x, y, r) OR
            (x - ax) * (bx - ax) + (y - ay) * (by - ay) > 0 AND
            (x - bx) * (bx - ax) + (y - by) * (by - ay) < 0 AND
            side(ax, ay, bx, by, x, y) ^ 2 <= r * r * ((bx - ax) ^ 2 + (by - ay) ^ 2)) END
$$;

-- On a small grid, many items touch a circle exactly.
CREATE TABLE items AS
SELECT n, draw_id() AS id, draw_weight() AS weight, x AS x1, y AS y1, x + draw(7) AS x2,
       y + draw(7) AS y2, draw(20::bigint) AS x3, draw(30) AS t
FROM (SELECT n, draw(20::bigint), draw(20::bigint) FROM generate_series(1, 400) n) drawn (n, x, y);
CREATE TABLE queries AS
SELECT n, x, y, r, circle(point(x, y), r), box(point(x, y), point(x + r, y + r)), draw(30) AS t
FROM (SELECT n, draw(24::bigint), draw(24::bigint), (ARRAY[0, 1, 2, 5, 10, 13])[1 + n % 6]::bigint
      FROM generate_series(1, 18) n) drawn (n, x, y, r);

SELECT kind, c.* FROM (VALUES
    ('points', 'point(x1, y1)', 'box_in_circle(x1, y1, x1, y1, x, y, r, relation)'),
    ('boxes', 'box(point(x1, y1), point(x2, y2))', 'box_in_circle(x1, y1, x2, y2, x, y, r, relation)'),
    ('segments', 'lseg(point(x1, y2), point(x3, y1))',
     'segment_in_circle(x1, y2, x3, y1, x, y, r, relation)'),
    ('segments', $$format('[%s,%s,%s,%s,%s,%2$s]', x1, y1, x2, y2, x3)::path$$,
     $$segment_in_circle(x1, y1, x2, y2, x, y, r, relation)::int +
       segment_in_circle(x2, y2, x3, y1, x, y, r, relation)::int > (relation = 'within')::int$$)
) forms (kind, item, predicate), compare(kind, item, 'q.circle', predicate) c;

SELECT item, query, c.* FROM (VALUES
    ('points', 'ROW(i.n % 2 = 0, point(x1, y1))', 'ROW(q.n % 3 = 0, q.box)',
     '(i.n % 2 = 0) = (q.n % 3 = 0) AND segment_related(x1, y1, x1, y1, x, y, x + r, y + r, relation)'),
    ('boxes', $$ROW(box(point(x1, y1), point(x2, y2)), 'a')$$, $$ROW(point(x, y), 'a')$$,
     'box_in_circle(x1, y1, x2, y2, x, y, 0, relation)'),
    ('values and intervals', 'ROW(int4range(i.t, i.t + 9), point(x1, y1))',
     'ROW(int4multirange(int4range(q.t, q.t + 10), int4range(q.t - 3, q.t - 1)), q.circle)',
     $$box_in_circle(x1, y1, x1, y1, x, y, r, relation) AND CASE relation
           WHEN 'overlaps' THEN i.t - q.t BETWEEN -11 AND 9
           WHEN 'within' THEN i.t - q.t IN (0, 1) ELSE false END$$),
    ('values and intervals', 'ROW(box(point(x1, y1), point(x2, y2)), i.t / 10)', 'ROW(q.circle, q.t / 10)',
     'box_in_circle(x1, y1, x2, y2, x, y, r, relation) AND i.t / 10 = q.t / 10'),
    ('values', 'ROW(point(x1, y1), point(x3, y2))', 'ROW(q.circle, circle(point(y, x), 2 * r))',
     'box_in_circle(x1, y1, x1, y1, x, y, r, relation) AND box_in_circle(x3, y2, x3, y2, y, x, 2 * r, relation)')
) forms (kind, item, query, predicate), compare(kind, item, query, predicate) c;

-- By name and under writes, the nearest places that are open at a time.
CREATE TABLE shops AS SELECT n AS id, point(x1, y1) AS place, int4range(t, t + 9) AS open FROM items;
ALTER TABLE shops ADD PRIMARY KEY (id);
SELECT geomq_create_index('shops_ix', 'shops', 'ROW(place, open)');
UPDATE shops SET place = place + point(1, 0) WHERE id % 9 = 0;
SELECT count(*) AS comparisons, count(*) FILTER (WHERE
    ARRAY(SELECT id::int FROM geomq_nearest('shops_ix', ROW(point(x, y), t), 7)) <>
    ARRAY(SELECT id FROM shops WHERE open @> t ORDER BY (place[0] - x) ^ 2 + (place[1] - y) ^ 2, id LIMIT 7) OR
    geomq_count('shops_ix', ROW(circle, t)) <>
    (SELECT count(*) FROM shops WHERE open @> t AND (place[0] - x) ^ 2 + (place[1] - y) ^ 2 <= r * r))
    AS mismatches
FROM queries;

-- No tolerance and no rounding: of each two, only the first matches.
SELECT ids((SELECT geomq_build(n, item) FROM unnest(items::box[]) WITH ORDINALITY u (item, n)), query, relation)
FROM (VALUES
    (ARRAY['3,4,3,4', '3,4.000000000000001,3,4.000000000000001'], '<(0,0),5>', 'overlaps'),
    (ARRAY['1e9,0,1e9,0', '1e9,1,1e9,1'], '((0,0),1e9)', 'overlaps'),
    (ARRAY['5e-324,0,5e-324,0', '5e-324,5e-324,5e-324,5e-324'], '0,0,5e-324', 'within'),
    (ARRAY['0,0,0,0', 'inf,0,inf,0'], '<(1.7e308,0),1.7e308>', 'overlaps'),
    (ARRAY['0,0,2,2', '0,0,1,2'], '<(1,1),1e-300>', 'contains')
) cases (items, query, relation);

CREATE TABLE indexes AS
SELECT geomq_build(1, point('inf', 0)) AS points, geomq_build(1, ROW('a', point(1, 2))) AS tagged,
       geomq_build(1, ROW(box '(0,0),(1,2.5)', 7, point(3, 4) IS NULL)) AS mixed;
SELECT geomq_count(points, circle(point(0, 0), 'inf')), geomq_count(mixed, ROW('(,)', 7, false)) FROM indexes;
SELECT item_type, extent, item FROM indexes, unnest(ARRAY[tagged, mixed]) ix, geomq_info(ix), geomq_items(ix);

\i sql/lib/refusals.sql
SELECT refused('22023', $$geomq_count(points, circle(point(0, 0), 'NaN'))$$,
               $$geomq_count(points, circle(point('inf', 0), 1))$$, 'geomq_count(points, circle(point(0, 0), -1))',
               $$geomq_build(42, ROW(1, point('NaN', 0)))$$);
SELECT refused('42804', $$geomq_stab(points, circle '<(0,0),0>')$$, $$geomq_nearest(points, '<(0,0),1>', 1)$$,
               'geomq_count(mixed, ROW(1, 7, false))', $$geomq_count(mixed, ROW('(,)', 7.5, false))$$,
               $$geomq_count(tagged, ROW('a', 1, 2))$$, $$geomq_peak(tagged, '[1,2)', 'a')$$);
SELECT refused('54000', 'geomq_build(1, ROW(1, point(0, 0), point(1, 1)))',
               format('geomq_build(1, ROW(%s point(0, 0)))', repeat('true,', 15)));
\i sql/lib/teardown.sql
