/*
 * Divides rows of the build side into parts of about equal size: a k-d tree on
 * their labels and their lower ends, fitted to a sample.  A row's place in its
 * input breaks ties, so even rows that are all alike are divided.
 */
#ifndef GEOMQ_SPLITTER_H
#define GEOMQ_SPLITTER_H

#include "nodes/batch/keyed_row.h"

typedef struct Splitter Splitter;

/*
 * Made in the current memory context.  The rows are every "stride"th of the input,
 * from its first on.  There are 2^depth parts.  Of two rows or more, no part gets all.
 */
extern Splitter *splitter_create(const RowFormat *format, const RowBuffer *rows, uint64 stride,
								 int depth);

extern int splitter_choose(const Splitter *splitter, const RowKeys *keys, uint64 place);

#endif
