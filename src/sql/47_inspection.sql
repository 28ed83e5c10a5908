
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
