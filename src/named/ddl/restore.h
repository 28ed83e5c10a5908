/*
 * What CREATE TRIGGER does with a definition, as in a restore.
 *
 * A dump of the source alone has the definition and not the store, which is then
 * made first.  Where it cannot be, the table must still restore.  An event trigger
 * cannot skip its command, so the command is made to name no store, and the trigger
 * that it creates is dropped again.
 */
#ifndef GEOMQ_RESTORE_H
#define GEOMQ_RESTORE_H

#include "nodes/parsenodes.h"

/* May change the statement, which is the command's own copy. */
extern void before_create_trigger(CreateTrigStmt *statement);

/* Builds the index. */
extern void after_create_trigger(const CreateTrigStmt *statement);

#endif
