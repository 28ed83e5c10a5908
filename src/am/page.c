#include "postgres.h"

#include "access/xloginsert.h"
#include "miscadmin.h"
#include "storage/lmgr.h"

#include "am/page.h"
#include "core/base/host.h"

#define META_LABEL ((PageLabel){.kind = PAGE_META})

void
index_is_damaged(Relation index, BlockNumber block, const char *what)
{
	ereport(ERROR, errcode(ERRCODE_INDEX_CORRUPTED),
			errmsg("index \"%s\" is damaged", RelationGetRelationName(index)),
			block == InvalidBlockNumber ? errdetail("%s.", what)
										: errdetail("%s in block %u.", what, block),
			errhint("Rebuild it with REINDEX."));
}

void
page_init(Page page, PageLabel label)
{
	PageInit(page, BLCKSZ, sizeof(PageTrailer));
	*page_trailer(page) = (PageTrailer){.label = label, .next = InvalidBlockNumber};
}

void
page_append(Page page, const void *bytes, size_t size)
{
	PageHeader header = (PageHeader) page;

	Assert(page_contents_size(page) + size <= CONTENTS_CAPACITY);
	memcpy(page + header->pd_lower, bytes, size);
	header->pd_lower += size;
	page_trailer(page)->checksum = host_crc32c(page_trailer(page)->checksum, bytes, size);
}

bool
page_has_label(Page page, PageLabel label)
{
	const PageLabel *own = &page_trailer(page)->label;

	return own->stamp == label.stamp && own->kind == label.kind &&
		   own->position == label.position && page_contents_size(page) <= CONTENTS_CAPACITY &&
		   ((PageHeader) page)->pd_upper == CONTENTS_START + CONTENTS_CAPACITY;
}

Buffer
page_claim(Relation index, ForkNumber fork, BlockNumber block)
{
	bool needs_lock = block == P_NEW && !RELATION_IS_LOCAL(index);

	if (needs_lock)
		LockRelationForExtension(index, ExclusiveLock);

	Buffer buffer = ReadBufferExtended(index, fork, block, RBM_ZERO_AND_LOCK, NULL);

	if (needs_lock)
		UnlockRelationForExtension(index, ExclusiveLock);
	return buffer;
}

void
page_write(Relation index, ForkNumber fork, Buffer buffer, Page page)
{
	START_CRIT_SECTION();
	memcpy(BufferGetPage(buffer), page, BLCKSZ);
	MarkBufferDirty(buffer);
	if (fork == INIT_FORKNUM || RelationNeedsWAL(index))
		log_newpage_buffer(buffer, true);
	END_CRIT_SECTION();
	UnlockReleaseBuffer(buffer);
}

void
pages_create(Relation index, ForkNumber fork)
{
	Meta meta = {.first_block = META_BLOCK + 1, .last_block = META_BLOCK + 1};
	PGAlignedBlock page;

	if (RelationGetNumberOfBlocksInFork(index, fork) != 0)
		elog(ERROR, "index \"%s\" already contains data", RelationGetRelationName(index));
	page_init(page.data, META_LABEL);
	meta_store(page.data, &meta);
	page_write(index, fork, page_claim(index, fork, P_NEW), page.data);
	page_init(page.data, (PageLabel){.kind = PAGE_PENDING});
	page_write(index, fork, page_claim(index, fork, P_NEW), page.data);
}

static size_t
meta_size(const Meta *meta)
{
	return offsetof(Meta, list_extents) + meta->list.extent_count * sizeof(Extent);
}

Buffer
meta_lock(Relation index, int mode, Meta *meta)
{
	Buffer buffer = ReadBuffer(index, META_BLOCK);
	Page page = BufferGetPage(buffer);

	LockBuffer(buffer, mode);

	uint32 size = page_contents_size(page);

	if (!page_has_label(page, META_LABEL) || size < offsetof(Meta, list_extents) ||
		size > sizeof *meta)
		index_is_damaged(index, META_BLOCK, "There is no metapage of this version");
	memcpy(meta, PageGetContents(page), size);
	if (host_crc32c(0, meta, size) != page_trailer(page)->checksum || size != meta_size(meta) ||
		meta->spare_count > SPARE_PAGES)
		index_is_damaged(index, META_BLOCK, "A checksum is wrong");
	return buffer;
}

void
meta_read(Relation index, Meta *meta)
{
	UnlockReleaseBuffer(meta_lock(index, BUFFER_LOCK_SHARE, meta));
}

bool
has_removed_since(Relation index, uint64 removals)
{
	Meta meta;

	/* The caller may have read the visibility map, which takes no lock. */
	pg_memory_barrier();
	meta_read(index, &meta);
	return meta.removals != removals;
}

void
meta_store(Page page, const Meta *meta)
{
	((PageHeader) page)->pd_lower = CONTENTS_START;
	page_trailer(page)->checksum = 0;
	page_append(page, meta, meta_size(meta));
}

Buffer
view_lock_page(const IndexView *view, BlockNumber block, PageLabel label)
{
	if (block == P_NEW)
		index_is_damaged(view->index, InvalidBlockNumber, "A list of pages ends too early");

	Buffer buffer = ReadBuffer(view->index, block);

	LockBuffer(buffer, BUFFER_LOCK_SHARE);
	if (likely(page_has_label(BufferGetPage(buffer), label)))
		return buffer;
	UnlockReleaseBuffer(buffer);

	/* Pages become free only when a new list of parts replaces the old one. */
	Meta now;

	meta_read(view->index, &now);
	if (view->restart && now.list.stamp != view->meta.list.stamp)
		siglongjmp(*view->restart, 1);
	index_is_damaged(view->index, block, "A page is not the one expected");
}

void
view_read(Relation index, void (*read)(const IndexView *view, void *argument), void *argument)
{
	MemoryContext caller = CurrentMemoryContext;
	sigjmp_buf restart;
	IndexView view;

	if (sigsetjmp(restart, 0) != 0)
	{
		MemoryContextSwitchTo(caller);
		elog(DEBUG1, "a search of index \"%s\" starts again", RelationGetRelationName(index));
		CHECK_FOR_INTERRUPTS();
	}
	view.index = index;
	view.restart = &restart;
	meta_read(index, &view.meta);
	read(&view, argument);
}
