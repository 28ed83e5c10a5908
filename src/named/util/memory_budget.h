/*
 * How much memory the building of one part may take.
 */
#ifndef GEOMQ_MEMORY_BUDGET_H
#define GEOMQ_MEMORY_BUDGET_H

#include "miscadmin.h"

#include "core/format/writer.h"

/*
 * An eighth is left for what the allocator holds on to.  A value is smaller than
 * the memory that builds it, so it stays within its own limit too.
 */
static inline size_t
memory_budget(void)
{
	return Min((size_t) maintenance_work_mem * 1024 / 8 * 7, (size_t) MAX_VALUE_SIZE);
}

#endif
