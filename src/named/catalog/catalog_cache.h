/*
 * What the catalog says of each named index, cached until it changes.
 */
#ifndef GEOMQ_CATALOG_CACHE_H
#define GEOMQ_CATALOG_CACHE_H

#include "lib/ilist.h"
#include "storage/lockdefs.h"

#include "named/catalog/fingerprint.h"
#include "named/catalog/trigger_lookup.h"

/* The source, one of its partitions, or the store. */
typedef struct IndexTable
{
	Oid oid;
	char kind;
	Oid file;
	bool is_unlogged;
	List *triggers; /* the index's internal ones */
} IndexTable;

typedef struct NamedIndex
{
	Oid store;
	Oid source;
	Oid owner; /* of the source */
	Oid definition_trigger;
	Definition definition;
	List *columns; /* Vars of the source */

	IndexTable *store_table;
	List *tables;                /* the source, then its partitions */
	bool has_unlogged_rows;      /* a crash would empty one of them */
	TransactionId newest_change; /* to their pg_class rows; invalid if all are frozen */

	/* Sentences that say why writes are not followed, or NULL. */
	const char *obstacle; /* one that only the user can remove */
	const char *problem;  /* that, or one that a refresh removes */
	Fingerprint fingerprint;

	MemoryContext context;
	struct Recipe *recipe;       /* belongs to row_eval.c */
	struct SnapshotParts *views; /* belongs to snapshot_parts.c */
	bool fold_has_failed;        /* belongs to autocompact.c */

	bool is_current;
	List *relations; /* a change to any of them ends is_current */
	bool uses_definable_objects;
	dlist_node link;
} NamedIndex;

/* Advances whenever a resolved name may have stopped being right. */
extern uint64 named_epoch;

extern void catalog_cache_init(void);

/* NULL unless the relation is a store.  The result lasts until the transaction ends. */
extern NamedIndex *named_index_find(Oid store);

/* Likewise, with the source and the store locked.  Only the owner may keep others out. */
extern NamedIndex *named_index_lock(Oid store, LOCKMODE mode);

/* Likewise by name.  An unknown one is an error unless "missing_ok". */
extern NamedIndex *named_index_lock_name(const text *name, LOCKMODE mode, bool missing_ok);

/* Reads the catalog again, with the current command's changes. */
extern NamedIndex *named_index_reload(NamedIndex *index);

extern void catalog_cache_end_transaction(void);

/* The number that one of the index's columns has in a partition. */
extern AttrNumber column_in_table(const NamedIndex *index, const Var *column, Oid table);

/* A crash must empty the store if, and only if, it empties any of the table. */
extern bool has_right_persistence(const NamedIndex *index);

/* The types of the internal triggers that a table needs, ending in 0. */
extern const int16 *needed_triggers(const NamedIndex *index, const IndexTable *table);
extern IndexTrigger *table_trigger(const IndexTable *table, int16 type);

#endif
