/*
 * Queries with multiranges and circles, and their matches by brute force.
 */
#ifndef GEOMQ_TEST_COMPOUNDS_H
#define GEOMQ_TEST_COMPOUNDS_H

#include "oracle.h"

/* Makes the query's probe a compound one: a circle in the plane, and multiranges elsewhere. */
extern Matches draw_compound(const Model *model, Query query, Probe *probe);

#endif
