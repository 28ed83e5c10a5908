/*
 * Places on a Hilbert curve.  Pieces in this order make tight R-tree nodes.
 */
#ifndef GEOMQ_HILBERT_H
#define GEOMQ_HILBERT_H

#include "core/search/pieces.h"

/* The place of each piece's centre; a new array.  There are at least two axes. */
extern uint32_t *hilbert_places(const BuildInput *input);

#endif
