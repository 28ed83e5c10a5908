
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
