
-- Timelines

-- The label is anycompatible so that it can have any type; an untyped one is text.

CREATE FUNCTION geomq_profile(index bytea, span anyrange)
	RETURNS TABLE (span anyrange, count bigint, sum numeric)
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_profile(bytea, anyrange) IS
	'the span cut into the longest pieces of one count and one sum of weights';
CREATE FUNCTION geomq_profile(index bytea, span anyrange, label anycompatible)
	RETURNS TABLE (span anyrange, count bigint, sum numeric)
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_profile(bytea, anyrange, anycompatible) IS
	'the span cut into the longest pieces of one count and one sum of weights, for the items with the label';

CREATE FUNCTION geomq_profile(index bytea, span text)
	RETURNS TABLE (span text, count bigint, sum numeric)
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_profile(bytea, text) IS
	'the span cut into the longest pieces of one count and one sum of weights';
CREATE FUNCTION geomq_profile(index bytea, span text, label anycompatible)
	RETURNS TABLE (span text, count bigint, sum numeric)
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_profile(bytea, text, anycompatible) IS
	'the span cut into the longest pieces of one count and one sum of weights, for the items with the label';

CREATE FUNCTION geomq_profile(index text, span anyrange)
	RETURNS TABLE (span anyrange, count bigint, sum numeric)
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_profile(text, anyrange) IS
	'the span cut into the longest pieces of one count and one sum of weights';
CREATE FUNCTION geomq_profile(index text, span anyrange, label anycompatible)
	RETURNS TABLE (span anyrange, count bigint, sum numeric)
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_profile(text, anyrange, anycompatible) IS
	'the span cut into the longest pieces of one count and one sum of weights, for the items with the label';

CREATE FUNCTION geomq_profile(index text, span text)
	RETURNS TABLE (span text, count bigint, sum numeric)
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_profile(text, text) IS
	'the span cut into the longest pieces of one count and one sum of weights';
CREATE FUNCTION geomq_profile(index text, span text, label anycompatible)
	RETURNS TABLE (span text, count bigint, sum numeric)
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_profile(text, text, anycompatible) IS
	'the span cut into the longest pieces of one count and one sum of weights, for the items with the label';

CREATE FUNCTION geomq_peak(index bytea, span anyrange) RETURNS bigint
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_peak(bytea, anyrange) IS 'the most items over any one point of the span';
CREATE FUNCTION geomq_peak(index bytea, span anyrange, label anycompatible) RETURNS bigint
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_peak(bytea, anyrange, anycompatible) IS
	'the most items over any one point of the span, for the items with the label';

CREATE FUNCTION geomq_peak(index bytea, span text) RETURNS bigint
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_peak(bytea, text) IS 'the most items over any one point of the span';
CREATE FUNCTION geomq_peak(index bytea, span text, label anycompatible) RETURNS bigint
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_peak(bytea, text, anycompatible) IS
	'the most items over any one point of the span, for the items with the label';

CREATE FUNCTION geomq_peak(index text, span anyrange) RETURNS bigint
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_peak(text, anyrange) IS 'the most items over any one point of the span';
CREATE FUNCTION geomq_peak(index text, span anyrange, label anycompatible) RETURNS bigint
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_peak(text, anyrange, anycompatible) IS
	'the most items over any one point of the span, for the items with the label';

CREATE FUNCTION geomq_peak(index text, span text) RETURNS bigint
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_peak(text, text) IS 'the most items over any one point of the span';
CREATE FUNCTION geomq_peak(index text, span text, label anycompatible) RETURNS bigint
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_peak(text, text, anycompatible) IS
	'the most items over any one point of the span, for the items with the label';

CREATE FUNCTION geomq_cover(index bytea, span anyrange) RETURNS anymultirange
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_cover(bytea, anyrange) IS 'the part of the span that some item covers';
CREATE FUNCTION geomq_cover(index bytea, span anyrange, label anycompatible) RETURNS anymultirange
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_cover(bytea, anyrange, anycompatible) IS
	'the part of the span that some item covers, for the items with the label';

CREATE FUNCTION geomq_cover(index bytea, span text) RETURNS text
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_cover(bytea, text) IS 'the part of the span that some item covers';
CREATE FUNCTION geomq_cover(index bytea, span text, label anycompatible) RETURNS text
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_cover(bytea, text, anycompatible) IS
	'the part of the span that some item covers, for the items with the label';

CREATE FUNCTION geomq_cover(index text, span anyrange) RETURNS anymultirange
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_cover(text, anyrange) IS 'the part of the span that some item covers';
CREATE FUNCTION geomq_cover(index text, span anyrange, label anycompatible) RETURNS anymultirange
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_cover(text, anyrange, anycompatible) IS
	'the part of the span that some item covers, for the items with the label';

CREATE FUNCTION geomq_cover(index text, span text) RETURNS text
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_cover(text, text) IS 'the part of the span that some item covers';
CREATE FUNCTION geomq_cover(index text, span text, label anycompatible) RETURNS text
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_cover(text, text, anycompatible) IS
	'the part of the span that some item covers, for the items with the label';

-- Peaks of sums

CREATE FUNCTION geomq_peak_sum(index bytea, span anyrange) RETURNS numeric
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_peak_sum(bytea, anyrange) IS
	'the highest sum of weights over any one point of the span';
CREATE FUNCTION geomq_peak_sum(index bytea, span anyrange, label anycompatible) RETURNS numeric
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_peak_sum(bytea, anyrange, anycompatible) IS
	'the highest sum of weights over any one point of the span, for the items with the label';

CREATE FUNCTION geomq_peak_sum(index bytea, span text) RETURNS numeric
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_peak_sum(bytea, text) IS
	'the highest sum of weights over any one point of the span';
CREATE FUNCTION geomq_peak_sum(index bytea, span text, label anycompatible) RETURNS numeric
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_peak_sum(bytea, text, anycompatible) IS
	'the highest sum of weights over any one point of the span, for the items with the label';

CREATE FUNCTION geomq_peak_sum(index text, span anyrange) RETURNS numeric
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_peak_sum(text, anyrange) IS
	'the highest sum of weights over any one point of the span';
CREATE FUNCTION geomq_peak_sum(index text, span anyrange, label anycompatible) RETURNS numeric
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_peak_sum(text, anyrange, anycompatible) IS
	'the highest sum of weights over any one point of the span, for the items with the label';

CREATE FUNCTION geomq_peak_sum(index text, span text) RETURNS numeric
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_peak_sum(text, text) IS
	'the highest sum of weights over any one point of the span';
CREATE FUNCTION geomq_peak_sum(index text, span text, label anycompatible) RETURNS numeric
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_peak_sum(text, text, anycompatible) IS
	'the highest sum of weights over any one point of the span, for the items with the label';

-- Timelines of networks

CREATE FUNCTION geomq_peak(index bytea, network cidr) RETURNS bigint
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_peak(bytea, cidr) IS
	'the most items over any one address of the network';
CREATE FUNCTION geomq_peak(index bytea, network cidr, label anycompatible) RETURNS bigint
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_peak(bytea, cidr, anycompatible) IS
	'the most items over any one address of the network, for the items with the label';

CREATE FUNCTION geomq_peak(index text, network cidr) RETURNS bigint
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_peak(text, cidr) IS
	'the most items over any one address of the network';
CREATE FUNCTION geomq_peak(index text, network cidr, label anycompatible) RETURNS bigint
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_peak(text, cidr, anycompatible) IS
	'the most items over any one address of the network, for the items with the label';

CREATE FUNCTION geomq_peak_sum(index bytea, network cidr) RETURNS numeric
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_peak_sum(bytea, cidr) IS
	'the highest sum of weights over any one address of the network';
CREATE FUNCTION geomq_peak_sum(index bytea, network cidr, label anycompatible) RETURNS numeric
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_peak_sum(bytea, cidr, anycompatible) IS
	'the highest sum of weights over any one address of the network, for the items with the label';

CREATE FUNCTION geomq_peak_sum(index text, network cidr) RETURNS numeric
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_peak_sum(text, cidr) IS
	'the highest sum of weights over any one address of the network';
CREATE FUNCTION geomq_peak_sum(index text, network cidr, label anycompatible) RETURNS numeric
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_peak_sum(text, cidr, anycompatible) IS
	'the highest sum of weights over any one address of the network, for the items with the label';

CREATE FUNCTION geomq_cover(index bytea, network cidr) RETURNS cidr[]
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_cover(bytea, cidr) IS
	'the part of the network that some item covers, as the fewest networks';
CREATE FUNCTION geomq_cover(index bytea, network cidr, label anycompatible) RETURNS cidr[]
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_cover(bytea, cidr, anycompatible) IS
	'the part of the network that some item covers, as the fewest networks, for the items with the label';

CREATE FUNCTION geomq_cover(index text, network cidr) RETURNS cidr[]
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_cover(text, cidr) IS
	'the part of the network that some item covers, as the fewest networks';
CREATE FUNCTION geomq_cover(index text, network cidr, label anycompatible) RETURNS cidr[]
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_cover(text, cidr, anycompatible) IS
	'the part of the network that some item covers, as the fewest networks, for the items with the label';
