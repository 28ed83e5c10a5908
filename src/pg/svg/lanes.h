/*
 * The picture of items on one axis.
 */
#ifndef GEOMQ_SVG_LANES_H
#define GEOMQ_SVG_LANES_H

#include "pg/svg/canvas.h"

/* Returns the bottom of the plot. */
extern double draw_lanes(StringInfo out, const Scene *scene);

#endif
