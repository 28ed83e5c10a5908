/*
 * Draws items of one axis as bars, each in the first lane that has room for it.
 * Every label has its own band of lanes.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "pg/convert/item_out.h"
#include "pg/svg/lanes.h"

#define MOST_LANES 100
#define MAX_LANE_HEIGHT 20.0
#define MAX_BAR_WIDTH 4.0
#define LEAST_BAR_WIDTH 1.0
#define LEAST_QUERY_WIDTH 2.0
#define MAX_LABEL_LETTERS 16
#define END_RADIUS 3.5
#define BAR_GAP 4

typedef struct Bar
{
	const StoredRow *row;
	LayerKind layer;
	double left;
	double right;
	int lane;
} Bar;

typedef struct Lanes
{
	const Scene *scene;
	Scale scale;
	Area plot;
	bool detailed; /* with ids, and ends that show whether they are included */

	Bar *bars; /* by label, then from left to right */
	int bar_count;
	int lane_count;
	double lane_height;
} Lanes;

static int
compare_bars(const void *first, const void *second)
{
	const Bar *a = first;
	const Bar *b = second;
	int order = key_compare(a->row->facts.label, b->row->facts.label);

	if (order == 0)
		order = COMPARE(a->left, b->left);
	return order ? order : row_id_compare(a->row->facts.id, b->row->facts.id);
}

static void
add_bar(Lanes *lanes, const StoredRow *row, LayerKind layer)
{
	if (row->piece_count == 0 || row->pieces[0].spans[0].lo.kind == END_EMPTY)
		return;
	lanes->bars[lanes->bar_count++] =
		(Bar){.row = row,
			  .layer = layer,
			  .left = scale_low_end(&lanes->scale, row->pieces[0].spans),
			  .right = scale_high_end(&lanes->scale, row->pieces[row->piece_count - 1].spans)};
}

static void
make_bars(Lanes *lanes)
{
	lanes->bars = NEW_ARRAY(Bar, scene_row_count(lanes->scene));
	for (int kind = 0; kind < LAYER_COUNT; kind++)
		for (size_t i = 0; i < lanes->scene->layers[kind].count; i++)
			add_bar(lanes, &lanes->scene->layers[kind].rows[i], kind);
	qsort(lanes->bars, lanes->bar_count, sizeof(Bar), compare_bars);
}

/* The first bar after this one that has another label. */
static int
band_end(const Lanes *lanes, int first)
{
	int end = first + 1;

	while (end < lanes->bar_count &&
		   key_compare(lanes->bars[end].row->facts.label, lanes->bars[first].row->facts.label) == 0)
		end++;
	return end;
}

/* The first lane with room, or else a new one, or else the one that is least in the way. */
static int
choose_lane(const double *free_from, int lane_count, int lane_limit, double left)
{
	int emptiest = 0;

	for (int lane = 0; lane < lane_count; lane++)
	{
		if (free_from[lane] <= left)
			return lane;
		if (free_from[lane] < free_from[emptiest])
			emptiest = lane;
	}
	return lane_count < lane_limit ? lane_count : emptiest;
}

/* Gives the bars of one label lanes below those in use. */
static void
assign_band(Lanes *lanes, int first, int end)
{
	double free_from[MOST_LANES];
	int limit = Max(MOST_LANES * (end - first) / lanes->bar_count, 1);
	int count = 0;

	for (Bar *bar = lanes->bars + first; bar < lanes->bars + end; bar++)
	{
		int lane = choose_lane(free_from, count, limit, bar->left);

		count = Max(count, lane + 1);
		bar->lane = lanes->lane_count + lane;
		free_from[lane] = bar->right + BAR_GAP;
		if (lanes->detailed)
			free_from[lane] += draw_id(NULL, lanes->scene, bar->row, 0, 0) + BAR_GAP;
	}
	lanes->lane_count += count;
}

static double
lane_top(const Lanes *lanes, int lane)
{
	return lanes->plot.top + lane * lanes->lane_height;
}

static double
bar_middle(const Lanes *lanes, const Bar *bar)
{
	return lane_top(lanes, bar->lane) + lanes->lane_height / 2;
}

/* Draws each label beside its band.  Returns the band of the query's label, or the plot. */
static Area
draw_bands(StringInfo out, const Lanes *lanes)
{
	const Scene *scene = lanes->scene;
	Area asked = lanes->plot;

	for (int first = 0, end; scene->type->label_count > 0 && first < lanes->bar_count; first = end)
	{
		Key label = lanes->bars[first].row->facts.label;
		Area band = lanes->plot;

		end = band_end(lanes, first);
		band.top = lane_top(lanes, lanes->bars[first].lane);
		if (end < lanes->bar_count)
			band.bottom = lane_top(lanes, lanes->bars[end].lane);
		if (scene->query && key_compare(label, scene->query->label) == 0)
			asked = band;
		if (band.bottom - band.top < LETTER_HEIGHT)
			continue;
		draw_frame(out, band);
		draw_text(out, band.left - LETTER_WIDTH, (band.top + band.bottom) / 2, "end",
				  labels_to_text(scene->type, label), MAX_LABEL_LETTERS);
	}
	return asked;
}

static void
draw_end(StringInfo out, const SpanEnd *end, double x, double y)
{
	if (end->kind != END_UNBOUNDED)
		appendStringInfo(out,
						 "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%.1f\" stroke-width=\"1.5\" "
						 "fill-opacity=\"1\"%s/>\n",
						 x, y, END_RADIUS, end->kind == END_OPEN ? " fill=\"#fff\"" : "");
}

static void
draw_bar(StringInfo out, const Lanes *lanes, const Bar *bar)
{
	const Scale *scale = &lanes->scale;
	const Piece *end = bar->row->pieces + bar->row->piece_count;
	double y = bar_middle(lanes, bar);

	CHECK_FOR_INTERRUPTS();
	appendStringInfoString(out, "<path d=\"");
	for (const Piece *piece = bar->row->pieces; piece < end; piece++)
		appendStringInfo(out, "M%.1f %.1fH%.1f", scale_low_end(scale, piece->spans), y,
						 scale_high_end(scale, piece->spans));
	appendStringInfoString(out, "\"/>\n");

	for (const Piece *piece = bar->row->pieces; lanes->detailed && piece < end; piece++)
	{
		draw_end(out, &piece->spans->lo, scale_low_end(scale, piece->spans), y);
		draw_end(out, &piece->spans->hi, scale_high_end(scale, piece->spans), y);
	}
}

static void
draw_bars(StringInfo out, const Lanes *lanes)
{
	const Bar *end = lanes->bars + lanes->bar_count;

	for (LayerKind kind = 0; kind < LAYER_COUNT; kind++)
	{
		begin_layer(out, kind, Max(Min(lanes->lane_height * 0.6, MAX_BAR_WIDTH), LEAST_BAR_WIDTH));
		for (const Bar *bar = lanes->bars; bar < end; bar++)
			if (bar->layer == kind)
				draw_bar(out, lanes, bar);
		appendStringInfoString(out, "</g>\n");
	}
	for (const Bar *bar = lanes->bars; lanes->detailed && bar < end; bar++)
		draw_id(out, lanes->scene, bar->row, bar->right, bar_middle(lanes, bar));
}

/* A multirange with more members than can be told apart is drawn as their hull. */
static void
draw_members(StringInfo out, const Scale *scale, const Probe *query, Area window)
{
	bool apart = query->relation == RELATION_COMPOUND &&
				 query->compound->member_counts[0] <= CANVAS_WIDTH / LEAST_QUERY_WIDTH;
	const Span *members = apart ? query->compound->members[0] : query->spans;

	for (uint32 i = 0; i < (apart ? query->compound->member_counts[0] : 1); i++)
	{
		window.left = scale_low_end(scale, &members[i]);
		window.right = scale_high_end(scale, &members[i]);
		draw_query(out, window, LEAST_QUERY_WIDTH);
	}
}

double
draw_lanes(StringInfo out, const Scene *scene)
{
	Lanes lanes = {.scene = scene,
				   .scale = scale_for_axis(scene, 0),
				   .plot = plot_area(scene, scene->type->label_count > 0
												? (MAX_LABEL_LETTERS + 1) * LETTER_WIDTH
												: 0),
				   .detailed = scene_row_count(scene) <= MAX_NAMED_ROWS};

	lanes.scale.from = lanes.plot.left;
	lanes.scale.to = lanes.plot.right;
	make_bars(&lanes);
	for (int first = 0; first < lanes.bar_count; first = band_end(&lanes, first))
		assign_band(&lanes, first, band_end(&lanes, first));
	lanes.lane_count = Max(lanes.lane_count, 1);
	lanes.lane_height = Min((double) PLOT_MAX_HEIGHT / lanes.lane_count, MAX_LANE_HEIGHT);
	lanes.plot.bottom = lane_top(&lanes, lanes.lane_count);

	draw_frame(out, lanes.plot);
	draw_x_axis(out, &lanes.scale, lanes.plot);

	Area window = draw_bands(out, &lanes);

	draw_bars(out, &lanes);
	if (scene->query && scene->query->spans[0].lo.kind != END_EMPTY)
		draw_members(out, &lanes.scale, scene->query, window);
	return lanes.plot.bottom;
}
