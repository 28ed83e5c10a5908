/*
 * How the values that a condition compares become keys, and how those compare.
 *
 * Numbers, dates and times have keys that sort as they do.  A value of any other
 * type travels inside a Key as it is, and is replaced by its rank among the
 * rows of a batch before the trees see it.
 */
#ifndef GEOMQ_KEY_ORDER_H
#define GEOMQ_KEY_ORDER_H

#include "fmgr.h"
#include "utils/sortsupport.h"
#include "utils/typcache.h"

#include "core/keys/key.h"

typedef struct KeyOrder
{
	Oid key_type; /* whose keys serve both sides; InvalidOid if the values are ranked */

	/* Only for ranked values. */
	Oid sort_operator;  /* may be InvalidOid */
	Oid compare_build;  /* a B-tree comparison function on two values of the build side */
	Oid compare_across; /* the same on one of the build side and one of the probe side */
	Oid collation;
} KeyOrder;

/* What an operator is to the B-tree family that it belongs to. */
typedef struct BtreeOperator
{
	Oid family;
	int strategy;
	Oid types[2]; /* left and right */
} BtreeOperator;

/* False if it is in no such family. */
extern bool btree_operator_find(Oid operator_oid, BtreeOperator *found);

/* The type whose keys order values of both types as their built-in operators do, if any. */
extern Oid common_key_type(Oid a, Oid b);

/* False if the family lacks a function that ranking needs. */
extern bool key_order_of_family(Oid family, Oid build_type, Oid probe_type, Oid collation,
								KeyOrder *order);
extern KeyOrder key_order_of_range(const TypeCacheEntry *range);

static inline bool
key_order_equal(const KeyOrder *a, const KeyOrder *b)
{
	return memcmp(a, b, sizeof *a) == 0;
}

typedef struct KeyEncoder
{
	Key (*encode)(Datum value); /* NULL if the values are ranked */
	int16 length;
	bool by_value;
} KeyEncoder;

extern KeyEncoder key_encoder_create(Oid key_type, Oid value_type);
extern Key key_holding_value(const KeyEncoder *encoder, Datum value);

/* The key may point into the value or into the current memory context. */
static inline Key
key_encode(const KeyEncoder *encoder, Datum value)
{
	return likely(encoder->encode) ? encoder->encode(value) : key_holding_value(encoder, value);
}

/* NULL stands for keys that sort by themselves. */
typedef struct RankedOrder
{
	SortSupportData among_build;
	FmgrInfo across;
} RankedOrder;

extern RankedOrder *ranked_order_create(const KeyOrder *order);

/* Undoes key_holding_value. */
static inline Datum
value_in_key(Key key)
{
	return key.tail_size > 0 ? PointerGetDatum(key.tail) : (Datum) key.head;
}

static inline int
compare_build_keys(RankedOrder *order, Key a, Key b)
{
	return order == NULL ? key_compare(a, b)
						 : ApplySortComparator(value_in_key(a), false, value_in_key(b), false,
											   &order->among_build);
}

static inline int
compare_with_probe_key(RankedOrder *order, Key build, Key probe)
{
	return order == NULL
			   ? key_compare(build, probe)
			   : DatumGetInt32(FunctionCall2Coll(&order->across, order->among_build.ssup_collation,
												 value_in_key(build), value_in_key(probe)));
}

#endif
