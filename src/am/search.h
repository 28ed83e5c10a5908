/*
 * Finds the entries that match the keys of a scan, in the pending list and in each part.
 *
 * All are found before any is handed on.  So a search that meets a reused page can
 * start again unseen, and no lock or pin outlasts it.
 */
#ifndef GEOMQ_AM_SEARCH_H
#define GEOMQ_AM_SEARCH_H

#include "am/parts.h"
#include "am/scan_query.h"
#include "index/query/answers.h"

/* Set in the id of a row that may not match after all. */
#define ID_RECHECK (UINT64CONST(1) << 62)

typedef struct Matches
{
	/* If given, is called as the list grows, to take ids out of the list and count them. */
	void (*drain)(struct Matches *matches);

	/* If given, says whether the matches of a part need only be counted. */
	bool (*may_count)(void *argument, const StoredPart *part, bool is_exact);
	void *argument;

	IdList ids;
	size_t drained; /* so many ids at the start have been through "drain" */
	uint64 counted;
	uint64 removals; /* as the metapage had it before any entry was read */
} Matches;

/* The ids will stay in the memory context that is current now. */
extern void matches_init(Matches *matches);

extern void search_index(Relation index, const ScanKeyData *keys, int key_count, Matches *matches);

/* Leaves scratch memory behind. */
extern void search_query(Relation index, const ScanQuery *query, Matches *matches);

#endif
