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
	KEY_INTERVAL,
	KEY_PLANE, /* a double that is the x of a point or a box in a row; the next field is its y */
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
	FAMILY_INTERVAL,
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

/* Whether this field and the next are one point or box of a row.  Their axes then follow too. */
static inline bool
field_starts_shape(const ItemType *items, const Field *field)
{
	return unlikely(field->key_type == KEY_PLANE) &&
		   field + 1 < items->fields + items->field_count && field[1].key_type == KEY_FLOAT8 &&
		   field[1].form == field->form &&
		   (field->form == FIELD_VALUE || field->form == FIELD_PAIR);
}

/* How many fields of the SQL row come before this one, which may be the one after the last. */
static inline uint32
columns_before(const ItemType *items, const Field *field)
{
	uint32 count = 0;

	for (const Field *earlier = items->fields; earlier < field; earlier++)
		count += !field_starts_shape(items, earlier);
	return count;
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
