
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
