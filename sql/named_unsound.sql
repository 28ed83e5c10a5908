-- An index that needs a refresh says so until it gets one, and is in nobody's way meanwhile.
\i sql/lib/setup.sql
\i sql/lib/named.sql
\set SHOW_CONTEXT never
\pset tuples_only on
\pset format unaligned

CREATE FUNCTION stale(index text) RETURNS boolean LANGUAGE sql AS $$
    SELECT needs_refresh FROM geomq_indexes WHERE name = index
$$;

-- Rows that it could not hold can be written, corrected, deleted and truncated.
CREATE TABLE ends (id int PRIMARY KEY, lo int, hi int) PARTITION BY LIST (id);
CREATE TABLE ends1 PARTITION OF ends FOR VALUES IN (1, 2, 3);
CREATE TABLE ends2 PARTITION OF ends FOR VALUES IN (4);
SELECT geomq_create_index('ix', 'ends', 'lo, hi');
CALL set_triggers('ends1', 'DISABLE');
INSERT INTO ends VALUES (1, 9, 0), (2, 9, 0);
CALL set_triggers('ends1', 'ENABLE ALWAYS');
SELECT geomq_refresh_index('ix');
INSERT INTO ends VALUES (3, 9, 0), (4, 9, 0);
TRUNCATE ends2;
ALTER TABLE ends2 SET UNLOGGED;
UPDATE ends SET hi = 10 WHERE id = 1;
DELETE FROM ends WHERE id > 1;
SELECT stale('ix');
SELECT geomq_refresh_index('ix');
SELECT geomq_count('ix', 9), count(*) FROM ends;
DROP TABLE ends;

-- A function that is no longer IMMUTABLE stops no write.  It stops the next build of a stale index.
CREATE FUNCTION moved(n int, step int DEFAULT 1) RETURNS int LANGUAGE plpgsql IMMUTABLE
AS 'BEGIN RETURN coalesce(n, 0) + step; END';
CREATE TABLE f (id int PRIMARY KEY, n int);
SELECT geomq_create_index('ix', 'f', 'moved(n)');
ALTER FUNCTION moved STABLE;
TRUNCATE f;
INSERT INTO f VALUES (1, NULL), (2, 0);
SELECT geomq_count('ix', 1), count(*) FROM f WHERE moved(n) = 1;

-- More than its body decides what a function gives.
ALTER FUNCTION moved STRICT;
SELECT stale('ix');
SELECT geomq_refresh_index('ix');
ALTER FUNCTION moved IMMUTABLE;
SELECT geomq_refresh_index('ix');
SELECT geomq_count('ix', 1), count(*) FROM f WHERE moved(n) = 1;
ALTER FUNCTION moved SET timezone = 'Asia/Tokyo';
SELECT stale('ix');
ALTER FUNCTION moved RESET ALL;
SELECT stale('ix');
CREATE OR REPLACE FUNCTION moved(n int, step int DEFAULT 2) RETURNS int LANGUAGE plpgsql IMMUTABLE
STRICT AS 'BEGIN RETURN coalesce(n, 0) + step; END';
SELECT stale('ix');

-- A write that was not logged is remembered when the change is undone, event trigger or not.
ALTER EVENT TRIGGER geomq_after_ddl DISABLE;
DELETE FROM f WHERE id = 2;
CREATE OR REPLACE FUNCTION moved(n int, step int DEFAULT 1) RETURNS int LANGUAGE plpgsql IMMUTABLE
STRICT AS 'BEGIN RETURN coalesce(n, 0) + step; END';
ALTER EVENT TRIGGER geomq_after_ddl ENABLE ALWAYS;
SELECT stale('ix');
SELECT geomq_refresh_index('ix');

-- One that was rolled back is not.
BEGIN;
SAVEPOINT before;
ALTER FUNCTION moved CALLED ON NULL INPUT;
INSERT INTO f VALUES (3, 0);
ROLLBACK TO before;
INSERT INTO f VALUES (4, 0);
COMMIT;
SELECT geomq_count('ix', 1), count(*) FROM f WHERE moved(n) = 1;
DROP TABLE f;

-- A new field needs a refresh, whatever labels come after it.
CREATE TYPE wing AS ENUM ('east');
CREATE TYPE colour AS ENUM ('red');
CREATE TYPE stay AS (wing wing, nights int4range);
CREATE TABLE s (id int PRIMARY KEY, stay stay);
INSERT INTO s VALUES (1, ROW('east', '[1,3)'));
SELECT geomq_create_index('ix', 's', 'stay'),
       geomq_create_index('whole', 's', 'CASE WHEN stay IS NOT NULL THEN id END');
ALTER TYPE stay ADD ATTRIBUTE notes jsonb;
ALTER TYPE colour ADD VALUE 'blue';
SELECT stale('ix'), stale('whole');
ALTER TYPE wing ADD VALUE 'west';
SELECT stale('ix'), stale('whole');
INSERT INTO s VALUES (2, ROW('west', '[1,3)', '{}'));
SELECT geomq_refresh_index('whole');
SELECT geomq_count('whole', int4range(0, 9)), count(*) FROM s WHERE stay IS NOT NULL;
TRUNCATE s;
SELECT stale('ix'), stale('whole');
DROP TABLE s;

-- A new label counts from the first write after it.
CREATE FUNCTION letters(wing) RETURNS int LANGUAGE sql IMMUTABLE AS 'SELECT length($1::text)';
CREATE TABLE e (id int PRIMARY KEY, wing wing);
SELECT geomq_create_index('ix', 'e', 'ROW(wing, id)'),
       geomq_create_index('lengths', 'e', 'letters(wing)');
ALTER TYPE wing ADD VALUE 'nrth';
ALTER TYPE wing RENAME VALUE 'nrth' TO 'north';
INSERT INTO e VALUES (1, 'north');
SELECT geomq_count('ix', ROW('north', 1)), geomq_count('lengths', 5), count(*) FROM e;
ALTER TYPE wing RENAME VALUE 'north' TO 'up';
SELECT stale('ix'), stale('lengths');
DROP TABLE e;

-- A store takes no second index.  One that it has got all the same is ignored.
CREATE TABLE t (id int PRIMARY KEY, span int4range, weight int);
SELECT geomq_create_index('ix', 't', 'span', weight => 'weight'),
       geomq_create_index('spoilt', 't', 'letters(CASE WHEN id > 0 THEN wing ''east'' END)');
CREATE INDEX ON ix (rows);
ALTER TABLE ix ADD UNIQUE (details);
ALTER EVENT TRIGGER geomq_after_ddl DISABLE;
CREATE INDEX ON ix (rows);
INSERT INTO t SELECT * FROM made_rows(1, 2000);
SELECT geomq_refresh_index('ix', rebuild => true);
SELECT agreed('ix', 't');

-- A store that cannot be read fails neither the view nor other DDL.
ALTER TABLE spoilt ADD COLUMN more int;
ALTER EVENT TRIGGER geomq_after_ddl ENABLE ALWAYS;
SELECT name, items, needs_refresh FROM geomq_indexes ORDER BY name;
CREATE OR REPLACE FUNCTION unrelated() RETURNS int LANGUAGE sql AS 'SELECT 1';
ALTER TYPE colour ADD VALUE 'green';
ALTER TABLE t ADD COLUMN note text;
SELECT geomq_drop_index('spoilt');
SELECT agreed('ix', 't');
\i sql/lib/teardown.sql
