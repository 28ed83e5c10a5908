-- Points, boxes, segments and paths against an exact oracle, on grids so small
-- that touching and collinear cases are the rule.
\i sql/lib/setup.sql
\i sql/lib/compare.sql
\i sql/lib/plane.sql

-- "ends" is a select list of ax, ay, bx and by, and may use n, and x and y on the grid.
CREATE FUNCTION load_plane(grid int, item_count int, ends text) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    DROP TABLE IF EXISTS items;
    CREATE TEMPORARY TABLE items (n int, id bigint, weight int,
                                  ax bigint, ay bigint, bx bigint, by bigint, a point, b point);
    EXECUTE format('INSERT INTO items SELECT n, draw_id(), draw_weight(), %s
                    FROM (SELECT n, draw($1), draw($1) FROM generate_series(1, $2) n) t (n, x, y)',
                   ends) USING grid, item_count;
    UPDATE items SET ax = NULL WHERE n % 47 = 0;
    UPDATE items SET a = point(coordinate(ax), coordinate(ay)),
                     b = point(coordinate(bx), coordinate(by));
    PERFORM load_windows(grid, 32);
END $$;

CREATE TABLE shapes (kind, item, predicate) AS
WITH oracle (boxes, segments) AS (VALUES (
    'i.a IS NOT NULL AND related(least(ax, bx), greatest(ax, bx), x1, x2, relation)
                     AND related(least(ay, by), greatest(ay, by), y1, y2, relation)',
    'i.a IS NOT NULL AND segment_related(ax, ay, bx, by, x1, y1, x2, y2, relation)'))
SELECT shape.* FROM oracle, LATERAL (VALUES
    ('points', 'i.a', boxes), ('boxes', 'box(i.a, i.b)', boxes),
    ('straight segments', 'lseg(i.a, i.b)', segments), ('segments', 'lseg(i.a, i.b)', segments)
) shape;

CREATE FUNCTION compare_plane(shape text, grid int, item_count int, ends text,
    OUT overlapping bigint, OUT containing bigint, OUT within bigint, OUT comparisons bigint,
    OUT mismatches bigint)
LANGUAGE sql AS $$
    SELECT load_plane(grid, item_count, ends);
    SELECT c.* FROM shapes, compare(kind, item, 'q.box', predicate) c WHERE kind = shape;
$$;

SELECT name, c.* FROM (VALUES
    ('few places', 6, 600, 'x, y, x, y'),
    ('scattered', 70, 5000, 'x, y, x, y'),
    ('one column', 40, 900, '7, y, 7, y'),
    ('one diagonal', 200, 900, 'x, x, x, x'),
    ('some at infinity', 8, 400, $$CASE n % 9 WHEN 0 THEN 1000000 WHEN 1 THEN -1000000 ELSE x END, y,
                                   CASE n % 9 WHEN 0 THEN 1000000 WHEN 1 THEN -1000000 ELSE x END, y$$)
) t (name, grid, items, ends), compare_plane('points', grid, items, ends) c;

SELECT name, c.* FROM (VALUES
    ('few places', 6, 600, 'x, y, draw(6), draw(6)'),
    ('small', 60, 4000, 'x, y, x + draw(5), y + draw(5)'),
    ('any size', 100, 1500, 'x, y, draw(100), draw(100)'),
    ('nested', 60, 600, '30 - x / 2, 30 - x / 2, 30 + x / 2, 30 + x / 2'),
    ('some infinite', 12, 600, 'one_of(ARRAY[x, x, -1000000]), y, x, one_of(ARRAY[y, y + 1, 1000000])')
) t (name, grid, items, ends), compare_plane('boxes', grid, items, ends) c;

SELECT name, c.* FROM (VALUES
    ('few places', 6, 600, 'x, y, x + n % 2 * (draw(7) - 3), y + (1 - n % 2) * (draw(7) - 3)'),
    ('a board', 60, 4000, 'x, y, x + n % 2 * (draw(41) - 20), y + (1 - n % 2) * (draw(41) - 20)'),
    ('horizontal', 30, 900, 'x, y, draw(30), y'),
    ('vertical', 30, 900, 'x, y, x, draw(30)')
) t (name, grid, items, ends), compare_plane('straight segments', grid, items, ends) c;

SELECT name, c.* FROM (VALUES
    ('few places', 5, 600, 'x, y, draw(5), draw(5)'),
    ('short', 40, 4000, 'x, y, x + draw(7) - 3, y + draw(7) - 3'),
    ('long and crossing', 30, 2000, 'x, y, draw(30), draw(30)'),
    ('a mesh', 30, 3000, 'x, y, x + least(n % 3, 1), y + 1 - n % 3 % 2'),
    ('parallel', 300, 2000, 'x, y, x + n % 150, y + n % 150'),
    ('stacked', 400, 1000, '0, n / 2 - 50, 400, n / 3'),
    ('a fan', 20, 700, '10, 10, x, y'),
    ('through one point', 20, 700, 'x, y, 20 - x, 20 - y'),
    ('on one line', 12, 500, 'x, 12 - x, y, 12 - y')
) t (name, grid, items, ends), compare_plane('segments', grid, items, ends) c;

-- The same queries as points and as segments, which may run either way.
CREATE FUNCTION compare_query_shapes(shape text, ends text)
RETURNS TABLE (query text, overlapping bigint, containing bigint, within bigint,
               comparisons bigint, mismatches bigint)
LANGUAGE plpgsql AS $$
BEGIN
    PERFORM load_plane(7, 500, ends);
    DELETE FROM queries WHERE x1 < x2 AND y1 < y2;
    RETURN QUERY SELECT 'lseg', c.* FROM shapes, compare(kind, item,
        'lseg(q.box[q.n / 4 % 2], q.box[1 - q.n / 4 % 2])', predicate) c WHERE kind = shape;
    UPDATE queries SET x2 = x1, y2 = y1;
    RETURN QUERY SELECT 'point', c.* FROM shapes,
        compare(kind, item, 'point(q.x1, q.y1)', predicate, stab => true) c WHERE kind = shape;
END $$;

SELECT shape, c.* FROM (VALUES
    ('points', 'x, y, x, y'), ('boxes', 'x, y, draw(7), draw(7)'),
    ('straight segments', 'x, y, x + n % 2 * draw(4), y - (1 - n % 2) * draw(4)'),
    ('segments', 'x, y, draw(7), draw(7)')
) t (shape, ends), compare_query_shapes(shape, ends) c;

-- A path is its line.  A closed one has a last segment, but no inside.
DROP TABLE items;
CREATE TABLE items AS
SELECT n, draw_id() AS id, draw_weight() AS weight, sloped, straight,
       sloped || ARRAY[[sloped[steps][3], sloped[steps][4], sloped[1][1], sloped[1][2]]] AS ring,
       ARRAY[[sloped[1][1], sloped[1][2], sloped[1][1], sloped[1][2]]] AS dot,
       ('[' || walk_text(sloped, '(%s,%s)') || ']')::path AS sloped_path,
       ('[' || walk_text(straight, '(%s,%s)') || ']')::path AS straight_path
FROM (SELECT n, 1 + n % 6, draw_walk(7, 1 + n % 6, false), draw_walk(7, 1 + n % 8, true)
      FROM generate_series(1, 240) n) walks (n, steps, sloped, straight);
SELECT load_windows(7, 40);
SELECT pieces, c.* FROM (VALUES
    ('segments', 'sloped', 'i.sloped_path'), ('segments', 'ring', 'pclose(i.sloped_path)'),
    ('straight segments', 'straight', 'i.straight_path'),
    ('straight segments', 'dot', $$format('[(%s,%s)]', i.dot[1][1], i.dot[1][2])::path$$)
) t (kind, pieces, item),
compare(kind, item, 'q.box', format('line_related(i.%s, x1, y1, x2, y2, relation)', pieces)) c;
\i sql/lib/teardown.sql
