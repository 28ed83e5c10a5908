
-- Looking inside

-- Items are printed under the session's DateStyle and TimeZone, hence STABLE.

CREATE FUNCTION geomq_info(index bytea, OUT structure text, OUT item_type text, OUT items bigint,
		OUT skipped bigint, OUT weighted boolean, OUT bytes bigint, OUT format_version integer,
		OUT extent text) RETURNS record
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_info(bytea) IS 'what an index holds, and its size';
CREATE FUNCTION geomq_info(index text, OUT structure text, OUT item_type text, OUT items bigint,
		OUT skipped bigint, OUT weighted boolean, OUT bytes bigint, OUT format_version integer,
		OUT extent text) RETURNS record
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_info(text) IS 'what an index holds, and its size';

CREATE FUNCTION geomq_items(index bytea) RETURNS TABLE (id text, item text, weight numeric)
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_items(bytea) IS
	'the rows of an index, as text that casts back to their types';
CREATE FUNCTION geomq_items(index text) RETURNS TABLE (id text, item text, weight numeric)
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_items(text) IS
	'the rows of an index, as text that casts back to their types';

CREATE FUNCTION geomq_verify(index bytea) RETURNS boolean
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_verify(bytea) IS 'true, or an error that says what is damaged';
CREATE FUNCTION geomq_verify(index text) RETURNS boolean
	AS 'MODULE_PATHNAME', 'geomq_verify_name'
	LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT geomq_support;
COMMENT ON FUNCTION geomq_verify(text) IS 'true, or an error that says what is damaged';

CREATE FUNCTION geomq_shared_cache() RETURNS TABLE (database oid, toast_table oid, bytes bigint,
		complete boolean, readers integer, last_used timestamptz)
	AS 'MODULE_PATHNAME' LANGUAGE c PARALLEL SAFE ROWS 10;
COMMENT ON FUNCTION geomq_shared_cache() IS 'the stored indexes that all connections share';
