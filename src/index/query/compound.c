#include "index/query/compound.h"

#include "core/base/number_set.h"
#include "core/geometry/distance.h"
#include "index/model/coordinates.h"
#include "index/query/multipiece_rows.h"

/* Goes through the combinations of members, as an odometer does. */
typedef struct Members
{
	const GeoIndex *index;
	const Compound *compound;
	Search *result;
	uint64_t steps;

	uint32_t places[MAX_AXES];
	Probe probe;
	Search search;
} Members;

static void
first_member(Members *members)
{
	for (uint32_t axis = 0; axis < MAX_AXES; axis++)
	{
		members->places[axis] = 0;
		if (members->compound->member_counts[axis] > 0)
			members->probe.spans[axis] = members->compound->members[axis][0];
	}
}

static bool
next_member(Members *members)
{
	for (uint32_t axis = 0; axis < MAX_AXES; axis++)
	{
		uint32_t count = members->compound->member_counts[axis];

		if (count <= 1)
			continue;
		members->places[axis] = (members->places[axis] + 1) % count;
		members->probe.spans[axis] = members->compound->members[axis][members->places[axis]];
		if (members->places[axis] > 0)
			return true;
	}
	return false;
}

static Search *
begin_member(Members *members, Goal goal)
{
	host_poll();
	search_begin(&members->search, &members->index->pieces, goal);
	members->search.direction = members->result->direction;
	return &members->search;
}

static void
end_member(Members *members)
{
	if (members->search.count > 0 || members->result->count == 0)
		members->result->structure = members->search.structure;
	members->steps += members->index->reader->steps;
	search_release(&members->search);
}

/* Takes out the pieces that also overlap the member before this one, and so were added twice. */
static void
subtract_bridges(Members *members, uint32_t axis, uint32_t earlier_max)
{
	Search *result = members->result;
	Search *search = &members->search;

	search_clear(search);
	search->goal = result->goal == GOAL_COUNT ? GOAL_COUNT : GOAL_LIST;
	search->region.max[axis] = earlier_max;
	route_region(members->index, search);
	if (result->goal == GOAL_COUNT)
	{
		result->count -= search->count;
		return;
	}
	search_flatten(search);
	for (size_t i = 0; i < search->single_count; i++)
		search_add_signed_run(result, &all_pieces,
							  (Slice){search->singles[i], search->singles[i] + 1}, -1);
}

/*
 * Keeps the trees' runs.  If "bridged" is an axis, the pieces that overlap two members
 * on it are subtracted.  False once the runs are more than the pieces.
 */
static bool
join_runs(Members *members, uint32_t bridged)
{
	Search *result = members->result;
	uint32_t earlier_max = CELL_EMPTY;

	first_member(members);
	do
	{
		Search *search = begin_member(members, result->goal);

		search->enough = result->enough;
		route_matching_pieces(members->index, &members->probe, search);

		bool has_bridges = bridged < MAX_AXES && earlier_max != CELL_EMPTY && search->count > 0;
		uint64_t added = search->single_count + search->run_count;

		if (result->goal != GOAL_COUNT &&
			result->single_count + result->run_count + added > members->index->pieces.count)
			return false;
		search_absorb(result, search);

		uint32_t max =
			bridged < MAX_AXES && search->count > 0 ? search->region.max[bridged] : CELL_EMPTY;

		if (has_bridges)
			subtract_bridges(members, bridged, earlier_max);
		earlier_max = max;
		end_member(members);
	} while (!search_is_done(result) && next_member(members));
	return true;
}

/* False if the matches have to be visited. */
static bool
answer_by_runs(Members *members)
{
	const GeoIndex *index = members->index;
	const Compound *compound = members->compound;
	const Search *result = members->result;
	bool overlaps = compound->relation == RELATION_OVERLAPS;
	uint32_t split_count = 0;
	uint32_t repeating = MAX_AXES; /* an axis on which a piece can match two members */

	if (compound->circle_count > 0 || compound->relation == RELATION_CONTAINS)
		return false;
	for (uint32_t axis = 0; axis < index->type.axis_count; axis++)
		if (compound->member_counts[axis] > 1)
		{
			split_count++;
			if (overlaps ? !item_axis_is_value(&index->type, axis) : index->axes[axis].has_empties)
				repeating = axis;
		}
	if ((result->goal == GOAL_BEST || result->enough == 1) &&
		(overlaps || !index_has_multipiece_rows(index)))
		return join_runs(members, MAX_AXES);
	if (index_has_multipiece_rows(index))
		return false;
	if (repeating == MAX_AXES ||
		(overlaps && split_count == 1 && (result->goal == GOAL_COUNT || result->goal == GOAL_SUM)))
		return join_runs(members, repeating);
	return false;
}

static bool
circle_matches(const Members *members, const Circle *circle, uint32_t piece, const Window *box)
{
	Segment segment = nearest_in_box(circle->center, box);
	bool sloped = is_sloped_piece(members->index, piece, box, &segment);

	if (members->compound->relation == RELATION_OVERLAPS)
		return distance_is_within(circle->center, &segment, circle->radius);

	/* A circle is convex, so it is enough that it holds the ends or the corners. */
	for (uint32_t corner = 0; corner < 4; corner++)
	{
		double x = corner & 1 ? box->max[0] : box->min[0];
		double y = corner & 2 ? box->max[1] : box->min[1];

		if ((!sloped || y == (corner & 1 ? segment.to[1] : segment.from[1])) &&
			!distance_is_within(circle->center, &(Segment){{x, y}, {x, y}}, circle->radius))
			return false;
	}
	return true;
}

static void
keep_in_circle(Members *members, const Circle *circle)
{
	Search *search = &members->search;
	size_t kept = 0;

	for (size_t first = 0; first < search->single_count; first += COORDINATE_BATCH)
	{
		size_t count = LESSER(COORDINATE_BATCH, search->single_count - first);
		Window boxes[COORDINATE_BATCH];

		read_boxes(members->index, circle->axis, search->singles + first, count, boxes);
		for (size_t i = 0; i < count; i++)
			if (circle_matches(members, circle, search->singles[first + i], &boxes[i]))
				search->singles[kept++] = search->singles[first + i];
	}
	search->count = search->single_count = kept;
}

/* For "overlaps" and "within": the pieces that match any member, and then their rows. */
static void
unite_members(Members *members)
{
	const Compound *compound = members->compound;
	bool several = false;
	NumberSet seen = {0};

	for (uint32_t axis = 0; axis < MAX_AXES; axis++)
		several |= compound->member_counts[axis] > 1;
	first_member(members);
	do
	{
		Search *search = begin_member(members, GOAL_LIST);

		route_matching_pieces(members->index, &members->probe, search);
		search_flatten(search);
		for (uint32_t i = 0; i < compound->circle_count; i++)
			keep_in_circle(members, &compound->circles[i]);
		for (size_t i = 0; i < search->single_count; i++)
			if (!several || number_set_add(&seen, search->singles[i]))
				search_add(members->result, search->singles[i]);
		end_member(members);
	} while (next_member(members));
	number_set_free(&seen);
	if (index_has_multipiece_rows(members->index))
		keep_one_piece_a_row(members->index, compound->relation == RELATION_WITHIN,
							 members->result);
}

/* For "contains": the rows that contain every member. */
static void
intersect_members(Members *members)
{
	Search *result = members->result;
	bool is_first = true;

	first_member(members);
	do
	{
		Search *search = begin_member(members, GOAL_LIST);
		NumberSet earlier = {0};

		route_rows(members->index, &members->probe, search);
		search_flatten(search);
		for (size_t i = 0; i < result->single_count; i++)
			number_set_add(&earlier, index_piece_row(members->index, result->singles[i]));
		search_clear(result);
		for (size_t i = 0; i < search->single_count; i++)
			if (is_first ||
				number_set_has(&earlier, index_piece_row(members->index, search->singles[i])))
				search_add(result, search->singles[i]);
		number_set_free(&earlier);
		end_member(members);
		is_first = false;
	} while (result->count > 0 && next_member(members));
}

void
route_compound(const GeoIndex *index, const Probe *probe, Search *search)
{
	Members members = {index, probe->compound, search, .probe = *probe};

	members.probe.relation = probe->compound->relation;
	if (!answer_by_runs(&members))
	{
		search_clear(search);
		search->goal = GOAL_LIST;
		if (members.probe.relation == RELATION_CONTAINS)
			intersect_members(&members);
		else
			unite_members(&members);
	}
	index->reader->steps = members.steps;
}
