/*
 * What the keys of a scan ask, and the probe that asks it of the entries of one pattern.
 *
 * A probe never misses a match.  Where it may find more, the rows are rechecked.
 */
#ifndef GEOMQ_AM_SCAN_QUERY_H
#define GEOMQ_AM_SCAN_QUERY_H

#include "access/skey.h"
#include "catalog/pg_type.h"

#include "am/columns.h"

/* 1 to 5 are those of a B-tree.  sql/60_index_method.sql has the same numbers. */
enum
{
	STRATEGY_OVERLAPS = 6,
	STRATEGY_CONTAINS,
	STRATEGY_WITHIN,
	STRATEGY_STRICTLY_CONTAINS,
	STRATEGY_STRICTLY_WITHIN,
	STRATEGY_DISTANCE,
	STRATEGY_COUNT = STRATEGY_DISTANCE
};

/* As a scan key's subtype: its argument points to a Key of the column, or of its elements. */
#define ENCODED_ARGUMENT INTERNALOID

typedef struct ScanQuery
{
	const IndexColumns *columns;
	bool is_impossible;
	bool is_exact;

	/* Sets of dimensions. */
	uint32 refuses_null;
	uint32 refuses_void;
	uint32 refuses_placed;
	uint32 rechecks_void;
	uint32 restricted;

	Relationship relations[MAX_DIMENSIONS];
	Span spans[MAX_DIMENSIONS];
} ScanQuery;

typedef struct PatternProbe
{
	bool may_match;
	bool is_exact;
	Probe probe;
} PatternProbe;

/* The query may point into the keys' arguments and into the current memory context. */
extern void scan_query_read(const IndexColumns *columns, const ScanKeyData *keys, int key_count,
							ScanQuery *query);

extern void scan_query_probe(const ScanQuery *query, Pattern pattern, PatternProbe *result);

/* Makes it a probe for overlaps, which finds no less. */
extern void probe_widen(Probe *probe, uint32 axis_count);

/* What the trees would say of the entry. */
extern bool probe_matches_entry(const Probe *probe, const IndexEntry *entry);

#endif
