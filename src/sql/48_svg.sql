
-- Pictures

-- Keys are printed under the session's DateStyle and TimeZone, hence STABLE.

CREATE FUNCTION geomq_svg(index bytea) RETURNS text
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_svg(bytea) IS 'an SVG picture of the items';
CREATE FUNCTION geomq_svg(index bytea, query anycompatible, relation text DEFAULT 'overlaps')
	RETURNS text
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_svg(bytea, anycompatible, text) IS
	'an SVG picture of the items, the query and its matches';

CREATE FUNCTION geomq_svg(index text) RETURNS text
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_svg(text) IS 'an SVG picture of the items';
CREATE FUNCTION geomq_svg(index text, query anycompatible, relation text DEFAULT 'overlaps')
	RETURNS text
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_svg(text, anycompatible, text) IS
	'an SVG picture of the items, the query and its matches';
