#include "postgres.h"

#include <math.h>

#include "access/genam.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "utils/lsyscache.h"
#include "utils/selfuncs.h"

#include "am/cost.h"
#include "am/part_cache.h"
#include "am/search.h"
#include "index/model/row_decode.h"

/* In operators.  As a B-tree is charged 50 for each level. */
#define COST_OF_PART 100
#define COST_OF_NEIGHBOUR 10

#define SAMPLE_SIZE 4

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

static double
count_entries(Relation index, const ScanKeyData *keys, int key_count)
{
	Matches matches;

	matches_init(&matches);
	matches.may_count = always_count;
	search_index(index, keys, key_count, &matches);
	return (double) (matches.counted + matches.ids.count);
}

static bool
is_upper_bound(const KeyTemplate *template)
{
	return template->argument && template->key.sk_strategy < BTEqualStrategyNumber;
}

static bool
is_lower_bound(const KeyTemplate *template)
{
	return template->key.sk_strategy == BTGreaterEqualStrategyNumber ||
		   template->key.sk_strategy == BTGreaterStrategyNumber;
}

/*
 * The column whose values are typical of an argument that is not known, or 0.  That of
 * an equality or a stab is a point among the rows, but a window may have any width.
 */
static AttrNumber
typical_column(const List *templates, const KeyTemplate *template)
{
	ListCell *cell;

	if (template->key.sk_subtype == ANYELEMENTOID ||
		(template->key.sk_strategy == BTEqualStrategyNumber && template->key.sk_subtype != INETOID))
		return template->key.sk_attno;
	foreach (cell, templates)
	{
		const KeyTemplate *other = lfirst(cell);
		const KeyTemplate *on_start = is_upper_bound(template) ? template : other;
		const KeyTemplate *on_end = is_upper_bound(template) ? other : template;

		if (is_upper_bound(on_start) && is_lower_bound(on_end) &&
			equal(on_start->argument, on_end->argument))
			return on_start->key.sk_attno;
	}
	return 0;
}

/* NULL if the entry has no value or start in that column. */
static const Key *
start_of_entry(const IndexColumns *columns, const IndexEntry *entry, AttrNumber column)
{
	PatternAxes axes = pattern_axes(columns, entry->pattern);

	for (uint32 axis = 0; axis < axes.count; axis++)
		if (axes.dimensions[axis] == (int) columns->each[column - 1].dimension &&
			end_has_key(entry->piece.spans[axis].lo.kind))
			return &entry->piece.spans[axis].lo.key;
	return NULL;
}

/* Takes entries from all over the largest part, if there is one. */
static void
sample_entries(const IndexView *view, void *sample)
{
	const StoredPart *largest = NULL;
	int number = 0;
	ListCell *cell;

	foreach (cell, cached_parts(view))
		if (!largest || ((StoredPart *) lfirst(cell))->row_count > largest->row_count)
		{
			largest = lfirst(cell);
			number = foreach_current_index(cell);
		}
	for (uint64 i = 0; largest && i < SAMPLE_SIZE; i++)
	{
		uint32 row = (2 * i + 1) * largest->row_count / 2 / SAMPLE_SIZE;
		const GeoIndex *value = cached_value(view, number);

		((IndexEntry *) sample)[i] = (IndexEntry){.pattern = largest->pattern,
												  .axis_count = value->type.axis_count,
												  .piece = index_read_row(value, row).pieces[0]};
	}
}

/* The mean count, with each entry of a sample giving the arguments that have a typical column. */
static double
count_typical_entries(Relation index, ScanKey keys, const AttrNumber *typical, int key_count)
{
	IndexColumns columns = cached_columns(index);
	IndexEntry sample[SAMPLE_SIZE] = {0};
	double total = 0;

	view_read(index, sample_entries, sample);
	if (sample->axis_count == 0)
		return -1;
	for (const IndexEntry *entry = sample; entry < sample + SAMPLE_SIZE; entry++)
	{
		for (int i = 0; i < key_count; i++)
		{
			const Key *start = typical[i] ? start_of_entry(&columns, entry, typical[i]) : NULL;

			if (start)
			{
				keys[i].sk_subtype = ENCODED_ARGUMENT;
				keys[i].sk_argument = PointerGetDatum(start);
			}
			else if (typical[i])
				return -1;
		}
		total += count_entries(index, keys, key_count);
	}
	return total / SAMPLE_SIZE;
}

/*
 * PostgreSQL takes conditions on several columns to be independent, and so expects a
 * quarter of all rows between a start and an end.  For a stab at a point that it does
 * not know, it expects a fixed share.  The index can count.  Otherwise this returns -1.
 */
static double
estimate_matches(PlannerInfo *root, const IndexPath *path, Relation index)
{
	bool is_complete;
	List *templates = key_templates(path, &is_complete);
	int key_count = list_length(templates);
	ScanKey keys = palloc(key_count * sizeof *keys);
	AttrNumber *typical = palloc0(key_count * sizeof *typical);
	bool has_unknown = false;

	for (int i = 0; i < key_count; i++)
	{
		const KeyTemplate *template = list_nth(templates, i);
		const Node *value = estimate_expression_value(root, (Node *) template->argument);

		keys[i] = template->key;
		if (value && IsA(value, Const))
		{
			keys[i].sk_argument = ((Const *) value)->constvalue;
			keys[i].sk_flags = ((Const *) value)->constisnull ? SK_ISNULL : 0;
		}
		else if (value && (typical[i] = typical_column(templates, template)) == 0)
			return -1;
		has_unknown |= typical[i] != 0;
	}
	if (key_count == 0 || (keys[0].sk_attno == keys[key_count - 1].sk_attno &&
						   !(has_unknown && keys[0].sk_subtype == ANYELEMENTOID)))
		return -1;
	return has_unknown ? count_typical_entries(index, keys, typical, key_count)
					   : count_entries(index, keys, key_count);
}

/* An exact estimate would show rows that a policy hides.  Boxes and segments have no counts. */
static bool
may_count_entries(const PlannerInfo *root, Relation index)
{
	IndexColumns columns = cached_columns(index);
	ListCell *cell;

	foreach (cell, root->parse->rtable)
		if (lfirst_node(RangeTblEntry, cell)->securityQuals != NIL)
			return false;
	for (int i = 0; i < IndexRelationGetNumberOfKeyAttributes(index); i++)
		if (columns.each[i].kind == COLUMN_BOX || columns.each[i].kind == COLUMN_SEGMENT)
			return false;
	return true;
}

static void
count_parts(const IndexView *view, void *count)
{
	*(int *) count = list_length(cached_parts(view));
}

/* The search for the nearest is not bounded by a condition on its own column.  Sort those. */
static void
drop_unsuited_order(IndexPath *path)
{
	bool is_suited = list_length(path->indexorderbys) == 1;
	ListCell *cell;

	foreach (cell, path->indexclauses)
	{
		const IndexClause *clause = lfirst(cell);

		is_suited &= !list_member_int(path->indexorderbycols, clause->indexcol) ||
					 (IsA(clause->rinfo->clause, NullTest) &&
					  ((NullTest *) clause->rinfo->clause)->nulltesttype == IS_NOT_NULL);
	}
	if (!is_suited)
		path->indexorderbys = path->indexorderbycols = path->path.pathkeys = NIL;
}

static void
estimate_cost(PlannerInfo *root, IndexPath *path, double loop_count, Cost *startup_cost,
			  Cost *total_cost, Selectivity *selectivity, double *correlation, double *pages)
{
	const IndexOptInfo *info = path->indexinfo;
	GenericCosts costs = {0};
	double counted = -1;
	int parts = 1;

	drop_unsuited_order(path);
	if (!info->hypothetical)
	{
		Relation index = index_open(info->indexoid, NoLock);

		view_read(index, count_parts, &parts);
		if (may_count_entries(root, index))
			counted = estimate_matches(root, path, index);
		index_close(index, NoLock);
	}
	if (counted >= 0)
		costs.numIndexTuples = Max(counted, 1);
	genericcostestimate(root, path, loop_count, &costs);

	/* The trees hand over their matches without testing each, and all before the first row. */
	double tuples = costs.numIndexTuples * costs.num_sa_scans;
	int keys = list_length(get_quals_from_indexclauses(path->indexclauses));
	Cost descents = costs.num_sa_scans * parts * COST_OF_PART * cpu_operator_cost;

	*total_cost = costs.indexTotalCost - tuples * keys * cpu_operator_cost + descents;
	if (path->indexorderbys != NIL)
		*total_cost += tuples * COST_OF_NEIGHBOUR * cpu_operator_cost;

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
	*startup_cost = path->indexorderbys != NIL ? descents : *total_cost;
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
