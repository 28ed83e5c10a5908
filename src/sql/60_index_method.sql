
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
