
-- Nearest

CREATE FUNCTION geomq_nearest(index bytea, query anycompatible, k bigint)
	RETURNS TABLE (id bigint, distance float8)
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_nearest(bytea, anycompatible, bigint) IS
	'the k items nearest to the query, in order';
CREATE FUNCTION geomq_nearest(index text, query anycompatible, k bigint)
	RETURNS TABLE (id bigint, distance float8)
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_nearest(text, anycompatible, bigint) IS
	'the k items nearest to the query, in order';

CREATE FUNCTION geomq_nearest(index bytea, query anycompatible, k bigint,
		max_distance float8)
	RETURNS TABLE (id bigint, distance float8)
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_nearest(bytea, anycompatible, bigint, float8) IS
	'the k items nearest to the query, in order, no further away than max_distance';
CREATE FUNCTION geomq_nearest(index text, query anycompatible, k bigint,
		max_distance float8)
	RETURNS TABLE (id bigint, distance float8)
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_nearest(text, anycompatible, bigint, float8) IS
	'the k items nearest to the query, in order, no further away than max_distance';

CREATE FUNCTION geomq_nearest_uuid(index bytea, query anycompatible, k bigint)
	RETURNS TABLE (id uuid, distance float8)
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_nearest_uuid(bytea, anycompatible, bigint) IS
	'the k items nearest to the query, in order, by uuid';
CREATE FUNCTION geomq_nearest_uuid(index text, query anycompatible, k bigint)
	RETURNS TABLE (id uuid, distance float8)
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_nearest_uuid(text, anycompatible, bigint) IS
	'the k items nearest to the query, in order, by uuid';

CREATE FUNCTION geomq_nearest_uuid(index bytea, query anycompatible, k bigint,
		max_distance float8)
	RETURNS TABLE (id uuid, distance float8)
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_nearest_uuid(bytea, anycompatible, bigint, float8) IS
	'the k items nearest to the query, in order, by uuid, no further away than max_distance';
CREATE FUNCTION geomq_nearest_uuid(index text, query anycompatible, k bigint,
		max_distance float8)
	RETURNS TABLE (id uuid, distance float8)
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_nearest_uuid(text, anycompatible, bigint, float8) IS
	'the k items nearest to the query, in order, by uuid, no further away than max_distance';
