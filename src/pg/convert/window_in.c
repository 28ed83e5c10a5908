#include "postgres.h"

#include "utils/fmgrprotos.h"
#include "utils/lsyscache.h"

#include "pg/convert/query_in.h"
#include "pg/convert/window_in.h"
#include "pg/types/spans.h"

static inline void
set_window(Probe *probe, const Point *a, const Point *b)
{
	if (unlikely(!spans_from_corners(probe->spans, a, b)))
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("query has a NaN coordinate"),
				errhint("Use Infinity or -Infinity for a side that has no bound."));
}

static void
read_segment(const LSEG *segment, Probe *probe)
{
	const Point *ends = segment->p;

	set_window(probe, &ends[0], &ends[1]);
	if (ends[0].x != ends[1].x && ends[0].y != ends[1].y)
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("cannot query with a segment that is not parallel to an axis"),
				errhint("Find the items that overlap its bounding box, and test each of them."));
}

static void
require_srid(const PartSet *set, int32 srid)
{
	for (int i = 0; i < set->count; i++)
	{
		const GeoIndex *index = set->parts[i].index;

		if (index->row_count > 0 && index->srid != srid)
			ereport(
				ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("cannot query an index of SRID %d with a geometry of SRID %d", index->srid,
					   srid),
				errhint(
					"Convert the query with ST_Transform, or use ST_SetSRID if its coordinates already are those of SRID %d.",
					index->srid));
	}
}

static bool
read_geometry_query(const PartSet *set, const SqlType *type, Datum value, Probe *probe)
{
	Geometry geometry = read_geometry(type, value);
	double window[4];

	if (geometry_is_empty(&geometry))
		return false;
	if (!geometry_as_window(&geometry, window))
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("cannot query with a geometry that is not a point or an envelope"),
				errhint("Find the items that overlap its ST_Envelope, and test each of them."));
	require_srid(set, geometry.srid);
	set_window(probe, &(Point){window[0], window[1]}, &(Point){window[2], window[3]});
	return true;
}

/*
 * As against a point, box or lseg.  GeoJSON has a brace, WKT a word before its
 * first parenthesis, and hexadecimal EWKB no comma.
 */
static bool
is_geometry_text(const char *text)
{
	return *text != '(' && *text != '[' && (strpbrk(text, "({") || !strchr(text, ','));
}

static bool
read_geometry_text(const PartSet *set, Oid geometry, const char *text, Probe *probe)
{
	SqlType type = sql_type_lookup(geometry);
	Oid input;
	Oid parameter;

	getTypeInputInfo(geometry, &input, &parameter);
	return read_geometry_query(
		set, &type, OidInputFunctionCall(input, unconstify(char *, text), parameter, -1), probe);
}

static bool
read_plane_text(const PartSet *set, const char *text, Probe *probe)
{
	text += strspn(text, " \t\n\r\f\v");
	if (parts_type(set)->form == ITEM_GEOMETRY && is_geometry_text(text))
	{
		Oid geometry = geometry_type_oid();

		if (OidIsValid(geometry))
			return read_geometry_text(set, geometry, text, probe);
	}

	SqlType type = {.kind = SQL_BOX};
	PGFunction input = box_in;

	if (*text == '[')
	{
		type.kind = SQL_LSEG;
		input = lseg_in;
	}
	else if (strchr(text, ',') == strrchr(text, ','))
	{
		type.kind = SQL_POINT;
		input = point_in;
	}
	return read_plane_query(set, &type, DirectFunctionCall1(input, CStringGetDatum(text)), probe);
}

bool
read_plane_query(const PartSet *set, const SqlType *type, Datum value, Probe *probe)
{
	switch (type->kind)
	{
		case SQL_POINT:
			set_window(probe, DatumGetPointP(value), DatumGetPointP(value));
			return true;
		case SQL_BOX:
			set_window(probe, &DatumGetBoxP(value)->low, &DatumGetBoxP(value)->high);
			return true;
		case SQL_LSEG:
			read_segment(DatumGetLsegP(value), probe);
			return true;
		case SQL_GEOMETRY:
			return read_geometry_query(set, type, value, probe);
		default:
			if (!sql_type_is_text(type))
				refuse_query(parts_type(set), type,
							 "Pass a point, a box, an lseg or a geometry as the query.");
			return read_plane_text(set, read_text(type, value), probe);
	}
}
