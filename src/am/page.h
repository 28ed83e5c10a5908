/*
 * What all pages share, the metapage, and a reader's view of the index.
 */
#ifndef GEOMQ_AM_PAGE_H
#define GEOMQ_AM_PAGE_H

#include <setjmp.h>

#include "storage/bufmgr.h"
#include "utils/rel.h"

#define META_BLOCK 0
#define SPARE_PAGES 8
#define MAX_LIST_EXTENTS (BLCKSZ / 16)

typedef enum PageKind
{
	PAGE_META = 0x47514D31, /* the last byte is the version of the whole layout */
	PAGE_PENDING = 0x47515031,
	PAGE_BLOB = 0x47514231
} PageKind;

/* What a page is.  No page is ever written anew under a label that a reader could expect. */
typedef struct PageLabel
{
	uint64 stamp; /* of its blob; or its number among all pending pages there have been */
	uint32 kind;
	uint32 position; /* in its blob */
} PageLabel;

/* The special space.  The contents end at pd_lower. */
typedef struct PageTrailer
{
	PageLabel label;
	BlockNumber next; /* of a pending page that is sealed */
	uint32 checksum;  /* of the contents and then "next"; a blob has one for each chunk instead */
} PageTrailer;

#define CONTENTS_START MAXALIGN(SizeOfPageHeaderData)
#define CONTENTS_CAPACITY (BLCKSZ - CONTENTS_START - sizeof(PageTrailer))

/* Consecutive blocks that hold a blob's pages, from one position up to the next extent's. */
typedef struct Extent
{
	uint32 position;
	BlockNumber block;
} Extent;

/* Bytes that are written once, to pages of their own.  Their extents are kept beside this. */
typedef struct Blob
{
	uint64 stamp;
	uint32 size;
	uint32 extent_count;
} Blob;

typedef struct Meta
{
	uint64 removals; /* how many merges have dropped dead entries */

	/* The pending list.  All its pages but the last are sealed. */
	uint64 first_number;
	uint64 last_number;
	BlockNumber first_block;
	BlockNumber last_block;
	uint32 spare_count;
	BlockNumber spares[SPARE_PAGES];

	/* The list of parts, whose stamp is the greatest in use.  Unused extents are not stored. */
	Blob list;
	Extent list_extents[MAX_LIST_EXTENTS];
} Meta;

/* The index as of one reading of the metapage. */
typedef struct IndexView
{
	Relation index;
	Meta meta;
	sigjmp_buf *restart; /* NULL under the merge lock, where no page can be reused */
} IndexView;

static inline PageTrailer *
page_trailer(Page page)
{
	return (PageTrailer *) (page + BLCKSZ - sizeof(PageTrailer));
}

static inline uint32
page_contents_size(Page page)
{
	return ((PageHeader) page)->pd_lower - CONTENTS_START;
}

extern void index_is_damaged(Relation index, BlockNumber block, const char *what)
	__attribute__((noreturn, cold));

extern void page_init(Page page, PageLabel label);

/* Adds to the contents and to their checksum. */
extern void page_append(Page page, const void *bytes, size_t size);

/* Also checks that the contents lie within the page. */
extern bool page_has_label(Page page, PageLabel label);

/* Locks a page for writing over it: a free one, or for P_NEW a new one. */
extern Buffer page_claim(Relation index, ForkNumber fork, BlockNumber block);

/* Puts a whole page into a buffer from page_claim, logs it, and releases the buffer. */
extern void page_write(Relation index, ForkNumber fork, Buffer buffer, Page page);

/* Writes an empty index into an empty fork. */
extern void pages_create(Relation index, ForkNumber fork);

/* Returns the metapage, locked in that mode. */
extern Buffer meta_lock(Relation index, int mode, Meta *meta);
extern void meta_read(Relation index, Meta *meta);
extern void meta_store(Page page, const Meta *meta);

/*
 * Returns a page of the view, locked for sharing.  If it has been reused since,
 * this jumps to view->restart instead.  The caller must hold no other page.
 */
extern Buffer view_lock_page(const IndexView *view, BlockNumber block, PageLabel label);

/* Whether a merge has dropped dead entries since the metapage had this count of removals. */
extern bool has_removed_since(Relation index, uint64 removals);

/* Runs "read" on a new view until it has returned once.  It must not use PG_TRY. */
extern void view_read(Relation index, void (*read)(const IndexView *view, void *argument),
					  void *argument);

#endif
