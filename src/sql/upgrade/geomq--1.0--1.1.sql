\echo Use "ALTER EXTENSION geomq UPDATE" to load this file. \quit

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

-- Named indexes

DROP EVENT TRIGGER geomq_after_ddl;
CREATE EVENT TRIGGER geomq_after_ddl ON ddl_command_end
	WHEN TAG IN ('CREATE TRIGGER', 'CREATE TABLE', 'ALTER TABLE', 'CREATE INDEX')
	EXECUTE FUNCTION @extschema@.geomq_after_ddl();
ALTER EVENT TRIGGER geomq_after_ddl ENABLE ALWAYS;
COMMENT ON EVENT TRIGGER geomq_after_ddl IS
	'builds named indexes when they are restored, and has them follow new partitions and owners';

CREATE TYPE geomq_opaque;
CREATE FUNCTION geomq_opaque_in(cstring) RETURNS @extschema@.geomq_opaque
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION geomq_opaque_out(@extschema@.geomq_opaque) RETURNS cstring
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION geomq_opaque_recv(internal) RETURNS @extschema@.geomq_opaque
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION geomq_opaque_send(@extschema@.geomq_opaque) RETURNS bytea
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
CREATE TYPE geomq_opaque (INPUT = @extschema@.geomq_opaque_in, OUTPUT = @extschema@.geomq_opaque_out,
	RECEIVE = @extschema@.geomq_opaque_recv, SEND = @extschema@.geomq_opaque_send,
	INTERNALLENGTH = VARIABLE, ALIGNMENT = int4, STORAGE = external);
COMMENT ON TYPE @extschema@.geomq_opaque IS
	'the contents of a named index, which SQL can neither read nor write';
COMMENT ON FUNCTION geomq_opaque_in(cstring) IS 'ignores its input';
COMMENT ON FUNCTION geomq_opaque_out(@extschema@.geomq_opaque) IS 'shows nothing';
COMMENT ON FUNCTION geomq_opaque_recv(internal) IS 'ignores its input';
COMMENT ON FUNCTION geomq_opaque_send(@extschema@.geomq_opaque) IS 'sends nothing';

CREATE FUNCTION geomq_before_ddl() RETURNS event_trigger
	AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION geomq_before_ddl() IS 'the function of the event trigger geomq_before_ddl';

CREATE EVENT TRIGGER geomq_before_ddl ON ddl_command_start
	WHEN TAG IN ('CREATE TRIGGER', 'ALTER TABLE', 'DROP TABLE')
	EXECUTE FUNCTION @extschema@.geomq_before_ddl();
ALTER EVENT TRIGGER geomq_before_ddl ENABLE ALWAYS;
COMMENT ON EVENT TRIGGER geomq_before_ddl IS
	'prepares named indexes for a restore, for a partition that goes, and for ALTER TABLE';

-- The definitions of 1.0 name a B-tree by an OID that REINDEX CONCURRENTLY changes,
-- and its indexes keep their contents as bytea.
CREATE FUNCTION geomq_update_definitions() RETURNS void AS 'MODULE_PATHNAME' LANGUAGE c;
SELECT @extschema@.geomq_update_definitions();
DROP FUNCTION @extschema@.geomq_update_definitions();

-- Plain SQL

CREATE FUNCTION geomq_load() RETURNS void
	AS 'MODULE_PATHNAME' LANGUAGE c PARALLEL SAFE;
COMMENT ON FUNCTION geomq_load() IS
	'loads the library, so that this connection can run plain SQL on the trees';

-- The cache

CREATE FUNCTION geomq_shared_cache() RETURNS TABLE (database oid, toast_table oid, bytes bigint,
		complete boolean, readers integer, last_used timestamptz)
	AS 'MODULE_PATHNAME' LANGUAGE c PARALLEL SAFE ROWS 10;
COMMENT ON FUNCTION geomq_shared_cache() IS 'the stored indexes that all connections share';
