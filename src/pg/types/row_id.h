/*
 * A uuid as a row id, which sorts as the uuid does, and back.
 */
#ifndef GEOMQ_ROW_ID_H
#define GEOMQ_ROW_ID_H

#include "port/pg_bswap.h"
#include "utils/uuid.h"

#include "index/model/item.h"

static inline RowId
row_id_from_uuid(Datum value)
{
	uint64 halves[2];

	memcpy(halves, DatumGetUUIDP(value)->data, UUID_LEN);
	return (RowId){pg_ntoh64(halves[0]), pg_ntoh64(halves[1])};
}

static inline Datum
row_id_store_uuid(RowId id, pg_uuid_t *target)
{
	uint64 halves[2] = {pg_hton64(id.high), pg_hton64(id.low)};

	return PointerGetDatum(memcpy(target, halves, UUID_LEN));
}

static inline Datum
row_id_to_uuid(RowId id)
{
	return row_id_store_uuid(id, palloc(UUID_LEN));
}

/* A uuid or a bigint. */
static inline Datum
row_id_to_datum(RowId id, bool is_uuid)
{
	return is_uuid ? row_id_to_uuid(id) : Int64GetDatum(key_to_int((Key){.head = id.low}));
}

#endif
