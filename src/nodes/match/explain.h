/*
 * What EXPLAIN shows of a matcher.
 */
#ifndef GEOMQ_MATCH_EXPLAIN_H
#define GEOMQ_MATCH_EXPLAIN_H

#include "commands/explain.h"
#if PG_VERSION_NUM >= 180000
#include "commands/explain_format.h"
#include "commands/explain_state.h"
#endif

#include "nodes/match/matcher.h"

/* Shows nothing for NULL. */
extern void explain_expression(const char *label, void *expression, const PlanState *node,
							   List *ancestors, ExplainState *explain);

/* Shows the aggregates among the columns of the scan slot, if there are any. */
extern void explain_aggregates(const PlanState *node, List *ancestors, ExplainState *explain);

extern void explain_matcher(const Matcher *matcher, List *ancestors, ExplainState *explain);

#endif
