/*
 * Collects rows and turns them into an index value.
 *
 * A builder starts at a few hundred bytes and stays in the memory it was
 * created in, wherever later calls are made from.
 */
#ifndef GEOMQ_BUILDER_H
#define GEOMQ_BUILDER_H

#include "index/model/index.h"

typedef struct Builder Builder;

/* The type must outlive the builder. */
extern Builder *builder_create(const ItemType *type, Structure structure);

/* Keys are copied.  Fails as soon as the value is certain to pass the size limit. */
extern void builder_add(Builder *builder, const RowFacts *row, const Piece *piece, bool starts_row);

/* Counts a row that has no item. */
extern void builder_skip(Builder *builder);

/* Notes the SRID of the next geometry; fails if it differs from earlier ones. */
extern void builder_use_srid(Builder *builder, int32_t srid);

/* Notes that a weight has this many decimal places, so that answers show as many. */
extern void builder_use_scale(Builder *builder, uint32_t scale);

/*
 * Builds only what these NEED_ bits take, of which SUM and FIRST exclude each other.
 * Such a value is for a caller that keeps it to itself: index_verify would refuse it,
 * and only under NEED_SUM can its weights be read back.
 */
extern void builder_use_needs(Builder *builder, int needs);

/* Builds what 'auto' falls back on at the size limit, without trying more first. */
extern void builder_use_smallest_trees(Builder *builder);

/* Writes the bytes that an earlier format version had for these rows. */
extern void builder_use_format(Builder *builder, uint32_t version);

/* Adds all rows of an index, after checking its type and its checksum. */
extern void builder_add_index(Builder *builder, const GeoIndex *index);

/*
 * Takes out of both builders the rows that they have in common, one for one,
 * and likewise skipped rows.  Rows are the same if id, item and weight are.
 */
extern void builder_subtract(Builder *added, Builder *removed);

extern uint64_t builder_row_count(const Builder *builder);

/* With the rows that were skipped. */
extern uint64_t builder_input_count(const Builder *builder);

/* An estimate of the most memory that the rows so far take until builder_finish returns. */
extern size_t builder_peak_memory(const Builder *builder);

/* What a piece without long keys adds to that. */
extern size_t builder_memory_per_piece(const ItemType *type);

/*
 * Returns the value, preceded by "headroom" spare bytes that "size" does not
 * count.  If a block is given, that is grown to hold it, and so decides how
 * long it lasts.  The builder is unchanged.  Leaves scratch memory behind.
 */
extern uint8_t *builder_finish(const Builder *builder, void *block, size_t headroom, size_t *size);

#endif
