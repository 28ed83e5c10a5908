/*
 * What the tests need from inside a backend.  Linux only.
 */
#include "postgres.h"

#include <signal.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/time.h>

#include "access/transam.h"
#include "fmgr.h"
#include "miscadmin.h"
#include "storage/lwlock.h"
#include "storage/shmem.h"

#if PG_VERSION_NUM >= 160000
#include "varatt.h"
#endif

#if PG_VERSION_NUM < 170000
#define TransamVariables ShmemVariableCache
#endif

#define TICK_MICROSECONDS 5000

PG_MODULE_MAGIC;

PG_FUNCTION_INFO_V1(set_next_oid);

/* Does to the counter what four billion objects would. */
Datum
set_next_oid(PG_FUNCTION_ARGS)
{
	LWLockAcquire(OidGenLock, LW_EXCLUSIVE);
	TransamVariables->nextOid = PG_GETARG_OID(0);
	TransamVariables->oidCount = 0;
	LWLockRelease(OidGenLock);
	PG_RETURN_VOID();
}

PG_FUNCTION_INFO_V1(cap_private_memory);

Datum
cap_private_memory(PG_FUNCTION_ARGS)
{
	rlim_t bytes = (rlim_t) PG_GETARG_INT32(0) * 1024 * 1024;
	struct rlimit limit = {bytes, bytes};

	if (setrlimit(RLIMIT_DATA, &limit) != 0)
		elog(ERROR, "could not limit memory: %m");
	PG_RETURN_VOID();
}

PG_FUNCTION_INFO_V1(exhaust_shared_memory);

/* Takes the server's spare room, as a lock table that has overflowed does. */
Datum
exhaust_shared_memory(PG_FUNCTION_ARGS)
{
	while (ShmemAllocNoError(1) != NULL)
		continue;
	PG_RETURN_VOID();
}

PG_FUNCTION_INFO_V1(zeros);

/* Pages that are never written cost next to nothing.  They last as long as the backend. */
Datum
zeros(PG_FUNCTION_ARGS)
{
	size_t size = (size_t) PG_GETARG_INT32(0) * 1024 * 1024;
	bytea *result = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	if (result == MAP_FAILED)
		elog(ERROR, "could not map memory: %m");
	SET_VARSIZE(result, size);
	PG_RETURN_BYTEA_P(result);
}

static volatile sig_atomic_t unanswered_ticks;
static volatile sig_atomic_t most_unanswered_ticks;

/* A check for interrupts clears the flag, and finding no cause, lets the query go on. */
static void
on_tick(int signal_number)
{
	unanswered_ticks = InterruptPending ? unanswered_ticks + 1 : 0;
	most_unanswered_ticks = Max(most_unanswered_ticks, unanswered_ticks);
	InterruptPending = true;
}

PG_FUNCTION_INFO_V1(longest_deaf_spell);

/*
 * The most processor seconds without a check for interrupts since the last
 * call: how long a cancel would have waited at the worst moment.
 */
Datum
longest_deaf_spell(PG_FUNCTION_ARGS)
{
	struct sigaction action = {.sa_handler = on_tick, .sa_flags = SA_RESTART};
	struct itimerval timer = {{0, TICK_MICROSECONDS}, {0, TICK_MICROSECONDS}};
	double seconds = most_unanswered_ticks * (TICK_MICROSECONDS / 1e6);

	most_unanswered_ticks = 0;
	if (sigaction(SIGPROF, &action, NULL) != 0 || setitimer(ITIMER_PROF, &timer, NULL) != 0)
		elog(ERROR, "could not start the timer: %m");
	PG_RETURN_FLOAT8(seconds);
}
