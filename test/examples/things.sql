-- A table with a column of each kind that drivers have a type for, and an index on each.
CREATE EXTENSION geomq;

SELECT setseed(0.5);
CREATE TABLE things AS
SELECT 9007199254740992 + g AS id, md5(g::text)::uuid AS key, 'room ' || g % 3 AS room,
	9007199254740992 + n AS big, int4range(n, n + length) AS seats,
	numrange(n / 4.0, (n + length) / 4.0) AS price, n / 8.0::float8 AS ratio,
	daterange(date '2026-03-01' + n, date '2026-03-01' + n + length) AS nights,
	tstzrange(start, start + length * interval '1 hour') AS during,
	start AT TIME ZONE 'UTC' AS seen, set_masklen(inet '10.0.0.0' + n * 16, 20 + length)::cidr AS net,
	point(n, length) AS place, length AS weight
FROM (SELECT g, (random() * 40)::int AS n, (random() * 9)::int AS length
	FROM generate_series(1, 300) g) draws,
	LATERAL (SELECT timestamptz '2026-03-01' + n * interval '1 hour' AS start) starts;
ALTER TABLE things ADD PRIMARY KEY (id);

SELECT geomq_create_index(item, 'things', item, weight => 'weight')
FROM unnest('{big,seats,price,ratio,nights,during,seen,net,place}'::text[]) item;
SELECT geomq_create_index('stays', 'things', 'ROW(room, nights)');
SELECT geomq_create_index('keys', 'things', 'seats', id => 'key');
