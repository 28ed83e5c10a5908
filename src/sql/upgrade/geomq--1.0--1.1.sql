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
	WHEN TAG IN ('CREATE TRIGGER', 'CREATE TABLE', 'ALTER TABLE', 'CREATE INDEX', 'GRANT', 'REVOKE')
	EXECUTE FUNCTION @extschema@.geomq_after_ddl();
ALTER EVENT TRIGGER geomq_after_ddl ENABLE ALWAYS;
COMMENT ON EVENT TRIGGER geomq_after_ddl IS
	'builds named indexes when they are restored, and has them follow partitions, owners and grants';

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

-- The index access method

-- am/scan_query.h has the same strategy numbers.  The classes need no functions.

CREATE FUNCTION geomq_handler(internal) RETURNS index_am_handler
	AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION geomq_handler(internal) IS 'the callbacks of the index access method';

CREATE ACCESS METHOD geomq TYPE INDEX HANDLER geomq_handler;
COMMENT ON ACCESS METHOD geomq IS 'segment, priority search and range trees in index pages';

CREATE OPERATOR FAMILY integer_ops USING geomq;
CREATE OPERATOR CLASS int2_ops DEFAULT FOR TYPE int2 USING geomq FAMILY integer_ops AS
	OPERATOR 1 <, OPERATOR 2 <=, OPERATOR 3 =, OPERATOR 4 >=, OPERATOR 5 >;
CREATE OPERATOR CLASS int4_ops DEFAULT FOR TYPE int4 USING geomq FAMILY integer_ops AS
	OPERATOR 1 <, OPERATOR 2 <=, OPERATOR 3 =, OPERATOR 4 >=, OPERATOR 5 >;
CREATE OPERATOR CLASS int8_ops DEFAULT FOR TYPE int8 USING geomq FAMILY integer_ops AS
	OPERATOR 1 <, OPERATOR 2 <=, OPERATOR 3 =, OPERATOR 4 >=, OPERATOR 5 >;
ALTER OPERATOR FAMILY integer_ops USING geomq ADD
	OPERATOR 1 < (int2, int4), OPERATOR 2 <= (int2, int4), OPERATOR 3 = (int2, int4),
	OPERATOR 4 >= (int2, int4), OPERATOR 5 > (int2, int4),
	OPERATOR 1 < (int2, int8), OPERATOR 2 <= (int2, int8), OPERATOR 3 = (int2, int8),
	OPERATOR 4 >= (int2, int8), OPERATOR 5 > (int2, int8),
	OPERATOR 1 < (int4, int2), OPERATOR 2 <= (int4, int2), OPERATOR 3 = (int4, int2),
	OPERATOR 4 >= (int4, int2), OPERATOR 5 > (int4, int2),
	OPERATOR 1 < (int4, int8), OPERATOR 2 <= (int4, int8), OPERATOR 3 = (int4, int8),
	OPERATOR 4 >= (int4, int8), OPERATOR 5 > (int4, int8),
	OPERATOR 1 < (int8, int2), OPERATOR 2 <= (int8, int2), OPERATOR 3 = (int8, int2),
	OPERATOR 4 >= (int8, int2), OPERATOR 5 > (int8, int2),
	OPERATOR 1 < (int8, int4), OPERATOR 2 <= (int8, int4), OPERATOR 3 = (int8, int4),
	OPERATOR 4 >= (int8, int4), OPERATOR 5 > (int8, int4);

CREATE OPERATOR FAMILY float_ops USING geomq;
CREATE OPERATOR CLASS float4_ops DEFAULT FOR TYPE float4 USING geomq FAMILY float_ops AS
	OPERATOR 1 <, OPERATOR 2 <=, OPERATOR 3 =, OPERATOR 4 >=, OPERATOR 5 >;
CREATE OPERATOR CLASS float8_ops DEFAULT FOR TYPE float8 USING geomq FAMILY float_ops AS
	OPERATOR 1 <, OPERATOR 2 <=, OPERATOR 3 =, OPERATOR 4 >=, OPERATOR 5 >;
ALTER OPERATOR FAMILY float_ops USING geomq ADD
	OPERATOR 1 < (float4, float8), OPERATOR 2 <= (float4, float8), OPERATOR 3 = (float4, float8),
	OPERATOR 4 >= (float4, float8), OPERATOR 5 > (float4, float8),
	OPERATOR 1 < (float8, float4), OPERATOR 2 <= (float8, float4), OPERATOR 3 = (float8, float4),
	OPERATOR 4 >= (float8, float4), OPERATOR 5 > (float8, float4);

CREATE OPERATOR FAMILY datetime_ops USING geomq;
CREATE OPERATOR CLASS date_ops DEFAULT FOR TYPE date USING geomq FAMILY datetime_ops AS
	OPERATOR 1 <, OPERATOR 2 <=, OPERATOR 3 =, OPERATOR 4 >=, OPERATOR 5 >;
CREATE OPERATOR CLASS timestamp_ops DEFAULT FOR TYPE timestamp USING geomq FAMILY datetime_ops AS
	OPERATOR 1 <, OPERATOR 2 <=, OPERATOR 3 =, OPERATOR 4 >=, OPERATOR 5 >;
CREATE OPERATOR CLASS timestamptz_ops DEFAULT FOR TYPE timestamptz USING geomq FAMILY datetime_ops AS
	OPERATOR 1 <, OPERATOR 2 <=, OPERATOR 3 =, OPERATOR 4 >=, OPERATOR 5 >;
ALTER OPERATOR FAMILY datetime_ops USING geomq ADD
	OPERATOR 1 < (date, timestamp), OPERATOR 2 <= (date, timestamp),
	OPERATOR 3 = (date, timestamp), OPERATOR 4 >= (date, timestamp),
	OPERATOR 5 > (date, timestamp),
	OPERATOR 1 < (date, timestamptz), OPERATOR 2 <= (date, timestamptz),
	OPERATOR 3 = (date, timestamptz), OPERATOR 4 >= (date, timestamptz),
	OPERATOR 5 > (date, timestamptz),
	OPERATOR 1 < (timestamp, date), OPERATOR 2 <= (timestamp, date),
	OPERATOR 3 = (timestamp, date), OPERATOR 4 >= (timestamp, date),
	OPERATOR 5 > (timestamp, date),
	OPERATOR 1 < (timestamp, timestamptz), OPERATOR 2 <= (timestamp, timestamptz),
	OPERATOR 3 = (timestamp, timestamptz), OPERATOR 4 >= (timestamp, timestamptz),
	OPERATOR 5 > (timestamp, timestamptz),
	OPERATOR 1 < (timestamptz, date), OPERATOR 2 <= (timestamptz, date),
	OPERATOR 3 = (timestamptz, date), OPERATOR 4 >= (timestamptz, date),
	OPERATOR 5 > (timestamptz, date),
	OPERATOR 1 < (timestamptz, timestamp), OPERATOR 2 <= (timestamptz, timestamp),
	OPERATOR 3 = (timestamptz, timestamp), OPERATOR 4 >= (timestamptz, timestamp),
	OPERATOR 5 > (timestamptz, timestamp);

CREATE OPERATOR CLASS numeric_ops DEFAULT FOR TYPE numeric USING geomq AS
	OPERATOR 1 <, OPERATOR 2 <=, OPERATOR 3 =, OPERATOR 4 >=, OPERATOR 5 >;
CREATE OPERATOR CLASS time_ops DEFAULT FOR TYPE time USING geomq AS
	OPERATOR 1 <, OPERATOR 2 <=, OPERATOR 3 =, OPERATOR 4 >=, OPERATOR 5 >;

CREATE OPERATOR CLASS text_ops DEFAULT FOR TYPE text USING geomq AS OPERATOR 3 =;
CREATE OPERATOR CLASS bpchar_ops DEFAULT FOR TYPE bpchar USING geomq AS OPERATOR 3 =;
CREATE OPERATOR CLASS uuid_ops DEFAULT FOR TYPE uuid USING geomq AS OPERATOR 3 =;
CREATE OPERATOR CLASS bool_ops DEFAULT FOR TYPE bool USING geomq AS OPERATOR 3 =;
CREATE OPERATOR CLASS enum_ops DEFAULT FOR TYPE anyenum USING geomq AS OPERATOR 3 =;

CREATE OPERATOR CLASS range_ops DEFAULT FOR TYPE anyrange USING geomq AS
	OPERATOR 6 &&, OPERATOR 6 && (anyrange, anymultirange),
	OPERATOR 7 @>, OPERATOR 7 @> (anyrange, anymultirange), OPERATOR 7 @> (anyrange, anyelement),
	OPERATOR 8 <@, OPERATOR 8 <@ (anyrange, anymultirange);
CREATE OPERATOR CLASS multirange_ops DEFAULT FOR TYPE anymultirange USING geomq AS
	OPERATOR 6 &&, OPERATOR 6 && (anymultirange, anyrange),
	OPERATOR 7 @>, OPERATOR 7 @> (anymultirange, anyrange), OPERATOR 7 @> (anymultirange, anyelement),
	OPERATOR 8 <@, OPERATOR 8 <@ (anymultirange, anyrange);
CREATE OPERATOR CLASS inet_ops DEFAULT FOR TYPE inet USING geomq AS
	OPERATOR 3 =, OPERATOR 6 &&, OPERATOR 7 >>=, OPERATOR 8 <<=, OPERATOR 9 >>, OPERATOR 10 <<;

CREATE OPERATOR CLASS point_ops DEFAULT FOR TYPE point USING geomq AS
	OPERATOR 8 <@ (point, box), OPERATOR 8 <@ (point, circle), OPERATOR 8 <@ (point, polygon),
	OPERATOR 11 <-> FOR ORDER BY pg_catalog.float_ops;
CREATE OPERATOR CLASS box_ops DEFAULT FOR TYPE box USING geomq AS
	OPERATOR 6 &&, OPERATOR 7 @>, OPERATOR 7 @> (box, point), OPERATOR 8 <@;
CREATE OPERATOR CLASS lseg_ops DEFAULT FOR TYPE lseg USING geomq AS OPERATOR 6 ?# (lseg, box);

-- A name may also be that of such an index.
CREATE OR REPLACE FUNCTION @extschema@.geomq_verify(index text) RETURNS boolean
	AS 'MODULE_PATHNAME', 'geomq_verify_name'
	LANGUAGE c STABLE STRICT PARALLEL SAFE SUPPORT @extschema@.geomq_support;
