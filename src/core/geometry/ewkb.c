#include "core/geometry/ewkb.h"

#include <math.h>

#include "core/base/bytes.h"

#define HAS_Z 0x80000000U
#define HAS_M 0x40000000U
#define HAS_SRID 0x20000000U

enum
{
	WKB_POINT = 1,
	WKB_LINE,
	WKB_POLYGON,
	WKB_MULTIPOINT,
	WKB_MULTILINE
};

#define RECTANGLE_VERTICES 5

typedef struct Parser
{
	const uint8_t *next;
	size_t left;

	/* From the last header. */
	bool little_endian;
	size_t dimensions;
	int32_t srid;

	double *spare_coordinates;
	size_t part_capacity;
	Geometry geometry;
} Parser;

static const uint8_t *
take_bytes(Parser *parser, size_t size)
{
	if (size > parser->left)
		host_fail(FAILURE_BAD_GEOMETRY, "The geometry ends too early.");
	parser->next += size;
	parser->left -= size;
	return parser->next - size;
}

static uint32_t
take_word(Parser *parser)
{
	uint32_t word = load32(take_bytes(parser, sizeof word));

	return parser->little_endian ? word : __builtin_bswap32(word);
}

static double
load_double(const Parser *parser, const uint8_t *at)
{
	uint64_t bits = parser->little_endian ? load64(at) : __builtin_bswap64(load64(at));
	double value;

	memcpy(&value, &bits, sizeof value);
	return value;
}

/* Returns the type without its flags. */
static uint32_t
take_header(Parser *parser)
{
	uint8_t order = *take_bytes(parser, 1);

	if (order > 1)
		host_fail(FAILURE_BAD_GEOMETRY, "The geometry has no valid byte order.");
	parser->little_endian = order;

	uint32_t type = take_word(parser);

	parser->dimensions = 2 + !!(type & HAS_Z) + !!(type & HAS_M);
	parser->srid = type & HAS_SRID ? (int32_t) take_word(parser) : 0;
	return type & ~(HAS_Z | HAS_M | HAS_SRID);
}

static void
take_part(Parser *parser, bool is_point)
{
	Geometry *geometry = &parser->geometry;
	GeometryPart part = {parser->spare_coordinates, is_point ? 1 : take_word(parser)};

	for (size_t i = 0; i < part.vertex_count; i++)
	{
		const uint8_t *vertex = take_bytes(parser, parser->dimensions * sizeof(double));

		*parser->spare_coordinates++ = load_double(parser, vertex);
		*parser->spare_coordinates++ = load_double(parser, vertex + sizeof(double));
		poll_sometimes(i);
	}

	/* The format has no empty point; PostGIS writes two NaNs for one. */
	if (part.vertex_count == 0 ||
		(is_point && isnan(part.coordinates[0]) && isnan(part.coordinates[1])))
		return;
	RESERVE(geometry->parts, parser->part_capacity, geometry->part_count + 1);
	geometry->parts[geometry->part_count++] = part;
}

/* The rings of a polygon, or the members of a multi form, which have headers of their own. */
static void
take_parts(Parser *parser, uint32_t member_type)
{
	for (uint32_t left = take_word(parser); left > 0; left--)
	{
		if (parser->geometry.multi && take_header(parser) != member_type)
			host_fail(FAILURE_BAD_GEOMETRY, "A member of the geometry is of the wrong kind.");
		take_part(parser, member_type == WKB_POINT);
		poll_sometimes(left);
	}
}

Geometry
ewkb_parse(const uint8_t *bytes, size_t size)
{
	Parser parser = {.next = bytes, .left = size};
	Geometry *geometry = &parser.geometry;
	uint32_t type = take_header(&parser);
	bool of_points = type == WKB_POINT || type == WKB_MULTIPOINT;

	*geometry = (Geometry){.kind = GEOMETRY_OTHER, .srid = parser.srid};
	if (type < WKB_POINT || type > WKB_MULTILINE)
		return *geometry;

	parser.spare_coordinates = host_alloc(size);
	geometry->multi = type >= WKB_MULTIPOINT;
	if (type == WKB_POLYGON)
		geometry->kind = GEOMETRY_POLYGON;
	else
		geometry->kind = of_points ? GEOMETRY_POINTS : GEOMETRY_LINES;

	if (type <= WKB_LINE)
		take_part(&parser, of_points);
	else
		take_parts(&parser, of_points ? WKB_POINT : WKB_LINE);
	if (parser.left > 0)
		host_fail(FAILURE_BAD_GEOMETRY, "More bytes follow the end of the geometry.");
	return *geometry;
}

/* A NaN passes, so that the caller can refuse it in its own words. */
static bool
same(double a, double b)
{
	return !islessgreater(a, b);
}

/* Whether the four sides follow the axes in turn, the first of them along this one. */
static bool
ring_is_rectangle(const double *ring, size_t axis)
{
	for (size_t side = 0; side < 4; side++)
	{
		size_t fixed = (axis + side + 1) % 2;

		if (!same(ring[2 * side + fixed], ring[2 * (side + 1) + fixed]))
			return false;
	}
	return same(ring[0], ring[8]) && same(ring[1], ring[9]);
}

bool
geometry_as_window(const Geometry *geometry, double window[4])
{
	if (geometry->part_count != 1)
		return false;

	size_t count = geometry->parts[0].vertex_count;
	const double *first = geometry->parts[0].coordinates;
	const double *opposite = first + 2 * (count / 2);

	if (geometry->kind == GEOMETRY_POLYGON)
	{
		if (count != RECTANGLE_VERTICES ||
			!(ring_is_rectangle(first, 0) || ring_is_rectangle(first, 1)))
			return false;
	}
	else if (count > 2 || !(same(first[0], opposite[0]) || same(first[1], opposite[1])))
		return false;

	for (size_t axis = 0; axis < 2; axis++)
	{
		bool falls = first[axis] > opposite[axis];

		window[axis] = falls ? opposite[axis] : first[axis];
		window[2 + axis] = falls ? first[axis] : opposite[axis];
	}
	return true;
}
