
-- Asking

-- Unused; the scripts and dumps of release 1.0 name it.
CREATE FUNCTION geomq_in_session(query anyelement) RETURNS anyelement
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION geomq_in_session(anyelement) IS
	'returns its argument; the planner puts it around a text query, which makes the call STABLE';

-- Each function takes an index value or the name of a named index.  An untyped
-- literal or parameter resolves to text, both there and as anycompatible.

CREATE FUNCTION geomq_stab(index bytea, point anycompatible) RETURNS SETOF bigint
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_stab(bytea, anycompatible) IS
	'the ids of the items that contain the point';
CREATE FUNCTION geomq_stab(index text, point anycompatible) RETURNS SETOF bigint
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_stab(text, anycompatible) IS
	'the ids of the items that contain the point';

CREATE FUNCTION geomq_window(index bytea, query anycompatible, relation text DEFAULT 'overlaps')
	RETURNS SETOF bigint
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_window(bytea, anycompatible, text) IS
	'the ids of the items that overlap, contain or lie within the query';
CREATE FUNCTION geomq_window(index text, query anycompatible, relation text DEFAULT 'overlaps')
	RETURNS SETOF bigint
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_window(text, anycompatible, text) IS
	'the ids of the items that overlap, contain or lie within the query';

CREATE FUNCTION geomq_window_uuid(index bytea, query anycompatible,
		relation text DEFAULT 'overlaps') RETURNS SETOF uuid
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_window_uuid(bytea, anycompatible, text) IS
	'the uuids of the items that overlap, contain or lie within the query';
CREATE FUNCTION geomq_window_uuid(index text, query anycompatible, relation text DEFAULT 'overlaps')
	RETURNS SETOF uuid
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_window_uuid(text, anycompatible, text) IS
	'the uuids of the items that overlap, contain or lie within the query';

CREATE FUNCTION geomq_count(index bytea, query anycompatible, relation text DEFAULT 'overlaps')
	RETURNS bigint
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_count(bytea, anycompatible, text) IS 'how many items match';
CREATE FUNCTION geomq_count(index text, query anycompatible, relation text DEFAULT 'overlaps')
	RETURNS bigint
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_count(text, anycompatible, text) IS 'how many items match';

CREATE FUNCTION geomq_any(index bytea, query anycompatible, relation text DEFAULT 'overlaps')
	RETURNS boolean
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_any(bytea, anycompatible, text) IS 'whether any item matches';
CREATE FUNCTION geomq_any(index text, query anycompatible, relation text DEFAULT 'overlaps')
	RETURNS boolean
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_any(text, anycompatible, text) IS 'whether any item matches';

CREATE FUNCTION geomq_sum(index bytea, query anycompatible, relation text DEFAULT 'overlaps')
	RETURNS numeric
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_sum(bytea, anycompatible, text) IS
	'the sum of the weights of the matches';
CREATE FUNCTION geomq_sum(index text, query anycompatible, relation text DEFAULT 'overlaps')
	RETURNS numeric
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_sum(text, anycompatible, text) IS 'the sum of the weights of the matches';

CREATE FUNCTION geomq_min(index bytea, query anycompatible, relation text DEFAULT 'overlaps')
	RETURNS numeric
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_min(bytea, anycompatible, text) IS 'the lowest weight of a match';
CREATE FUNCTION geomq_min(index text, query anycompatible, relation text DEFAULT 'overlaps')
	RETURNS numeric
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_min(text, anycompatible, text) IS 'the lowest weight of a match';

CREATE FUNCTION geomq_max(index bytea, query anycompatible, relation text DEFAULT 'overlaps')
	RETURNS numeric
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_max(bytea, anycompatible, text) IS 'the highest weight of a match';
CREATE FUNCTION geomq_max(index text, query anycompatible, relation text DEFAULT 'overlaps')
	RETURNS numeric
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_max(text, anycompatible, text) IS 'the highest weight of a match';

CREATE FUNCTION geomq_first(index bytea, query anycompatible, relation text DEFAULT 'overlaps')
	RETURNS bigint
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_first(bytea, anycompatible, text) IS
	'the id of the match with the lowest weight, then the lowest id';
CREATE FUNCTION geomq_first(index text, query anycompatible, relation text DEFAULT 'overlaps')
	RETURNS bigint
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_first(text, anycompatible, text) IS
	'the id of the match with the lowest weight, then the lowest id';

CREATE FUNCTION geomq_first_uuid(index bytea, query anycompatible, relation text DEFAULT 'overlaps')
	RETURNS uuid
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_first_uuid(bytea, anycompatible, text) IS
	'the uuid of the match with the lowest weight, then the lowest uuid';
CREATE FUNCTION geomq_first_uuid(index text, query anycompatible, relation text DEFAULT 'overlaps')
	RETURNS uuid
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_first_uuid(text, anycompatible, text) IS
	'the uuid of the match with the lowest weight, then the lowest uuid';

CREATE FUNCTION geomq_top(index bytea, query anycompatible, k bigint,
		descending boolean DEFAULT true, relation text DEFAULT 'overlaps')
	RETURNS TABLE (id bigint, weight numeric)
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_top(bytea, anycompatible, bigint, boolean, text) IS
	'the k heaviest or lightest matches, in order';
CREATE FUNCTION geomq_top(index text, query anycompatible, k bigint,
		descending boolean DEFAULT true, relation text DEFAULT 'overlaps')
	RETURNS TABLE (id bigint, weight numeric)
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_top(text, anycompatible, bigint, boolean, text) IS
	'the k heaviest or lightest matches, in order';

CREATE FUNCTION geomq_top_uuid(index bytea, query anycompatible, k bigint,
		descending boolean DEFAULT true, relation text DEFAULT 'overlaps')
	RETURNS TABLE (id uuid, weight numeric)
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_top_uuid(bytea, anycompatible, bigint, boolean, text) IS
	'the k heaviest or lightest matches, in order, by uuid';
CREATE FUNCTION geomq_top_uuid(index text, query anycompatible, k bigint,
		descending boolean DEFAULT true, relation text DEFAULT 'overlaps')
	RETURNS TABLE (id uuid, weight numeric)
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_top_uuid(text, anycompatible, bigint, boolean, text) IS
	'the k heaviest or lightest matches, in order, by uuid';

CREATE FUNCTION geomq_explain(index bytea, query anycompatible, relation text DEFAULT 'overlaps',
		OUT structure text, OUT matches bigint, OUT steps bigint, OUT bytes_read bigint)
	RETURNS record
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_explain(bytea, anycompatible, text) IS
	'which structure answers a geomq_window call, and at what cost';
CREATE FUNCTION geomq_explain(index text, query anycompatible, relation text DEFAULT 'overlaps',
		OUT structure text, OUT matches bigint, OUT steps bigint, OUT bytes_read bigint)
	RETURNS record
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_explain(text, anycompatible, text) IS
	'which structure answers a geomq_window call, and at what cost';
