#include "postgres.h"

#include "access/stratnum.h"
#include "catalog/pg_type.h"
#include "executor/executor.h"
#include "nodes/makefuncs.h"
#include "optimizer/optimizer.h"
#include "parser/parse_coerce.h"
#include "utils/lsyscache.h"
#include "utils/typcache.h"

#include "pg/types/domain_values.h"

struct Domain
{
	const KeyType *base;
	int32 typmod;
	DomainConstraintRef constraints;
	ExprContext *context;
};

Domain *
domain_lookup(Oid type, const KeyType *base)
{
	if (type == base->oid)
		return NULL;

	Domain *domain = palloc(sizeof *domain);

	*domain = (Domain){.base = base, .typmod = -1, .context = CreateStandaloneExprContext()};
	getBaseTypeAndTypmod(type, &domain->typmod);
	InitDomainConstraintRef(type, &domain->constraints, CurrentMemoryContext, true);
	return domain;
}

Datum
round_to_typmod(const KeyType *type, int32 typmod, Datum value)
{
	Oid function;

	if (typmod < 0 || find_typmod_coercion_function(type->oid, &function) != COERCION_PATH_FUNC)
		return value;
	return OidFunctionCall2(function, value, Int32GetDatum(typmod));
}

/* Whether the planner can prove that no value on this side of the given one passes the check. */
static bool
check_refuses_all(const Domain *domain, Expr *check, StrategyNumber side, Datum value)
{
	Oid base = domain->base->oid;
	const TypeCacheEntry *type = lookup_type_cache(base, TYPECACHE_BTREE_OPFAMILY);
	CoerceToDomainValue *tested = makeNode(CoerceToDomainValue);
	Const *limit = makeConst(base, -1, InvalidOid, type->typlen, value, false, type->typbyval);

	tested->typeId = base;
	tested->typeMod = domain->typmod;

	Expr *beyond =
		make_opclause(get_opfamily_member(type->btree_opf, base, base, (int16) side), BOOLOID,
					  false, (Expr *) tested, (Expr *) limit, InvalidOid, InvalidOid);

	return predicate_refuted_by(list_make1(check), list_make1(beyond), false);
}

DomainPlace
domain_place(Domain *domain, Datum *value)
{
	DomainPlace place = PLACE_INSIDE;
	ListCell *cell;

	domain->context->domainValue_datum = *value;
	domain->context->domainValue_isNull = false;
	foreach (cell, domain->constraints.constraints)
	{
		DomainConstraintState *constraint = lfirst(cell);

		ResetExprContext(domain->context);
		if (constraint->constrainttype != DOM_CONSTRAINT_CHECK ||
			ExecCheck(constraint->check_exprstate, domain->context))
			continue;
		if (check_refuses_all(domain, constraint->check_expr, BTLessEqualStrategyNumber, *value))
			return PLACE_BELOW;
		if (check_refuses_all(domain, constraint->check_expr, BTGreaterEqualStrategyNumber, *value))
			return PLACE_ABOVE;
		place = PLACE_OUTSIDE;
	}
	if (place != PLACE_INSIDE)
		return place;

	Datum rounded = round_to_typmod(domain->base, domain->typmod, *value);

	if (key_compare(domain->base->encode(rounded), domain->base->encode(*value)) != 0)
		return PLACE_OUTSIDE;
	*value = rounded;
	return PLACE_INSIDE;
}
