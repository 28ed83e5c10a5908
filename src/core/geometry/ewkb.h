/*
 * Reads a geometry from extended well-known binary, the form in which PostGIS
 * sends one.  Z and M are dropped, and so are empty parts.
 */
#ifndef GEOMQ_EWKB_H
#define GEOMQ_EWKB_H

#include "core/base/host.h"

typedef enum GeometryKind
{
	GEOMETRY_POINTS,
	GEOMETRY_LINES,
	GEOMETRY_POLYGON,
	GEOMETRY_OTHER /* its parts are not read */
} GeometryKind;

/* A point, a line or a ring: x and y for each of at least one vertex. */
typedef struct GeometryPart
{
	const double *coordinates;
	size_t vertex_count;
} GeometryPart;

typedef struct Geometry
{
	GeometryKind kind;
	bool multi;
	int32_t srid; /* 0 if it has none */
	size_t part_count;
	GeometryPart *parts;
} Geometry;

/* Allocates in proportion to the size.  Malformed bytes fail with FAILURE_BAD_GEOMETRY. */
extern Geometry ewkb_parse(const uint8_t *bytes, size_t size);

/* If it is a point, or a rectangle or segment along the axes: low x and y, then high x and y. */
extern bool geometry_as_window(const Geometry *geometry, double window[4]);

#endif
