/*
 * geomq_profile, geomq_peak, geomq_peak_sum and geomq_cover.
 *
 * A span that is given as text is answered in text; a range in its own type;
 * a network in networks.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/multirangetypes.h"

#include "index/model/literal.h"
#include "index/query/profile.h"
#include "pg/convert/item_out.h"
#include "pg/convert/query_in.h"
#include "pg/convert/range_out.h"
#include "pg/functions/query_call.h"
#include "pg/functions/result_table.h"
#include "pg/runtime/encoding.h"
#include "pg/runtime/export.h"
#include "pg/types/network_key.h"
#include "pg/types/spans.h"

#define ARGUMENT_SPAN 1
#define ARGUMENT_LABEL 2

typedef struct Timeline
{
	const PartSet *set;
	const SqlType *type; /* of the span */
	Datum span;

	/* False if no item can lie over the span, in which case the rest may be unset. */
	bool has_items;
	const Field *field;
	const KeyType *axis;
	Span keys; /* the span on that axis */
	Probe probe;
} Timeline;

static void
require_shape(const ItemType *items, bool has_label)
{
	bool has_value_axis = items->axis_count == 2 && item_axis_is_value(items, 0);
	bool has_shape = columns_before(items, items->fields + items->field_count) < items->field_count;

	if (item_is_plane(items) || has_shape || (items->axis_count != 1 && !has_value_axis))
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("an index over %s is no timeline", printable(items->name)),
				errhint("Index values or intervals, or ROW(label or value, interval)."));
	if (has_label && items->field_count == 1)
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("an index over %s has no labels", printable(items->name)),
				errhint("Leave the label out, or index ROW(label, interval)."));
	if (!has_label && items->field_count > 1)
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("an index over %s has a timeline for each label", printable(items->name)),
				errhint("Pass the label as the third argument."));
}

static bool
read_label(FunctionCallInfo fcinfo, const ItemType *items, Timeline *timeline)
{
	if (!read_row_query(items, (uint32) (timeline->field - items->fields),
						call_argument_type(fcinfo, ARGUMENT_LABEL), PG_GETARG_DATUM(ARGUMENT_LABEL),
						&timeline->probe))
		return false;
	if (items->axis_count == 2 &&
		(timeline->probe.compound || !span_is_point(&timeline->probe.spans[0])))
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH), errmsg("label is a range"),
				errhint("Pass one value as the label."));
	return true;
}

static void
read_timeline(FunctionCallInfo fcinfo, Timeline *timeline)
{
	const PartSet *set = call_parts(fcinfo);
	const ItemType *items = parts_type(set);
	bool has_label = PG_NARGS() > ARGUMENT_LABEL;

	*timeline =
		(Timeline){set, call_argument_type(fcinfo, ARGUMENT_SPAN), PG_GETARG_DATUM(ARGUMENT_SPAN)};
	if (timeline->type->kind == SQL_UNSUPPORTED)
		refuse_query(items, timeline->type, "Pass a range of numbers, dates, times or timestamps.");
	if (items->form == ITEM_UNKNOWN)
		return;
	require_shape(items, has_label);
	if (is_multirange_query(timeline->type, timeline->span))
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH), errmsg("span is a multirange"),
				errhint("Ask for each range that unnest gives."));
	timeline->field = item_axis_field(items, items->axis_count - 1);
	timeline->axis = field_key_type(timeline->field);
	read_field_query(items, timeline->field, timeline->type, timeline->span, &timeline->keys);
	timeline->probe.spans[items->axis_count - 1] = timeline->keys;
	timeline->has_items = !has_label || read_label(fcinfo, items, timeline);
	if (timeline->has_items)
		fit_probe(items, &timeline->probe);
}

/* Whether two stretches, one after the other, make one piece of a profile or of a cover. */
static bool
continues(const Stretch *before, const Stretch *after, bool is_profile)
{
	if (is_profile)
		return before->count == after->count && key_compare(before->sum, after->sum) == 0;
	return key_compare(before->span.hi.key, after->span.lo.key) == 0;
}

/*
 * A pair that ends at the greatest integer is stored as ending before the next,
 * which no range of that width can say.  Nothing lies beyond, so the stretch
 * may as well run to the end of the span.
 */
static bool
is_past_integers(const Timeline *timeline, SpanEnd end, EndKind kind_at_greatest)
{
	const KeyType *bounds = timeline->type->range ? timeline->type->key : timeline->axis;

	if (timeline->axis->family != FAMILY_INTEGER || bounds->greatest < timeline->axis->greatest ||
		!end_has_key(end.kind))
		return false;
	return key_to_int(end.key) > bounds->greatest ||
		   (key_to_int(end.key) == bounds->greatest && end.kind == kind_at_greatest);
}

/* Drops the stretches that hold no value, and joins those that they kept apart. */
static size_t
make_discrete(const Timeline *timeline, Stretch *stretches, size_t count, bool is_profile)
{
	size_t kept = 0;

	for (size_t i = 0; i < count; i++)
	{
		Stretch stretch = stretches[i];

		poll_sometimes(i);
		span_make_half_open(timeline->axis, &stretch.span);
		if (stretch.span.lo.kind == END_EMPTY ||
			(kept > 0 && is_past_integers(timeline, stretch.span.lo, END_OPEN)))
			continue;
		if (is_past_integers(timeline, stretch.span.hi, END_CLOSED))
			stretch.span.hi = timeline->keys.hi;
		if (kept > 0 && continues(&stretches[kept - 1], &stretch, is_profile))
			stretches[kept - 1].span.hi = stretch.span.hi;
		else
			stretches[kept++] = stretch;
	}
	return kept;
}

/* Whether the items or the span's type know nothing between two neighbouring keys. */
static bool
is_discrete(const Timeline *timeline)
{
	const TypeCacheEntry *range = timeline->type->range;

	return key_type_is_discrete(timeline->axis) &&
		   (timeline->field->discrete || timeline->field->form == FIELD_VALUE ||
			(range && OidIsValid(range->rng_canonical_finfo.fn_oid)));
}

static size_t
find_stretches(const Timeline *timeline, bool is_profile, Stretch **stretches)
{
	Assert(timeline->has_items);

	size_t count = is_profile ? profile_stretches(timeline->set, &timeline->probe, stretches)
							  : profile_cover(timeline->set, &timeline->probe, stretches);

	return is_discrete(timeline) ? make_discrete(timeline, *stretches, count, is_profile) : count;
}

/* Zeroed if there is no range to write: the span is text, or no item can lie over it. */
static RangeWriter
writer_for(const Timeline *timeline)
{
	if (!timeline->has_items || timeline->type->range == NULL)
		return (RangeWriter){0};
	return range_writer(timeline->type, timeline->span, timeline->axis, timeline->keys,
						is_discrete(timeline));
}

static bool
span_is_empty(const Timeline *timeline)
{
	if (sql_type_is_text(timeline->type))
	{
		const char *text = read_text(timeline->type, timeline->span);

		return literal_is_range(text) && literal_split_range(text).lo.kind == END_EMPTY;
	}
	return RangeIsEmpty(DatumGetRangeTypeP(timeline->span));
}

SQL_FUNCTION(geomq_profile)
{
	Timeline timeline;

	read_timeline(fcinfo, &timeline);

	ResultTable table = result_table_create(fcinfo);

	if (!timeline.has_items)
	{
		if (!span_is_empty(&timeline))
			result_table_add(&table, (NullableDatum[]){PRESENT(timeline.span),
													   PRESENT(Int64GetDatum(0)), ABSENT});
		PG_RETURN_VOID();
	}

	Stretch *stretches;
	size_t count = find_stretches(&timeline, true, &stretches);
	uint32 scale = parts_weight_scale(timeline.set);
	RangeWriter writer = writer_for(&timeline);

	for (size_t i = 0; i < count; i++)
	{
		Span span = stretches[i].span;
		const void *piece = timeline.type->range
								? (void *) write_range(&writer, span)
								: cstring_to_text(span_to_text(timeline.axis, span));

		if (piece)
			result_table_add(&table,
							 (NullableDatum[]){PRESENT(PointerGetDatum(piece)),
											   PRESENT(Int64GetDatum((int64) stretches[i].count)),
											   weight_column(stretches[i].sum, scale)});
	}
	PG_RETURN_VOID();
}

SQL_FUNCTION(geomq_peak)
{
	Timeline timeline;

	read_timeline(fcinfo, &timeline);
	PG_RETURN_INT64(timeline.has_items ? (int64) profile_peak(timeline.set, &timeline.probe) : 0);
}

/* Items that are not kept half-open can meet between two values, where a profile shows nothing. */
static Key
peak_sum_of_values(const Timeline *timeline)
{
	Stretch *stretches;
	size_t count = find_stretches(timeline, true, &stretches);
	Key peak = NULL_WEIGHT;

	for (size_t i = 0; i < count; i++)
		if (weight_is_higher(stretches[i].sum, peak))
			peak = stretches[i].sum;
	return peak;
}

SQL_FUNCTION(geomq_peak_sum)
{
	Timeline timeline;

	read_timeline(fcinfo, &timeline);
	require_weights(timeline.set);
	if (!timeline.has_items)
		PG_RETURN_NULL();

	bool meet_between_values =
		is_discrete(&timeline) && !timeline.field->discrete && timeline.field->form != FIELD_VALUE;
	NullableDatum peak =
		weight_column(meet_between_values ? peak_sum_of_values(&timeline)
										  : profile_peak_sum(timeline.set, &timeline.probe),
					  parts_weight_scale(timeline.set));

	fcinfo->isnull = peak.isnull;
	return peak.value;
}

static Datum
cover_as_networks(const Timeline *timeline, const Stretch *stretches, size_t count)
{
	ArrayBuildState *networks = initArrayResult(CIDROID, CurrentMemoryContext, false);

	for (size_t i = 0; i < count; i++)
	{
		Span rest = stretches[i].span;

		for (span_make_closed(timeline->axis, &rest); rest.lo.kind != END_EMPTY;)
		{
			CHECK_FOR_INTERRUPTS();
			accumArrayResult(networks, take_first_network(&rest), false, CIDROID,
							 CurrentMemoryContext);
		}
	}
	return makeArrayResult(networks, CurrentMemoryContext);
}

SQL_FUNCTION(geomq_cover)
{
	Timeline timeline;
	Stretch *stretches = NULL;

	read_timeline(fcinfo, &timeline);

	size_t count = timeline.has_items ? find_stretches(&timeline, false, &stretches) : 0;

	if (timeline.type->oid == CIDROID)
		return cover_as_networks(&timeline, stretches, count);
	if (sql_type_is_text(timeline.type))
	{
		Span *spans = NEW_ARRAY(Span, count);

		for (size_t i = 0; i < count; i++)
			spans[i] = stretches[i].span;
		PG_RETURN_TEXT_P(cstring_to_text(spans_to_text(timeline.axis, spans, count)));
	}

	RangeWriter writer = writer_for(&timeline);
	RangeType **ranges = NEW_ARRAY(RangeType *, count);
	int32 written = 0;

	for (size_t i = 0; i < count; i++)
	{
		ranges[written] = write_range(&writer, stretches[i].span);
		written += ranges[written] != NULL;
		poll_sometimes(i);
	}
	PG_RETURN_MULTIRANGE_P(make_multirange(get_fn_expr_rettype(fcinfo->flinfo),
										   timeline.type->range, written, ranges));
}
