-- A named index means what was asked for, and misses no row, however it is created.
\i sql/lib/setup.sql
\i sql/lib/named.sql
\set SHOW_CONTEXT never

CREATE TABLE t (id int PRIMARY KEY, span int4range, weight int);

-- No expressions, and items of no known type, though the table has no row to show it.
SELECT geomq_create_index('ix', 't', '*');
SELECT geomq_create_index('ix', 't', 'span', id => '*');
SELECT geomq_create_index('ix', 't', 'CASE WHEN id > 0 THEN ROW(id, span) END');
SELECT geomq_create_index('ix', 't', $$'[1,2)'$$);

-- A statement that is already writing would not fire the new triggers.
WITH late AS (INSERT INTO t VALUES (1, '[1,2)', 1)) SELECT geomq_create_index('ix', 't', 'span');

CREATE TABLE p (LIKE t INCLUDING ALL) PARTITION BY RANGE (id);
SELECT geomq_create_index('px', 'p', 'span', weight => 'weight');
CREATE FUNCTION attach() RETURNS void LANGUAGE sql AS 'ALTER TABLE p ATTACH PARTITION t DEFAULT';
WITH late AS (INSERT INTO t VALUES (1, '[1,2)', 1)) SELECT attach();

-- An earlier statement of the transaction is no obstacle.
BEGIN;
INSERT INTO t SELECT * FROM made_rows(1, 10);
SELECT attach();
SELECT agreed('px', 'p');
COMMIT;

-- Constants keep their value under any output style.  IST reads back as Israel's time.
SET extra_float_digits = -5;
SET DateStyle = 'SQL';
SET TimeZone = 'Asia/Kolkata';
SELECT geomq_create_index('floats', 't', $$id * float8 '0.12345678901234567'$$),
       geomq_create_index('times', 't',
                          $$CASE id WHEN 1 THEN timestamptz '2026-01-01 00:00+00' END$$);
SELECT geomq_stab('floats', float8 '0.12345678901234567') AS by_float,
       geomq_stab('times', timestamptz '2026-01-01 00:00+00') AS by_time;
RESET extra_float_digits;
RESET DateStyle;
RESET TimeZone;

-- A function's old body does not bring back what was logged under another.
CREATE FUNCTION same(int4range) RETURNS int4range IMMUTABLE LANGUAGE sql AS 'SELECT $1';
SELECT geomq_create_index('ix', 't', 'same(span)', weight => 'weight');
CREATE OR REPLACE FUNCTION same(int4range) RETURNS int4range IMMUTABLE LANGUAGE sql AS 'SELECT $1';
SELECT agreed('ix', 't');
CREATE OR REPLACE FUNCTION same(int4range) RETURNS int4range IMMUTABLE LANGUAGE sql
AS 'SELECT int4range(0, 1)';
INSERT INTO t SELECT * FROM made_rows(11, 20);
CREATE OR REPLACE FUNCTION same(int4range) RETURNS int4range IMMUTABLE LANGUAGE sql AS 'SELECT $1';
SELECT geomq_count('ix', 1);
SELECT geomq_refresh_index('ix');
SELECT agreed('ix', 't'), agreed('px', 'p');

-- if_not_exists skips only an index of the same table.
SELECT geomq_create_index('ix', 't', 'span', if_not_exists => true);
SELECT geomq_create_index('px', 't', 'span', if_not_exists => true);

-- The definition names nothing that REINDEX replaces, and still depends on the store's B-tree.
REINDEX TABLE CONCURRENTLY ix;
SELECT substring(pg_get_triggerdef(t.oid) FROM 'geomq_definition.*') AS definition,
       refobjid::regclass AS depends_on
FROM pg_trigger t JOIN pg_depend ON (classid, objid) = (t.tableoid, t.oid)
JOIN pg_index ON indexrelid = refobjid WHERE tgname = 'geomq_ix';
SELECT agreed('ix', 't');

-- The way out of a replaced definition is the one in the hint.
CREATE OR REPLACE TRIGGER geomq_ix AFTER DELETE ON t FOR EACH ROW WHEN (false)
EXECUTE FUNCTION suppress_redundant_updates_trigger();
INSERT INTO t SELECT * FROM made_rows(21, 30);
DROP TABLE ix CASCADE;
INSERT INTO t SELECT * FROM made_rows(21, 30);
SELECT agreed('px', 'p');
\i sql/lib/teardown.sql
