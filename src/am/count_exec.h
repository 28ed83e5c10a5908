/*
 * Two plan nodes.  The match scan returns a row with no values for each match,
 * which is all that count(*) and EXISTS need.  The count takes the place of an
 * aggregate above such scans, and has them add their matches up.
 */
#ifndef GEOMQ_AM_COUNT_EXEC_H
#define GEOMQ_AM_COUNT_EXEC_H

#include "nodes/extensible.h"

#define MATCH_SCAN_NAME "geomq match scan"
#define COUNT_NAME "geomq count"

/* The lists in a match scan's custom_exprs. */
enum
{
	MATCH_ARGUMENTS, /* of the keys that have one */
	MATCH_CONDITIONS
};

/* Its custom_private is a list of the index's OID, then an OID list like this for each key. */
enum
{
	KEY_COLUMN,
	KEY_FLAGS,
	KEY_STRATEGY,
	KEY_SUBTYPE
};

extern Node *match_scan_create_state(CustomScan *plan);
extern Node *count_create_state(CustomScan *plan);

#endif
