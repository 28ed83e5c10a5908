/*
 * Answers over several index values at once.
 *
 * The rows of a part set are those of its added parts less those of its
 * removed parts, each of which must also be in an added one.  A bytea argument
 * is a set of one part; a name is resolved to a set by named/.
 */
#ifndef GEOMQ_PART_SET_H
#define GEOMQ_PART_SET_H

#include "index/build/builder.h"
#include "index/query/answers.h"

typedef struct IndexPart
{
	const GeoIndex *index;
	bool removed;
} IndexPart;

/* All parts have one item type.  There is at least one, and the first is not removed. */
typedef struct PartSet
{
	int count;
	IndexPart *parts;
} PartSet;

#define FOR_EACH_PART(part, set)                                                                   \
	for (const IndexPart *(part) = (set)->parts; (part) < (set)->parts + (set)->count; (part)++)

static inline const ItemType *
parts_type(const PartSet *set)
{
	return &set->parts[0].index->type;
}

static inline int
part_sign(const IndexPart *part)
{
	return part->removed ? -1 : 1;
}

extern uint64_t parts_count(const PartSet *set, const Probe *probe);
extern bool parts_any(const PartSet *set, const Probe *probe);

/* Whether a removed part has a match. */
extern bool parts_lose_matches(const PartSet *set, const Probe *probe);

/* Replaces the contents of "ids" with the ids of the matches. */
extern void parts_ids(const PartSet *set, const Probe *probe, IdList *ids);

/* A decimal key; NULL_WEIGHT if no match has a weight.  The parts must be weighted. */
extern Key parts_sum(const PartSet *set, const Probe *probe);

/* The first match in an order, if there is one.  The weight is read only on request. */
extern bool parts_best(const PartSet *set, const Probe *probe, Direction direction, RowId *id,
					   Key *weight);

/* The first "limit" matches in an order; returns how many there are. */
extern size_t parts_top(const PartSet *set, const Probe *probe, Direction direction, uint64_t limit,
						RankedRow **rows);

extern Explanation parts_explain(const PartSet *set, const Probe *probe);

/* The decimal places that answers show at least. */
extern uint32_t parts_weight_scale(const PartSet *set);

/* One builder with the rows of the set. */
extern Builder *parts_gather(const PartSet *set);

#endif
