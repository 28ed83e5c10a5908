/*
 * Turns records into the bytes of an index.
 *
 * The bytes depend only on the rows as index_read_row gives them back, which
 * is what lets index_verify check a value by building it again.
 */
#ifndef GEOMQ_SERIALIZE_H
#define GEOMQ_SERIALIZE_H

#include "index/model/index.h"

/* The index has its type, structure and counts of rows; the rest is filled in. */
extern void index_serialize(GeoIndex *index, const Records *records, int needs, bool smallest_trees,
							Writer *writer);

#endif
