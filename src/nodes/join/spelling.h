/*
 * From PostgreSQL 16 on, a column is marked with the outer joins that can make it NULL,
 * and so is spelled differently below and above one.  PostgreSQL's own joins allow
 * for that, but a scan slot knows each column by one spelling only.
 */
#ifndef GEOMQ_SPELLING_H
#define GEOMQ_SPELLING_H

#include "nodes/pg_list.h"

/* The outputs, and the columns inside those of them that the join itself computes. */
extern List *spellings_of_outputs(List *outputs, List *inputs);

/* False if the list has a column in two spellings. */
extern bool spellings_agree(List *spellings);

/* Gives each column in the expressions the first spelling that the list has for it. */
extern void *in_one_spelling(void *expressions, List *spellings);

#endif
