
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
