/*
 * The SQL types that keys are made of.  A type is one entry in one table.
 */
#ifndef GEOMQ_KEY_TYPES_H
#define GEOMQ_KEY_TYPES_H

#include "index/item.h"

/* Stored as Field.key_type: add at the end only. */
typedef enum KeyTypeCode
{
	KEY_INT2,
	KEY_INT4,
	KEY_INT8,
	KEY_FLOAT4,
	KEY_FLOAT8,
	KEY_NUMERIC,
	KEY_DATE,
	KEY_TIME,
	KEY_TIMESTAMP,
	KEY_TIMESTAMPTZ,
	KEY_INET,
	KEY_TEXT,
	KEY_UUID,
	KEY_BOOL,
	KEY_ENUM,
	KEY_TYPE_COUNT
} KeyTypeCode;

/* Keys of one family compare with each other. */
typedef enum KeyFamily
{
	FAMILY_INTEGER,
	FAMILY_FLOAT,
	FAMILY_NUMERIC,
	FAMILY_DATE,
	FAMILY_TIME,
	FAMILY_TIMESTAMP,
	FAMILY_TIMESTAMPTZ,
	FAMILY_NETWORK,
	FAMILY_TEXT,
	FAMILY_UUID,
	FAMILY_BOOL
} KeyFamily;

typedef struct KeyType
{
	Oid oid;
	KeyFamily family;
	FieldForm form; /* of a plain column of this type */
	bool long_keys;

	/* The finite values, for a type whose keys are integers. */
	int64 least;
	int64 greatest;

	Key (*encode)(Datum value);

	/* False if the key is no value of the type. */
	bool (*decode)(const struct KeyType *type, Key key, Datum *value);
} KeyType;

extern const KeyType key_types[KEY_TYPE_COUNT];

/* Looks through domains.  NULL if the type makes no keys. */
extern const KeyType *key_type_of(Oid type);

/* The field may come from any bytes. */
extern const KeyType *field_key_type(const Field *field);

static inline bool
key_type_is_discrete(const KeyType *type)
{
	return type->family == FAMILY_INTEGER || type->family == FAMILY_DATE;
}

/* A key that is no value of its type is reported as damage. */
extern Datum key_to_datum(const KeyType *type, Key key);
extern char *key_to_text(const KeyType *type, Key key);

extern Key key_from_text(const KeyType *type, const char *text);

/* Roughly where the key lies on a line, for drawing.  May be infinite or NaN. */
extern double key_position(const KeyType *type, Key key);

#endif
