-- The signatures that applications and dumps rely on.  Add to them; never take one away.
\i sql/lib/setup.sql

CREATE TABLE promised (name text, arguments text, result text, volatility "char");

INSERT INTO promised
SELECT name, arguments, 'bytea', 'i' FROM (VALUES
    ('geomq_build', 'id "any", item "any"'),
    ('geomq_build', 'id "any", lo anycompatible, hi anycompatible'),
    ('geomq_build_weighted', 'id "any", item "any", weight "any"'),
    ('geomq_build_weighted', 'id "any", lo anycompatible, hi anycompatible, weight "any"'),
    ('geomq_build_using', 'structure text, id "any", item "any"'),
    ('geomq_build_using', 'structure text, id "any", item "any", weight "any"'),
    ('geomq_merge', 'index bytea')
) aggregates (name, arguments);

-- A value with a typed query is IMMUTABLE, so that postgres_fdw ships the call.
CREATE VIEW forms (index, by_form) AS VALUES ('index bytea', 'i'::"char"), ('index text', 's');

INSERT INTO promised
SELECT name, concat(index, ', ', format(arguments, 'anycompatible',
                                        $$relation text DEFAULT 'overlaps'::text$$)),
       result, by_form
FROM forms, (VALUES
    ('geomq_stab', 'point %s', 'SETOF bigint'),
    ('geomq_window', 'query %s, %s', 'SETOF bigint'),
    ('geomq_window_uuid', 'query %s, %s', 'SETOF uuid'),
    ('geomq_count', 'query %s, %s', 'bigint'),
    ('geomq_any', 'query %s, %s', 'boolean'),
    ('geomq_sum', 'query %s, %s', 'numeric'),
    ('geomq_min', 'query %s, %s', 'numeric'),
    ('geomq_max', 'query %s, %s', 'numeric'),
    ('geomq_first', 'query %s, %s', 'bigint'),
    ('geomq_first_uuid', 'query %s, %s', 'uuid'),
    ('geomq_top', 'query %s, k bigint, descending boolean DEFAULT true, %s',
     'TABLE(id bigint, weight numeric)'),
    ('geomq_top_uuid', 'query %s, k bigint, descending boolean DEFAULT true, %s',
     'TABLE(id uuid, weight numeric)'),
    ('geomq_nearest', 'query %s, k bigint', 'TABLE(id bigint, distance double precision)'),
    ('geomq_nearest', 'query %s, k bigint, max_distance double precision',
     'TABLE(id bigint, distance double precision)'),
    ('geomq_nearest_uuid', 'query %s, k bigint', 'TABLE(id uuid, distance double precision)'),
    ('geomq_nearest_uuid', 'query %s, k bigint, max_distance double precision',
     'TABLE(id uuid, distance double precision)'),
    ('geomq_explain', 'query %s, %s, OUT structure text, OUT matches bigint, OUT steps bigint, '
                      'OUT bytes_read bigint', 'record')
) queries (name, arguments, result);

INSERT INTO promised
SELECT name, concat(index, ', span ', span, label), result,
       CASE span WHEN 'text' THEN 's' ELSE by_form END
FROM forms, (VALUES ('anyrange', 'anymultirange'), ('text', 'text')) spans (span, cover),
     unnest(ARRAY['', ', label anycompatible']) label, LATERAL (VALUES
    ('geomq_profile', format('TABLE(span %s, count bigint, sum numeric)', span)),
    ('geomq_peak', 'bigint'), ('geomq_peak_sum', 'numeric'), ('geomq_cover', cover)
) timelines (name, result);

INSERT INTO promised
SELECT name, concat(index, ', network cidr', label), result, by_form
FROM forms, unnest(ARRAY['', ', label anycompatible']) label, (VALUES
    ('geomq_peak', 'bigint'), ('geomq_peak_sum', 'numeric'), ('geomq_cover', 'cidr[]')
) timelines (name, result);

INSERT INTO promised
SELECT name, index || arguments, result FROM forms, (VALUES
    ('geomq_info', ', OUT structure text, OUT item_type text, OUT items bigint, OUT skipped bigint, '
                   'OUT weighted boolean, OUT bytes bigint, OUT format_version integer, OUT extent text',
     'record'),
    ('geomq_items', '', 'TABLE(id text, item text, weight numeric)'),
    ('geomq_verify', '', 'boolean'),
    ('geomq_svg', '', 'text'),
    ('geomq_svg', ', query anycompatible', 'text')
) inspections (name, arguments, result);

INSERT INTO promised VALUES
    ('geomq_create_index', 'name text, source regclass, item text, id text DEFAULT NULL::text, '
                           'weight text DEFAULT NULL::text, structure text DEFAULT ''auto''::text', 'void'),
    ('geomq_load', '', 'void'),
    ('geomq_refresh_index', 'name text', 'void'),
    ('geomq_drop_index', 'name text, if_exists boolean DEFAULT false', 'void'),
    ('geomq_shared_cache', '', 'TABLE(database oid, toast_table oid, bytes bigint, complete boolean, '
                               'readers integer, last_used timestamp with time zone)');
SELECT name, "table", item, structure, items, pending, parts, bytes FROM geomq_indexes LIMIT 0;

CREATE VIEW members AS
SELECT classid, objid FROM pg_depend JOIN pg_extension e ON refobjid = e.oid
WHERE refclassid = e.tableoid AND deptype = 'e' AND extname = 'geomq';
CREATE VIEW functions AS
SELECT p.* FROM pg_proc p JOIN members ON (classid, objid) = (p.tableoid, p.oid);

-- Parameters with defaults may be added at the end.
SELECT count(*) AS promised FROM promised;
SELECT name AS missing, arguments FROM promised WHERE NOT EXISTS (
    SELECT FROM functions
    WHERE proname = name AND pg_get_function_result(oid) = result AND
          starts_with(pg_get_function_arguments(oid), arguments) AND
          (volatility IS NULL OR provolatile = volatility AND proparallel = 's'));

SELECT pg_describe_object(classid, objid, 0) AS without_comment FROM members
WHERE NOT EXISTS (SELECT FROM pg_description WHERE (classoid, objoid) = (classid, objid)) AND
      classid NOT IN ('pg_type'::regclass, 'pg_opclass'::regclass, 'pg_opfamily'::regclass);
SELECT oid::regprocedure AS without_prefix FROM functions WHERE proname !~ '^geomq_';
\i sql/lib/teardown.sql
