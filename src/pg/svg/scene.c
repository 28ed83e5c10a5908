#include "postgres.h"

#include "common/hashfn.h"
#include "miscadmin.h"

#include "pg/svg/scene.h"
#include "pg/value/build_value.h"

/* A layer may always have this fraction of the limit. */
#define LEAST_SHARE 20

/* Only a merge tells which rows of several parts are left. */
static const GeoIndex *
as_one_index(const PartSet *set)
{
	return set->count == 1 ? set->parts[0].index : build_and_open(parts_gather(set));
}

/*
 * Cuts the numbers below the total into equal shares, and picks one from the
 * given share by hash.  Picking at a fixed step would draw stripes on a grid.
 */
static uint64
pick_from_share(uint64 total, uint64 share, uint64 share_count)
{
	uint64 first = share * total / share_count;
	uint64 size = (share + 1) * total / share_count - first;

	return first + murmurhash32((uint32) share) % size;
}

static Layer
collect_layer(const GeoIndex *index, const bool *matches, LayerKind kind, uint32 row_limit)
{
	Layer layer = {0};
	bool wanted = kind == LAYER_MATCHES;

	for (uint32 row = 0; row < index->row_count; row++)
		layer.total += matches[row] == wanted;

	/* Both layers are thinned alike to keep the density true, but a small one must not vanish. */
	uint64 share = layer.total * row_limit / Max(index->row_count, 1);
	uint64 sample_size = Min(layer.total, Max(share, divide_up(row_limit, LEAST_SHARE)));
	uint64 seen = 0;

	layer.rows = NEW_ARRAY(StoredRow, sample_size);
	for (uint32 row = 0; layer.count < sample_size; row++)
	{
		CHECK_FOR_INTERRUPTS();
		if (matches[row] == wanted &&
			seen++ == pick_from_share(layer.total, layer.count, sample_size))
			layer.rows[layer.count++] = index_read_row(index, row);
	}
	return layer;
}

Scene
scene_collect(const PartSet *set, const Probe *query, uint32 limit)
{
	const GeoIndex *index = as_one_index(set);
	Scene scene = {.type = &index->type, .query = query};
	bool *matches = NEW_ZEROED(bool, index->row_count);
	uint64 row_limit = (uint64) limit * index->row_count / Max(index->pieces.count, 1);

	if (query)
		answer_mark_rows(index, query, matches);
	for (LayerKind kind = 0; kind < LAYER_COUNT; kind++)
		scene.layers[kind] = collect_layer(index, matches, kind, Max(Min(row_limit, limit), 1));
	return scene;
}
