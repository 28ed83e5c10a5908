-- A change to the schema is followed, refused, or makes queries fail until a refresh.
\i sql/lib/setup.sql
\i sql/lib/named.sql
\set SHOW_CONTEXT never

CREATE TABLE t (id int PRIMARY KEY, span int4range, weight int, note text);
INSERT INTO t SELECT * FROM made_rows(1, 100);

-- What cannot be created.
CREATE VIEW v AS SELECT * FROM t;
CREATE TEMPORARY TABLE passing (id int PRIMARY KEY);
CREATE TABLE keyless (a int);
SELECT geomq_create_index('ix', 'v', 'span');
SELECT geomq_create_index('ix', 'passing', 'id');
SELECT geomq_create_index('ix', 'keyless', 'a');
SELECT geomq_create_index('t', 't', 'span');
SELECT geomq_create_index('', 't', 'span');
SELECT geomq_create_index('ix', 't', NULL);
SELECT geomq_create_index('ix', 't', 'missing');
SELECT geomq_create_index('ix', 't', 'note');
SELECT geomq_create_index('ix', 't', 'id + random()');
SELECT geomq_create_index('ix', 't', '(SELECT 1)');
SELECT geomq_create_index('ix', 't', 'max(id)');
SELECT geomq_create_index('ix', 't', 't');
SELECT geomq_create_index('ix', 't', 'id, span');
SELECT geomq_create_index('ix', 't', 'id, id, id');
SELECT geomq_create_index('ix', 't', 'span FROM t');
SELECT geomq_create_index('ix', 't', 'span; DROP TABLE t');
SELECT geomq_create_index('ix', 't', 'span', structure => 'heap');
SELECT geomq_create_index('ix', 't', 'point(id, id)', structure => 'interval_tree');
SELECT count(*) FROM geomq_indexes;
DROP VIEW v;

-- Names are read as those of relations are, and otherwise taken as they stand.
CREATE SCHEMA elsewhere;
SELECT geomq_create_index(name, 't', item)
FROM (VALUES ('IX', 'id'), ('elsewhere.ix', 'id + 1000'), ('"Quoted.Name"', 'id'),
             ('it''s "mine"; DROP TABLE t; --', 'id')) AS v (name, item);
SELECT name, geomq_count(name, 1) FROM geomq_indexes ORDER BY name COLLATE "C";
SELECT geomq_count('it''s "mine"; DROP TABLE t; --', 1);
DO $$
DECLARE
    path text;
BEGIN
    FOREACH path IN ARRAY '{scratch,elsewhere}'::text[] LOOP
        PERFORM set_config('search_path', path || ', public', true);
        RAISE WARNING '%: %', path, geomq_count('ix', 1);
    END LOOP;
END $$;
SELECT geomq_create_index('ix', 't', 'span', if_not_exists => true);
SELECT geomq_create_index('t', 't', 'span', if_not_exists => true);
SELECT geomq_count('\x47454f4d51', 1);
SELECT geomq_count('t', 1);
SELECT geomq_count('nowhere.ix', 1);
SELECT count(geomq_drop_index(name)) FROM geomq_indexes;
SELECT geomq_drop_index('ix');
SELECT geomq_drop_index('ix', if_exists => true);
SELECT count(*) AS triggers FROM pg_trigger WHERE tgrelid = 't'::regclass;

-- What a dump of release 1.0 says must always make an index.
CREATE TABLE dumped (writer bigint NOT NULL, number bigint NOT NULL, removed boolean, rows bigint,
                     memory bigint, value bytea, details bigint[]);
CREATE INDEX dumped_key ON dumped (writer, number);
CREATE TRIGGER geomq_dumped AFTER DELETE ON t FOR EACH ROW
WHEN (false AND geomq_definition('dumped'::regclass, 'dumped_key'::regclass, 'auto'::text, true,
                                 old.id, old.span, old.weight))
EXECUTE FUNCTION geomq_trigger();
SELECT agreed('dumped', 't');
SELECT geomq_drop_index('dumped');

-- Renaming.
SELECT geomq_create_index('ix', 't', 'span', weight => 'weight');
BEGIN;
ALTER TABLE t RENAME span TO during;
ALTER TABLE t RENAME TO renamed;
ALTER TABLE renamed SET SCHEMA elsewhere;
ALTER TABLE ix RENAME TO other;
INSERT INTO elsewhere.renamed VALUES (0, '[5000,5001)');
SELECT name, "table", item, geomq_stab(name, 5000) FROM geomq_indexes;
ROLLBACK;
DROP SCHEMA elsewhere;

-- Columns, and dropping.
ALTER TABLE t ALTER weight TYPE bigint;
\set VERBOSITY terse
ALTER TABLE t DROP span;
DROP TABLE ix;
DROP EXTENSION geomq;
\set VERBOSITY default
ALTER TABLE t DROP note;
SELECT agreed('ix', 't');
BEGIN;
INSERT INTO t VALUES (0, '[1,2)');
ALTER TABLE t DROP weight CASCADE;
INSERT INTO t VALUES (-1, '[1,2)');
SELECT to_regclass('ix'), count(*) AS triggers FROM pg_trigger WHERE tgrelid = 't'::regclass;
ROLLBACK;
BEGIN;
DROP TABLE t;
SELECT to_regclass('ix');
ROLLBACK;

-- The index's own table ignores writes, and keeps its shape.
INSERT INTO ix SELECT * FROM ix;
UPDATE ix SET value = '';
DELETE FROM ix;
TRUNCATE ix;
ALTER TABLE ix ADD COLUMN more int;
SELECT agreed('ix', 't');

-- A damaged part fails folds, once, but no writer.  It takes a superuser to damage one.
CREATE CAST (geomq_opaque AS bytea) WITHOUT FUNCTION AS IMPLICIT;
ALTER TABLE ix ALTER value TYPE bytea
USING CASE writer WHEN -2 THEN set_byte(value, 20, get_byte(value, 20) # 1) ELSE value END;
DROP CAST (geomq_opaque AS bytea);
INSERT INTO t SELECT * FROM made_rows(101, 2000);
DELETE FROM t WHERE id > 100;
SELECT geomq_refresh_index('ix', rebuild => true);
SELECT agreed('ix', 't');

-- Triggers that have been off.
ALTER TABLE t DISABLE TRIGGER USER;
DELETE FROM t WHERE id = 1;
ALTER TABLE t ENABLE TRIGGER USER;
SELECT agreed('ix', 't');
CALL set_triggers('t', 'DISABLE');
DELETE FROM t WHERE id = 2;
CALL set_triggers('t', 'ENABLE ALWAYS');
ALTER TABLE t ENABLE TRIGGER ALL;
SELECT geomq_count('ix', 1);
SELECT items, needs_refresh FROM geomq_indexes;
SELECT geomq_refresh_index('ix');
SELECT agreed('ix', 't');

-- A crash empties an unlogged table, so the index must become unlogged too.
ALTER TABLE t SET UNLOGGED;
SELECT agreed('ix', 't'), relpersistence FROM pg_class WHERE oid = 'ix'::regclass;
ALTER TABLE t SET LOGGED;
SELECT agreed('ix', 't'), relpersistence FROM pg_class WHERE oid = 'ix'::regclass;

-- Inheritance is not followed.
CREATE TABLE child () INHERITS (t);
SELECT geomq_count('ix', 1);
SELECT geomq_refresh_index('ix');
DROP TABLE child;
SELECT geomq_refresh_index('ix');
SELECT agreed('ix', 't');
DROP TABLE t;

-- Functions and enums that change their meaning.
CREATE TYPE mood AS ENUM ('low');
CREATE FUNCTION shifted(n int) RETURNS int LANGUAGE sql IMMUTABLE AS 'SELECT n + 1';
CREATE TABLE m (id int PRIMARY KEY, mood mood);
SELECT geomq_create_index('ix', 'm', 'ROW(mood, shifted(id))');
ALTER TYPE mood ADD VALUE 'high';
INSERT INTO m VALUES (1, 'high');
SELECT geomq_count('ix', ROW('high', 2));
ALTER TYPE mood RENAME VALUE 'high' TO 'top';
SELECT geomq_count('ix', ROW('top', 2));
SELECT geomq_refresh_index('ix');
CREATE OR REPLACE FUNCTION shifted(n int) RETURNS int LANGUAGE sql IMMUTABLE AS 'SELECT n + 1';
SELECT geomq_count('ix', ROW('top', 2));
CREATE OR REPLACE FUNCTION shifted(n int) RETURNS int LANGUAGE sql IMMUTABLE AS 'SELECT n + 2';
SELECT geomq_count('ix', ROW('top', 3));
SELECT geomq_refresh_index('ix');
SELECT geomq_count('ix', ROW('top', 3));
DROP FUNCTION shifted CASCADE;
SELECT to_regclass('ix');

-- Partitions, on two levels and with their columns in other orders.
CREATE TABLE p (id int PRIMARY KEY, span int4range, weight int) PARTITION BY RANGE (id);
CREATE TABLE p1 PARTITION OF p FOR VALUES FROM (0) TO (100);
CREATE TABLE p2 (weight int, span int4range, id int NOT NULL) PARTITION BY HASH (id);
CREATE TABLE p2a PARTITION OF p2 FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TABLE p2b PARTITION OF p2 FOR VALUES WITH (MODULUS 2, REMAINDER 1);
ALTER TABLE p ATTACH PARTITION p2 FOR VALUES FROM (100) TO (200);
INSERT INTO p SELECT * FROM made_rows(1, 150);
SELECT geomq_create_index('ix', 'p', 'span', weight => 'weight'),
       geomq_create_index('ix2', 'p2', 'span', weight => 'weight');
INSERT INTO p2 (id, span) VALUES (198, '[1,9)');
UPDATE p2a SET weight = 5;
UPDATE p SET id = id + 150 WHERE id < 20;
DELETE FROM p1 WHERE id > 90;
SELECT agreed('ix', 'p'), agreed('ix2', 'p2');
TRUNCATE p2a;
SELECT agreed('ix', 'p'), agreed('ix2', 'p2');

-- New partitions are taken in.
CREATE TABLE p3 PARTITION OF p FOR VALUES FROM (200) TO (300);
CREATE TABLE p4 (LIKE p);
INSERT INTO p4 SELECT * FROM made_rows(300, 309);
ALTER TABLE p ATTACH PARTITION p4 FOR VALUES FROM (300) TO (400);
INSERT INTO p SELECT * FROM made_rows(290, 299);
DELETE FROM p4 WHERE id = 300;
SELECT agreed('ix', 'p');
DROP TABLE p3;

-- A user's trigger that writes and asks in the middle of a TRUNCATE.
CREATE FUNCTION meddle() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO p VALUES (0, '[1,2)');
    RAISE WARNING '%: %', TG_WHEN, agreed('ix', 'p');
    RETURN NULL;
END $$;
CREATE TRIGGER "A" AFTER TRUNCATE ON p1 EXECUTE FUNCTION meddle();
CREATE TRIGGER z BEFORE TRUNCATE ON p1 EXECUTE FUNCTION meddle();
TRUNCATE p1;
SELECT agreed('ix', 'p');
DROP FUNCTION meddle CASCADE;
TRUNCATE p;
SELECT agreed('ix', 'p'), agreed('ix2', 'p2');

-- Without the event trigger there are more refreshes to do, and no stale answers.
ALTER EVENT TRIGGER geomq_after_ddl DISABLE;
SELECT geomq_create_index('ix3', 'p', 'span', weight => 'weight');
CREATE TABLE p3 PARTITION OF p FOR VALUES FROM (200) TO (300);
INSERT INTO p SELECT * FROM made_rows(150, 250);
SELECT geomq_count('ix3', 1);
SELECT geomq_refresh_index('ix3');
SELECT agreed('ix3', 'p');
DROP TABLE p;
SELECT to_regclass('ix'), to_regclass('ix2'), to_regclass('ix3');
ALTER EVENT TRIGGER geomq_after_ddl ENABLE ALWAYS;
\i sql/lib/teardown.sql
