#include "postgres.h"

#include "utils/geo_decls.h"
#include "utils/lsyscache.h"

#include "pg/convert/query_in.h"
#include "pg/convert/shape_in.h"
#include "pg/convert/window_in.h"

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

	BOX box = {.low = {window[0], window[1]}, .high = {window[2], window[3]}};

	return read_shape_query(&(SqlType){.kind = SQL_BOX}, BoxPGetDatum(&box), 0, probe);
}

/*
 * As against a point, box, lseg or circle.  GeoJSON has a brace, WKT a word before its
 * first parenthesis, and hexadecimal EWKB no comma.
 */
static bool
is_geometry_text(const char *text)
{
	return *text != '(' && *text != '[' && *text != '<' &&
		   (strpbrk(text, "({") || !strchr(text, ','));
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

bool
read_plane_query(const PartSet *set, const SqlType *type, Datum value, Probe *probe)
{
	if (type->kind == SQL_GEOMETRY)
		return read_geometry_query(set, type, value, probe);
	if (parts_type(set)->form == ITEM_GEOMETRY && sql_type_is_text(type))
	{
		const char *text = read_text(type, value);

		text += strspn(text, " \t\n\r\f\v");

		Oid geometry = is_geometry_text(text) ? geometry_type_oid() : InvalidOid;

		if (OidIsValid(geometry))
			return read_geometry_text(set, geometry, text, probe);
	}
	if (!read_shape_query(type, value, 0, probe))
		refuse_query(parts_type(set), type,
					 "Pass a point, a box, a circle, an lseg or a geometry as the query.");
	return true;
}
