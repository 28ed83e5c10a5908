#include "postgres.h"

#include "executor/executor.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "utils/memutils.h"

#include "named/util/run_as_user.h"
#include "named/write/row_eval.h"
#include "pg/convert/item_in.h"

/* What can be worked out once for each index. */
typedef struct Recipe
{
	Oid owner;
	List *values; /* planned; Vars are numbered by their place in the index's columns */
	TupleDesc columns;
	bool is_plain;       /* all values are columns */
	bool runs_user_code; /* else it is the same whoever evaluates them */
	ItemReader *items;
} Recipe;

static Node *
renumber_columns(Node *node, void *columns)
{
	ListCell *cell;

	if (node && IsA(node, Var))
		foreach (cell, (List *) columns)
		{
			const Var *column = lfirst(cell);

			if (column->varattno == ((Var *) node)->varattno)
				return (Node *) makeVar(1, (AttrNumber) (foreach_current_index(cell) + 1),
										column->vartype, column->vartypmod, column->varcollid, 0);
		}
	return expression_tree_mutator(node, renumber_columns, columns);
}

/* Even a built-in function may call a user's, by way of a domain or a range's operator class. */
static bool
calls_anything(Node *node, void *unused)
{
	if (node == NULL)
		return false;
	if (!IsA(node, List) && !IsA(node, Var) && !IsA(node, Const) && !IsA(node, RowExpr) &&
		!IsA(node, RelabelType))
		return true;
	return expression_tree_walker(node, calls_anything, unused);
}

static ItemReader *
create_item_reader(const Definition *definition)
{
	List *item = definition_item(definition);
	ItemColumns *columns = palloc(sizeof *columns);

	if (exprType(linitial(item)) != exprType(llast(item)))
		ereport(ERROR, (errcode(ERRCODE_DATATYPE_MISMATCH),
						errmsg("the two ends of an item must have one type"),
						errhint("For an index on two columns, write ROW(a, b).")));
	*columns = (ItemColumns){
		.id_type = exprType(linitial(definition->values)),
		.item_type = exprType(linitial(item)),
		.is_pair = list_length(item) == 2,
		.row_type = anonymous_row_fields(linitial(item)),
		.weight_type = definition->weighted ? exprType(llast(definition->values)) : InvalidOid};

	ItemReader *reader = item_reader_create(columns);

	if (item_reader_type(reader)->form == ITEM_UNKNOWN)
		ereport(ERROR, (errcode(ERRCODE_DATATYPE_MISMATCH),
						errmsg("the type of the item of a named index cannot be determined"),
						errhint("Cast the item, or put ROW outermost, as in "
								"ROW(room, CASE WHEN active THEN during END).")));
	return reader;
}

static Recipe *
create_recipe(const NamedIndex *index)
{
	Recipe *recipe = palloc(sizeof *recipe);
	UserScope scope = user_scope_enter(index->owner);
	ListCell *cell;

	*recipe = (Recipe){.owner = index->owner,
					   .values = (List *) expression_planner((Expr *) renumber_columns(
						   (Node *) index->definition.values, index->columns)),
					   .columns = ExecTypeFromExprList(index->columns),
					   .is_plain = true,
					   .items = create_item_reader(&index->definition)};
	user_scope_leave(scope);
	recipe->runs_user_code = calls_anything((Node *) recipe->values, NULL);
	foreach (cell, recipe->values)
		recipe->is_plain &= IsA(lfirst(cell), Var);
	return recipe;
}

static void
prepare_expressions(RowReader *reader)
{
	const Recipe *recipe = reader->recipe;
	UserScope scope = user_scope_enter(recipe->owner);
	ListCell *cell;

	reader->context = CreateStandaloneExprContext();
	reader->context->ecxt_scantuple = MakeSingleTupleTableSlot(recipe->columns, &TTSOpsVirtual);
	foreach (cell, recipe->values)
		reader->states[foreach_current_index(cell)] = ExecInitExpr(lfirst(cell), NULL);
	user_scope_leave(scope);
}

static Recipe *
find_recipe(NamedIndex *index)
{
	if (index->recipe == NULL)
	{
		MemoryContext context =
			AllocSetContextCreate(CurrentMemoryContext, "geomq recipe", ALLOCSET_SMALL_SIZES);
		MemoryContext caller = MemoryContextSwitchTo(context);

		index->recipe = create_recipe(index);
		MemoryContextSetParent(context, index->context);
		MemoryContextSwitchTo(caller);
	}
	return index->recipe;
}

void
require_immutable(NamedIndex *index)
{
	if (contain_mutable_functions((Node *) find_recipe(index)->values))
		ereport(ERROR, (errcode(ERRCODE_INVALID_OBJECT_DEFINITION),
						errmsg("functions in the expressions of a named index must be marked "
							   "IMMUTABLE")));
}

RowReader *
row_reader_create(NamedIndex *index)
{
	RowReader *reader = palloc0(sizeof *reader);

	reader->recipe = find_recipe(index);
	reader->scratch =
		AllocSetContextCreate(CurrentMemoryContext, "geomq row", ALLOCSET_DEFAULT_SIZES);
	if (!reader->recipe->is_plain)
		prepare_expressions(reader);
	return reader;
}

static void
evaluate_expressions(RowReader *reader, const NullableDatum *columns)
{
	TupleTableSlot *slot = ExecClearTuple(reader->context->ecxt_scantuple);

	ResetExprContext(reader->context);
	for (int i = 0; i < slot->tts_tupleDescriptor->natts; i++)
	{
		slot->tts_values[i] = columns[i].value;
		slot->tts_isnull[i] = columns[i].isnull;
	}
	ExecStoreVirtualTuple(slot);
	for (int i = 0; i < list_length(reader->recipe->values); i++)
		reader->values[i].value = ExecEvalExprSwitchContext(reader->states[i], reader->context,
															&reader->values[i].isnull);
}

void
row_reader_evaluate(RowReader *reader, const NullableDatum *columns)
{
	const Recipe *recipe = reader->recipe;
	ListCell *cell;

	if (recipe->is_plain)
		foreach (cell, recipe->values)
			reader->values[foreach_current_index(cell)] =
				columns[((Var *) lfirst(cell))->varattno - 1];
	else if (recipe->runs_user_code && !reader->is_in_scope)
	{
		UserScope scope = user_scope_enter(recipe->owner);

		evaluate_expressions(reader, columns);
		user_scope_leave(scope);
	}
	else
		evaluate_expressions(reader, columns);
}

const ItemType *
row_reader_type(const RowReader *reader)
{
	return item_reader_type(reader->recipe->items);
}

void
row_reader_add(RowReader *reader, Builder *builder)
{
	MemoryContext caller = MemoryContextSwitchTo(reader->scratch);

	item_reader_add(reader->recipe->items, builder, reader->values);
	MemoryContextSwitchTo(caller);
	MemoryContextReset(reader->scratch);
}

TupleDesc
row_reader_columns(const RowReader *reader)
{
	return reader->recipe->columns;
}
