/*
 * Rows of the build side that fit in memory together, and the trees over them.
 *
 * Nearly all rows are of one class, and go into one index value of the core.
 * The odd ones get a value for each way in which they differ, so that they
 * neither slow the others down nor need a recheck.  Rows with reversed ends,
 * for one, are points (lo, hi) where the others are intervals.
 */
#ifndef GEOMQ_BATCH_H
#define GEOMQ_BATCH_H

#include "index/build/builder.h"
#include "index/query/answers.h"
#include "nodes/batch/key_bounds.h"
#include "nodes/batch/ranks.h"

typedef struct RowClass
{
	uint8 shape;
	uint8 null_ends;
	uint32 tag;
	const KeyBounds *bounds; /* if it has the rows of one partition among several */

	ItemType type;
	uint8 axes[MAX_AXES][2]; /* the core's axis for each end; they differ for reversed rows */
	Builder *builder;        /* only while it is being built */
	const GeoIndex *index;
} RowClass;

/* Trees over some of the rows, for one kind of question.  A row's id is its offset. */
typedef struct RowIndex
{
	List *classes;
	Reaches reaches; /* of those, if they have bounds */
	uint32 row_count;
} RowIndex;

typedef struct PagedFile PagedFile;

typedef struct Batch
{
	const RowFormat *format;
	MemoryContext context; /* of all but the rows */
	RowBuffer rows;
	Ranks ranks;
	List *indexes;

	/* If it has been moved to a file, where its rows are.  The buffer is then empty. */
	PagedFile *file;
	uint64 file_offset;
} Batch;

/* Picks and weighs the rows of an index. */
typedef struct RowWeigher
{
	/* False to leave the row out.  Rows of different tags go into different classes. */
	bool (*weigh)(void *context, const KeyedRow *row, uint32 number, Key *weight, uint32 *tag);
	void *context;
} RowWeigher;

/* What the trees take for each piece of a row of some shape, while they are built. */
extern size_t batch_piece_memory(const KeyLayout *layout, uint8 shape, bool is_weighted);

/* Forgets the trees, and gets ready to build new ones over the rows as they are now. */
extern void batch_prepare(Batch *batch);

/* "needs" has the core's NEED_ bits.  The weigher may be NULL.  Also appends it to the batch's. */
extern RowIndex *batch_build_index(Batch *batch, int needs, const RowWeigher *weigher);

/* Adds the rows from this offset on to the batch's one plain index.  Returns the trees' size.
 */
extern size_t batch_extend_index(Batch *batch, size_t offset, const KeyBounds *bounds);

typedef void (*ClassQuestion)(const RowClass *class, const Probe *probe, void *context);

/*
 * Calls the question for each class that may hold matches, and for each member of
 * the probe.  The keys must have had the batch's ranks applied.
 */
extern void row_index_ask(const RowIndex *index, const KeyLayout *layout, const RowKeys *keys,
						  ClassQuestion question, void *context);

#endif
