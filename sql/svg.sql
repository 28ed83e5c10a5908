-- Pictures show what the index holds and what the query matches.
\i sql/lib/setup.sql

-- Each row is one path in the group of its colour.
CREATE FUNCTION layer(picture text, class text) RETURNS text LANGUAGE sql AS $$
    SELECT split_part(split_part(picture, format('<g class="%s"', class), 2), '</g>', 1)
$$;
CREATE FUNCTION drawn(picture text, class text) RETURNS bigint LANGUAGE sql AS $$
    SELECT count(*) FROM regexp_matches(layer(picture, class), '<path ', 'g')
$$;
CREATE FUNCTION words(picture text) RETURNS text[] LANGUAGE sql AS $$
    SELECT array_agg(m[1]) FROM regexp_matches(picture, '<text [^>]*>([^<]*)</text>', 'g') m
$$;

-- In full: [0,10] is at the left, (20,40) is at the right, and the query touches only the first.
\pset format unaligned
\pset tuples_only on
SELECT geomq_svg(geomq_build(id, r), '[10,20]')
FROM (VALUES (1, '[0,10]'::numrange), (2, '(20,40)')) t (id, r);
SELECT geomq_svg(geomq_build(id, s), box '(6,0),(10,3)')
FROM (VALUES (1, lseg '(0,0),(10,10)'), (2, '(0,10),(10,0)')) t (id, s);
\pset format aligned
\pset tuples_only off

-- Ids repeat, so a match must be told by its row.
CREATE TABLE items AS
SELECT n % 7 AS id, x, y, int4range(x, x + 1 + draw(90)) AS r, point(x, y) AS p, 'room ' || n % 3 AS room
FROM (SELECT n, draw(1000) AS x, draw(1000) AS y FROM generate_series(1, 400) n) s;

CREATE FUNCTION check_picture(item text, query text, predicate text,
                              OUT matches bigint, OUT as_plain_sql boolean) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format($sql$
        SELECT hits, (drawn(picture, 'matches'), drawn(picture, 'items')) = (hits, 400 - hits) AND
                     words(picture) @> ARRAY[hits || ' matches', 400 - hits || ' other items']
        FROM (SELECT geomq_svg(geomq_build(id, %s), %s), count(*) FILTER (WHERE %s) FROM items)
            s (picture, hits)$sql$, item, query, predicate) INTO matches, as_plain_sql;
END $$;
SELECT item, c.* FROM (VALUES
    ('x', $$'[200,300)'$$, 'x >= 200 AND x < 300'),
    ('r', '500', 'r @> 500'),
    ('r', $$'[100,400)', 'within'$$, 'r <@ int4range(100, 400)'),
    ('int4multirange(r, int4range(y, y + 9))', '500', 'r @> 500 OR int4range(y, y + 9) @> 500'),
    ('ROW(room, r)', $$ROW('room 1', '[0,500)')$$, $$room = 'room 1' AND x < 500$$),
    ('ROW(y, r)', $$ROW('[0,500)', 500)$$, 'y < 500 AND r @> 500'),
    ('p', $$box '(-Infinity,0),(300,300)'$$, 'x <= 300 AND y <= 300'),
    ('box(p, p + point(200, 200))', 'point(500, 500)',
     'x BETWEEN 300 AND 500 AND y BETWEEN 300 AND 500'),
    ('lseg(p, p + point(50, 50))', $$lseg '(500,-1),(500,2000)'$$, 'x BETWEEN 450 AND 500'),
    ($$format('[%s,%s,%s]', p, p + point(9, 0), p + point(9, 9))::path$$, $$box '(0,0),(2000,99)'$$,
     'y <= 99')
) t (item, query, predicate), check_picture(item, query, predicate) c;

-- Past the limit a picture is thinned, and says so.
SELECT (words(picture))[2:4], drawn(picture, 'matches') AS matches, drawn(picture, 'items') AS items
FROM (SELECT geomq_svg(geomq_build(n, int4range(n, n + 5)), '[1,31)') FROM generate_series(1, 5000) n
      UNION ALL
      SELECT geomq_svg(geomq_build(n, point(n % 200, n / 200)), box '(0,0),(9,9)')
      FROM generate_series(0, 59999) n) s (picture);

-- Users' text is escaped.
SELECT words(geomq_svg(geomq_build(1, ROW(label, 5))))
FROM unnest(ARRAY['</text><script>', 'a & "b"', E'bell\007', 'Łódź', repeat('long ', 99)]) label
GROUP BY label ORDER BY label;

-- No key, however extreme, puts anything outside the picture.
SELECT name, drawn(picture, 'items') AS items,
       (SELECT bool_and(m[1]::float8 BETWEEN 0 AND 900)
        FROM regexp_matches(layer(picture, 'items'), '(?:"M|[ MLHV])([-0-9][0-9.]*|NaN|Inf)', 'g') m) AS inside
FROM (
    SELECT 'floats', geomq_svg(geomq_build(1, v))
    FROM unnest('{-Infinity,-1.7e308,5e-324,1.7e308,Infinity,NaN}'::float8[]) v
    UNION ALL SELECT 'numerics', geomq_svg(geomq_build(1, v)) FROM unnest('{-1e999,0,1e999}'::numeric[]) v
    UNION ALL SELECT 'no bounds', geomq_svg(geomq_build(1, v))
    FROM unnest(ARRAY['(,)', 'empty', '[2020-01-01,infinity)']::daterange[]) v
    UNION ALL SELECT 'networks', geomq_svg(geomq_build(1, v))
    FROM unnest('{10.0.0.0/8,::/0,10.1.2.3}'::inet[]) v
    UNION ALL SELECT 'one point', geomq_svg(geomq_build(1, point(3, 3)))
    UNION ALL SELECT 'huge boxes', geomq_svg(geomq_build(1, v))
    FROM (VALUES (box '(-1e308,0),(1e308,1)'), ('(0,-Infinity),(1,1)')) b (v)
) s (name, picture);

-- With nothing to place, only the legend is left.
SELECT words(geomq_svg(geomq_build(id, r), 5)) FROM items WHERE false;
SELECT words(geomq_svg(geomq_build(id, ROW(room)), ROW('room 1'))) FROM items;
SELECT geomq_svg(NULL::bytea) AS no_index, geomq_svg(geomq_build(1, 5), NULL::int) AS no_query;
\i sql/lib/teardown.sql
