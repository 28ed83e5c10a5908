/*
 * What both kinds of picture are drawn with.  Lengths are in pixels.
 */
#ifndef GEOMQ_SVG_CANVAS_H
#define GEOMQ_SVG_CANVAS_H

#include "lib/stringinfo.h"
#include "pg/svg/scene.h"
#include "pg/types/key_types.h"

#define CANVAS_WIDTH 900
#define CANVAS_MARGIN 20
#define PLOT_TOP 64
#define PLOT_MAX_HEIGHT 500

#define ITEM_COLOR "#8c959f"
#define MATCH_COLOR "#d9480f"
#define QUERY_COLOR "#0969da"

/* Of the small type that names things in the plot. */
#define LETTER_WIDTH 7
#define LETTER_HEIGHT 11

/* Up to this many rows are drawn with their ids. */
#define MAX_NAMED_ROWS 50
#define MAX_ID_LETTERS 8

typedef struct Area
{
	double left;
	double top;
	double right;
	double bottom;
} Area;

/* Places the keys of one axis. */
typedef struct Scale
{
	uint32 axis;
	const KeyType *type;

	/* The extreme finite keys of the rows, if there are any. */
	bool has_keys;
	Key least;
	Key greatest;

	/* The view, in halved key positions, whose difference cannot overflow. */
	double low;
	double high;

	/* The pixels of its two ends. */
	double from;
	double to;
} Scale;

/* A view of the scene's rows, and of the query where that is near them.  Sets no pixels. */
extern Scale scale_for_axis(const Scene *scene, uint32 axis);

/* What lies outside the view, NaN included, is put at its edge. */
extern double scale_low_end(const Scale *scale, const Span *span);
extern double scale_high_end(const Scale *scale, const Span *span);

/* Takes any bytes, and cuts them short.  The anchor is "start", "middle" or "end". */
extern void draw_text(StringInfo out, double x, double y, const char *anchor, const char *text,
					  int max_letters);

/* Returns the width of the id, and draws it if "out" is given. */
extern double draw_id(StringInfo out, const Scene *scene, const StoredRow *row, double x, double y);

/* The largest plot that leaves this much room to its left, and room for ids to its right. */
extern Area plot_area(const Scene *scene, double left_room);

extern void draw_frame(StringInfo out, Area plot);

/* A window is widened to the least size, so that even a point is seen. */
extern void draw_query(StringInfo out, Area window, double least_size);

/* Marks the extreme keys under the plot, or to its left. */
extern void draw_x_axis(StringInfo out, const Scale *scale, Area plot);
extern void draw_y_axis(StringInfo out, const Scale *scale, Area plot);

/* The room that draw_y_axis needs. */
extern double y_axis_width(const Scale *scale);

/* Starts the group in which each row is one path; the caller ends it. */
extern void begin_layer(StringInfo out, LayerKind kind, double stroke_width);

#endif
