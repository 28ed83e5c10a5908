#include "postgres.h"

#include "pg/convert/geometry_in.h"
#include "pg/convert/item_out.h"
#include "pg/types/spans.h"

typedef struct PlaneRow
{
	Builder *builder;
	const ItemType *type;
	const RowFacts *facts;
	bool started;
} PlaneRow;

void
refuse_coordinate(const ItemType *type, RowId row, double coordinate)
{
	const char *id = id_to_text(type, row);

	if (isnan(coordinate))
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("item with id %s has a NaN coordinate", id),
				errhint("Leave the row out, or make its item NULL."));
	ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("item with id %s has an infinite coordinate", id),
			errhint("Only a point or a box can reach to infinity."));
}

static inline void
add_box(PlaneRow *row, const Point *a, const Point *b)
{
	Piece piece;

	if (unlikely(!spans_from_corners(piece.spans, a, b)))
		refuse_coordinate(row->type, row->facts->id, NAN);
	piece.shape = 0;
	builder_add(row->builder, row->facts, &piece, true);
	row->started = true;
}

static void
add_segment(PlaneRow *row, const Point *from, const Point *to, uint32 shape)
{
	double ends[] = {from->x, from->y, to->x, to->y};

	for (size_t i = 0; i < lengthof(ends); i++)
		if (unlikely(!isfinite(ends[i])))
			refuse_coordinate(row->type, row->facts->id, ends[i]);

	Piece piece = piece_from_segment(from->x, from->y, to->x, to->y, shape);

	builder_add(row->builder, row->facts, &piece, !row->started);
	row->started = true;
}

/* A line of one vertex is a point. */
static void
add_line(PlaneRow *row, const Point *vertices, size_t count, uint32 shape)
{
	Assert(count > 0);

	const Point *last = &vertices[count - 1];

	if (count == 1)
		add_segment(row, last, last, shape | SHAPE_STARTS_PART | SHAPE_VERTEX);
	for (size_t i = 1; i < count; i++)
	{
		add_segment(row, &vertices[i - 1], &vertices[i], shape | (i == 1 ? SHAPE_STARTS_PART : 0));
		poll_sometimes(i);
	}
	if (count > 1 && (shape & SHAPE_CLOSED))
		add_segment(row, last, vertices, shape);
}

static void
add_path(PlaneRow *row, const PATH *path)
{
	if (path->npts > 0)
		add_line(row, path->p, path->npts, path->closed ? SHAPE_CLOSED : 0);
}

static void
add_geometry(PlaneRow *row, Geometry geometry)
{
	if (geometry.kind != GEOMETRY_POINTS && geometry.kind != GEOMETRY_LINES)
		host_fail(FAILURE_UNSUPPORTED_GEOMETRY, "The item with id %s is a %s.",
				  id_to_text(row->type, row->facts->id),
				  geometry.kind == GEOMETRY_POLYGON ? "polygon"
													: "multipolygon, a curve or a collection");
	if (!geometry_is_empty(&geometry))
		builder_use_srid(row->builder, geometry.srid);
	for (size_t i = 0; i < geometry.part_count; i++)
	{
		add_line(row, (const Point *) geometry.parts[i].coordinates, geometry.parts[i].vertex_count,
				 geometry.multi ? SHAPE_MULTI : 0);
		poll_sometimes(i);
	}
}

bool
add_plane_item(Builder *builder, const ItemType *type, const RowFacts *facts, const SqlType *item,
			   Datum value)
{
	PlaneRow row = {builder, type, facts};

	switch (item->kind)
	{
		case SQL_POINT:
			add_box(&row, DatumGetPointP(value), DatumGetPointP(value));
			break;
		case SQL_BOX:
			add_box(&row, &DatumGetBoxP(value)->low, &DatumGetBoxP(value)->high);
			break;
		case SQL_LSEG:
			add_segment(&row, &DatumGetLsegP(value)->p[0], &DatumGetLsegP(value)->p[1], 0);
			break;
		case SQL_PATH:
			add_path(&row, DatumGetPathP(value));
			break;
		default:
			add_geometry(&row, read_geometry(item, value));
	}
	return row.started;
}
