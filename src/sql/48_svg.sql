
-- Pictures

-- Keys are printed under the session's DateStyle and TimeZone, hence STABLE.
DO $$
DECLARE
	form record;
BEGIN
	FOR form IN
		SELECT *
		FROM (VALUES ('bytea'), ('text')) indexes (index_type),
			(VALUES (NULL), ('anycompatible')) queries (query_type)
	LOOP
		EXECUTE pg_catalog.format($sql$
			CREATE FUNCTION geomq_svg(index %1$s%2$s) RETURNS text
				AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
			COMMENT ON FUNCTION geomq_svg(%1$s%3$s) IS %4$L$sql$,
			form.index_type,
			CASE WHEN form.query_type IS NOT NULL THEN
				pg_catalog.format(', query %s, relation text DEFAULT ''overlaps''', form.query_type)
			END,
			CASE WHEN form.query_type IS NOT NULL THEN
				pg_catalog.format(', %s, text', form.query_type)
			END,
			CASE WHEN form.query_type IS NULL THEN 'an SVG picture of the items'
				 ELSE 'an SVG picture of the items, the query and its matches' END);
	END LOOP;
END $$;
