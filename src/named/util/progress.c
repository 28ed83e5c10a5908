#include "postgres.h"

#include "commands/progress.h"
#include "pgstat.h"
#include "utils/timestamp.h"

#include "named/util/names.h"
#include "named/util/progress.h"

#define NOTICE_INTERVAL_MS 5000

Progress
progress_begin(Oid source, Oid store)
{
	pgstat_progress_start_command(PROGRESS_COMMAND_CREATE_INDEX, source);
	pgstat_progress_update_param(PROGRESS_CREATEIDX_INDEX_OID, store);
	pgstat_progress_update_param(PROGRESS_CREATEIDX_PHASE, PROGRESS_CREATEIDX_PHASE_BUILD);
	return (Progress){.store = store, .last_notice = GetCurrentTimestamp()};
}

void
progress_end(void)
{
	pgstat_progress_end_command();
}

void
progress_stage(Progress *progress, const char *stage)
{
	if (progress == NULL)
		return;
	progress->stage = stage;
	progress->done = 0;
}

void
progress_advance(Progress *progress, int64 rows)
{
	if (progress == NULL)
		return;
	progress->done += rows;
	pgstat_progress_update_param(PROGRESS_CREATEIDX_TUPLES_DONE, progress->done);

	TimestampTz now = GetCurrentTimestamp();

	if (!TimestampDifferenceExceeds(progress->last_notice, now, NOTICE_INTERVAL_MS))
		return;
	progress->last_notice = now;
	ereport(NOTICE, (errmsg("named index %s: %lld rows %s", name_for_people(progress->store),
							(long long) progress->done, progress->stage)));
}
