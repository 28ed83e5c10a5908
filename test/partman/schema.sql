CREATE SCHEMA partman;
CREATE SCHEMA archive;
CREATE EXTENSION pg_partman SCHEMA partman;
CREATE EXTENSION geomq;
\ir ../../sql/lib/named.sql
\set ECHO none

CREATE TABLE events (id int PRIMARY KEY, span int4range, weight int) PARTITION BY RANGE (id);
SELECT partman.create_parent('public.events', 'id', 'native', '100');
INSERT INTO events SELECT * FROM made_rows(0, 299);
SELECT geomq_create_index('events_ix', 'events', 'span', weight => 'weight');
