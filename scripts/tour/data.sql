-- The tour's tables, each with the index that plain PostgreSQL does best with.

SET seed = 0.5;

CREATE TABLE calls AS
SELECT id, tstzrange(began, began + interval '1 minute' * (1 + floor(random() * 120))) AS during,
       8 * (1 + floor(random() * 64))::int AS kbps
FROM (SELECT id, timestamptz '2026-01-01' + interval '1 second' * floor(random() * 180 * 86400)
      FROM generate_series(1, 200000) AS id) AS starts (id, began);

CREATE TABLE alarms AS
SELECT n, timestamptz '2026-01-01' + interval '1 second' * floor(random() * 180 * 86400) AS at
FROM generate_series(1, 5000) AS n;

CREATE TABLE places AS
SELECT id, point(floor(random() * 10000), floor(random() * 10000)) AS location,
       floor(100 / (random() + 1e-5))::int AS population
FROM generate_series(1, 200000) AS id;

CREATE TABLE wires AS
SELECT id, lseg(point(0, id), point(100000, 100000 + id)) AS wire
FROM generate_series(1, 100000) AS id;

CREATE INDEX ON calls USING spgist (during) INCLUDE (id, kbps);
CREATE INDEX ON places USING gist (location) INCLUDE (id, population);
CREATE INDEX ON wires USING gist (box(wire[0], wire[1]));
VACUUM ANALYZE;
