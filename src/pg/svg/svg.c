/*
 * geomq_svg: the document around a plot, with its title and its legend.
 */
#include "postgres.h"

#include "utils/builtins.h"

#include "pg/functions/query_call.h"
#include "pg/runtime/export.h"
#include "pg/svg/lanes.h"
#include "pg/svg/plane.h"

/* The pieces past which a picture is thinned out. */
#define MAX_BARS 1000
#define MAX_SHAPES 30000

#define MAX_TITLE_LETTERS 90
#define TITLE_MIDDLE 22
#define LEGEND_MIDDLE 46
#define SWATCH_SIZE 10
#define AXIS_ROOM 32

/* Returns where the next entry starts. */
static double
draw_legend_entry(StringInfo out, double x, const char *color, const char *text)
{
	appendStringInfo(out, "<rect x=\"%.1f\" y=\"%d\" width=\"%d\" height=\"%d\" fill=\"%s\"/>\n", x,
					 LEGEND_MIDDLE - SWATCH_SIZE / 2, SWATCH_SIZE, SWATCH_SIZE, color);
	x += SWATCH_SIZE + LETTER_WIDTH;
	draw_text(out, x, LEGEND_MIDDLE, "start", text, MAX_TITLE_LETTERS);
	return x + (double) (strlen(text) + 2) * LETTER_WIDTH;
}

static char *
describe_layer(const Layer *layer, const char *one, const char *many)
{
	char *all = psprintf(UINT64_FORMAT " %s", layer->total, layer->total == 1 ? one : many);

	return layer->count < layer->total ? psprintf("%s, thinned to %zu", all, layer->count) : all;
}

static void
draw_heading(StringInfo out, const Scene *scene, bool asked)
{
	const Layer *others = &scene->layers[LAYER_OTHERS];
	double x = CANVAS_MARGIN;

	appendStringInfoString(out, "<g font-size=\"15\" font-weight=\"bold\">\n");
	draw_text(out, x, TITLE_MIDDLE, "start",
			  scene->type->form == ITEM_UNKNOWN ? "empty index" : scene->type->name,
			  MAX_TITLE_LETTERS);
	appendStringInfoString(out, "</g>\n");
	if (asked)
	{
		x = draw_legend_entry(out, x, QUERY_COLOR, "query");
		x = draw_legend_entry(out, x, MATCH_COLOR,
							  describe_layer(&scene->layers[LAYER_MATCHES], "match", "matches"));
	}
	draw_legend_entry(out, x, ITEM_COLOR,
					  asked ? describe_layer(others, "other item", "other items")
							: describe_layer(others, "item", "items"));
}

static text *
draw_scene(const Scene *scene, bool asked)
{
	StringInfoData body;
	double bottom = PLOT_TOP;

	initStringInfo(&body);
	draw_heading(&body, scene, asked);
	if (scene->type->axis_count > 0 && scene_row_count(scene) > 0)
		bottom = AXIS_ROOM + (scene->type->axis_count == 1 ? draw_lanes : draw_plane)(&body, scene);

	return cstring_to_text(psprintf(
		"<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%.0f\" "
		"viewBox=\"0 0 %d %.0f\" font-family=\"sans-serif\" font-size=\"%d\" fill=\"#24292f\">\n"
		"<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n%s</svg>",
		CANVAS_WIDTH, bottom, CANVAS_WIDTH, bottom, LETTER_HEIGHT, body.data));
}

SQL_FUNCTION(geomq_svg)
{
	const PartSet *set = call_parts(fcinfo);
	Probe probe;
	bool asked = PG_NARGS() > 1;
	bool can_match = asked && call_probe(fcinfo, set, ARGUMENT_RELATION, &probe);
	Scene scene = scene_collect(set, can_match ? &probe : NULL,
								parts_type(set)->axis_count == 1 ? MAX_BARS : MAX_SHAPES);

	PG_RETURN_TEXT_P(draw_scene(&scene, asked));
}
