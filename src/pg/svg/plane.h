/*
 * The picture of items on two or more axes.
 */
#ifndef GEOMQ_SVG_PLANE_H
#define GEOMQ_SVG_PLANE_H

#include "pg/svg/canvas.h"

/* Returns the bottom of the plot. */
extern double draw_plane(StringInfo out, const Scene *scene);

#endif
