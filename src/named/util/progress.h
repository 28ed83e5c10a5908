/*
 * Shows long work in pg_stat_progress_create_index, and in a notice now and then.
 */
#ifndef GEOMQ_PROGRESS_H
#define GEOMQ_PROGRESS_H

#include "datatype/timestamp.h"

typedef struct Progress
{
	Oid store;
	TimestampTz last_notice;
	const char *stage;
	int64 done;
} Progress;

extern Progress progress_begin(Oid source, Oid store);
extern void progress_end(void);

/* These take NULL for work that nobody waits on.  A stage reads "N rows <stage>". */
extern void progress_stage(Progress *progress, const char *stage);
extern void progress_advance(Progress *progress, int64 rows);

#endif
