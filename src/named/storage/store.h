/*
 * The table that holds an index and bears its name.
 *
 *   writer   number            the row holds
 *   > 0      in order of       a log entry of the transaction with this 64-bit id:
 *            writing           an index value of rows added or removed
 *   0        rising            a manifest, in "details"; the highest visible one counts
 *   -1       0, or a writer    hashes of the fingerprint, in "details"
 *   -1       -1                a stamp, which each rebuild writes anew
 *   -2       from a manifest   a part: an index value of rows added or removed
 *
 * A B-tree on (writer, number) leads past the rows that a fold has deleted, so
 * that reading does not depend on VACUUM.  Rows are written below SQL, where
 * privileges, row security and the trigger that ignores all other writes do not
 * apply.  This layout is kept on disk: later releases must read it.
 */
#ifndef GEOMQ_STORE_H
#define GEOMQ_STORE_H

#include "access/genam.h"
#include "executor/tuptable.h"

#include "index/build/builder.h"

#define WRITER_MANIFEST 0
#define WRITER_FINGERPRINT (-1)
#define WRITER_PARTS (-2)

/* The column "value" is a bytea or has this type.  See concealment.h. */
#define STORE_VALUE_ATTRIBUTE 6
#define OPAQUE_TYPE_NAME "geomq_opaque"

typedef struct RowKey
{
	int64 writer;
	int64 number;
} RowKey;

typedef struct StoredValue
{
	RowKey key;
	ItemPointerData place;
	bool removed;
	int64 rows;
	int64 memory; /* what it takes to build again */
	Datum value;
} StoredValue;

typedef struct Store
{
	Relation table;
	List *keys;           /* more than one during REINDEX CONCURRENTLY */
	bool has_other_index; /* a user's, which is neither read nor kept up */
	Snapshot snapshot;
	IndexScanDesc scan;
	TupleTableSlot *slot;
} Store;

static inline int
row_key_compare(RowKey a, RowKey b)
{
	return a.writer != b.writer ? COMPARE(a.writer, b.writer) : COMPARE(a.number, b.number);
}

/* The id that this transaction's log entries bear.  The second gives 0 rather than assign one. */
extern int64 current_writer(void);
extern int64 current_writer_if_any(void);

/* The number that this backend's next log entry will have, and a key that uses it up. */
extern int64 next_entry_number(void);
extern RowKey take_entry_key(void);

extern Oid store_create(Oid schema, const char *name, Oid owner);

/* The lock is kept until the transaction ends. */
extern Store *store_open(Oid oid, LOCKMODE mode, Snapshot snapshot);
extern void store_close(Store *store);

/* Whether a relation is a table with a store's columns.  It need hold no index. */
extern bool has_store_columns(Oid relation);

/* Fails unless the table is as store_create made it. */
extern void store_check_layout(Oid oid);

/* Start a scan.  Both ends are included. */
extern void store_seek_rows(Store *store, int64 writer, int64 first, int64 last);
extern void store_seek_writers(Store *store, int64 first, int64 last);
extern bool store_next(Store *store, ScanDirection direction);

/* The row that the scan is at.  What they point to lasts until it moves. */
extern RowKey store_key(const Store *store);
extern StoredValue store_value(const Store *store);
extern const int64 *store_details(const Store *store, int *count);

/* Moves the scan to a part, which must be there. */
extern StoredValue store_find_part(Store *store, int64 number);

/* A copy that outlasts the scan.  A value that is stored out of line stays there. */
extern StoredValue *stored_value_copy(const StoredValue *value);

/* The row is visible to later commands than the one given.  The result has no bytes. */
extern StoredValue store_insert_value(Store *store, RowKey key, const Builder *builder,
									  bool removed, CommandId command);
extern void store_insert_details(Store *store, RowKey key, const int64 *details, int count);
extern void store_delete(Store *store, ItemPointerData place);

extern void store_fail_damaged(const Store *store, const char *detail) __attribute__((noreturn));

/* Whether an error says that a store is damaged, altered or unreadable here. */
extern bool store_is_at_fault(const ErrorData *error);

#endif
