#include "postgres.h"

#include <math.h>

#include "mb/pg_wchar.h"

#include "pg/convert/item_out.h"
#include "pg/svg/canvas.h"
#include "pg/types/spans.h"

#define MAX_X_LETTERS 44
#define MAX_Y_LETTERS 22
#define TICK_LENGTH 5

/* The share of a view that is left blank at each end. */
#define VIEW_PADDING 0.03

static double
half_position(const Scale *scale, Key key)
{
	return key_position(scale->type, key) / 2;
}

static void
include_row_end(Scale *scale, const SpanEnd *end)
{
	if (!end_has_key(end->kind) || !isfinite(half_position(scale, end->key)))
		return;
	if (!scale->has_keys || key_compare(end->key, scale->least) < 0)
		scale->least = end->key;
	if (!scale->has_keys || key_compare(end->key, scale->greatest) > 0)
		scale->greatest = end->key;
	scale->has_keys = true;
}

static void
include_layer(Scale *scale, const Layer *layer)
{
	for (const StoredRow *row = layer->rows; row < layer->rows + layer->count; row++)
		for (uint32 i = 0; i < row->piece_count; i++)
		{
			include_row_end(scale, &row->pieces[i].spans[scale->axis].lo);
			include_row_end(scale, &row->pieces[i].spans[scale->axis].hi);
		}
}

/* A query far away would squeeze the rows into a corner. */
static void
include_query_end(Scale *scale, const SpanEnd *end, double reach)
{
	double position = end_has_key(end->kind) ? half_position(scale, end->key) : NAN;

	if (isfinite(position) && position >= scale->low - reach && position <= scale->high + reach)
	{
		scale->low = Min(scale->low, position);
		scale->high = Max(scale->high, position);
	}
}

Scale
scale_for_axis(const Scene *scene, uint32 axis)
{
	Scale scale = {.axis = axis, .type = field_key_type(item_axis_field(scene->type, axis))};

	for (int kind = 0; kind < LAYER_COUNT; kind++)
		include_layer(&scale, &scene->layers[kind]);
	if (scale.has_keys)
	{
		scale.low = half_position(&scale, scale.least);
		scale.high = half_position(&scale, scale.greatest);
	}
	if (scene->query)
	{
		double reach = scale.high > scale.low ? (scale.high - scale.low) / 2 : INFINITY;

		include_query_end(&scale, &scene->query->spans[axis].lo, reach);
		include_query_end(&scale, &scene->query->spans[axis].hi, reach);
	}
	return scale;
}

static double
scale_key(const Scale *scale, Key key)
{
	double offset = half_position(scale, key) - scale->low;
	double share =
		offset == 0 && scale->high <= scale->low ? 0.5 : offset / (scale->high - scale->low);

	share = VIEW_PADDING + share * (1 - 2 * VIEW_PADDING);
	if (!(share < 1))
		return scale->to;
	return scale->from + Max(share, 0) * (scale->to - scale->from);
}

double
scale_low_end(const Scale *scale, const Span *span)
{
	return end_has_key(span->lo.kind) ? scale_key(scale, span->lo.key) : scale->from;
}

double
scale_high_end(const Scale *scale, const Span *span)
{
	return end_has_key(span->hi.kind) ? scale_key(scale, span->hi.key) : scale->to;
}

/* XML has no way to write most control characters, nor U+FFFE and U+FFFF. */
static bool
xml_allows(const char *letter, int size)
{
	if (size == 3 && GetDatabaseEncoding() == PG_UTF8)
		return utf8_to_unicode((const unsigned char *) letter) < 0xFFFE;
	return size > 0 && (unsigned char) *letter >= ' ';
}

/* Writes any bytes as character data. */
static void
draw_escaped(StringInfo out, const char *text, int max_letters)
{
	const char *end = text + strlen(text);

	for (int letters = 0; text < end && letters < max_letters; letters++)
	{
		int size = pg_encoding_verifymbchar(GetDatabaseEncoding(), text, (int) (end - text));

		if (!xml_allows(text, size))
			appendStringInfoChar(out, '?');
		else if (strchr("<>&\"'", *text))
			appendStringInfo(out, "&#%d;", *text);
		else
			appendBinaryStringInfo(out, text, size);
		text += Max(size, 1);
	}
	if (text < end)
		appendStringInfoString(out, "&#8230;");
}

void
draw_text(StringInfo out, double x, double y, const char *anchor, const char *text, int max_letters)
{
	appendStringInfo(out, "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">", x,
					 y + LETTER_HEIGHT * 0.35, anchor);
	draw_escaped(out, text, max_letters);
	appendStringInfoString(out, "</text>\n");
}

static double
text_width(const char *text, int max_letters)
{
	return LETTER_WIDTH * Min((double) strlen(text), max_letters + 1);
}

double
draw_id(StringInfo out, const Scene *scene, const StoredRow *row, double x, double y)
{
	const char *id = id_to_text(scene->type, row->facts.id);

	if (out)
		draw_text(out, x + LETTER_WIDTH, y, "start", id, MAX_ID_LETTERS);
	return LETTER_WIDTH + text_width(id, MAX_ID_LETTERS);
}

Area
plot_area(const Scene *scene, double left_room)
{
	double right_room = scene_row_count(scene) <= MAX_NAMED_ROWS ? 5 * LETTER_WIDTH : 0;

	return (Area){.left = CANVAS_MARGIN + left_room,
				  .top = PLOT_TOP,
				  .right = CANVAS_WIDTH - CANVAS_MARGIN - right_room,
				  .bottom = PLOT_TOP + PLOT_MAX_HEIGHT};
}

static void
draw_rectangle(StringInfo out, Area area, const char *attributes)
{
	appendStringInfo(out, "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" %s/>\n",
					 area.left, area.top, area.right - area.left, area.bottom - area.top,
					 attributes);
}

void
draw_frame(StringInfo out, Area plot)
{
	draw_rectangle(out, plot, "fill=\"none\" stroke=\"#d0d7de\"");
}

static void
widen(double *low, double *high, double least_size)
{
	double lack = Max(least_size - (*high - *low), 0);

	*low -= lack / 2;
	*high += lack / 2;
}

void
draw_query(StringInfo out, Area window, double least_size)
{
	widen(&window.left, &window.right, least_size);
	widen(&window.top, &window.bottom, least_size);
	draw_rectangle(out, window,
				   "class=\"query\" fill=\"" QUERY_COLOR
				   "\" fill-opacity=\"0.1\" stroke=\"" QUERY_COLOR "\"");
}

static void
draw_tick(StringInfo out, double x, double y, int dx, int dy)
{
	appendStringInfo(out, "<path d=\"M%.1f %.1fl%d %d\" stroke=\"#57606a\"/>\n", x, y, dx, dy);
}

static void
draw_x_tick(StringInfo out, const Scale *scale, Key key, Area plot, const char *anchor)
{
	double x = scale_key(scale, key);

	draw_tick(out, x, plot.bottom, 0, TICK_LENGTH);
	draw_text(out, x, plot.bottom + TICK_LENGTH + LETTER_HEIGHT, anchor,
			  key_to_text(scale->type, key), MAX_X_LETTERS);
}

void
draw_x_axis(StringInfo out, const Scale *scale, Area plot)
{
	if (!scale->has_keys)
		return;

	double room = scale_key(scale, scale->greatest) - scale_key(scale, scale->least);
	bool is_tight = room < text_width(key_to_text(scale->type, scale->least), MAX_X_LETTERS) +
							   text_width(key_to_text(scale->type, scale->greatest), MAX_X_LETTERS);

	draw_x_tick(out, scale, scale->least, plot, is_tight ? "end" : "start");
	if (key_compare(scale->least, scale->greatest) != 0)
		draw_x_tick(out, scale, scale->greatest, plot, is_tight ? "start" : "end");
}

static void
draw_y_tick(StringInfo out, const Scale *scale, Key key, Area plot)
{
	double y = scale_key(scale, key);

	draw_tick(out, plot.left, y, -TICK_LENGTH, 0);
	draw_text(out, plot.left - TICK_LENGTH - 3, y, "end", key_to_text(scale->type, key),
			  MAX_Y_LETTERS);
}

void
draw_y_axis(StringInfo out, const Scale *scale, Area plot)
{
	if (!scale->has_keys)
		return;
	draw_y_tick(out, scale, scale->least, plot);
	if (scale_key(scale, scale->least) - scale_key(scale, scale->greatest) >= LETTER_HEIGHT)
		draw_y_tick(out, scale, scale->greatest, plot);
}

double
y_axis_width(const Scale *scale)
{
	if (!scale->has_keys)
		return 0;
	return TICK_LENGTH + fmax(text_width(key_to_text(scale->type, scale->least), MAX_Y_LETTERS),
							  text_width(key_to_text(scale->type, scale->greatest), MAX_Y_LETTERS));
}

void
begin_layer(StringInfo out, LayerKind kind, double stroke_width)
{
	const char *color = kind == LAYER_MATCHES ? MATCH_COLOR : ITEM_COLOR;

	appendStringInfo(out,
					 "<g class=\"%s\" stroke=\"%s\" fill=\"%s\" fill-opacity=\"0.12\" "
					 "stroke-width=\"%.2f\" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n",
					 kind == LAYER_MATCHES ? "matches" : "items", color, color, stroke_width);
}
