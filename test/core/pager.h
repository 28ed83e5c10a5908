/*
 * Opens a value as it lies, or through the least forgiving pager that reader.h allows.
 */
#ifndef GEOMQ_TEST_PAGER_H
#define GEOMQ_TEST_PAGER_H

#include "model.h"

extern GeoIndex *open_value(Bytes value, bool paged);

/* A later tree is asked only if the earlier ones give up, which takes many rows. */
extern GeoIndex *without_first_trees(const GeoIndex *index, uint32_t count);

#endif
