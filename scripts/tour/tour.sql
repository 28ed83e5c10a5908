-- What scripts/demo shows.

CREATE EXTENSION geomq;
-- The other side of each race is PostgreSQL alone.
SET geomq.enable_join = off;
SET geomq.enable_aggregate = off;
SELECT geomq_load() \gset
\ir race.sql
\echo 'Making 200,000 calls, 200,000 places and 100,000 wires, with GiST and SP-GiST indexes...'
\ir data.sql

SELECT pg_temp.race_unchanged('A range join: the calls under way at any of 100 alarms, with no index to help',
    $$SELECT count(DISTINCT id) FROM alarms JOIN calls ON at >= lower(during) AND at < upper(during)
      WHERE n <= 100$$);

SELECT pg_temp.race_unchanged('A correlated subquery: the most bandwidth in any week after an alarm',
    $$SELECT max((SELECT sum(kbps) FROM calls WHERE during && tstzrange(at, at + '1 week')))
      FROM alarms WHERE n <= 500$$);

\echo
\echo 'A geomq index is a bytea value that an aggregate builds:'
\echo
\set ECHO queries
\timing on
CREATE TABLE indexes AS SELECT
    (SELECT geomq_build_weighted(id, during, kbps) FROM calls) AS calls_ix,
    (SELECT geomq_build_weighted(id, location, population) FROM places) AS places_ix,
    (SELECT geomq_build(id, wire) FROM wires) AS wires_ix;
\timing off
\set ECHO none
ANALYZE indexes;

SELECT pg_temp.race('A range join: pair each of 5,000 alarms with the calls under way',
    $$SELECT count(*) FROM alarms, indexes, geomq_stab(calls_ix, at)$$,
    $$SELECT count(*) FROM alarms JOIN calls ON during @> at$$);

SELECT pg_temp.race('Count the calls of March without visiting them',
    $$SELECT geomq_count(calls_ix, '[2026-03-01,2026-04-01)') FROM indexes$$,
    $$SELECT count(*) FROM calls WHERE during && '[2026-03-01,2026-04-01)'$$);

SELECT pg_temp.race('The most bandwidth in use at any alarm',
    $$SELECT max(geomq_sum(calls_ix, at)) FROM alarms, indexes$$,
    $$SELECT max((SELECT sum(kbps) FROM calls WHERE during @> at)) FROM alarms$$);

SELECT pg_temp.race('The most calls at one time',
    $$SELECT geomq_peak(calls_ix, tstzrange(NULL, NULL)) FROM indexes$$,
    $$SELECT max(calls) FROM (
          SELECT sum(change) OVER (ORDER BY at, change) AS calls
          FROM calls, LATERAL (VALUES (lower(during), 1), (upper(during), -1)) e (at, change)
      ) running$$);

SELECT pg_temp.race('The population of a viewport',
    $$SELECT geomq_sum(places_ix, box '(2000,2000),(7000,6000)') FROM indexes$$,
    $$SELECT sum(population) FROM places WHERE location <@ box '(2000,2000),(7000,6000)'$$);

SELECT pg_temp.race('Its five largest places',
    $$SELECT array_agg(id) FROM indexes, geomq_top(places_ix, box '(2000,2000),(7000,6000)', 5)$$,
    $$SELECT ARRAY(SELECT id FROM places WHERE location <@ box '(2000,2000),(7000,6000)'
                   ORDER BY population DESC, id LIMIT 5)$$);

SELECT pg_temp.race('The wires through a small window, where bounding boxes are no help',
    $$SELECT array_agg(id ORDER BY id)
      FROM indexes, geomq_window(wires_ix, box '(50000,90000.5),(50002,90003.5)') id$$,
    $$SELECT array_agg(id ORDER BY id) FROM wires
      WHERE box(wire[0], wire[1]) && box '(50000,90000.5),(50002,90003.5)'
        AND wire ?# box '(50000,90000.5),(50002,90003.5)'$$);
