#include "postgres.h"

#include "access/htup_details.h"
#include "access/nbtree.h"
#include "catalog/pg_am.h"
#include "catalog/pg_amop.h"
#include "catalog/pg_type.h"
#include "utils/catcache.h"
#include "utils/date.h"
#include "utils/datum.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"
#include "utils/timestamp.h"

#include "nodes/conditions/key_order.h"
#include "pg/runtime/compat.h"
#include "pg/types/key_types.h"

/* Of several families the oldest is taken, which is the built-in one if there is any. */
bool
btree_operator_find(Oid operator_oid, BtreeOperator *found)
{
	CatCList *members = SearchSysCacheList1(AMOPOPID, ObjectIdGetDatum(operator_oid));

	found->family = InvalidOid;
	for (int i = 0; i < members->n_members; i++)
	{
		Form_pg_amop member = (Form_pg_amop) GETSTRUCT(&members->members[i]->tuple);

		if (member->amopmethod == BTREE_AM_OID &&
			(!OidIsValid(found->family) || member->amopfamily < found->family))
			*found = (BtreeOperator){.family = member->amopfamily,
									 .strategy = member->amopstrategy,
									 .types = {member->amoplefttype, member->amoprighttype}};
	}
	ReleaseSysCacheList(members);
	return OidIsValid(found->family);
}

static Oid
widest_of_kind(Oid type)
{
	switch (type)
	{
		case INT2OID:
		case INT4OID:
		case INT8OID:
			return INT8OID;
		case FLOAT4OID:
		case FLOAT8OID:
			return FLOAT8OID;
		case NUMERICOID:
		case DATEOID:
		case TIMEOID:
		case TIMESTAMPOID:
		case TIMESTAMPTZOID:
			return type;
		default:
			return InvalidOid;
	}
}

static bool
is_on_calendar(Oid type)
{
	return type == DATEOID || type == TIMESTAMPOID || type == TIMESTAMPTZOID;
}

Oid
common_key_type(Oid a, Oid b)
{
	if (widest_of_kind(a) == widest_of_kind(b))
		return widest_of_kind(a);
	if (is_on_calendar(a) && is_on_calendar(b))
		return a == TIMESTAMPTZOID || b == TIMESTAMPTZOID ? TIMESTAMPTZOID : TIMESTAMPOID;
	return InvalidOid;
}

bool
key_order_of_family(Oid family, Oid build_type, Oid probe_type, Oid collation, KeyOrder *order)
{
	*order = (KeyOrder){0};
	if (family < FirstNormalObjectId)
		order->key_type = common_key_type(build_type, probe_type);
	if (OidIsValid(order->key_type))
		return true;
	order->sort_operator =
		get_opfamily_member(family, build_type, build_type, BTLessStrategyNumber);
	order->compare_build = get_opfamily_proc(family, build_type, build_type, BTORDER_PROC);
	order->compare_across = get_opfamily_proc(family, build_type, probe_type, BTORDER_PROC);
	order->collation = collation;
	return OidIsValid(order->compare_build) && OidIsValid(order->compare_across);
}

KeyOrder
key_order_of_range(const TypeCacheEntry *range)
{
	Oid compare = range->rng_cmp_proc_finfo.fn_oid;
	Oid subtype = getBaseType(range->rngelemtype->type_id);

	if (OidIsValid(widest_of_kind(subtype)) &&
		compare == lookup_type_cache(subtype, TYPECACHE_CMP_PROC)->cmp_proc)
		return (KeyOrder){.key_type = widest_of_kind(subtype)};
	return (KeyOrder){
		.compare_build = compare, .compare_across = compare, .collation = range->rng_collation};
}

/*
 * Dates and times of different types are converted as their operators do it, as
 * a change of daylight saving time reorders them.  One that is out of range lies
 * between all finite values and an infinity.
 */
static Key
key_of_converted(Timestamp converted, int overflow)
{
	return key_from_int(overflow > 0 ? DT_NOEND - 1 : overflow < 0 ? DT_NOBEGIN + 1 : converted);
}

static Key
encode_date_as_timestamp(Datum value)
{
	int overflow;
	Timestamp converted = date2timestamp_opt_overflow(DatumGetDateADT(value), &overflow);

	return key_of_converted(converted, overflow);
}

static Key
encode_date_as_timestamptz(Datum value)
{
	int overflow;
	TimestampTz converted = date2timestamptz_opt_overflow(DatumGetDateADT(value), &overflow);

	return key_of_converted(converted, overflow);
}

static Key
encode_timestamp_as_timestamptz(Datum value)
{
	int overflow;
	TimestampTz converted = timestamp2timestamptz_opt_overflow(DatumGetTimestamp(value), &overflow);

	return key_of_converted(converted, overflow);
}

KeyEncoder
key_encoder_create(Oid key_type, Oid value_type)
{
	KeyEncoder encoder = {0};

	value_type = getBaseType(value_type);
	if (!OidIsValid(key_type))
		get_typlenbyval(value_type, &encoder.length, &encoder.by_value);
	else if (widest_of_kind(value_type) == key_type)
		encoder.encode = key_type_of(value_type)->encode;
	else if (value_type == TIMESTAMPOID)
		encoder.encode = encode_timestamp_as_timestamptz;
	else
		encoder.encode =
			key_type == TIMESTAMPOID ? encode_date_as_timestamp : encode_date_as_timestamptz;
	return encoder;
}

Key
key_holding_value(const KeyEncoder *encoder, Datum value)
{
	if (encoder->by_value)
		return (Key){.head = value};
	if (encoder->length == -1)
		value = PointerGetDatum(PG_DETOAST_DATUM_PACKED(value));
	return (Key){.tail = (const uint8 *) DatumGetPointer(value),
				 .tail_size = (uint32) datumGetSize(value, false, encoder->length)};
}

RankedOrder *
ranked_order_create(const KeyOrder *order)
{
	if (OidIsValid(order->key_type))
		return NULL;

	RankedOrder *ranked = palloc0(sizeof *ranked);

	ranked->among_build.ssup_cxt = CurrentMemoryContext;
	ranked->among_build.ssup_collation = order->collation;
	if (OidIsValid(order->sort_operator))
		PrepareSortSupportFromOrderingOp(order->sort_operator, &ranked->among_build);
	else
		PrepareSortSupportComparisonShim(order->compare_build, &ranked->among_build);
	fmgr_info(order->compare_across, &ranked->across);
	return ranked;
}
