/*
 * A packed entry is one word with its id, its pattern and its number of axes.
 * Each axis has a byte of flags, then the ends that have a key: the head, and if
 * the flags say so the size of the tail and the tail.
 */
#include "postgres.h"

#include "access/generic_xlog.h"
#include "access/xloginsert.h"
#include "miscadmin.h"

#include "am/pending.h"

#define PATTERN_SHIFT 48
#define AXIS_COUNT_SHIFT 62

/* The flags of the lower end; those of the upper one are END_BITS higher. */
#define END_KIND_MASK 3
#define END_HAS_TAIL 4
#define END_BITS 3
#define SPAN_IS_POINT 64

static uint32
pack_end(const SpanEnd *end, uint8 **next)
{
	if (!end_has_key(end->kind))
		return end->kind;
	store64(*next, end->key.head);
	*next += sizeof(uint64);
	if (end->key.tail_size == 0)
		return end->kind;
	Assert(end->key.tail_size <= MAX_TAIL);
	**next = end->key.tail_size;
	memcpy(*next + 1, end->key.tail, end->key.tail_size);
	*next += 1 + end->key.tail_size;
	return end->kind | END_HAS_TAIL;
}

size_t
entry_pack(const IndexEntry *entry, uint8 *bytes)
{
	uint8 *next = bytes + sizeof(uint64);

	store64(bytes, entry->id | (uint64) entry->pattern << PATTERN_SHIFT |
					   (uint64) (entry->axis_count - 1) << AXIS_COUNT_SHIFT);
	for (uint32 axis = 0; axis < entry->axis_count; axis++)
	{
		const Span *span = &entry->piece.spans[axis];
		uint8 *flags = next++;

		*flags = pack_end(&span->lo, &next);
		*flags |= span_is_point(span) ? SPAN_IS_POINT : pack_end(&span->hi, &next) << END_BITS;
	}
	return next - bytes;
}

static inline const uint8 *
unpack_end(const uint8 *next, uint32 flags, SpanEnd *end)
{
	*end = (SpanEnd){{load64(next), NULL, 0}, flags & END_KIND_MASK};
	if (unlikely(!end_has_key(end->kind)))
		return next;
	next += sizeof(uint64);
	if (likely(!(flags & END_HAS_TAIL)))
		return next;
	end->key.tail = next + 1;
	end->key.tail_size = Min(*next, MAX_TAIL);
	return end->key.tail + end->key.tail_size;
}

/* Reads at most MAX_PACKED_ENTRY bytes, whatever they are. */
static inline const uint8 *
entry_unpack(const uint8 *next, IndexEntry *entry)
{
	uint64 word = load64(next);

	next += sizeof word;
	entry->id = word % (UINT64CONST(1) << PATTERN_SHIFT);
	entry->pattern = (word >> PATTERN_SHIFT) % ((uint64) PATTERN_PAIRED * 2);
	entry->axis_count = (word >> AXIS_COUNT_SHIFT) + 1;
	entry->piece.shape = 0;
	for (uint32 axis = 0; axis < entry->axis_count; axis++)
	{
		Span *span = &entry->piece.spans[axis];
		uint32 flags = *next++;
		const uint8 *after_lo = unpack_end(next, flags, &span->lo);

		next = flags & SPAN_IS_POINT ? unpack_end(next, flags, &span->hi)
									 : unpack_end(after_lo, flags >> END_BITS, &span->hi);
	}
	return next;
}

static inline PageLabel
pending_label(uint64 number)
{
	return (PageLabel){.stamp = number, .kind = PAGE_PENDING};
}

static Buffer
lock_last_page(Relation index, const Meta *meta)
{
	Buffer buffer = ReadBuffer(index, meta->last_block);

	LockBuffer(buffer, BUFFER_LOCK_EXCLUSIVE);
	return buffer;
}

static bool
is_last_page(Page page, const Meta *meta)
{
	return page_has_label(page, pending_label(meta->last_number)) &&
		   page_trailer(page)->next == InvalidBlockNumber;
}

static uint32
checksum_with_link(uint32 of_contents, BlockNumber next)
{
	return next == InvalidBlockNumber ? of_contents : host_crc32c(of_contents, &next, sizeof next);
}

static void
link_page(PageTrailer *trailer, BlockNumber next)
{
	trailer->next = next;
	trailer->checksum = checksum_with_link(trailer->checksum, next);
}

/* Starts a new last page, unless the present one has this much room.  True if it did. */
static bool
make_room(Relation index, size_t size)
{
	Meta meta;
	Buffer meta_buffer = meta_lock(index, BUFFER_LOCK_EXCLUSIVE, &meta);
	Buffer last = lock_last_page(index, &meta);

	if (!is_last_page(BufferGetPage(last), &meta))
		index_is_damaged(index, meta.last_block, "A page is not the one expected");

	bool is_full = page_contents_size(BufferGetPage(last)) + size > CONTENTS_CAPACITY;

	if (is_full)
	{
		BlockNumber spare = meta.spare_count > 0 ? meta.spares[--meta.spare_count] : P_NEW;
		Buffer fresh = page_claim(index, MAIN_FORKNUM, spare);
		GenericXLogState *change = GenericXLogStart(index);

		meta.last_block = BufferGetBlockNumber(fresh);
		meta.last_number++;
		meta_store(GenericXLogRegisterBuffer(change, meta_buffer, 0), &meta);
		link_page(page_trailer(GenericXLogRegisterBuffer(change, last, 0)), meta.last_block);
		page_init(GenericXLogRegisterBuffer(change, fresh, GENERIC_XLOG_FULL_IMAGE),
				  pending_label(meta.last_number));
		GenericXLogFinish(change);
		UnlockReleaseBuffer(fresh);
	}
	UnlockReleaseBuffer(last);
	UnlockReleaseBuffer(meta_buffer);
	return is_full;
}

static char *
add_fragment(char *next, Page page, const void *start, size_t size)
{
	OffsetNumber header[] = {(const char *) start - page, size};

	memcpy(next, header, sizeof header);
	memcpy(next + sizeof header, start, size);
	return next + sizeof header + size;
}

/*
 * Logs the record that GenericXLogFinish would: for each change an offset, a size and the
 * bytes.  That compares whole pages to find them, while all other writers wait.
 */
static void
append_and_log(Relation index, Buffer buffer, const uint8 *bytes, size_t size)
{
	Page page = BufferGetPage(buffer);
	LocationIndex *end = &((PageHeader) page)->pd_lower;
	uint32 *checksum = &page_trailer(page)->checksum;
	char fragments[6 * sizeof(OffsetNumber) + sizeof *end + MAX_PACKED_ENTRY + sizeof *checksum];

	START_CRIT_SECTION();
	page_append(page, bytes, size);
	MarkBufferDirty(buffer);
	if (RelationNeedsWAL(index))
	{
		char *next = add_fragment(fragments, page, end, sizeof *end);

		next = add_fragment(next, page, page + *end - size, size);
		next = add_fragment(next, page, checksum, sizeof *checksum);
		XLogBeginInsert();
		XLogRegisterBuffer(0, buffer, REGBUF_STANDARD);
		XLogRegisterBufData(0, fragments, (int) (next - fragments));

		XLogRecPtr position = XLogInsert(RM_GENERIC_ID, 0);

		PageSetLSN(page, position);
	}
	END_CRIT_SECTION();
}

/* False if the last page is full, or has stopped being the last. */
static bool
try_append(Relation index, const uint8 *bytes, size_t size)
{
	Meta meta;

	meta_read(index, &meta);

	Buffer buffer = lock_last_page(index, &meta);
	Page page = BufferGetPage(buffer);
	bool fits = is_last_page(page, &meta) && page_contents_size(page) + size <= CONTENTS_CAPACITY;

	if (fits)
		append_and_log(index, buffer, bytes, size);
	UnlockReleaseBuffer(buffer);
	return fits;
}

bool
pending_append(Relation index, const IndexEntry *entry)
{
	uint8 bytes[MAX_PACKED_ENTRY];
	size_t size = entry_pack(entry, bytes);
	bool has_sealed = false;

	while (!try_append(index, bytes, size))
	{
		CHECK_FOR_INTERRUPTS();
		has_sealed |= make_room(index, size);
	}
	return has_sealed;
}

void
pending_seal(Relation index)
{
	make_room(index, CONTENTS_CAPACITY);
}

void
pending_begin(PendingCursor *cursor, const IndexView *view, bool sealed_only)
{
	cursor->view = view;
	cursor->number = view->meta.first_number;
	cursor->end_number = view->meta.last_number + !sealed_only;
	cursor->block = view->meta.first_block;
	cursor->next = cursor->end = cursor->contents;
}

bool
pending_next_page(PendingCursor *cursor)
{
	if (cursor->number >= cursor->end_number)
		return false;
	CHECK_FOR_INTERRUPTS();

	Buffer buffer = view_lock_page(cursor->view, cursor->block, pending_label(cursor->number));
	Page page = BufferGetPage(buffer);
	PageTrailer trailer = *page_trailer(page);
	uint32 size = page_contents_size(page);

	memcpy(cursor->contents, PageGetContents(page), size);
	UnlockReleaseBuffer(buffer);
	if (checksum_with_link(host_crc32c(0, cursor->contents, size), trailer.next) !=
		trailer.checksum)
		index_is_damaged(cursor->view->index, cursor->block, "A checksum is wrong");
	cursor->current_block = cursor->block;
	cursor->block = trailer.next;
	cursor->number++;
	cursor->next = cursor->contents;
	cursor->end = cursor->contents + size;
	return true;
}

bool
pending_next(PendingCursor *cursor, IndexEntry *entry)
{
	while (unlikely(cursor->next == cursor->end))
		if (!pending_next_page(cursor))
			return false;
	cursor->next = entry_unpack(cursor->next, entry);
	if (unlikely(cursor->next > cursor->end))
		index_is_damaged(cursor->view->index, cursor->current_block, "An entry is cut short");
	return true;
}
