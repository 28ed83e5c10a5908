#include "postgres.h"

#include <math.h>

#include "access/genam.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "utils/lsyscache.h"
#include "utils/selfuncs.h"

#include "am/cost.h"
#include "am/search.h"

/* In operators.  As a B-tree is charged 50 for each level. */
#define COST_OF_PART 100

static KeyTemplate *
key_template(const IndexOptInfo *index, int column, Expr *clause)
{
	KeyTemplate *template = palloc0(sizeof *template);

	template->key.sk_attno = (AttrNumber) (column + 1);
	if (IsA(clause, NullTest))
	{
		bool wants_null = ((NullTest *) clause)->nulltesttype == IS_NULL;

		template->key.sk_flags = SK_ISNULL | (wants_null ? SK_SEARCHNULL : SK_SEARCHNOTNULL);
		return template;
	}
	if (!IsA(clause, OpExpr))
		return NULL;

	int strategy;
	Oid column_type;

	get_op_opfamily_properties(((OpExpr *) clause)->opno, index->opfamily[column], false, &strategy,
							   &column_type, &template->key.sk_subtype);
	template->key.sk_strategy = strategy;
	template->argument = (Expr *) get_rightop(clause);
	return template;
}

List *
key_templates(const IndexPath *path, bool *is_complete)
{
	List *templates = NIL;
	ListCell *cell;
	ListCell *qual;

	foreach (cell, path->indexclauses)
	{
		const IndexClause *clause = lfirst(cell);

		foreach (qual, clause->indexquals)
			templates = lappend(templates, key_template(path->indexinfo, clause->indexcol,
														lfirst_node(RestrictInfo, qual)->clause));
	}
	*is_complete = !list_member_ptr(templates, NULL);
	return *is_complete ? templates : NIL;
}

static bool
always_count(void *argument, const StoredPart *part, bool is_exact)
{
	return true;
}

/*
 * PostgreSQL takes conditions on several columns to be independent, and so expects
 * a quarter of all rows between a start and an end.  The index can count them.
 * Returns -1 unless all arguments are known.
 */
static double
count_entries(PlannerInfo *root, const IndexPath *path, Relation index)
{
	bool is_complete;
	List *templates = key_templates(path, &is_complete);
	ScanKey keys = palloc(list_length(templates) * sizeof *keys);
	Matches matches;
	ListCell *cell;

	if (templates == NIL)
		return -1;
	foreach (cell, templates)
	{
		const KeyTemplate *template = lfirst(cell);
		ScanKey key = &keys[foreach_current_index(cell)];
		const Node *value = estimate_expression_value(root, (Node *) template->argument);

		*key = template->key;
		if (value == NULL)
			continue;
		if (!IsA(value, Const))
			return -1;
		key->sk_argument = ((Const *) value)->constvalue;
		key->sk_flags = ((Const *) value)->constisnull ? SK_ISNULL : 0;
	}
	matches_init(&matches);
	matches.may_count = always_count;
	search_index(index, keys, list_length(templates), &matches);
	return (double) (matches.counted + matches.ids.count);
}

static void
estimate_cost(PlannerInfo *root, IndexPath *path, double loop_count, Cost *startup_cost,
			  Cost *total_cost, Selectivity *selectivity, double *correlation, double *pages)
{
	const IndexOptInfo *info = path->indexinfo;
	GenericCosts costs = {0};
	double counted = -1;
	int parts = 1;

	if (!info->hypothetical)
	{
		Relation index = index_open(info->indexoid, NoLock);

		parts = count_parts(index);
		if (info->nkeycolumns > 1 && list_length(path->indexclauses) > 1)
			counted = count_entries(root, path, index);
		index_close(index, NoLock);
	}
	if (counted >= 0)
		costs.numIndexTuples = Max(counted, 1);
	genericcostestimate(root, path, loop_count, &costs);

	/* The trees hand over their matches without testing each, and all before the first row. */
	double tuples = costs.numIndexTuples * costs.num_sa_scans;
	int keys = list_length(get_quals_from_indexclauses(path->indexclauses));

	*total_cost = costs.indexTotalCost - tuples * keys * cpu_operator_cost +
				  costs.num_sa_scans * parts * COST_OF_PART * cpu_operator_cost;

	/*
	 * The planner tries an index-only scan whenever a query needs no column.  This
	 * makes it a plain one, and charges for the visits that the planner will leave out.
	 */
	if (path->path.pathtype == T_IndexOnlyScan)
	{
		path->path.pathtype = T_IndexScan;
		*total_cost += info->rel->allvisfrac * random_page_cost *
					   index_pages_fetched(tuples, info->rel->pages, info->pages, root);
	}
	*startup_cost = *total_cost;
	*selectivity =
		counted >= 0 ? Min(Max(counted, 1) / Max(info->rel->tuples, 1), 1) : costs.indexSelectivity;
	*correlation = 0;
	*pages = costs.numIndexPages;
}

bool
is_geomq_index(const IndexOptInfo *index)
{
	return (void (*)(void)) index->amcostestimate == (void (*)(void)) estimate_cost;
}

void
set_cost_callback(IndexAmRoutine *routine)
{
	routine->amcostestimate = estimate_cost;
}
