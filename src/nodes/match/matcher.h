/*
 * What geomq's plan nodes do alike: read the build side into batches, and find a
 * probe's matches in one.
 *
 * A node's scan slot has the columns of the probe side, then those of the build
 * side, then any that the node computes.  All its expressions read that slot.
 */
#ifndef GEOMQ_MATCHER_H
#define GEOMQ_MATCHER_H

#include "executor/executor.h"

#include "nodes/batch/batch.h"
#include "nodes/batch/spill.h"

typedef struct MatcherSetup
{
	PlanState *children[SIDE_COUNT]; /* a lookup has none on the probe side */
	Bitmapset *probe_params;         /* and these in its place */
	List *clauses;

	/*
	 * What each aggregate or sort key reads of the build side.  With any of these the
	 * matches are not visited, so the planner has proved that the trees are exact.
	 */
	List *summarised;
} MatcherSetup;

/* For EXPLAIN ANALYZE. */
typedef struct MatcherUsage
{
	const char *structure; /* of the largest index so far; NULL before the first */
	uint32 largest_index;
	uint64 builds;
	uint64 batches;
	size_t peak_memory;
	uint64 disk_bytes;
	double filtered;
} MatcherUsage;

#define ALL_MATCHES 0

/* The ids of a probe's matches in one batch. */
typedef struct Matches
{
	const Batch *batch;
	IdList ids;
	size_t next;

	/* If only some have been looked for. */
	uint64 limit;
	bool may_have_more;
	IdList earlier;
} Matches;

typedef struct Matcher
{
	PlanState *node;
	TupleTableSlot *slot;
	PlanState *children[SIDE_COUNT];
	int first_columns[SIDE_COUNT];
	int column_counts[SIDE_COUNT];

	Conditions conditions;
	KeyLayout layout;
	KeyReader *readers[SIDE_COUNT];
	RowFormat formats[SIDE_COUNT];
	ExprState *recheck;
	ExprState *filter;
	Bitmapset *build_params; /* that the build side's keys depend on */

	/* Reset for each row of either side, and so outlasts the matches of a probe. */
	ExprContext *key_context;
	RowKeys keys;
	Matches matches;

	MemoryContext context;
	MemoryPlan memory_plan;
	size_t memory; /* of the rows read so far, until they spill */
	Batch batch;
	Spill *spill;
	MatcherUsage usage;
} Matcher;

extern void matcher_init(Matcher *matcher, CustomScanState *node, const MatcherSetup *setup);

/* What a hash join may use, and no more than the core can put in one value. */
extern size_t matcher_memory_budget(void);

/* Puts a child's next row into columns of the scan slot.  False after the last. */
static inline bool
fetch_into_slot(PlanState *child, TupleTableSlot *slot, int first, int count)
{
	TupleTableSlot *row = ExecProcNode(child);

	if (TupIsNull(row))
		return false;
	slot_getsomeattrs(row, count);
	for (int i = 0; i < count; i++)
	{
		slot->tts_values[first + i] = row->tts_values[i];
		slot->tts_isnull[first + i] = row->tts_isnull[i];
	}
	return true;
}

static inline bool
matcher_fetch(Matcher *matcher, JoinSide side)
{
	return fetch_into_slot(matcher->children[side], matcher->slot, matcher->first_columns[side],
						   matcher->column_counts[side]);
}

extern void matcher_set_nulls(Matcher *matcher, JoinSide side);

/* Switches to the memory of the current row or probe.  Returns the context to switch back to. */
static inline MemoryContext
matcher_enter_row(Matcher *matcher)
{
	return MemoryContextSwitchTo(matcher->key_context->ecxt_per_tuple_memory);
}

/* The same for a new one: frees what the last has left. */
static inline MemoryContext
matcher_begin_row(Matcher *matcher)
{
	ResetExprContext(matcher->key_context);
	return matcher_enter_row(matcher);
}

/* Sets matcher->keys from the slot.  False if the row can match nothing. */
extern bool matcher_read_keys(Matcher *matcher, JoinSide side);

/* Makes the probe's keys fit for the trees of the matcher's batch. */
extern void matcher_apply_ranks(Matcher *matcher);

/* Keeps the build side's row that is in the slot, in memory or on disk; false as above. */
extern bool matcher_add_row(Matcher *matcher);

/* To be called when the batch's indexes have been built. */
extern void matcher_note_batch(Matcher *matcher);

/*
 * For an empty batch, before any probe has spilled.  Finished trees take a fraction of the memory
 * that building them does, so several partitions can stay in memory, and their probes off disk.
 */
extern void matcher_keep_partitions(Matcher *matcher);

/* Frees the memory of the batch, for a node that is done with it. */
extern void matcher_release_batch(Matcher *matcher);

/* Drops the rows, the trees and the files. */
extern void matcher_forget(Matcher *matcher);

/*
 * On a rescan, tells all children of the changed parameters, which PostgreSQL does
 * not do for a custom node.  Returns whether what has been built no longer holds.
 */
extern bool matcher_pass_params(Matcher *matcher);

/* Makes a child start again, if it will not do so by itself. */
static inline void
restart_child(PlanState *child)
{
	if (child->chgParam == NULL)
		ExecReScan(child);
}

/*
 * Finds the ids of the rows that the batch's first index matches with matcher->keys.  Past
 * the number that is likely to be wanted, more are looked for only once they are.
 */
extern void matches_find(Matcher *matcher, const Batch *batch, uint64 wanted);
extern void matches_find_more(Matcher *matcher);

/* False after the last. */
static inline bool
matches_next(Matcher *matcher, uint64 *id)
{
	Matches *matches = &matcher->matches;

	while (matches->next == matches->ids.count)
		if (!matches->may_have_more)
			return false;
		else
			matches_find_more(matcher);
	*id = matches->ids.low[matches->next++];
	return true;
}

/* Whether the pair in the slot passes the rechecks and the filters. */
static inline bool
matcher_accepts(Matcher *matcher)
{
	ExprContext *context = matcher->node->ps_ExprContext;

	if (matcher->recheck && !ExecQualAndReset(matcher->recheck, context))
	{
		InstrCountFiltered2(matcher->node, 1);
		return false;
	}
	if (matcher->filter && !ExecQualAndReset(matcher->filter, context))
	{
		matcher->usage.filtered++;
		return false;
	}
	return true;
}

/* The node's result from the scan slot; NULL if that fails the node's own filter. */
static inline TupleTableSlot *
project_scan_slot(PlanState *node)
{
	ResetExprContext(node->ps_ExprContext);
	if (ExecQual(node->qual, node->ps_ExprContext))
		return ExecProject(node->ps_ProjInfo);
	InstrCountFiltered1(node, 1);
	return NULL;
}

/* Readies a node's scan slot and projection for the functions above. */
extern void prepare_scan_slot(CustomScanState *node);

/* Starts all of the plan's children, in their order. */
extern void start_children(CustomScanState *node, EState *estate, int flags);
extern void end_children(CustomScanState *node);

#endif
