-- Side-of-line tests where double arithmetic rounds, overflows or underflows.
\i sql/lib/setup.sql
\i sql/lib/compare.sql
\i sql/lib/plane.sql

-- Each segment runs along two neighbouring Fibonacci numbers.  The two before
-- lead to a point that misses it by the least that whole numbers can.
CREATE TABLE fibonacci AS
WITH RECURSIVE f (k, a, b) AS (
    SELECT 1, 1::numeric, 1::numeric UNION ALL SELECT k + 1, b, a + b FROM f WHERE k < 72)
SELECT * FROM f;

CREATE TABLE items AS
SELECT n, n AS id, draw_weight() AS weight, ax, ay, ax + 2 * a AS bx, ay + 2 * b * slope AS by,
       a, b, slope
FROM (SELECT n, draw(1000000) - 4e15 * (n % 2), (draw(1000000) - 4e15 * (n % 2)) * slope, slope,
             72 - draw(30)
      FROM (SELECT n, one_of(ARRAY[-1, 1]) FROM generate_series(1, 120) n) s (n, slope)
) starts (n, ax, ay, slope, k) JOIN fibonacci USING (k) ORDER BY n;

-- Points on the line and just off it, alone or as the corner of a window.
CREATE TABLE queries AS
SELECT n, least(x, x + dx) AS x1, least(y, y + dy) AS y1,
       greatest(x, x + dx) AS x2, greatest(y, y + dy) AS y2
FROM (SELECT n, ax + CASE n % 3 WHEN 0 THEN a ELSE b - a END,
             ay + slope * CASE n % 3 WHEN 0 THEN b ELSE a END,
             one_of(ARRAY[0, -1000, 1000]), one_of(ARRAY[0, -1000, 1000])
      FROM items WHERE n <= 45 ORDER BY n) corners (n, x, y, dx, dy);

-- Scaling an axis by a power of two is exact and changes no answer.
CREATE FUNCTION scaled(x numeric, y numeric, x_power int, y_power int) RETURNS point
LANGUAGE sql IMMUTABLE AS $$
    SELECT point(x::float8 * 2::float8 ^ x_power, y::float8 * 2::float8 ^ y_power)
$$;

SELECT x_power, y_power, c.*
FROM (VALUES (0, 0), (-52, -52), (971, 971), (480, 480), (-1074, -1074), (-580, -580),
             (971, -1074)) t (x_power, y_power),
     format('%s, %s', x_power, y_power) powers,
     compare('segments', format('lseg(scaled(ax, ay, %1$s), scaled(bx, by, %1$s))', powers),
             format('box(scaled(x1, y1, %1$s), scaled(x2, y2, %1$s))', powers),
             'segment_related(ax, ay, bx, by, x1, y1, x2, y2, relation)') c;

-- The data is hard: the same formula in doubles gets it wrong.
SELECT count(*) > 0 AS doubles_fail FROM items, queries
WHERE segment_related(ax, ay, bx, by, x1, y1, x2, y2, 'overlaps') <>
      segment_related(ax::float8, ay::float8, bx::float8, by::float8,
                      x1::float8, y1::float8, x2::float8, y2::float8, 'overlaps');

-- All magnitudes within one segment.  Every double is a whole number of 2^-1074.
CREATE TABLE doubles AS
SELECT row_number() OVER (ORDER BY sign * mantissa * 2::float8 ^ power)::int AS rank,
       sign * mantissa * 2::float8 ^ power AS value,
       sign * mantissa * trunc(2::numeric ^ (power + 1074)) AS units
FROM (VALUES (1, -1074), (3, -1074), (1, -1022), (1, 0), (4503599627370497, -52), (3, 500),
             (9007199254740991, 971)) m (mantissa, power), unnest(ARRAY[-1, 1]) sign
UNION ALL SELECT 0, 0, 0;

DROP TABLE items, queries;
CREATE TABLE items AS
SELECT n, n AS id, draw_weight() AS weight, a.units AS ax, b.units AS ay, c.units AS bx,
       d.units AS by, lseg(point(a.value, b.value), point(c.value, d.value)) AS segment
FROM (SELECT n, x, CASE n % 3 WHEN 0 THEN x ELSE draw(15) END,
             y, CASE n % 3 WHEN 0 THEN y ELSE draw(15) END
      FROM (SELECT n, draw(15), draw(15) FROM generate_series(1, 75) n) t (n, x, y)
      ORDER BY n) r (n, ra, rb, rc, rd)
JOIN doubles a ON a.rank = ra JOIN doubles b ON b.rank = rb
JOIN doubles c ON c.rank = rc JOIN doubles d ON d.rank = rd ORDER BY n;
CREATE TABLE queries AS
SELECT row_number() OVER (ORDER BY x.rank, y.rank)::int AS n, x.units AS x, y.units AS y,
       point(x.value, y.value)
FROM doubles x, doubles y WHERE (x.rank + 2 * y.rank) % 3 = 0;

SELECT * FROM compare('segments', 'i.segment', 'q.point',
                      'segment_related(ax, ay, bx, by, x, y, x, y, relation)', stab => true);
\i sql/lib/teardown.sql
