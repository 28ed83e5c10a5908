#include "postgres.h"

#include "utils/memutils.h"

#include "pg/runtime/build_arena.h"
#include "pg/runtime/compat.h"
#include "pg/value/build_value.h"
#include "pg/value/index_datum.h"

static const char *const structure_names[STRUCTURE_COUNT] = {
	[STRUCTURE_AUTO] = "auto",
	[STRUCTURE_SEGMENT_TREE] = "segment_tree",
	[STRUCTURE_INTERVAL_TREE] = "interval_tree",
	[STRUCTURE_PRIORITY_SEARCH_TREE] = "priority_search_tree",
	[STRUCTURE_RANGE_TREE] = "range_tree",
};

const char *
structure_name(Structure structure)
{
	return structure_names[structure];
}

Structure
structure_from_name(const char *name)
{
	for (Structure structure = 0; name && structure < STRUCTURE_COUNT; structure++)
		if (strcmp(name, structure_names[structure]) == 0)
			return structure;
	ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			name ? errmsg("unknown structure \"%s\"", name) : errmsg("structure is NULL"),
			errhint("Use 'auto', 'segment_tree', 'interval_tree', 'priority_search_tree' or "
					"'range_tree'."));
}

bytea *
build_bytea(const Builder *builder)
{
	MemoryContext arena = build_arena_create();
	void *block = palloc(VARHDRSZ);
	MemoryContext caller = MemoryContextSwitchTo(arena);
	size_t size;

	block = builder_finish(builder, block, VARHDRSZ, &size);
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(arena);
	SET_VARSIZE(block, VARHDRSZ + size);
	return repalloc(block, VARHDRSZ + size);
}

const GeoIndex *
build_and_open(const Builder *builder)
{
	return open_flat_value(palloc(sizeof(Reader)), build_bytea(builder));
}
