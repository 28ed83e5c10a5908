/*
 * Runs the plan node that planner.c makes.
 */
#ifndef GEOMQ_ID_SCAN_EXEC_H
#define GEOMQ_ID_SCAN_EXEC_H

#include "nodes/extensible.h"

#define ID_SCAN_NAME "geomq"

/*
 * The plan's only custom expression is the call, its only private value the
 * call's IdFunction, and its only scan column the id.
 */
extern Node *id_scan_create_state(CustomScan *plan);

#endif
