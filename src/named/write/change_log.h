/*
 * Appends changes to a store.
 *
 * The rows of one command gather in memory, and become one entry for those
 * added and one for those removed before anything could look for them.  An
 * entry bears the command that changed the rows, so it is visible when they are.
 */
#ifndef GEOMQ_CHANGE_LOG_H
#define GEOMQ_CHANGE_LOG_H

#include "named/write/row_eval.h"

/* A log of either length is folded, since each statement that asks the index reads it. */
#define LONG_LOG_ENTRIES 48
#define LONG_LOG_ROWS 1024

/* Told of each change that this transaction logs.  Set when the library is loaded. */
typedef void (*LogObserver)(Oid store, CommandId command);
extern LogObserver log_observer;

/*
 * To be called before any row is changed, and again once the result is no longer
 * current.  Locks the store.  If the index is not sound, nothing is to be logged:
 * it is then kept out of use until it is rebuilt.  NULL if there is no index.
 */
extern NamedIndex *log_prepare(Oid store);

/* Logs the row that the reader has just evaluated. */
extern void log_row(RowReader *reader, Oid store, bool removed);

/* Logs rows of a whole table at once, as the current command's. */
extern void log_rows(Oid store, const Builder *builder, bool removed);

/* Writes out what has gathered. */
extern void log_flush(void);

/* Likewise, and from now on every row as it comes: the transaction is about to commit. */
extern void log_close(void);

/* The stores whose logs this transaction should measure before it commits. */
extern List *log_stores_to_check(void);

/* Whether a snapshot of this command sees all that the transaction has logged. */
extern bool log_is_visible_to(CommandId command);

extern void log_commit_subtransaction(void);
extern void log_abort_subtransaction(void);
extern void log_end_transaction(void);

#endif
