#include "index/query/route.h"

#include "index/query/multipiece_rows.h"
#include "index/query/probe_to_region.h"

/* A min above max asks for pieces that contain the cells between, which no point does. */
static inline bool
region_may_match(const GeoIndex *index, const Region *region, Relationship relation)
{
	for (uint32_t axis = 0; axis < index->type.axis_count; axis++)
	{
		const Axis *cells = &index->axes[axis];

		if (region->min[axis] > cells->last_cell ||
			(region->max[axis] < cells->first_cell && region->min[axis] != CELL_EMPTY) ||
			(region->min[axis] > region->max[axis] &&
			 ((relation != RELATION_CONTAINS && relation != RELATION_BOUNDS) ||
			  index->pieces.points_only[axis])))
			return false;
	}
	return true;
}

bool
route_locate_overlap(const GeoIndex *index, const Probe *probe, Search *search)
{
	return locate_probe(index, probe, RELATION_OVERLAPS, search) &&
		   region_may_match(index, &search->region, RELATION_OVERLAPS);
}

static inline bool
ask_trees(const GeoIndex *index, Search *search)
{
	const Tree *end = index->trees + index->tree_count;

	if (index->tree_count > 0 && end[-1].ops->counts_only && search->goal != GOAL_COUNT)
		end--;
	for (const Tree *tree = index->trees; tree < end; tree++)
	{
		search->structure = tree->name;
		search->next_tree = tree + 1 < end ? tree + 1 : NULL;
		if (tree->ops->search(tree->state, search))
			return true;
		search_clear(search);
	}
	return false;
}

static inline void
list_all(Search *search)
{
	search->goal = GOAL_LIST;
	search->enough = UINT64_MAX;
}

/* What contains a region overlaps its first corner, and what is within it overlaps it. */
static bool
ask_for_overlaps(const GeoIndex *index, Search *search)
{
	Region region = search->region;
	Goal goal = search->goal;
	uint64_t enough = search->enough;

	search->region.inside = false;
	for (uint32_t axis = 0; axis < index->type.axis_count; axis++)
		search->region.min[axis] = LESSER(region.min[axis], region.max[axis]);
	list_all(search);

	bool answered = ask_trees(index, search);

	search->region = region;
	search_filter(search);
	search->goal = goal;
	search->enough = enough;
	return answered;
}

void
route_pieces(const GeoIndex *index, Search *search)
{
	if (ask_trees(index, search) || (!search_is_overlap(search) && ask_for_overlaps(index, search)))
		return;
	search->structure = "scan";
	search_scan(search, &all_pieces, search->group);
}

void
route_region(const GeoIndex *index, Search *search)
{
	if (region_may_match(index, &search->region, RELATION_BOUNDS))
		route_pieces(index, search);
}

const struct AxisIndex *
route_axis_index(const GeoIndex *index, const Search *search, Slice *group)
{
	const Tree *tree = index->trees;

	return index->tree_count > 0 && tree->ops->axis_index
			   ? tree->ops->axis_index(tree->state, search, group)
			   : NULL;
}

/* An empty span is within anything, so each choice of axes that are empty is a search more. */
static void
add_empty_pieces(const GeoIndex *index, const Probe *probe, Search *search)
{
	uint32_t possible = 0;

	for (uint32_t axis = 0; axis < index->type.axis_count; axis++)
		possible |= (uint32_t) index->axes[axis].has_empties << axis;
	for (uint32_t chosen = possible; chosen != 0; chosen = (chosen - 1) & possible)
	{
		Search more;

		search_begin(&more, &index->pieces, search->goal);
		more.direction = search->direction;
		more.label = search->label;
		more.group = search->group;
		more.region = search->region;
		for (uint32_t axis = 0; axis < index->type.axis_count; axis++)
			if (chosen >> axis & 1)
				more.region.min[axis] = more.region.max[axis] = CELL_EMPTY;
		if (!region_may_match(index, &more.region, probe->relation))
			continue;
		route_pieces(index, &more);
		search_absorb(search, &more);
	}
}

static inline __attribute__((always_inline)) void
find_pieces(const GeoIndex *index, const Probe *probe, Search *search)
{
	if (!locate_probe(index, probe, probe->relation, search))
		return;
	if (region_may_match(index, &search->region, probe->relation))
		route_pieces(index, search);
	if (UNLIKELY(probe->relation == RELATION_WITHIN))
		add_empty_pieces(index, probe, search);
}

void
route_matching_pieces(const GeoIndex *index, const Probe *probe, Search *search)
{
	find_pieces(index, probe, search);
}

/* The pieces of a multirange are apart, so only one can hold a given point or span. */
static bool
rows_match_once(const GeoIndex *index, const Probe *probe)
{
	if (item_has_segments(&index->type))
		return false;
	for (uint32_t axis = 0; axis < index->type.axis_count; axis++)
		if (item_axis_field(&index->type, axis)->form == FIELD_MULTIRANGE &&
			(probe->relation == RELATION_CONTAINS ? probe->spans[axis].lo.kind == END_EMPTY
												  : !span_is_point(&probe->spans[axis])))
			return false;
	return true;
}

static bool
needs_whole_rows(const GeoIndex *index, const Probe *probe, const Search *search)
{
	bool repeats_are_harmless = search->goal == GOAL_BEST || search->enough == 1;

	return probe->relation == RELATION_WITHIN ||
		   !(repeats_are_harmless || rows_match_once(index, probe));
}

/* Bounding boxes cannot tell whether a line contains a segment. */
static void
find_covering_lines(const GeoIndex *index, const Probe *probe, Search *search)
{
	uint32_t along = span_is_point(&probe->spans[0]);

	if (!span_is_point(&probe->spans[1 - along]) || !route_locate_overlap(index, probe, search))
		return;
	route_pieces(index, search);
	keep_covering_rows(index, along, search);
}

void
route_rows(const GeoIndex *index, const Probe *probe, Search *search)
{
	if (UNLIKELY(item_has_segments(&index->type)) && probe->relation == RELATION_CONTAINS &&
		!(span_is_point(&probe->spans[0]) && span_is_point(&probe->spans[1])))
	{
		list_all(search);
		find_covering_lines(index, probe, search);
		return;
	}

	bool by_rows =
		UNLIKELY(index_has_multipiece_rows(index)) && needs_whole_rows(index, probe, search);

	if (by_rows)
		list_all(search);
	find_pieces(index, probe, search);
	if (by_rows)
		keep_one_piece_a_row(index, probe->relation == RELATION_WITHIN, search);
}
