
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
