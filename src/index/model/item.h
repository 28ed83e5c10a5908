/*
 * Items and queries as the core sees them: spans of ordered keys.
 *
 * An input row has one or more pieces: a range is one, a multirange or a path
 * several.  A piece has one span on each axis.
 */
#ifndef GEOMQ_ITEM_H
#define GEOMQ_ITEM_H

#include "core/base/region.h"
#include "core/format/directory.h"
#include "core/keys/key.h"

#define MAX_FIELDS 16
#define TYPE_NAME_SIZE 256

/* The numbers of these enums are stored: add at the end only. */

typedef enum Structure
{
	STRUCTURE_AUTO,
	STRUCTURE_SEGMENT_TREE,
	STRUCTURE_INTERVAL_TREE,
	STRUCTURE_PRIORITY_SEARCH_TREE,
	STRUCTURE_RANGE_TREE,
	STRUCTURE_COUNT
} Structure;

typedef enum ItemForm
{
	ITEM_UNKNOWN, /* no row ever showed the type; such an index is empty */
	ITEM_SCALAR,
	ITEM_ROW,
	ITEM_POINT,
	ITEM_BOX,
	ITEM_LSEG,
	ITEM_PATH,
	ITEM_GEOMETRY,
	ITEM_FORM_COUNT
} ItemForm;

typedef enum FieldForm
{
	FIELD_LABEL,
	FIELD_VALUE,
	FIELD_RANGE,
	FIELD_MULTIRANGE,
	FIELD_PAIR, /* two columns, both ends included */
	FIELD_NETWORK,
	FIELD_FORM_COUNT
} FieldForm;

typedef enum WeightForm
{
	WEIGHT_NONE,
	WEIGHT_EXACT,
	WEIGHT_FLOAT,
	WEIGHT_FORM_COUNT
} WeightForm;

typedef struct Field
{
	FieldForm form;
	uint32_t key_type; /* the host's number for the type; opaque here */
	bool discrete;     /* the host keeps intervals in half-open form */
	uint32_t axis;     /* set by item_type_complete, unless a label */
} Field;

typedef struct ItemType
{
	ItemForm form;
	WeightForm weight;
	bool uuid_ids;
	uint32_t field_count; /* plane items have two, x and y */
	Field fields[MAX_FIELDS];
	char name[TYPE_NAME_SIZE]; /* for people; never looked up */

	/* Set by item_type_complete. */
	uint32_t label_count;
	uint32_t axis_count;
	uint32_t axis_fields[MAX_AXES]; /* values come before intervals */
} ItemType;

typedef enum EndKind
{
	END_CLOSED,
	END_OPEN,
	END_UNBOUNDED,
	END_EMPTY /* both ends of an empty span */
} EndKind;

typedef struct SpanEnd
{
	Key key;
	EndKind kind;
} SpanEnd;

typedef struct Span
{
	SpanEnd lo;
	SpanEnd hi;
} Span;

#define EMPTY_SPAN ((Span){{.kind = END_EMPTY}, {.kind = END_EMPTY}})

/* How a segment lies in its bounding box, and what it was part of. */
enum
{
	SHAPE_X_FALLS = 1, /* it starts at the high x */
	SHAPE_Y_FALLS = 2,
	SHAPE_STARTS_PART = 4,
	SHAPE_CLOSED = 8,
	SHAPE_MULTI = 16,
	SHAPE_VERTEX = 32, /* a point, not a segment of length zero */
	SHAPE_LIMIT = 64
};

typedef struct Piece
{
	Span spans[MAX_AXES];
	uint32_t shape;
} Piece;

/* Ordered by high, then low.  An integer id is key_from_int's head, in low. */
typedef struct RowId
{
	uint64_t high;
	uint64_t low;
} RowId;

/* What the pieces of one row share. */
typedef struct RowFacts
{
	RowId id;
	Key label;  /* all labels of the row as one key */
	Key detail; /* what the host needs to print the item, but no query does */
	Key weight; /* a decimal key, or NULL_WEIGHT */
} RowFacts;

typedef enum Relationship
{
	RELATION_OVERLAPS,
	RELATION_CONTAINS,
	RELATION_WITHIN,

	/*
	 * An item ends at or after the probe's start, and starts at or before its end.
	 * That is an overlap, but the probe's ends may also be out of order, on an axis
	 * where no item has an open end.  For items of one piece that are not segments.
	 */
	RELATION_BOUNDS,

	/* The probe's compound has the relation and the rest of the query.  Its spans only bound it. */
	RELATION_COMPOUND
} Relationship;

/* A closed disc on an axis of doubles and the next.  Its center is finite. */
typedef struct Circle
{
	uint32_t axis;
	double center[2];
	double radius;
} Circle;

/* What a query has besides one span on each axis. */
typedef struct Compound
{
	Relationship relation; /* one of the first three; with circles, not RELATION_CONTAINS */

	/* As in a multirange: in order and apart, or one empty span.  None on most axes. */
	uint32_t member_counts[MAX_AXES];
	Span *members[MAX_AXES];

	uint32_t circle_count;
	Circle circles[MAX_AXES / 2];
} Compound;

/* A query in keys, before any index has turned them into cells. */
typedef struct Probe
{
	Relationship relation;
	Key label;
	Span spans[MAX_AXES];
	Compound *compound; /* the core reads it only under RELATION_COMPOUND */
} Probe;

static inline bool
item_is_plane(const ItemType *type)
{
	return type->form >= ITEM_POINT;
}

static inline bool
item_has_segments(const ItemType *type)
{
	return type->form >= ITEM_LSEG;
}

static inline const Field *
item_axis_field(const ItemType *type, uint32_t axis)
{
	return &type->fields[type->axis_fields[axis]];
}

static inline bool
item_axis_is_value(const ItemType *type, uint32_t axis)
{
	return item_axis_field(type, axis)->form == FIELD_VALUE;
}

static inline bool
end_has_key(EndKind kind)
{
	return kind == END_CLOSED || kind == END_OPEN;
}

/* Whether a segment of this shape is the diagonal of its box that starts at the upper left. */
static inline bool
shape_descends(uint32_t shape)
{
	return !(shape & SHAPE_X_FALLS) != !(shape & SHAPE_Y_FALLS);
}

static inline Span
span_between(Key lo, Key hi)
{
	return (Span){{lo, END_CLOSED}, {hi, END_CLOSED}};
}

static inline bool
span_is_point(const Span *span)
{
	return span->lo.kind == END_CLOSED && span->hi.kind == END_CLOSED &&
		   key_compare(span->lo.key, span->hi.key) == 0;
}

static inline int
row_id_compare(RowId a, RowId b)
{
	return a.high != b.high ? COMPARE(a.high, b.high) : COMPARE(a.low, b.low);
}

/* Assigns fields to axes.  False if they need more than MAX_AXES. */
extern bool item_type_complete(ItemType *type);

/* Whether keys of the one mean the same in the other; names may differ. */
extern bool item_type_equal(const ItemType *a, const ItemType *b);

extern void item_type_serde(ItemType *type, Directory *directory);

/* A piece for the segment between two points with finite coordinates. */
extern Piece piece_from_segment(double x1, double y1, double x2, double y2, uint32_t shape);

/* The ends of such a piece again: x1, y1, x2, y2. */
extern void piece_to_segment(const Piece *piece, double ends[4]);

#endif
