/*
 * A page of a blob holds a checksum for each of its chunks, the chunks, and the
 * first READER_WINDOW bytes of the next page, so that no read spans two pages.
 *
 * The core reads copies of chunks, not buffers: on a standby only a page's lock
 * keeps it from changing, and a search cannot hold several of those.
 */
#include "postgres.h"

#include "commands/vacuum.h"
#include "miscadmin.h"
#include "utils/memutils.h"

#include "am/blob.h"

#define CHUNK_SIZE 496
#define CHUNKS_PER_PAGE                                                                            \
	((uint32) ((CONTENTS_CAPACITY - READER_WINDOW) / (CHUNK_SIZE + sizeof(uint32))))
#define CHECKSUMS_SIZE (CHUNKS_PER_PAGE * sizeof(uint32))
#define BYTES_PER_PAGE (CHUNKS_PER_PAGE * CHUNK_SIZE)

#define CHECKSUM_LANES 6
#define CHECKSUM_FACTOR UINT64CONST(0x9E3779B97F4A7C15)

/* 320 kB for a process, whatever it reads. */
#define RECENT_CHUNKS 512

#define RECENT_PAGES 32
#define MISSES_TO_LOAD_PAGE 3

typedef struct PageMisses
{
	uint64 tag; /* of its first chunk */
	uint32 count;
} PageMisses;

static PageMisses recent_misses[RECENT_PAGES];
static uint64 recent_tags[RECENT_CHUNKS];
static uint8 recent_chunks[RECENT_CHUNKS][CHUNK_SIZE + READER_WINDOW];

FreeSpace
free_space_create(BlockNumber block_count)
{
	return (FreeSpace){block_count, META_BLOCK + 1, NEW_ZEROED(uint64, block_count / 64 + 1)};
}

void
free_space_mark(FreeSpace *space, BlockNumber first, uint32 count)
{
	uint64 end = Min((uint64) first + count, space->block_count);

	for (uint64 block = first; block < end; block++)
		if (block % 64 == 0 && block + 64 <= end)
		{
			space->used[block / 64] = PG_UINT64_MAX;
			block += 63;
		}
		else
			space->used[block / 64] |= UINT64CONST(1) << block % 64;
}

void
free_space_mark_blob(FreeSpace *space, const Blob *blob, const Extent *extents)
{
	for (uint32 i = 0; i < blob->extent_count; i++)
	{
		uint32 end = i + 1 < blob->extent_count ? extents[i + 1].position : blob_page_count(blob);

		free_space_mark(space, extents[i].block, end - extents[i].position);
	}
}

BlockNumber
free_space_take(FreeSpace *space)
{
	while (space->next < space->block_count)
	{
		BlockNumber block = space->next++;
		uint64 word = space->used[block / 64];

		if (word == PG_UINT64_MAX)
			space->next = block / 64 * 64 + 64;
		else if (!(word >> block % 64 & 1))
			return block;
	}
	return P_NEW;
}

uint32
blob_page_count(const Blob *blob)
{
	return blob->size / BYTES_PER_PAGE + (blob->size % BYTES_PER_PAGE != 0);
}

/* With the window that follows it. */
static inline uint32
chunk_size(const Blob *blob, uint32 chunk)
{
	return Min(blob->size - chunk * CHUNK_SIZE, CHUNK_SIZE + READER_WINDOW);
}

/*
 * Returns the checksum of what it copies.  With CRC-32C, that took a fifth of a long
 * search.  These lanes do not wait for each other, and no step loses a difference.
 */
static uint32
copy_chunk(uint8 *target, const uint8 *source, uint32 size)
{
	uint64 lanes[CHECKSUM_LANES] = {0};
	size_t done = 0;

	for (; done + sizeof lanes <= size; done += sizeof lanes)
	{
		memcpy(target + done, source + done, sizeof lanes);
#pragma GCC unroll 6
		for (size_t i = 0; i < CHECKSUM_LANES; i++)
		{
			uint64 mixed = (lanes[i] ^ load64(source + done + i * sizeof *lanes)) * CHECKSUM_FACTOR;

			lanes[i] = mixed << 29 | mixed >> 35;
		}
	}

	uint32 checksum = host_crc32c(0, lanes, sizeof lanes);

	if (likely(done == size))
		return checksum;
	return host_crc32c(checksum, memcpy(target + done, source + done, size - done), size - done);
}

static inline uint32
chunks_in_page(const Blob *blob, uint32 first)
{
	return Min((blob->size - 1) / CHUNK_SIZE + 1 - first, CHUNKS_PER_PAGE);
}

static void
fill_page(Page page, const Blob *blob, uint32 position, const uint8 *bytes)
{
	uint32 start = position * BYTES_PER_PAGE;
	uint32 first = position * CHUNKS_PER_PAGE;
	uint32 *checksums = (uint32 *) (page + CONTENTS_START);
	uint8 *chunks = (uint8 *) (checksums + CHUNKS_PER_PAGE);

	page_init(page, (PageLabel){blob->stamp, PAGE_BLOB, position});
	((PageHeader) page)->pd_lower +=
		CHECKSUMS_SIZE + Min(blob->size - start, BYTES_PER_PAGE + READER_WINDOW);
	for (size_t i = 0; i < chunks_in_page(blob, first); i++)
		checksums[i] = copy_chunk(chunks + i * CHUNK_SIZE, bytes + start + i * CHUNK_SIZE,
								  chunk_size(blob, first + i));
}

Extent *
blob_write(Relation index, FreeSpace *space, Blob *blob, const void *bytes)
{
	Extent *extents = palloc(blob_page_count(blob) * sizeof *extents);
	BlockNumber previous = META_BLOCK;
	PGAlignedBlock page;

	blob->extent_count = 0;
	for (uint32 position = 0; position < blob_page_count(blob); position++)
	{
#if PG_VERSION_NUM >= 180000
		vacuum_delay_point(false);
#else
		vacuum_delay_point();
#endif
		fill_page(page.data, blob, position, bytes);

		Buffer buffer = page_claim(index, MAIN_FORKNUM, free_space_take(space));
		BlockNumber block = BufferGetBlockNumber(buffer);

		page_write(index, MAIN_FORKNUM, buffer, page.data);
		if (position == 0 || block != previous + 1)
			extents[blob->extent_count++] = (Extent){position, block};
		previous = block;
	}
	return extents;
}

static BlockNumber
block_at(const Blob *blob, const Extent *extents, uint32 position)
{
	if (blob->extent_count == 0)
		return InvalidBlockNumber;
	for (uint32 count = blob->extent_count; count > 1; count -= count / 2)
		if (extents[count / 2].position <= position)
			extents += count / 2;
	return extents->block + (position - extents->position);
}

/* Copies and checks chunks of one page, each with its window.  The targets may overlap. */
static void
copy_chunks(const IndexView *view, const Blob *blob, const Extent *extents, uint32 first,
			uint32 count, uint8 *const *targets)
{
	uint32 position = first / CHUNKS_PER_PAGE;
	BlockNumber block = block_at(blob, extents, position);
	Buffer buffer = view_lock_page(view, block, (PageLabel){blob->stamp, PAGE_BLOB, position});
	const uint32 *checksums = (const uint32 *) PageGetContents(BufferGetPage(buffer));
	const uint8 *chunks = (const uint8 *) (checksums + CHUNKS_PER_PAGE);

	for (uint32 i = 0; i < count; i++)
	{
		size_t place = (first + i) % CHUNKS_PER_PAGE;
		uint32 size = chunk_size(blob, first + i);

		if (copy_chunk(targets[i], chunks + place * CHUNK_SIZE, size) != checksums[place])
			index_is_damaged(view->index, block, "A checksum is wrong");
	}
	UnlockReleaseBuffer(buffer);
}

uint8 *
blob_read(const IndexView *view, const Blob *blob, const Extent *extents)
{
	uint8 *bytes = palloc(blob->size);
	uint8 *targets[CHUNKS_PER_PAGE];

	for (uint32 position = 0; position < blob_page_count(blob); position++)
	{
		uint32 first = position * CHUNKS_PER_PAGE;
		uint32 count = chunks_in_page(blob, first);

		CHECK_FOR_INTERRUPTS();
		for (uint32 i = 0; i < count; i++)
			targets[i] = bytes + (size_t) (first + i) * CHUNK_SIZE;
		copy_chunks(view, blob, extents, first, count, targets);
	}
	return bytes;
}

/* Fibonacci hashing: the slots of up to 200 consecutive tags all differ. */
StaticAssertDecl(CHUNKS_PER_PAGE <= 200 && RECENT_CHUNKS >= 512, "a page's chunks share a slot");

static inline uint32
slot_of(uint64 tag)
{
	return ((uint32) tag * 0x9E3779B1U) / (PG_UINT32_MAX / RECENT_CHUNKS + 1);
}

/* A search that keeps coming back to a page is likely to want all of it. */
static pg_noinline void
load_chunk(const BlobReader *source, uint32 chunk)
{
	uint32 first = chunk - chunk % CHUNKS_PER_PAGE;
	PageMisses *page = &recent_misses[slot_of(source->serial + first) % RECENT_PAGES];
	uint32 count = 1;
	uint8 *targets[CHUNKS_PER_PAGE] = {0};

	if (page->tag != source->serial + first)
		*page = (PageMisses){source->serial + first, 0};
	if (++page->count % MISSES_TO_LOAD_PAGE == 0)
		count = chunks_in_page(&source->blob, chunk = first);
	for (uint32 i = 0; i < count; i++)
	{
		recent_tags[slot_of(source->serial + chunk + i)] = 0;
		targets[i] = recent_chunks[slot_of(source->serial + chunk + i)];
	}
	copy_chunks(source->view, &source->blob, source->extents, chunk, count, targets);
	for (uint64 tag = source->serial + chunk; tag < source->serial + chunk + count; tag++)
		recent_tags[slot_of(tag)] = tag;
}

static const uint8 *
fetch_from_pages(Reader *reader, uint32 offset)
{
	const BlobReader *source = (BlobReader *) reader;
	uint32 chunk = offset / CHUNK_SIZE;
	uint32 slot = slot_of(source->serial + chunk);

	if (unlikely(recent_tags[slot] != source->serial + chunk))
		load_chunk(source, chunk);
	return recent_chunks[slot] + (offset - chunk * CHUNK_SIZE);
}

BlobReader *
blob_reader_create(const Blob *blob, const Extent *extents)
{
	static uint64 next_serial = 1;
	BlobReader *source = palloc(sizeof *source);
	size_t size = blob->extent_count * sizeof *extents;

	*source = (BlobReader){.reader = {.fetch = fetch_from_pages, .size = blob->size},
						   .blob = *blob,
						   .extents = memcpy(palloc(size), extents, size),
						   .serial = next_serial};
	next_serial += blob->size / CHUNK_SIZE + 1;
	return source;
}
