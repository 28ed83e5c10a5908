\echo Use "CREATE EXTENSION geomq" to load this file. \quit

-- Any database owner can have this script run with a superuser's rights, in a
-- schema that holds functions of their own.  So what it calls is qualified.

-- Building

-- Each aggregate has a step function and a final function with its own arguments.
DO $$
DECLARE
	form record;
BEGIN
	FOR form IN
		SELECT * FROM (VALUES
			('geomq_build', 'id "any", item "any"',
			 'an index of the items: values, ranges, networks, points, boxes, segments or rows'),
			('geomq_build', 'id "any", lo anycompatible, hi anycompatible',
			 'an index of the intervals from lo to hi, both included'),
			('geomq_build_weighted', 'id "any", item "any", weight "any"',
			 'an index of the items, with a number for each to sum or rank them by'),
			('geomq_build_weighted', 'id "any", lo anycompatible, hi anycompatible, weight "any"',
			 'an index of the intervals from lo to hi, with a number for each to sum or rank them by'),
			('geomq_build_using', 'structure text, id "any", item "any"',
			 'an index of the items in a segment_tree, interval_tree, priority_search_tree or range_tree'),
			('geomq_build_using', 'structure text, id "any", item "any", weight "any"',
			 'an index of the items in the given structure, with a number for each'),
			('geomq_merge', 'index bytea', 'one index with the items of many')
		) forms (name, parameters, comment)
	LOOP
		EXECUTE pg_catalog.format($sql$
			CREATE FUNCTION %1$s_step(state internal, %2$s) RETURNS internal
				AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;
			COMMENT ON FUNCTION %1$s_step(internal, %2$s) IS 'adds a row for %1$s';

			CREATE FUNCTION %1$s_final(state internal, %2$s) RETURNS bytea
				AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;
			COMMENT ON FUNCTION %1$s_final(internal, %2$s) IS 'makes the index for %1$s';

			CREATE AGGREGATE %1$s(%2$s) (
				SFUNC = %1$s_step, STYPE = internal, SSPACE = 1024,
				FINALFUNC = %1$s_final, FINALFUNC_EXTRA, PARALLEL = SAFE);
			COMMENT ON AGGREGATE %1$s(%2$s) IS %3$L$sql$,
			form.name, form.parameters, form.comment);
	END LOOP;
END $$;

-- The planner

CREATE FUNCTION geomq_support(request internal) RETURNS internal
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION geomq_support(internal) IS
	'tells the planner the rows and the cost of the geomq query functions';

-- Asking

-- See src/pg/functions/stable_marker.h.
CREATE FUNCTION geomq_in_session(query anyelement) RETURNS anyelement
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION geomq_in_session(anyelement) IS
	'returns its argument; the planner puts it around a text query, which makes the call STABLE';

-- Each function takes an index value or the name of a named index.  An untyped
-- literal or parameter resolves to text, both there and as anycompatible.
DO $$
DECLARE
	form record;
BEGIN
	FOR form IN
		SELECT *
		FROM (VALUES ('bytea', 'IMMUTABLE'), ('text', 'STABLE')) indexes (index_type, volatility),
			pg_catalog.concat('query anycompatible, relation text DEFAULT ''overlaps''') matching,
			pg_catalog.concat('query anycompatible, k bigint, descending boolean DEFAULT true, '
							  'relation text DEFAULT ''overlaps''') ranking,
			LATERAL (VALUES
				('geomq_stab', 'point anycompatible', 'SETOF bigint',
				 'the ids of the items that contain the point'),
				('geomq_window', matching, 'SETOF bigint',
				 'the ids of the items that overlap, contain or lie within the query'),
				('geomq_window_uuid', matching, 'SETOF uuid',
				 'the uuids of the items that overlap, contain or lie within the query'),
				('geomq_count', matching, 'bigint', 'how many items match'),
				('geomq_any', matching, 'boolean', 'whether any item matches'),
				('geomq_sum', matching, 'numeric', 'the sum of the weights of the matches'),
				('geomq_min', matching, 'numeric', 'the lowest weight of a match'),
				('geomq_max', matching, 'numeric', 'the highest weight of a match'),
				('geomq_first', matching, 'bigint',
				 'the id of the match with the lowest weight, then the lowest id'),
				('geomq_first_uuid', matching, 'uuid',
				 'the uuid of the match with the lowest weight, then the lowest uuid'),
				('geomq_top', ranking, 'TABLE (id bigint, weight numeric)',
				 'the k heaviest or lightest matches, in order'),
				('geomq_top_uuid', ranking, 'TABLE (id uuid, weight numeric)',
				 'the k heaviest or lightest matches, in order, by uuid'),
				('geomq_explain',
				 pg_catalog.concat(matching, ', OUT structure text, OUT matches bigint, '
								   'OUT steps bigint, OUT bytes_read bigint'), 'record',
				 'which structure answers a geomq_window call, and at what cost')
			) functions (name, parameters, result, comment)
	LOOP
		EXECUTE pg_catalog.format($sql$
			CREATE FUNCTION %1$s(index %2$s, %3$s) RETURNS %5$s
				AS 'MODULE_PATHNAME' LANGUAGE c %6$s STRICT PARALLEL SAFE SUPPORT geomq_support;
			COMMENT ON FUNCTION %1$s(index %2$s, %4$s) IS %7$L$sql$,
			form.name, form.index_type, form.parameters,
			pg_catalog.regexp_replace(form.parameters, ' DEFAULT [^,]+', '', 'g'),
			form.result, form.volatility, form.comment);
	END LOOP;
END $$;

-- Timelines

-- The label is anycompatible so that it can have any type; an untyped one is text.
DO $$
DECLARE
	form record;
BEGIN
	FOR form IN
		SELECT *, CASE WHEN by_value AND typed THEN 'IMMUTABLE' ELSE 'STABLE' END AS volatility
		FROM (VALUES ('bytea', true), ('text', false)) indexes (index_type, by_value),
			(VALUES ('anyrange', 'anymultirange', true), ('text', 'text', false))
				spans (span_type, cover_type, typed),
			(VALUES ('', ''), (', label anycompatible', ', for the items with the label'))
				labels (label, label_comment),
			LATERAL (VALUES
				('geomq_profile',
				 pg_catalog.format('TABLE (span %s, count bigint, sum numeric)', span_type),
				 'the span cut into the longest pieces of one count and one sum of weights'),
				('geomq_peak', 'bigint', 'the most items over any one point of the span'),
				('geomq_cover', cover_type, 'the part of the span that some item covers')
			) functions (name, result, comment)
	LOOP
		EXECUTE pg_catalog.format($sql$
			CREATE FUNCTION %1$s(index %2$s, span %3$s%4$s) RETURNS %5$s
				AS 'MODULE_PATHNAME' LANGUAGE c %6$s STRICT PARALLEL SAFE SUPPORT geomq_support;
			COMMENT ON FUNCTION %1$s(%2$s, %3$s%4$s) IS '%7$s%8$s'$sql$,
			form.name, form.index_type, form.span_type, form.label, form.result, form.volatility,
			form.comment, form.label_comment);
	END LOOP;
END $$;

-- Looking inside

-- Items are printed under the session's DateStyle and TimeZone, hence STABLE.
DO $$
DECLARE
	form record;
BEGIN
	FOR form IN
		SELECT *
		FROM (VALUES ('bytea', 'IMMUTABLE'), ('text', 'STABLE')) indexes (index_type, at_best),
			LATERAL (VALUES
				('geomq_info',
				 ', OUT structure text, OUT item_type text, OUT items bigint, OUT skipped bigint, '
				 'OUT weighted boolean, OUT bytes bigint, OUT format_version integer, '
				 'OUT extent text', 'record', 'STABLE', 'what an index holds, and its size'),
				('geomq_items', '', 'TABLE (id text, item text, weight numeric)', 'STABLE',
				 'the rows of an index, as text that casts back to their types'),
				('geomq_verify', '', 'boolean', at_best,
				 'true, or an error that says what is damaged')
			) functions (name, columns, result, volatility, comment)
	LOOP
		EXECUTE pg_catalog.format($sql$
			CREATE FUNCTION %1$s(index %2$s%3$s) RETURNS %4$s
				AS 'MODULE_PATHNAME' LANGUAGE c %5$s STRICT PARALLEL SAFE SUPPORT geomq_support;
			COMMENT ON FUNCTION %1$s(%2$s) IS %6$L$sql$,
			form.name, form.index_type, form.columns, form.result, form.volatility, form.comment);
	END LOOP;
END $$;

-- Pictures

-- Keys are printed under the session's DateStyle and TimeZone, hence STABLE.
DO $$
DECLARE
	form record;
BEGIN
	FOR form IN
		SELECT *
		FROM (VALUES ('bytea'), ('text')) indexes (index_type),
			(VALUES ('', '', ''),
				(', query anycompatible, relation text DEFAULT ''overlaps''',
				 ', anycompatible, text', ', the query and its matches')
			) queries (parameters, types, comment)
	LOOP
		EXECUTE pg_catalog.format($sql$
			CREATE FUNCTION geomq_svg(index %1$s%2$s) RETURNS text
				AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
			COMMENT ON FUNCTION geomq_svg(%1$s%3$s) IS 'an SVG picture of the items%4$s'$sql$,
			form.index_type, form.parameters, form.types, form.comment);
	END LOOP;
END $$;

-- Named indexes

CREATE FUNCTION geomq_create_index(name text, source regclass, item text, id text DEFAULT NULL,
		weight text DEFAULT NULL, structure text DEFAULT 'auto',
		if_not_exists boolean DEFAULT false) RETURNS void
	AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION geomq_create_index(text, regclass, text, text, text, text, boolean) IS
	'creates an index that follows its table; item, id and weight are expressions over its columns';

CREATE FUNCTION geomq_refresh_index(name text, rebuild boolean DEFAULT false) RETURNS void
	AS 'MODULE_PATHNAME' LANGUAGE c STRICT;
COMMENT ON FUNCTION geomq_refresh_index(text, boolean) IS
	'folds the pending changes into a named index, or builds it anew if it has lost track of its table';

CREATE FUNCTION geomq_drop_index(name text, if_exists boolean DEFAULT false) RETURNS void
	AS 'MODULE_PATHNAME' LANGUAGE c STRICT;
COMMENT ON FUNCTION geomq_drop_index(text, boolean) IS 'drops a named index';

CREATE FUNCTION geomq_list_indexes() RETURNS TABLE (name text, "table" regclass, item text, id text,
		weight text, structure text, items bigint, pending bigint, parts integer, bytes bigint,
		needs_refresh boolean)
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE ROWS 10;
COMMENT ON FUNCTION geomq_list_indexes() IS 'the rows of the view geomq_indexes';

CREATE VIEW geomq_indexes AS SELECT * FROM @extschema@.geomq_list_indexes();
COMMENT ON VIEW geomq_indexes IS 'the named indexes in this database';
GRANT SELECT ON geomq_indexes TO PUBLIC;

-- Dumps name the first two.

CREATE FUNCTION geomq_definition(store regclass, key regclass, structure text, weighted boolean,
		VARIADIC expressions "any") RETURNS boolean
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE;
COMMENT ON FUNCTION geomq_definition(regclass, regclass, text, boolean, "any") IS
	'holds the definition of a named index, in the condition of a trigger that never fires';

CREATE FUNCTION geomq_trigger() RETURNS trigger
	AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION geomq_trigger() IS 'the function of every trigger of a named index';

CREATE FUNCTION geomq_follow(seal internal, store oid, VARIADIC columns "any") RETURNS boolean
	AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION geomq_follow(internal, oid, "any") IS 'logs a written row for a named index';
-- Every writer calls it, whatever the default privileges are.
GRANT EXECUTE ON FUNCTION geomq_follow(internal, oid, "any") TO PUBLIC;

CREATE FUNCTION geomq_after_ddl() RETURNS event_trigger
	AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION geomq_after_ddl() IS 'the function of the event trigger geomq_after_ddl';

CREATE EVENT TRIGGER geomq_after_ddl ON ddl_command_end
	WHEN TAG IN ('CREATE TRIGGER', 'CREATE TABLE', 'ALTER TABLE', 'ALTER TYPE', 'CREATE FUNCTION')
	EXECUTE FUNCTION @extschema@.geomq_after_ddl();
ALTER EVENT TRIGGER geomq_after_ddl ENABLE ALWAYS;
COMMENT ON EVENT TRIGGER geomq_after_ddl IS
	'builds named indexes when they are restored, and has them follow new partitions, owners and labels';
