/*
 * Answers over several index values at once.
 *
 * The rows of a part set are those of its added parts less those of its
 * removed parts, each of which must also be in an added one.  A bytea argument
 * is a set of one part; a name is resolved to a set by named/.
 */
#ifndef GEOMQ_PARTS_H
#define GEOMQ_PARTS_H

#include "index/answers.h"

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

/*
 * Called on every call of a query function whose first argument is a name.
 * "state" starts as NULL and lasts as long as "context", which in PL/pgSQL can
 * be many statements.  The set is used only until that call returns.
 */
typedef const PartSet *(*NameResolver)(Datum name, void **state, MemoryContext context);

extern NameResolver name_resolver;

extern uint64 parts_count(const PartSet *set, const Probe *probe);
extern bool parts_any(const PartSet *set, const Probe *probe);

/* Replaces the contents of "ids" with the ids of the matches. */
extern void parts_ids(const PartSet *set, const Probe *probe, IdList *ids);

/* The first "limit" matches in an order; returns how many there are. */
extern size_t parts_top(const PartSet *set, const Probe *probe, Direction direction, uint64 limit,
						RankedRow **rows);

/* One builder with the rows of the set. */
extern struct Builder *parts_gather(const PartSet *set);

#endif
