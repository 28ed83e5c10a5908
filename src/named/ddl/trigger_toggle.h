/*
 * Keeps DISABLE TRIGGER ALL and ENABLE TRIGGER ALL from an index, as they are from
 * any other.  When the command ends, the index's triggers are put back as they
 * were.  They have new versions by then, which take the old ones' place in the
 * fingerprint: the command's lock has kept writers out all the while.
 */
#ifndef GEOMQ_TRIGGER_TOGGLE_H
#define GEOMQ_TRIGGER_TOGGLE_H

#include "nodes/parsenodes.h"

extern bool toggles_all_triggers(const AlterTableCmd *command);

/* The table is locked as the statement locks it. */
extern void toggle_begin(const AlterTableStmt *statement, Oid oid);

/* To be called after every ALTER TABLE. */
extern void toggle_finish(const AlterTableStmt *statement);

/* An index whose toggle is forgotten needs a refresh. */
extern void toggle_forget(void);

#endif
