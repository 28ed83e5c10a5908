#include "postgres.h"

#include "optimizer/optimizer.h"

#include "nodes/join/distribution.h"
#include "nodes/join/estimate.h"
#include "nodes/join/join.h"

/* Histograms cannot show more than this much of a difference for sure. */
#define SAMPLING_ERROR 0.002

#define UNKNOWN (-1.0)

/* The chance that the build side's end is below the probe side's opposite one. */
static double
chance_for_end(PlannerInfo *root, const Dimension *dimension, int end)
{
	const Operand *own =
		&dimension->operands[BUILD_SIDE][dimension->is_comparison ? end : LOWER_END];
	const Operand *other =
		&dimension->operands[PROBE_SIDE][dimension->is_comparison ? !end : LOWER_END];

	if (own->form == OPERAND_NONE)
		return end == LOWER_END;
	if (own->form > OPERAND_PERIOD)
		return UNKNOWN;

	const Distribution *build = distribution_of_end(root, own, end);
	const Distribution *probe = build ? distribution_of_end(root, other, !end) : NULL;

	return probe ? chance_below(build, probe, end == LOWER_END) : UNKNOWN;
}

/* Those that start by the probe's end, less those that end before its start. */
static double
share_in_dimension(PlannerInfo *root, const Dimension *dimension)
{
	double started = chance_for_end(root, dimension, LOWER_END);
	double ended = started == UNKNOWN ? UNKNOWN : chance_for_end(root, dimension, UPPER_END);

	/* Where more end than start, the rows are no intervals and the difference says nothing. */
	if (ended == UNKNOWN || ended > started + SAMPLING_ERROR)
		return UNKNOWN;
	return Max(started - ended, 0);
}

void
estimate_selectivity(PlannerInfo *root, RangeJoin *join)
{
	const RelOptInfo *build = join->sides[BUILD_SIDE];
	const RelOptInfo *probe = join->sides[PROBE_SIDE];
	SpecialJoinInfo as_inner = {.type = T_SpecialJoinInfo,
								.jointype = JOIN_INNER,
								.min_lefthand = probe->relids,
								.syn_lefthand = probe->relids,
								.min_righthand = build->relids,
								.syn_righthand = build->relids};
	List *left_to_postgres = list_copy(join->conditions.tree_clauses);
	List *equalities = list_copy(join->conditions.tree_clauses);
	ListCell *cell;

	join->selectivity = 1;
	join->has_statistics = false;
	foreach (cell, join->conditions.dimensions)
	{
		const Dimension *dimension = lfirst(cell);
		double share = share_in_dimension(root, dimension);

		for (int clause = -1; (clause = bms_next_member(dimension->clauses, clause)) >= 0;)
		{
			equalities = list_delete_ptr(equalities, list_nth(join->clauses, clause));
			if (share != UNKNOWN)
				left_to_postgres =
					list_delete_ptr(left_to_postgres, list_nth(join->clauses, clause));
		}
		if (share == UNKNOWN)
			continue;
		join->selectivity *= Max(share, 1 / Max(Max(build->rows, probe->rows), 1));
		join->has_statistics = true;
	}
	join->selectivity *= clauselist_selectivity(root, left_to_postgres, 0, JOIN_INNER, &as_inner);
	join->label_selectivity = clauselist_selectivity(root, equalities, 0, JOIN_INNER, &as_inner);
	join->filter_selectivity =
		clauselist_selectivity(root, join->conditions.filters, 0, JOIN_INNER, &as_inner);
}

static void
scale_rows(List *paths, double factor)
{
	ListCell *cell;

	foreach (cell, paths)
		((Path *) lfirst(cell))->rows = clamp_row_est(((Path *) lfirst(cell))->rows * factor);
}

/*
 * An equality and a range often go together, so their product can be far too small,
 * and too few rows mislead the planner worse than too many.  The estimate therefore
 * stays at least that of the larger side.
 */
void
correct_row_estimate(const RangeJoin *join)
{
	RelOptInfo *rel = join->rel;
	double build = join->sides[BUILD_SIDE]->rows;
	double probe = join->sides[PROBE_SIDE]->rows;
	double rows = clamp_row_est(Max(build * probe * join->selectivity, Max(build, probe)));
	ListCell *cell;

	if (!join->has_statistics || !(join->emits & EMIT_PAIRS) || rows >= rel->rows)
		return;
	scale_rows(rel->pathlist, rows / rel->rows);
	scale_rows(rel->partial_pathlist, rows / rel->rows);
	foreach (cell, rel->ppilist)
		lfirst_node(ParamPathInfo, cell)->ppi_rows =
			clamp_row_est(lfirst_node(ParamPathInfo, cell)->ppi_rows * rows / rel->rows);
	rel->rows = rows;
}
