#include "postgres.h"

#include "access/htup_details.h"
#include "access/transam.h"
#include "catalog/pg_language.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "nodes/nodeFuncs.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

#include "nodes/conditions/overlaps.h"

/* The relation is that of the first argument to the second. */
typedef struct KnownFunction
{
	Oid function;
	OperandForm forms[2];
	Relationship relation;
} KnownFunction;

#define MEETS RELATION_BOUNDS

static const KnownFunction known_functions[] = {
	{F_RANGE_OVERLAPS, {OPERAND_RANGE, OPERAND_RANGE}, MEETS},
	{F_RANGE_CONTAINS, {OPERAND_RANGE, OPERAND_RANGE}, RELATION_CONTAINS},
	{F_RANGE_CONTAINED_BY, {OPERAND_RANGE, OPERAND_RANGE}, RELATION_WITHIN},
	{F_RANGE_CONTAINS_ELEM, {OPERAND_RANGE, OPERAND_SCALAR}, MEETS},
	{F_ELEM_CONTAINED_BY_RANGE, {OPERAND_SCALAR, OPERAND_RANGE}, MEETS},

	{F_MULTIRANGE_OVERLAPS_MULTIRANGE, {OPERAND_MULTIRANGE, OPERAND_MULTIRANGE}, MEETS},
	{F_MULTIRANGE_OVERLAPS_RANGE, {OPERAND_MULTIRANGE, OPERAND_RANGE}, MEETS},
	{F_RANGE_OVERLAPS_MULTIRANGE, {OPERAND_RANGE, OPERAND_MULTIRANGE}, MEETS},
	{F_MULTIRANGE_CONTAINS_ELEM, {OPERAND_MULTIRANGE, OPERAND_SCALAR}, MEETS},
	{F_ELEM_CONTAINED_BY_MULTIRANGE, {OPERAND_SCALAR, OPERAND_MULTIRANGE}, MEETS},

	/* If one contains the other, some member of the one contains a member of the other. */
	{F_MULTIRANGE_CONTAINS_MULTIRANGE, {OPERAND_MULTIRANGE, OPERAND_MULTIRANGE}, RELATION_CONTAINS},
	{F_MULTIRANGE_CONTAINS_RANGE, {OPERAND_MULTIRANGE, OPERAND_RANGE}, RELATION_CONTAINS},
	{F_RANGE_CONTAINS_MULTIRANGE, {OPERAND_RANGE, OPERAND_MULTIRANGE}, RELATION_CONTAINS},
	{F_MULTIRANGE_CONTAINED_BY_MULTIRANGE,
	 {OPERAND_MULTIRANGE, OPERAND_MULTIRANGE},
	 RELATION_WITHIN},
	{F_MULTIRANGE_CONTAINED_BY_RANGE, {OPERAND_MULTIRANGE, OPERAND_RANGE}, RELATION_WITHIN},
	{F_RANGE_CONTAINED_BY_MULTIRANGE, {OPERAND_RANGE, OPERAND_MULTIRANGE}, RELATION_WITHIN},

	{F_NETWORK_OVERLAP, {OPERAND_NETWORK, OPERAND_NETWORK}, MEETS},
	{F_NETWORK_SUPEQ, {OPERAND_NETWORK, OPERAND_NETWORK}, RELATION_CONTAINS},
	{F_NETWORK_SUP, {OPERAND_NETWORK, OPERAND_SUPERNET}, RELATION_CONTAINS},
	{F_NETWORK_SUBEQ, {OPERAND_NETWORK, OPERAND_NETWORK}, RELATION_WITHIN},
	{F_NETWORK_SUB, {OPERAND_SUPERNET, OPERAND_NETWORK}, RELATION_WITHIN},

	{F_ON_PB, {OPERAND_POINT, OPERAND_BOX}, MEETS},
	{F_BOX_CONTAIN_PT, {OPERAND_BOX, OPERAND_POINT}, MEETS},
	{F_PT_CONTAINED_CIRCLE, {OPERAND_POINT, OPERAND_CIRCLE}, MEETS},
	{F_CIRCLE_CONTAIN_PT, {OPERAND_CIRCLE, OPERAND_POINT}, MEETS},
	{F_PT_CONTAINED_POLY, {OPERAND_POINT, OPERAND_POLYGON}, MEETS},
	{F_POLY_CONTAIN_PT, {OPERAND_POLYGON, OPERAND_POINT}, MEETS},
	{F_BOX_OVERLAP, {OPERAND_BOX, OPERAND_BOX}, MEETS},
	{F_BOX_CONTAIN, {OPERAND_BOX, OPERAND_BOX}, MEETS},
	{F_BOX_CONTAINED, {OPERAND_BOX, OPERAND_BOX}, MEETS},
	{F_INTER_SB, {OPERAND_LSEG, OPERAND_BOX}, MEETS},
};

/* Each is true only of geometries whose bounding boxes meet, or come within the distance. */
static const char *const postgis_functions[] = {
	"geometry_overlaps", "st_intersects", "st_contains", "st_within",
	"st_covers",         "st_coveredby",  "st_dwithin"};

/* NULL unless each operand uses one side, and not the same. */
static Dimension *
create_dimension(const SideTest *test, Operand first, Operand second, Relationship relation)
{
	int first_uses = sides_used(test, first.value) | sides_used(test, first.other);
	int second_uses = sides_used(test, second.value) | sides_used(test, second.other);

	if ((first_uses != USES_BUILD && first_uses != USES_PROBE) ||
		second_uses != (USES_BOTH ^ first_uses))
		return NULL;

	Dimension *dimension = palloc0(sizeof *dimension);
	JoinSide side = first_uses == USES_BUILD ? BUILD_SIDE : PROBE_SIDE;

	dimension->operands[side][LOWER_END] = first;
	dimension->operands[!side][LOWER_END] = second;
	dimension->relation = relation;
	if (side == PROBE_SIDE && relation != MEETS)
		dimension->relation = relation == RELATION_WITHIN ? RELATION_CONTAINS : RELATION_WITHIN;
	dimension->order.key_type = first.form >= OPERAND_POINT ? FLOAT8OID : INETOID;
	return dimension;
}

static Dimension *
read_known_function(const SideTest *test, const KnownFunction *known, List *arguments)
{
	const OperandForm *forms = known->forms;
	Dimension *dimension =
		create_dimension(test, (Operand){.form = forms[0], .value = linitial(arguments)},
						 (Operand){.form = forms[1], .value = lsecond(arguments)}, known->relation);
	int ranged = forms[0] == OPERAND_SCALAR;

	if (dimension == NULL)
		return NULL;
	dimension->is_exact = forms[0] < OPERAND_POINT && forms[0] != OPERAND_MULTIRANGE &&
						  forms[1] != OPERAND_MULTIRANGE;
	if (forms[ranged] == OPERAND_RANGE || forms[ranged] == OPERAND_MULTIRANGE)
	{
		Oid type = getBaseType(exprType(list_nth(arguments, ranged)));

		if (forms[ranged] == OPERAND_MULTIRANGE)
			type = get_multirange_range(type);
		dimension->order = key_order_of_range(lookup_type_cache(type, TYPECACHE_RANGE_INFO));
	}
	return dimension;
}

/* A period with a NULL end is searched as a point, which finds a little too much. */
static Dimension *
read_periods(const SideTest *test, List *ends, Oid type)
{
	Dimension *dimension = create_dimension(
		test, (Operand){.form = OPERAND_PERIOD, .value = linitial(ends), .other = lsecond(ends)},
		(Operand){.form = OPERAND_PERIOD, .value = lthird(ends), .other = lfourth(ends)}, MEETS);
	ListCell *cell;

	if (dimension == NULL)
		return NULL;
	dimension->order.key_type = type;
	if (type == TIMETZOID)
		dimension->order =
			(KeyOrder){.compare_build = F_TIMETZ_CMP, .compare_across = F_TIMETZ_CMP};
	dimension->is_exact = true;
	foreach (cell, ends)
		dimension->is_exact &= test->is_never_null && test->is_never_null(test, lfirst(cell));
	return dimension;
}

/* The distance, if any, grows the side that it depends on. */
static Dimension *
read_nearness(const SideTest *test, OperandForm form, List *arguments, Expr *distance)
{
	Operand operands[] = {{.form = form, .value = linitial(arguments)},
						  {.form = form, .value = lsecond(arguments)}};
	int grown = sides_used(test, distance) == USES_BUILD ? USES_BUILD : USES_PROBE;

	operands[sides_used(test, operands[0].value) != grown].other = distance;
	return create_dimension(test, operands[0], operands[1], MEETS);
}

/* "a <-> b <= distance" on points. */
static Dimension *
read_point_distance(const SideTest *test, Expr *lesser, Expr *greater)
{
	List *points;

	return called_function(lesser, &points) == F_POINT_DISTANCE
			   ? read_nearness(test, OPERAND_POINT, points, greater)
			   : NULL;
}

static bool
is_geometry(Oid type)
{
	HeapTuple row = SearchSysCache1(TYPEOID, ObjectIdGetDatum(type));

	if (!HeapTupleIsValid(row))
		elog(ERROR, "cache lookup failed for type %u", type);

	bool is_named_so = strcmp(NameStr(((Form_pg_type) GETSTRUCT(row))->typname), "geometry") == 0;

	ReleaseSysCache(row);
	return is_named_so && SearchSysCacheExists2(CASTSOURCETARGET, ObjectIdGetDatum(type),
												ObjectIdGetDatum(BOXOID));
}

/* Only a superuser can declare a function in C, so its name and its arguments are proof enough. */
static bool
is_postgis_predicate(Oid function)
{
	HeapTuple row = SearchSysCache1(PROCOID, ObjectIdGetDatum(function));
	bool is_listed = false;

	if (!HeapTupleIsValid(row))
		elog(ERROR, "cache lookup failed for function %u", function);

	Form_pg_proc form = (Form_pg_proc) GETSTRUCT(row);
	const Oid *types = form->proargtypes.values;

	for (size_t i = 0; i < lengthof(postgis_functions); i++)
		is_listed |= strcmp(NameStr(form->proname), postgis_functions[i]) == 0;
	is_listed = is_listed && form->prolang == ClanguageId &&
				(form->pronargs == 2 || (form->pronargs == 3 && types[2] == FLOAT8OID)) &&
				types[0] == types[1] && is_geometry(types[0]);
	ReleaseSysCache(row);
	return is_listed;
}

Dimension *
dimension_of_overlap(const SideTest *test, Expr *clause)
{
	List *arguments;
	Oid function = called_function(clause, &arguments);

	switch (function)
	{
		case F_OVERLAPS_TIMESTAMP_TIMESTAMP_TIMESTAMP_TIMESTAMP:
			return read_periods(test, arguments, TIMESTAMPOID);
		case F_OVERLAPS_TIMESTAMPTZ_TIMESTAMPTZ_TIMESTAMPTZ_TIMESTAMPTZ:
			return read_periods(test, arguments, TIMESTAMPTZOID);
		case F_OVERLAPS_TIME_TIME_TIME_TIME:
			return read_periods(test, arguments, TIMEOID);
		case F_OVERLAPS_TIMETZ_TIMETZ_TIMETZ_TIMETZ:
			return read_periods(test, arguments, TIMETZOID);
		case F_FLOAT8LT:
		case F_FLOAT8LE:
			return read_point_distance(test, linitial(arguments), lsecond(arguments));
		case F_FLOAT8GT:
		case F_FLOAT8GE:
			return read_point_distance(test, lsecond(arguments), linitial(arguments));
		default:
			break;
	}
	for (size_t i = 0; i < lengthof(known_functions); i++)
		if (known_functions[i].function == function)
			return read_known_function(test, &known_functions[i], arguments);
	if (function < FirstNormalObjectId || !is_postgis_predicate(function))
		return NULL;
	return read_nearness(test, OPERAND_GEOMETRY, arguments,
						 list_length(arguments) == 3 ? lthird(arguments) : NULL);
}
