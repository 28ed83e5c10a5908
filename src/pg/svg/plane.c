/*
 * Draws items of two axes as points, segments or boxes.  Rows with more axes
 * are drawn by their first two.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"

#include "pg/svg/plane.h"

/* A side of the plot is never shorter, however flat the items lie. */
#define LEAST_SIDE 60.0

#define LEAST_QUERY_SIDE 7.0

typedef struct Plane
{
	const Scene *scene;
	Scale x;
	Scale y;
} Plane;

static bool
is_empty(const Plane *plane, const Span *spans)
{
	return spans[plane->x.axis].lo.kind == END_EMPTY || spans[plane->y.axis].lo.kind == END_EMPTY;
}

static Area
bounding_area(const Plane *plane, const Span *spans)
{
	return (Area){.left = scale_low_end(&plane->x, &spans[plane->x.axis]),
				  .top = scale_high_end(&plane->y, &spans[plane->y.axis]),
				  .right = scale_high_end(&plane->x, &spans[plane->x.axis]),
				  .bottom = scale_low_end(&plane->y, &spans[plane->y.axis])};
}

static void
draw_piece(StringInfo out, const Plane *plane, const Piece *piece)
{
	Area box = bounding_area(plane, piece->spans);
	bool is_flat = box.left == box.right || box.top == box.bottom;
	bool descends = shape_descends(piece->shape);

	if (is_flat || item_has_segments(plane->scene->type))
		appendStringInfo(out, "M%.1f %.1fL%.1f %.1f", box.left, descends ? box.top : box.bottom,
						 box.right, descends ? box.bottom : box.top);
	else
		appendStringInfo(out, "M%.1f %.1fH%.1fV%.1fH%.1fZ", box.left, box.top, box.right,
						 box.bottom, box.left);
}

static bool
is_point(const Plane *plane, const Piece *piece)
{
	Area box = bounding_area(plane, piece->spans);

	return box.left == box.right && box.top == box.bottom;
}

static double
line_width(const Plane *plane)
{
	size_t count = scene_row_count(plane->scene);

	return count <= 500 ? 1.5 : count <= 5000 ? 1 : 0.8;
}

static void
draw_row(StringInfo out, const Plane *plane, const StoredRow *row)
{
	if (row->piece_count == 0 || is_empty(plane, row->pieces[0].spans))
		return;
	appendStringInfoString(out, "<path d=\"");
	for (uint32 i = 0; i < row->piece_count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		draw_piece(out, plane, &row->pieces[i]);
	}

	/* A point is a line of no length, and needs a wider pen to be seen. */
	if (is_point(plane, row->pieces))
		appendStringInfo(out, "\" stroke-width=\"%.1f", 2.5 * pow(line_width(plane), 2));
	appendStringInfoString(out, "\"/>\n");
}

static void
draw_ids(StringInfo out, const Plane *plane, const Layer *layer)
{
	for (const StoredRow *row = layer->rows; row < layer->rows + layer->count; row++)
	{
		if (row->piece_count == 0 || is_empty(plane, row->pieces[0].spans))
			continue;

		const Piece *last = &row->pieces[row->piece_count - 1];
		Area box = bounding_area(plane, last->spans);

		draw_id(out, plane->scene, row, box.right,
				shape_descends(last->shape) ? box.bottom : box.top);
	}
}

/* Geometry keeps its angles, so one side of the plot gives way. */
static Area
keep_proportions(const Plane *plane, Area plot)
{
	double width = plot.right - plot.left;
	double height = plot.bottom - plot.top;
	double ratio = (plane->x.high - plane->x.low) / (plane->y.high - plane->y.low);

	if (ratio > width / height)
		plot.bottom = plot.top + fmax(width / ratio, LEAST_SIDE);
	else
	{
		double spare = width - fmax(height * ratio, LEAST_SIDE);

		plot.left += spare / 2;
		plot.right -= spare / 2;
	}
	return plot;
}

double
draw_plane(StringInfo out, const Scene *scene)
{
	/* In ROW(room, during), time runs from left to right. */
	uint32 x_axis = !item_is_plane(scene->type) && item_axis_is_value(scene->type, 0) &&
					!item_axis_is_value(scene->type, 1);
	Plane plane = {scene, scale_for_axis(scene, x_axis), scale_for_axis(scene, 1 - x_axis)};
	Area plot = plot_area(scene, y_axis_width(&plane.y));

	if (item_is_plane(scene->type))
		plot = keep_proportions(&plane, plot);
	plane.x.from = plot.left;
	plane.x.to = plot.right;
	plane.y.from = plot.bottom;
	plane.y.to = plot.top;

	draw_frame(out, plot);
	draw_x_axis(out, &plane.x, plot);
	draw_y_axis(out, &plane.y, plot);
	for (LayerKind kind = 0; kind < LAYER_COUNT; kind++)
	{
		const Layer *layer = &scene->layers[kind];

		begin_layer(out, kind, line_width(&plane));
		for (size_t i = 0; i < layer->count; i++)
			draw_row(out, &plane, &layer->rows[i]);
		appendStringInfoString(out, "</g>\n");
		if (scene_row_count(scene) <= MAX_NAMED_ROWS)
			draw_ids(out, &plane, layer);
	}
	if (scene->query && !is_empty(&plane, scene->query->spans))
		draw_query(out, bounding_area(&plane, scene->query->spans), LEAST_QUERY_SIDE);
	return plot.bottom;
}
