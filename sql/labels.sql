-- Labels are equal exactly when SQL's "=" says so: across types, collations and encodings.
\i sql/lib/setup.sql

CREATE DOMAIN code AS varchar(4);
CREATE TABLE words AS
SELECT n::int, word FROM unnest(ARRAY['', ' ', 'a', 'a ', 'a  ', ' a', 'A']) WITH ORDINALITY w (word, n);

-- Each word is asked in a ROW, and as a timeline's label in one.
CREATE FUNCTION compare_labels(item text, query text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    verdict text;
BEGIN
    EXECUTE format($sql$
        SELECT format('%%s matches, %%s mismatches', sum(cardinality(plain)),
                      count(*) FILTER (WHERE ids(ix, ROW(%2$s, 1)) <> plain OR
                                       geomq_peak(ix, int4range(0, 9), ROW(%2$s)) <> cardinality(plain)))
        FROM (SELECT geomq_build(n, ROW(word::%1$s, 1)) FROM words) built (ix), words q,
             LATERAL (SELECT ARRAY(SELECT n::bigint FROM words i WHERE i.word::%1$s = %2$s ORDER BY 1))
                 p (plain)$sql$, item, query) INTO verdict;
    RETURN verdict;
EXCEPTION WHEN datatype_mismatch THEN
    RETURN 'refused';
END $$;

SELECT item, query, compare_labels(item, query)
FROM unnest('{text,varchar,code,char(4)}'::text[]) item,
     unnest(ARRAY['q.word', 'q.word::varchar', 'q.word::code', 'q.word::char(4)', $$'a '$$]) query;

-- The hint for the pair that is refused, which is found behind a quoted name too.
CREATE TYPE "a, b" AS ENUM ('x');
SELECT geomq_count(geomq_build(1, ROW('x'::"a, b", 'a '::varchar, 1)), ROW('x', 'a'::char(2), 1));
SELECT geomq_count(geomq_build(1, ROW('x'::varchar, 'a'::text, 1)), ROW('x', 'a'::char(2), 1));

-- A nondeterministic collation is refused on either side.  Without ICU one can
-- be made only by way of the catalog; it is never asked to compare.
CREATE COLLATION loose FROM "C";
UPDATE pg_collation SET collisdeterministic = false WHERE oid = 'loose'::regcollation;
CREATE DOMAIN loose_text AS text COLLATE loose;
CREATE TYPE loose_query AS (name text COLLATE loose, at int);
CREATE TABLE indexes AS
SELECT geomq_build(1, ROW('a'::text, int4range(1, 5))) AS ix, geomq_build(1, ROW('x'::"a, b", 1)) AS enums,
       'a'::text COLLATE loose AS name, '2'::text COLLATE loose AS two;
SELECT geomq_count(ix, ROW(name COLLATE "C", two)), geomq_peak(ix, int4range(1, 5), name COLLATE "C"),
       geomq_count(enums, ROW('x' COLLATE loose, 1)) AS as_an_enum
FROM indexes;
\i sql/lib/refusals.sql
SELECT refused('42804',
    'geomq_build(1, ROW(name, 1))', 'geomq_count(ix, ROW(name, 2))',
    $$geomq_count(ix, ROW('a' COLLATE loose, 2))$$, $$geomq_count(ix, ROW('a'::loose_text, 2))$$,
    $$geomq_count(ix, '(a,2)'::loose_query)$$, 'geomq_peak(ix, int4range(1, 5), name)',
    $$geomq_cover(ix, '[1,5)', 'a' COLLATE loose)$$);

-- Every character of an encoding is a label of its own, and is listed as it came.
SELECT geomq_build(1, ROW(U&'caf\00E9'::text, 1)) AS built_in_utf8 \gset
DROP SCHEMA scratch CASCADE;
\set first_database :DBNAME
\set encoding WIN1252
\i sql/lib/characters.sql
SELECT geomq_count(:'built_in_utf8'::bytea, ROW(E'caf\xE9', 1));
\set encoding EUC_JP
\i sql/lib/characters.sql
\set encoding EUC_TW
\i sql/lib/characters.sql
\set encoding EUC_JIS_2004
\i sql/lib/characters.sql
\set encoding SQL_ASCII
\i sql/lib/characters.sql
\c :first_database
DROP DATABASE regress_geomq_encoding;
