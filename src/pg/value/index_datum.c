/*
 * A value that is stored out of line goes through the cache.  One in memory is
 * read in place, at any alignment.  Its address says nothing of its contents,
 * so an index opened earlier serves it only if the bytes that opening looks at
 * are the same.
 */
#include "postgres.h"

#include "fmgr.h"
#include "utils/memutils.h"

#include "pg/value/cache.h"
#include "pg/value/index_datum.h"

struct ValueHandle
{
	MemoryContext owner;
	MemoryContextCallback on_end;
	CacheEntry *pin;

	/* The last value in memory.  The context is made when the first one comes. */
	MemoryContext context;
	Reader reader;
	const GeoIndex *index;

	/* If that value was compressed, a copy of it and the bytes it stands for. */
	const struct varlena *compressed;
	const struct varlena *decompressed;
};

static void
end_handle(void *argument)
{
	cache_release(&((ValueHandle *) argument)->pin);
}

ValueHandle *
value_handle_create(MemoryContext context)
{
	ValueHandle *handle = MemoryContextAllocZero(context, sizeof *handle);

	handle->owner = context;
	handle->on_end = (MemoryContextCallback){.func = end_handle, .arg = handle};
	MemoryContextRegisterResetCallback(context, &handle->on_end);
	return handle;
}

const GeoIndex *
open_flat_value(Reader *reader, const struct varlena *value)
{
	Assert(!VARATT_IS_EXTERNAL(value) && !VARATT_IS_COMPRESSED(value));
	*reader = (Reader){.flat = (const uint8 *) VARDATA_ANY(value),
					   .size = (uint32) VARSIZE_ANY_EXHDR(value)};
	return index_from_reader(reader);
}

/* Spares decompressing a value that is too long to be an index; its start picks the error. */
static pg_noinline void
refuse_oversized(struct varlena *value)
{
	Reader start;

	open_flat_value(&start, detoast_attr_slice(value, 0, FRAME_PREFIX_SIZE));
	fail_damaged("The value has an impossible length");
}

static pg_noinline const GeoIndex *
open_anew(ValueHandle *handle, struct varlena *value)
{
	if ((uint32) toast_raw_datum_size(PointerGetDatum(value)) - VARHDRSZ > MAX_VALUE_SIZE)
		refuse_oversized(value);

	handle->index = NULL;
	handle->compressed = NULL;
	if (handle->context)
		MemoryContextReset(handle->context);
	else
		handle->context = AllocSetContextCreate(handle->owner, "geomq value", 0, 8192, 8192);

	MemoryContext caller = MemoryContextSwitchTo(handle->context);
	bool is_compressed = VARATT_IS_COMPRESSED(value);
	struct varlena *plain = pg_detoast_datum_packed(value);

	handle->index = open_flat_value(&handle->reader, plain);
	if (is_compressed)
	{
		handle->decompressed = plain;
		handle->compressed = memcpy(palloc(VARSIZE(value)), value, VARSIZE(value));
	}
	MemoryContextSwitchTo(caller);
	return handle->index;
}

static const GeoIndex *
open_in_memory(ValueHandle *handle, struct varlena *value)
{
	const struct varlena *plain = value;

	if (unlikely(handle->pin))
		cache_release(&handle->pin);
	if (handle->index == NULL || VARATT_IS_EXTERNAL(value))
		return open_anew(handle, value);

	if (VARATT_IS_COMPRESSED(value))
	{
		if (handle->compressed == NULL || VARSIZE(handle->compressed) != VARSIZE(value) ||
			memcmp(handle->compressed, value, VARSIZE(value)) != 0)
			return open_anew(handle, value);
		plain = handle->decompressed;
	}
	else if (!frame_matches(&handle->index->frame, (const uint8 *) VARDATA_ANY(value),
							VARSIZE_ANY_EXHDR(value)))
		return open_anew(handle, value);

	handle->reader.flat = (const uint8 *) VARDATA_ANY(plain);
	return handle->index;
}

const GeoIndex *
value_open(ValueHandle *handle, Datum datum)
{
	struct varlena *value = (struct varlena *) DatumGetPointer(datum);

	if (VARATT_IS_EXTERNAL_ONDISK(value))
	{
		ToastPointer pointer;

		VARATT_EXTERNAL_GET_POINTER(pointer, value);
		if (unlikely(toast_size(&pointer) > MAX_VALUE_SIZE))
			refuse_oversized(value);
		return cache_open(&handle->pin, &pointer, NULL);
	}
	if (unlikely(VARATT_IS_EXTERNAL_INDIRECT(value)))
	{
		struct varatt_indirect indirect;

		VARATT_EXTERNAL_GET_POINTER(indirect, value);
		return value_open(handle, PointerGetDatum(indirect.pointer));
	}
	return open_in_memory(handle, value);
}
