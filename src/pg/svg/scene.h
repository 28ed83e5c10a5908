/*
 * What a picture shows: a query, and as many of the rows as stay legible.
 */
#ifndef GEOMQ_SVG_SCENE_H
#define GEOMQ_SVG_SCENE_H

#include "index/model/row_decode.h"
#include "index/query/part_set.h"

/* Rows that are drawn alike. */
typedef struct Layer
{
	uint64 total;
	StoredRow *rows; /* an even sample, if there are too many */
	size_t count;
} Layer;

typedef enum LayerKind
{
	LAYER_OTHERS,
	LAYER_MATCHES, /* drawn on top */
	LAYER_COUNT
} LayerKind;

typedef struct Scene
{
	const ItemType *type;
	const Probe *query; /* may be NULL */
	Layer layers[LAYER_COUNT];
} Scene;

/* Keeps about "limit" pieces. */
extern Scene scene_collect(const PartSet *set, const Probe *query, uint32 limit);

static inline size_t
scene_row_count(const Scene *scene)
{
	return scene->layers[LAYER_OTHERS].count + scene->layers[LAYER_MATCHES].count;
}

#endif
