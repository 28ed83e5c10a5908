-- Draws window.svg:  psql -XAtq -f docs/images/window.sql >docs/images/window.svg
-- The items are roads between the junctions of a bent grid, with some left out.
WITH junctions AS (
    SELECT i, j, point(round(10 * i + 9 * sin(j * 0.45) + 2.5 * sin(i * j)),
                       round(10 * j + 9 * sin(i * 0.3) + 2.5 * cos(i * j + i))) AS place
    FROM generate_series(0, 36) i, generate_series(0, 13) j
), roads AS (
    SELECT row_number() OVER (ORDER BY a.i, a.j, b.i, b.j) AS id, lseg(a.place, b.place) AS road
    FROM junctions a
    JOIN junctions b ON (b.i - a.i, b.j - a.j) IN ((1, 0), (0, 1), (1, 1))
    WHERE sin(a.i * 37 + a.j * 101 + b.i * b.j) >
          CASE WHEN b.i > a.i AND b.j > a.j THEN 0.8 ELSE -0.9 END
)
SELECT geomq_svg(geomq_build(id, road), box '(195,42),(275,92)') FROM roads;
