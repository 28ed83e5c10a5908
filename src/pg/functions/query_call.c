#include "postgres.h"

#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "pgtime.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "pg/convert/query_in.h"
#include "pg/convert/window_in.h"
#include "pg/functions/query_call.h"
#include "pg/functions/stable_marker.h"
#include "pg/runtime/compat.h"
#include "pg/runtime/encoding.h"
#include "pg/types/spans.h"
#include "pg/value/index_datum.h"

#define ARGUMENT_QUERY 1
#define TYPED_ARGUMENTS 2
#define FIRST_ID_CAPACITY 64

/* A query that is constant text, and all that its reading depended on. */
typedef struct ParsedQuery
{
	MemoryContext context;
	bool valid;
	ItemType items;
	const pg_tz *time_zone;
	int date_order;
	int interval_style;

	bool can_match;
	Probe probe;
} ParsedQuery;

/* What one call in a plan keeps from row to row, in fn_extra. */
typedef struct Call
{
	ValueHandle *handle; /* NULL if the index is given by name */
	IndexPart part;
	PartSet set;
	void *name_state;

	SqlType types[TYPED_ARGUMENTS]; /* each is looked up on first use */
	ParsedQuery *parsed;            /* NULL unless the query is constant text */
	IdList ids;
	void *own_state;
} Call;

NameResolver name_resolver;

static pg_noinline Call *
create_call(FmgrInfo *function)
{
	Call *call = MemoryContextAllocZero(function->fn_mcxt, sizeof *call);
	Oid index_type = get_fn_expr_argtype(function, 0);

	if (!OidIsValid(index_type))
		elog(ERROR, "could not determine the type of an argument");
	if (getBaseType(index_type) == BYTEAOID)
		call->handle = value_handle_create(function->fn_mcxt);
	else if (name_resolver == NULL)
		elog(ERROR, "named indexes are not initialized");
	call->set = (PartSet){.count = 1, .parts = &call->part};
	return function->fn_extra = call;
}

const PartSet *
call_parts(FunctionCallInfo fcinfo)
{
	Call *call = fcinfo->flinfo->fn_extra;

	if (unlikely(call == NULL))
		call = create_call(fcinfo->flinfo);
	if (call->handle == NULL)
		return name_resolver(PG_GETARG_DATUM(0), &call->name_state, fcinfo->flinfo->fn_mcxt);
	call->part.index = value_open(call->handle, PG_GETARG_DATUM(0));
	return &call->set;
}

void **
call_own_state(FunctionCallInfo fcinfo)
{
	return &((Call *) fcinfo->flinfo->fn_extra)->own_state;
}

static pg_noinline void
look_up_argument(FmgrInfo *function, int argument)
{
	Call *call = function->fn_extra;
	MemoryContext caller = MemoryContextSwitchTo(function->fn_mcxt);
	Node *given = IsA(function->fn_expr, FuncExpr)
					  ? list_nth(((FuncExpr *) function->fn_expr)->args, argument)
					  : NULL;
	SqlType type =
		sql_type_lookup_collated(get_fn_expr_argtype(function, argument), exprCollation(given));

	if (argument == ARGUMENT_QUERY && sql_type_is_text(&type) && given &&
		IsA(unmarked_query(given), Const))
		call->parsed = palloc0(sizeof *call->parsed);
	call->types[argument - 1] = type;
	MemoryContextSwitchTo(caller);
}

SqlType *
call_argument_type(FunctionCallInfo fcinfo, int argument)
{
	Assert(argument >= 1 && argument <= TYPED_ARGUMENTS);

	SqlType *type = &((Call *) fcinfo->flinfo->fn_extra)->types[argument - 1];

	if (unlikely(!OidIsValid(type->oid)))
		look_up_argument(fcinfo->flinfo, argument);
	return type;
}

#define TEXT_IS(value, literal)                                                                    \
	(VARSIZE_ANY_EXHDR(value) == sizeof(literal) - 1 &&                                            \
	 memcmp(VARDATA_ANY(value), literal, sizeof(literal) - 1) == 0)

static inline Relationship
read_relation(Datum datum)
{
	const text *name = (text *) DatumGetPointer(datum);

	if (unlikely(VARATT_IS_EXTERNAL(name) || VARATT_IS_COMPRESSED(name)))
		name = DatumGetTextPP(datum);
	if (TEXT_IS(name, "overlaps"))
		return RELATION_OVERLAPS;
	if (TEXT_IS(name, "contains"))
		return RELATION_CONTAINS;
	if (TEXT_IS(name, "within"))
		return RELATION_WITHIN;
	ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("unknown relation \"%s\"", text_to_cstring(name)),
			errhint("Use 'overlaps', 'contains' or 'within'."));
}

static inline bool
parse_query(const PartSet *set, SqlType *type, Datum query, Probe *probe)
{
	const ItemType *items = parts_type(set);

	probe->label = (Key){0};
	probe->compound = NULL;
	if (items->form == ITEM_SCALAR)
	{
		read_axis_query(items, &items->fields[0], type, query, probe);
		return true;
	}
	if (items->form == ITEM_ROW)
		return read_row_query(items, NO_FIELD, type, query, probe);
	return item_is_plane(items) && read_plane_query(set, type, query, probe);
}

/* Parses constant text again only if the items' type or a setting has changed. */
static bool
recall_query(FunctionCallInfo fcinfo, const PartSet *set, Probe *probe)
{
	Call *call = fcinfo->flinfo->fn_extra;
	ParsedQuery *parsed = call->parsed;

	if (!parsed->valid || parsed->time_zone != session_timezone ||
		parsed->date_order != DateOrder || parsed->interval_style != IntervalStyle ||
		!item_type_equal(&parsed->items, parts_type(set)) ||
		strcmp(parsed->items.name, parts_type(set)->name) != 0)
	{
		parsed->valid = false;
		if (parsed->context)
			MemoryContextReset(parsed->context);
		else
			parsed->context =
				AllocSetContextCreate(fcinfo->flinfo->fn_mcxt, "geomq query", 0, 1024, 8192);

		MemoryContext caller = MemoryContextSwitchTo(parsed->context);

		parsed->can_match =
			parse_query(set, &call->types[0], PG_GETARG_DATUM(ARGUMENT_QUERY), &parsed->probe);
		MemoryContextSwitchTo(caller);
		parsed->items = *parts_type(set);
		parsed->time_zone = session_timezone;
		parsed->date_order = DateOrder;
		parsed->interval_style = IntervalStyle;
		parsed->valid = true;
	}
	*probe = parsed->probe;
	return parsed->can_match;
}

/* Sets the label and the spans, as the query has them. */
static inline bool
read_query(FunctionCallInfo fcinfo, const PartSet *set, Probe *probe)
{
	SqlType *type = call_argument_type(fcinfo, ARGUMENT_QUERY);

	/* A geometry's SRID is checked against each index as it is read. */
	if (((Call *) fcinfo->flinfo->fn_extra)->parsed && parts_type(set)->form != ITEM_GEOMETRY)
		return recall_query(fcinfo, set, probe);
	return parse_query(set, type, PG_GETARG_DATUM(ARGUMENT_QUERY), probe);
}

bool
call_probe(FunctionCallInfo fcinfo, const PartSet *set, int relation_argument, Probe *probe)
{
	Relationship relation = relation_argument < PG_NARGS()
								? read_relation(PG_GETARG_DATUM(relation_argument))
								: RELATION_OVERLAPS;

	if (!read_query(fcinfo, set, probe))
		return false;
	probe->relation = relation;
	fit_probe(parts_type(set), probe);
	return true;
}

/* An inet with a mask is one value, so it passes for a point: the items must contain it. */
static inline bool
read_stab(FunctionCallInfo fcinfo, const PartSet *set, Probe *probe)
{
	const ItemType *items = parts_type(set);

	if (!read_query(fcinfo, set, probe))
		return false;
	probe->relation = RELATION_OVERLAPS;
	for (uint32 axis = 0; axis < items->axis_count; axis++)
	{
		if (likely(!probe->compound && span_is_point(&probe->spans[axis])))
			continue;
		if (probe->compound ||
			field_key_type(item_axis_field(items, axis))->family != FAMILY_NETWORK)
			ereport(
				ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("cannot stab an index over %s with more than a point",
					   printable(items->name)),
				errhint(
					"Use geomq_window for a range, a multirange, a box, a circle or a segment."));
		probe->relation = RELATION_CONTAINS;
	}
	if (probe->relation == RELATION_CONTAINS)
		fit_probe(items, probe);
	return true;
}

void
require_id_type(const PartSet *set, bool as_uuid)
{
	const ItemType *items = parts_type(set);

	if (unlikely(items->uuid_ids != as_uuid) && items->form != ITEM_UNKNOWN)
		ereport(
			ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
			errmsg("cannot return ids of type %s from an index with %s ids",
				   as_uuid ? "uuid" : "bigint", as_uuid ? "integer" : "uuid"),
			errhint(
				"Use %s.",
				as_uuid
					? "geomq_window, geomq_first, geomq_top or geomq_nearest"
					: "geomq_window_uuid, geomq_first_uuid, geomq_top_uuid or geomq_nearest_uuid"));
}

void
require_weights(const PartSet *set)
{
	const ItemType *items = parts_type(set);

	if (unlikely(items->weight == WEIGHT_NONE) && items->form != ITEM_UNKNOWN)
		ereport(
			ERROR, errcode(ERRCODE_DATATYPE_MISMATCH), errmsg("geomq index has no weights"),
			errhint("Build it with geomq_build_weighted, or give geomq_create_index a weight."));
}

/* The core grows an array where it is, so these stay in the call's own context. */
static pg_noinline void
create_id_list(IdList *ids, MemoryContext context)
{
	ids->low_capacity = ids->high_capacity = FIRST_ID_CAPACITY;
	ids->high = MemoryContextAlloc(context, FIRST_ID_CAPACITY * sizeof *ids->high);
	ids->low = MemoryContextAlloc(context, FIRST_ID_CAPACITY * sizeof *ids->low);
}

const IdList *
call_matching_ids(FunctionCallInfo fcinfo, IdFunction function)
{
	const PartSet *set = call_parts(fcinfo);
	IdList *ids = &((Call *) fcinfo->flinfo->fn_extra)->ids;
	Probe probe;

	require_id_type(set, function == UUIDS_OF_WINDOW);
	if (unlikely(ids->low == NULL))
		create_id_list(ids, fcinfo->flinfo->fn_mcxt);
	ids->count = 0;
	if (function == IDS_OF_STAB ? read_stab(fcinfo, set, &probe)
								: call_probe(fcinfo, set, ARGUMENT_RELATION, &probe))
		parts_ids(set, &probe, ids);
	return ids;
}
