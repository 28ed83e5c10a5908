-- A plain database owner installs geomq in a schema of their own and uses all
-- of it, whatever that schema and the search_path hold.
\set first_database :DBNAME
SET client_min_messages = warning;
DROP DATABASE IF EXISTS regress_geomq_install;
DROP ROLE IF EXISTS regress_geomq_installer;
CREATE ROLE regress_geomq_installer;
CREATE DATABASE regress_geomq_install OWNER regress_geomq_installer TEMPLATE template0;
\c regress_geomq_install
SET SESSION AUTHORIZATION regress_geomq_installer;
CREATE SCHEMA "Geo mq";

CREATE TABLE public.bookings (id int PRIMARY KEY, during int4range, guests int);
INSERT INTO bookings SELECT n, int4range(n, n + 3), n FROM generate_series(1, 100) n;

-- The schema gets a twin of each built-in function, operator, type and catalog that it can.
-- Using one is an error.
DO $$
DECLARE
    twin text;
BEGIN
    FOR twin IN
        WITH functions AS (
            SELECT oid, proname, format('"Geo mq".%I', proname) AS name, prorettype::regtype AS result,
                   oidvectortypes(proargtypes) AS arguments
            FROM pg_proc
            WHERE pronamespace = 'pg_catalog'::regnamespace AND NOT EXISTS (
                SELECT FROM pg_type
                WHERE oid = ANY (proargtypes::oid[] || prorettype) AND typtype = 'p' AND
                      typname !~ '^(any.|record$)')),
        twins (step, statement) AS (
            SELECT 1, format('CREATE FUNCTION %s(%s) RETURNS %s LANGUAGE plpgsql AS %L', name,
                             arguments, result, format('BEGIN RAISE ''called twin %s''; END', proname))
            FROM functions
            UNION ALL
            SELECT 2, format('CREATE OPERATOR "Geo mq".%s (FUNCTION = %s, LEFTARG = %s, RIGHTARG = %s)',
                             oprname, name, oprleft::regtype, oprright::regtype)
            FROM pg_operator JOIN functions f ON f.oid = oprcode WHERE oprkind = 'b'
            UNION ALL
            SELECT 3, format('CREATE TYPE "Geo mq".%I AS ()', typname)
            FROM pg_type WHERE typnamespace = 'pg_catalog'::regnamespace AND typname !~ '^_')
        SELECT statement FROM twins ORDER BY step
    LOOP
        EXECUTE twin;
    END LOOP;
END $$;
CREATE TEMPORARY TABLE pg_class ();
CREATE TEMPORARY TABLE pg_attribute ();

SET search_path = "Geo mq", pg_temp, pg_catalog;
\set VERBOSITY terse
SELECT 1 + 1;
CREATE EXTENSION geomq SCHEMA "Geo mq";

CREATE TABLE public.indexes AS
SELECT geomq_build_weighted(id, during, guests) AS ix FROM public.bookings;
SELECT geomq_count(ix, 5), geomq_any(ix, '[1,9)', 'within'), geomq_sum(ix, 5), geomq_min(ix, 5),
       geomq_max(ix, 5), geomq_first(ix, 5), geomq_stab(ix, 1), geomq_window(ix, '1'),
       geomq_top(ix, 5, 1), geomq_verify(ix)
FROM public.indexes;
SELECT geomq_peak(ix, span), geomq_cover(ix, span), geomq_profile(ix, span),
       (geomq_explain(ix, span)).matches, (geomq_info(ix)).items
FROM public.indexes, pg_catalog.int4range(0, 2) span;
SELECT geomq_items(geomq_merge(ix))
FROM (SELECT geomq_build_using('range_tree', 1, ROW(true, 2.5))) built (ix);
SELECT pg_catalog.left(geomq_svg(ix, 5), 4) FROM public.indexes;

SELECT geomq_create_index('public.bookings_ix', 'public.bookings', 'during', weight => 'guests');
INSERT INTO public.bookings VALUES (101, '[5,6)', 1000);
SELECT geomq_count('public.bookings_ix', 5), geomq_sum('public.bookings_ix', 5);
SELECT geomq_refresh_index('public.bookings_ix');
ALTER TABLE public.bookings RENAME during TO stay;
SELECT name, item, items, pending FROM geomq_indexes;

-- Off the search_path, too.
SET search_path = '';
DELETE FROM public.bookings WHERE id = 101;
SELECT "Geo mq".geomq_count(ix, 5), "Geo mq".geomq_count('public.bookings_ix', 5) FROM public.indexes;
SELECT "Geo mq".geomq_drop_index('public.bookings_ix');

-- A stored index outlives the extension, which leaves nothing else behind.
DROP EXTENSION geomq;
SELECT count(*) AS left_behind FROM (
    SELECT proname FROM pg_proc UNION ALL SELECT typname FROM pg_type UNION ALL
    SELECT evtname FROM pg_event_trigger UNION ALL SELECT nspname FROM pg_namespace) names (name)
WHERE name ~ 'geomq';
CREATE EXTENSION geomq SCHEMA public;
SELECT public.geomq_count(ix, 5) FROM public.indexes;

\c :first_database
DROP DATABASE regress_geomq_install;
DROP ROLE regress_geomq_installer;
