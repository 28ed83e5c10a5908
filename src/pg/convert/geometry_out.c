#include "postgres.h"

#include "lib/stringinfo.h"

#include "pg/convert/geometry_out.h"
#include "pg/types/key_types.h"

static char *
coordinate_to_text(Key key)
{
	return key_to_text(&key_types[KEY_FLOAT8], key);
}

char *
point_to_text(Key x, Key y)
{
	return psprintf("(%s,%s)", coordinate_to_text(x), coordinate_to_text(y));
}

char *
box_to_text(const Span spans[2])
{
	return psprintf("%s,%s", point_to_text(spans[0].hi.key, spans[1].hi.key),
					point_to_text(spans[0].lo.key, spans[1].lo.key));
}

static void
append_vertex(StringInfo out, const double vertex[2], bool as_wkt)
{
	Key x = key_from_double(vertex[0]);
	Key y = key_from_double(vertex[1]);

	if (as_wkt)
		appendStringInfo(out, "%s %s", coordinate_to_text(x), coordinate_to_text(y));
	else
		appendStringInfoString(out, point_to_text(x, y));
}

/* The vertices, with "),(" between parts. */
static void
append_vertices(StringInfo out, const Piece *pieces, uint32 count, bool as_wkt)
{
	for (uint32 i = 0; i < count; i++)
	{
		uint32 shape = pieces[i].shape;
		bool closes = (shape & SHAPE_CLOSED) && i == count - 1;
		double ends[4];

		piece_to_segment(&pieces[i], ends);
		if (i == 0 || (shape & SHAPE_STARTS_PART))
		{
			appendStringInfoString(out, i ? "),(" : "");
			append_vertex(out, ends, as_wkt);
		}
		if (!closes && !(shape & SHAPE_VERTEX))
		{
			appendStringInfoChar(out, ',');
			append_vertex(out, ends + 2, as_wkt);
		}
		poll_sometimes(i);
	}
}

char *
plane_item_to_text(const GeoIndex *index, const StoredRow *row)
{
	const Piece *first = &row->pieces[0];
	ItemForm form = index->type.form;
	bool is_geometry = form == ITEM_GEOMETRY;
	const char *brackets = is_geometry || (first->shape & SHAPE_CLOSED) ? "()" : "[]";
	StringInfoData out;

	if (form == ITEM_POINT)
		return point_to_text(first->spans[0].lo.key, first->spans[1].lo.key);
	if (form == ITEM_BOX)
		return box_to_text(first->spans);

	initStringInfo(&out);
	if (index->srid != 0)
		appendStringInfo(&out, "SRID=%d;", index->srid);

	bool multi = first->shape & SHAPE_MULTI;

	if (is_geometry)
		appendStringInfo(&out, multi ? "MULTI%s(" : "%s",
						 first->shape & SHAPE_VERTEX ? "POINT" : "LINESTRING");
	appendStringInfoChar(&out, brackets[0]);
	append_vertices(&out, row->pieces, row->piece_count, is_geometry);
	appendStringInfo(&out, multi ? "%c)" : "%c", brackets[1]);
	return out.data;
}
