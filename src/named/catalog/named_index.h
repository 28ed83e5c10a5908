/*
 * A named index, as the catalog describes it.
 */
#ifndef GEOMQ_NAMED_INDEX_H
#define GEOMQ_NAMED_INDEX_H

#include "lib/ilist.h"
#include "utils/snapshot.h"

#include "named/catalog/trigger_lookup.h"

/* Hashes in order, without repeats.  See fingerprint.h. */
typedef struct Fingerprint
{
	int count;
	int64 *hashes;
} Fingerprint;

/* The source, one of its partitions, or the store. */
typedef struct IndexTable
{
	Oid oid;
	char kind;
	Oid file;
	TransactionId version;  /* that wrote its pg_class row */
	TransactionId attached; /* the last to attach it, or a table between it and the source */
	List *detached_by;      /* the transactions that began to detach it, or such a table */
	bool is_unlogged;
	List *triggers; /* the index's internal ones */
} IndexTable;

typedef struct NamedIndex
{
	Oid store;
	Oid source;
	Oid owner; /* of the source */
	const IndexTrigger *definition_trigger;
	Definition definition;
	List *columns; /* Vars of the source */

	IndexTable *store_table;
	List *tables;                /* the source, then its partitions */
	List *leaving;               /* partitions that DETACH CONCURRENTLY has yet to finish with */
	bool has_unlogged_rows;      /* a crash would empty one of them */
	TransactionId newest_change; /* to their pg_class rows; invalid if all are frozen */

	/* Sentences that say why writes are not followed, or NULL. */
	const char *obstacle; /* one that only the user can remove */
	const char *problem;  /* that, or one that a refresh removes */

	Fingerprint fingerprint;
	Fingerprint labels; /* its hashes of enum labels, which a store may lack */

	/* Found true of the newest state of the store.  False means "not known". */
	bool is_sound;
	bool has_all_labels;

	MemoryContext context;
	struct Recipe *recipe;             /* belongs to row_eval.c */
	struct SnapshotParts *by_snapshot; /* belongs to snapshot_parts.c */
	bool fold_has_failed;              /* belongs to autocompact.c */

	bool is_current;
	List *relations;             /* a change to any of them ends is_current */
	bool uses_definable_objects; /* so does a change to any function or enum */
	dlist_node link;
} NamedIndex;

/* The number that one of the index's columns has in a partition; 0 if either has gone. */
extern AttrNumber column_in_table(const NamedIndex *index, const Var *column, Oid table);

/* NULL unless the relation is the store or one of the index's tables. */
extern IndexTable *index_table(const NamedIndex *index, Oid relation);

/* The leaving partitions that a query of the source still reads under a snapshot. */
extern List *leaving_tables_seen(const NamedIndex *index, Snapshot snapshot);

/* A crash must empty the store if, and only if, it empties any of the table. */
extern bool has_right_persistence(const NamedIndex *index);

/* The types of the internal triggers that a table needs, ending in 0. */
extern const int16 *needed_triggers(const NamedIndex *index, const IndexTable *table);
extern IndexTrigger *table_trigger(const IndexTable *table, int16 type);

#endif
