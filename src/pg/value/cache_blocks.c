#include "postgres.h"

#include "pg/runtime/huge_pages.h"
#include "pg/value/cache_blocks.h"

#define CACHE_LINE_SIZE 64

void
copy_init(ValueCopy *copy, const ToastPointer *pointer, MemoryContext context)
{
	*copy = (ValueCopy){.reader.size = toast_size(pointer),
						.pointer = *pointer,
						.context = context,
						.slot_count = divide_up(toast_size(pointer), READER_BLOCK_SIZE)};
}

/* Reads into a part of an allocation, which is freed if the read fails. */
static void
fill(const ValueCopy *copy, uint32 offset, uint32 size, uint8 *target, void *allocation)
{
	PG_TRY();
	{
		if (toast_is_compressed(&copy->pointer))
		{
			struct varlena *plain = toast_decompress(&copy->pointer);

			memcpy(target, VARDATA(plain), size);
			pfree(plain);
		}
		else
			toast_read(&copy->pointer, offset, size, target);
	}
	PG_CATCH();
	{
		pfree(allocation);
		PG_RE_THROW();
	}
	PG_END_TRY();
}

void
copy_load_block(ValueCopy *copy, uint32 offset)
{
	uint32 number = offset / READER_BLOCK_SIZE;
	uint32 start = number * READER_BLOCK_SIZE;

	if (copy->slots == NULL)
		copy->slots = MemoryContextAllocZero(copy->context, copy->slot_count * sizeof(BlockSlot));

	uint8 *bytes = MemoryContextAlloc(copy->context, BLOCK_CAPACITY);

	fill(copy, start, Min(copy->reader.size - start, BLOCK_CAPACITY), bytes, bytes);
	copy->slots[number].bytes = bytes;
	copy->loaded_count++;
}

bool
copy_load_flat(ValueCopy *copy)
{
	uint32 size = copy->reader.size;
	int flags = MCXT_ALLOC_HUGE | (toast_is_compressed(&copy->pointer) ? 0 : MCXT_ALLOC_NO_OOM);
	void *allocation = MemoryContextAllocExtended(copy->context, size + CACHE_LINE_SIZE, flags);

	if (allocation == NULL)
		return false;

	uint8 *flat = (uint8 *) TYPEALIGN(CACHE_LINE_SIZE, allocation);

	prefer_huge_pages(flat, size);
	fill(copy, 0, size, flat, allocation);
	copy->flat_allocation = allocation;
	copy->reader.flat = flat;
	return true;
}

void
copy_drop_block(ValueCopy *copy)
{
	Assert(copy->loaded_count > 0);
	for (;;)
	{
		BlockSlot *slot = &copy->slots[copy->clock_hand];

		if (++copy->clock_hand == copy->slot_count)
			copy->clock_hand = 0;
		if (slot->bytes && !slot->recently_used)
		{
			pfree(slot->bytes);
			slot->bytes = NULL;
			copy->loaded_count--;
			return;
		}
		slot->recently_used = false;
	}
}

void
copy_drop_all(ValueCopy *copy)
{
	while (copy->loaded_count > 0)
		copy_drop_block(copy);
	if (copy->slots)
		pfree(copy->slots);
	copy->slots = NULL;
	if (copy->flat_allocation)
		pfree(copy->flat_allocation);
	copy->flat_allocation = NULL;
	copy->reader.flat = NULL;
}
