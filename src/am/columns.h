/*
 * The columns of an index, and how a row of them becomes an entry.
 *
 * A column is one dimension, or two in the plane.  A row's pattern says which of
 * its dimensions have no place on an axis; the others are the axes of its piece.
 * All entries of one part have the same pattern, so the trees never see a NULL.
 */
#ifndef GEOMQ_AM_COLUMNS_H
#define GEOMQ_AM_COLUMNS_H

#include "storage/itemptr.h"
#include "utils/rel.h"
#include "utils/typcache.h"

#include "index/model/item.h"

/* One more than the axes, as a pair of columns shares an axis. */
#define MAX_DIMENSIONS (MAX_AXES + 1)

/* Longer tails are cut to this.  That keeps the order, except among such keys. */
#define MAX_TAIL 64

typedef enum ColumnKind
{
	COLUMN_VALUE,
	COLUMN_RANGE,
	COLUMN_MULTIRANGE,
	COLUMN_NETWORK,
	COLUMN_POINT,
	COLUMN_BOX,
	COLUMN_SEGMENT
} ColumnKind;

typedef struct IndexColumn
{
	ColumnKind kind;
	Oid type;              /* of the operator class */
	uint32 dimension;      /* its first */
	uint32 dimension_bits; /* all of them */
	Key (*encode)(Datum value);
	TypeCacheEntry *range; /* for ranges and multiranges */
} IndexColumn;

typedef struct IndexColumns
{
	int count;
	IndexColumn each[MAX_DIMENSIONS];
	uint32 dimension_count;
	uint32 value_bits; /* the dimensions that hold single keys */
	int pair;          /* this dimension and the next may be a start and an end; or -1 */
} IndexColumns;

/*
 * A bit for each dimension that is NULL, then one for each that is void: an empty
 * range, or a point that is not finite.  Then whether the pair is one interval.
 */
typedef uint16 Pattern;

#define PATTERN_VOID_SHIFT MAX_DIMENSIONS
#define PATTERN_PAIRED (1U << (2 * MAX_DIMENSIONS))

/* Values come before intervals, as in the core.  With no dimension there is one axis of zeros. */
typedef struct PatternAxes
{
	uint32 count;
	uint32 value_count;
	int dimensions[MAX_AXES]; /* -1 for that axis of zeros */
	bool drops_end;           /* there was no axis left for the second of the pair */
} PatternAxes;

typedef struct IndexEntry
{
	uint64 id;
	Pattern pattern;
	uint32 axis_count;
	Piece piece;
} IndexEntry;

extern bool can_index_type(Oid type);

/* Fails, with advice, if geomq cannot index these columns. */
extern void columns_describe(Relation index, IndexColumns *columns);

extern PatternAxes pattern_axes(const IndexColumns *columns, Pattern pattern);
extern void pattern_item_type(const IndexColumns *columns, Pattern pattern, ItemType *type);

/* Keys may point into the values or into the current memory context. */
extern void entry_from_row(const IndexColumns *columns, ItemPointer tid, const Datum *values,
						   const bool *is_null, IndexEntry *entry);

extern Span span_of_range(const IndexColumn *column, Datum range);

/* The least span that covers a multirange.  Clears "is_exact" if that has gaps. */
extern Span span_of_multirange(const IndexColumn *column, Datum multirange, bool *is_exact);

/* Cuts tails to MAX_TAIL and closes those ends.  False if one is that long. */
extern bool span_cut_tails(Span *span);

static inline uint64
id_from_tid(ItemPointer tid)
{
	return (uint64) ItemPointerGetBlockNumber(tid) * MaxOffsetNumber +
		   (ItemPointerGetOffsetNumber(tid) - FirstOffsetNumber);
}

/* Never P_NEW, which would extend the table. */
static inline BlockNumber
id_block(uint64 id)
{
	return Min((BlockNumber) (id / MaxOffsetNumber), MaxBlockNumber);
}

static inline ItemPointerData
id_to_tid(uint64 id)
{
	ItemPointerData tid;

	ItemPointerSet(&tid, id_block(id), id % MaxOffsetNumber + FirstOffsetNumber);
	return tid;
}

#endif
