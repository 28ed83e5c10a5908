#include "postgres.h"

#include <math.h>

#include "catalog/pg_type.h"
#include "common/shortest_dec.h"
#include "utils/builtins.h"
#include "utils/date.h"
#include "utils/lsyscache.h"
#include "utils/timestamp.h"
#include "utils/uuid.h"

#include "pg/runtime/compat.h"
#include "pg/runtime/encoding.h"
#include "pg/types/interval_key.h"
#include "pg/types/key_types.h"
#include "pg/types/network_key.h"
#include "pg/types/numeric_key.h"

static Key
encode_int2(Datum value)
{
	return key_from_int(DatumGetInt16(value));
}

static Key
encode_int4(Datum value)
{
	return key_from_int(DatumGetInt32(value));
}

static Key
encode_int8(Datum value)
{
	return key_from_int(DatumGetInt64(value));
}

static bool
is_infinity(const KeyType *type, int64 number)
{
	if (type->family == FAMILY_DATE)
		return number == DATEVAL_NOBEGIN || number == DATEVAL_NOEND;
	return (type->family == FAMILY_TIMESTAMP || type->family == FAMILY_TIMESTAMPTZ) &&
		   TIMESTAMP_NOT_FINITE(number);
}

static bool
decode_integer(const KeyType *type, Key key, Datum *value)
{
	int64 number = key_to_int(key);

	*value = type->encode == encode_int8 ? Int64GetDatum(number) : Int32GetDatum((int32) number);
	return key.tail_size == 0 &&
		   ((number >= type->least && number <= type->greatest) || is_infinity(type, number));
}

static Key
encode_float4(Datum value)
{
	return key_from_double(DatumGetFloat4(value));
}

static Key
encode_float8(Datum value)
{
	return key_from_double(DatumGetFloat8(value));
}

static bool
decode_float(const KeyType *type, Key key, Datum *value)
{
	double number = key_to_double(key);

	*value = type->oid == FLOAT4OID ? Float4GetDatum((float4) number) : Float8GetDatum(number);
	return key_compare(key, type->encode(*value)) == 0;
}

/* The next two ignore extra_float_digits, which could lose digits. */
static Datum
float4_exact_out(PG_FUNCTION_ARGS)
{
	PG_RETURN_CSTRING(float_to_shortest_decimal(PG_GETARG_FLOAT4(0)));
}

static Datum
float8_exact_out(PG_FUNCTION_ARGS)
{
	PG_RETURN_CSTRING(double_to_shortest_decimal(PG_GETARG_FLOAT8(0)));
}

static Key
encode_numeric(Datum value)
{
	uint32 scale;

	return key_from_numeric(value, &scale);
}

static bool
decode_numeric(const KeyType *type, Key key, Datum *value)
{
	*value = key_to_numeric(key, 0);
	return true;
}

static bool
decode_interval(const KeyType *type, Key key, Datum *value)
{
	return key_to_interval(key, value);
}

static bool
decode_inet(const KeyType *type, Key key, Datum *value)
{
	return key_to_inet(key, value);
}

static Key
encode_characters(const char *characters, size_t size)
{
	const char *stored = text_to_stored(characters, &size);

	return key_from_bytes((const uint8 *) stored, size);
}

static Key
encode_text(Datum value)
{
	text *label = DatumGetTextPP(value);

	return encode_characters(VARDATA_ANY(label), VARSIZE_ANY_EXHDR(label));
}

static Key
encode_bpchar(Datum value)
{
	BpChar *label = DatumGetBpCharPP(value);
	int size = bpchartruelen(VARDATA_ANY(label), (int) VARSIZE_ANY_EXHDR(label));

	return encode_characters(VARDATA_ANY(label), size);
}

/* By name, as an enum's OIDs do not survive a dump. */
static Key
encode_enum(Datum value)
{
	const char *name = DatumGetCString(DirectFunctionCall1(enum_out, value));

	return encode_characters(name, strlen(name));
}

static bool
decode_text(const KeyType *type, Key key, Datum *value)
{
	size_t size;
	const char *bytes = (char *) key_to_bytes(key, &size);
	const char *label = text_from_stored(bytes, size);

	if (label)
		*value = CStringGetTextDatum(label);
	return label != NULL;
}

static Key
encode_uuid(Datum value)
{
	return key_from_bytes(DatumGetUUIDP(value)->data, UUID_LEN);
}

static bool
decode_uuid(const KeyType *type, Key key, Datum *value)
{
	size_t size;

	*value = PointerGetDatum(key_to_bytes(key, &size));
	return size == UUID_LEN;
}

static Key
encode_bool(Datum value)
{
	return (Key){.head = DatumGetBool(value)};
}

static bool
decode_bool(const KeyType *type, Key key, Datum *value)
{
	*value = BoolGetDatum(key.head != 0);
	return key.head <= 1 && key.tail_size == 0;
}

#define LEAST_DATE (DATETIME_MIN_JULIAN - POSTGRES_EPOCH_JDATE)
#define GREATEST_DATE (DATE_END_JULIAN - POSTGRES_EPOCH_JDATE - 1)

const KeyType key_types[KEY_TYPE_COUNT] = {
	[KEY_INT2] = {INT2OID, FAMILY_INTEGER, "smallint", "int4range", FIELD_VALUE, PG_INT16_MIN,
				  PG_INT16_MAX, encode_int2, decode_integer, int2in, int2out},
	[KEY_INT4] = {INT4OID, FAMILY_INTEGER, "integer", "int4range", FIELD_VALUE, PG_INT32_MIN,
				  PG_INT32_MAX, encode_int4, decode_integer, int4in, int4out},
	[KEY_INT8] = {INT8OID, FAMILY_INTEGER, "bigint", "int8range", FIELD_VALUE, PG_INT64_MIN,
				  PG_INT64_MAX, encode_int8, decode_integer, int8in, int8out},
	[KEY_FLOAT4] = {FLOAT4OID, FAMILY_FLOAT, "real", "numrange", FIELD_VALUE, 0, 0, encode_float4,
					decode_float, float4in, float4_exact_out},
	[KEY_FLOAT8] = {FLOAT8OID, FAMILY_FLOAT, "double precision", "numrange", FIELD_VALUE, 0, 0,
					encode_float8, decode_float, float8in, float8_exact_out},
	[KEY_NUMERIC] = {NUMERICOID, FAMILY_NUMERIC, "numeric", "numrange", FIELD_VALUE, 0, 0,
					 encode_numeric, decode_numeric, numeric_in, numeric_out},
	[KEY_DATE] = {DATEOID, FAMILY_DATE, "date", "daterange", FIELD_VALUE, LEAST_DATE, GREATEST_DATE,
				  encode_int4, decode_integer, date_in, date_out},
	[KEY_TIME] = {TIMEOID, FAMILY_TIME, "time", NULL, FIELD_VALUE, 0, USECS_PER_DAY, encode_int8,
				  decode_integer, time_in, time_out},
	[KEY_TIMESTAMP] = {TIMESTAMPOID, FAMILY_TIMESTAMP, "timestamp", "tsrange", FIELD_VALUE,
					   MIN_TIMESTAMP, END_TIMESTAMP - 1, encode_int8, decode_integer, timestamp_in,
					   timestamp_out},
	[KEY_TIMESTAMPTZ] = {TIMESTAMPTZOID, FAMILY_TIMESTAMPTZ, "timestamptz", "tstzrange",
						 FIELD_VALUE, MIN_TIMESTAMP, END_TIMESTAMP - 1, encode_int8, decode_integer,
						 timestamptz_in, timestamptz_out},
	[KEY_INET] = {INETOID, FAMILY_NETWORK, "inet", NULL, FIELD_NETWORK, 0, 0, key_from_inet,
				  decode_inet, inet_in, inet_out},
	[KEY_TEXT] = {TEXTOID, FAMILY_TEXT, "text", NULL, FIELD_LABEL, 0, 0, encode_text, decode_text,
				  textin, textout},
	[KEY_UUID] = {UUIDOID, FAMILY_UUID, "uuid", NULL, FIELD_LABEL, 0, 0, encode_uuid, decode_uuid,
				  uuid_in, uuid_out},
	[KEY_BOOL] = {BOOLOID, FAMILY_BOOL, "boolean", NULL, FIELD_LABEL, 0, 0, encode_bool,
				  decode_bool, boolin, boolout},
	[KEY_ENUM] = {ANYENUMOID, FAMILY_TEXT, "text", NULL, FIELD_LABEL, 0, 0, encode_enum,
				  decode_text, textin, textout},
	[KEY_BPCHAR] = {BPCHAROID, FAMILY_TEXT, "bpchar", NULL, FIELD_LABEL, 0, 0, encode_bpchar,
					decode_text, textin, textout},
	[KEY_INTERVAL] = {INTERVALOID, FAMILY_INTERVAL, "interval", NULL, FIELD_VALUE, 0, 0,
					  key_from_interval, decode_interval, interval_in, interval_out},
	[KEY_PLANE] = {FLOAT8OID, FAMILY_FLOAT, "double precision", "numrange", FIELD_VALUE, 0, 0,
				   encode_float8, decode_float, float8in, float8_exact_out},
};

const KeyType *
key_type_of(Oid type)
{
	if (type == VARCHAROID)
		return &key_types[KEY_TEXT];
	if (type == CIDROID)
		return &key_types[KEY_INET];
	for (int code = 0; code < KEY_TYPE_COUNT; code++)
		if (key_types[code].oid == type)
			return &key_types[code];
	return type_is_enum(type) ? &key_types[KEY_ENUM] : NULL;
}

/* The type whose input and output functions serve a key's text. */
static const KeyType *
type_for_text(const KeyType *type)
{
	if (type->family == FAMILY_INTEGER)
		return &key_types[KEY_INT8];
	return type->oid == ANYENUMOID ? &key_types[KEY_TEXT] : type;
}

char *
key_to_text(const KeyType *type, Key key)
{
	Datum value;

	type = type_for_text(type);
	if (!type->decode(type, key, &value))
		fail_damaged("A key is no value of its type");
	return DatumGetCString(DirectFunctionCall1(type->output, value));
}

Key
key_from_text(const KeyType *type, const char *text)
{
	type = type_for_text(type);
	return type->encode(DirectFunctionCall3(type->input, CStringGetDatum(text),
											ObjectIdGetDatum(InvalidOid), Int32GetDatum(-1)));
}

double
key_position(const KeyType *type, Key key)
{
	if (type->family == FAMILY_FLOAT)
		return key_to_double(key);
	if (type->family == FAMILY_NUMERIC || type->family == FAMILY_INTERVAL)
		return strtod(decimal_to_text(key, 0), NULL);
	if (type->form != FIELD_VALUE)
		return (double) key.head;

	int64 number = key_to_int(key);

	return is_infinity(type, number) ? copysign(INFINITY, (double) number) : (double) number;
}
