/*
 * Keeps one index's failure from ending a statement that can do without it.
 */
#ifndef GEOMQ_SUBTRANSACTION_H
#define GEOMQ_SUBTRANSACTION_H

typedef enum Outcome
{
	KEEP_WORK,
	UNDO_WORK /* which also releases the locks that it took */
} Outcome;

/*
 * Runs the work in a subtransaction and in the caller's memory context.  Returns
 * the error that undid it, or NULL.  A cancel is not caught.
 */
extern ErrorData *run_in_subtransaction(void (*work)(void *), void *argument, Outcome outcome);

#endif
