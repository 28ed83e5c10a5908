
-- Asking

-- Each function takes an index value or the name of a named index, and a typed
-- query or text.  An untyped literal or parameter resolves to text in both places.
DO $$
DECLARE
	form record;
BEGIN
	FOR form IN
		SELECT *, CASE WHEN by_value AND typed THEN 'IMMUTABLE' ELSE 'STABLE' END AS volatility
		FROM (VALUES ('bytea', true), ('text', false)) indexes (index_type, by_value),
			(VALUES ('anyelement', true), ('text', false)) queries (query_type, typed),
			(VALUES ('relation text DEFAULT ''overlaps''')) relation (relation),
			pg_catalog.concat('k bigint, descending boolean DEFAULT true, ', relation) ranking,
			LATERAL (VALUES
				('geomq_stab', 'point', NULL, NULL, 'SETOF bigint',
				 'the ids of the items that contain the point'),
				('geomq_window', 'query', 'text', relation, 'SETOF bigint',
				 'the ids of the items that overlap, contain or lie within the query'),
				('geomq_window_uuid', 'query', 'text', relation, 'SETOF uuid',
				 'the uuids of the items that overlap, contain or lie within the query'),
				('geomq_count', 'query', 'text', relation, 'bigint', 'how many items match'),
				('geomq_any', 'query', 'text', relation, 'boolean', 'whether any item matches'),
				('geomq_sum', 'query', 'text', relation, 'numeric',
				 'the sum of the weights of the matches'),
				('geomq_min', 'query', 'text', relation, 'numeric', 'the lowest weight of a match'),
				('geomq_max', 'query', 'text', relation, 'numeric', 'the highest weight of a match'),
				('geomq_first', 'query', 'text', relation, 'bigint',
				 'the id of the match with the lowest weight, then the lowest id'),
				('geomq_first_uuid', 'query', 'text', relation, 'uuid',
				 'the uuid of the match with the lowest weight, then the lowest uuid'),
				('geomq_top', 'query', 'bigint, boolean, text', ranking,
				 'TABLE (id bigint, weight numeric)',
				 'the k heaviest or lightest matches, in order'),
				('geomq_top_uuid', 'query', 'bigint, boolean, text', ranking,
				 'TABLE (id uuid, weight numeric)',
				 'the k heaviest or lightest matches, in order, by uuid'),
				('geomq_explain', 'query', 'text',
				 pg_catalog.concat(relation, ', OUT structure text, OUT matches bigint, '
								   'OUT steps bigint, OUT bytes_read bigint'), 'record',
				 'which structure answers a geomq_window call, and at what cost')
			) functions (name, query_name, other_types, other_parameters, result, comment)
	LOOP
		EXECUTE pg_catalog.format($sql$
			CREATE FUNCTION %1$s(index %2$s, %3$s %4$s) RETURNS %6$s
				AS 'MODULE_PATHNAME' LANGUAGE c %7$s STRICT PARALLEL SAFE SUPPORT geomq_support;
			COMMENT ON FUNCTION %1$s(%2$s, %5$s) IS %8$L$sql$,
			form.name, form.index_type, form.query_name,
			pg_catalog.concat_ws(', ', form.query_type, form.other_parameters),
			pg_catalog.concat_ws(', ', form.query_type, form.other_types),
			form.result, form.volatility, form.comment);
	END LOOP;
END $$;
