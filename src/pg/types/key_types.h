/*
 * The SQL types that keys are made of.  A type is one entry in one table.
 */
#ifndef GEOMQ_KEY_TYPES_H
#define GEOMQ_KEY_TYPES_H

#include "fmgr.h"
#include "index/model/item.h"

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
	KEY_BPCHAR,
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
	const char *name;       /* as in a cast */
	const char *range_name; /* of a built-in range type that can ask for it, if there is one */
	FieldForm form;         /* of a plain column of this type */

	/* The finite values, for a type whose keys are integers. */
	int64 least;
	int64 greatest;

	/* A tail is newly allocated or points into the value. */
	Key (*encode)(Datum value);

	/* False if the key is no value of the type. */
	bool (*decode)(const struct KeyType *type, Key key, Datum *value);

	PGFunction input;
	PGFunction output;
} KeyType;

extern const KeyType key_types[KEY_TYPE_COUNT];

/* NULL if the type, which is no domain, makes no keys. */
extern const KeyType *key_type_of(Oid type);

/* The field may come from any bytes. */
static inline const KeyType *
field_key_type(const Field *field)
{
	if (unlikely(field->key_type >= KEY_TYPE_COUNT))
		fail_damaged("A field is of no known type");
	return &key_types[field->key_type];
}

static inline bool
key_type_is_discrete(const KeyType *type)
{
	return type->family == FAMILY_INTEGER || type->family == FAMILY_DATE ||
		   type->family == FAMILY_NETWORK;
}

/* A key that is no value of its type is reported as damage. */
extern char *key_to_text(const KeyType *type, Key key);

/* Any bigint passes for any integer type, as "[1,32768)" must for smallint. */
extern Key key_from_text(const KeyType *type, const char *text);

/* Roughly where the key lies on a line, for drawing.  May be infinite or NaN. */
extern double key_position(const KeyType *type, Key key);

#endif
