/*
 * The file begins as a pinned dynamic shared memory segment, so that the
 * postmaster removes it when the server stops or recovers from a crash.  It is
 * then opened by name, because a segment can neither grow nor shrink.
 */
#include "postgres.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <sys/statvfs.h>

#include "miscadmin.h"
#include "storage/dsm.h"
#include "storage/fd.h"
#include "storage/lwlock.h"
#include "storage/shmem.h"
#include "utils/resowner.h"

#include "pg/runtime/huge_pages.h"
#include "pg/value/shared_file.h"

/* Two releases of the library can run side by side, so a new header needs a new number. */
#define ANCHOR_NAME "geomq shared cache 1"

/* All that a container has by default. */
#define RESERVED_SPACE ((uint64) 64 * 1024 * 1024)

/* Linux has this from 6.1 on, and refuses it before. */
#ifndef MADV_COLLAPSE
#define MADV_COLLAPSE 25
#endif

static int file = -1;

#if defined(__linux__) && SIZEOF_VOID_P >= 8
#define CAN_SHARE true

static bool
punch_hole(uint64 offset, uint64 size)
{
	int mode = FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE;

	return fallocate(file, mode, (off_t) offset, (off_t) size) == 0;
}
#else
#define CAN_SHARE false
#define punch_hole(offset, size) false
#endif

/*
 * What the file may take if it has so much already.  Parallel queries fail when
 * the file system is full, so they are left RESERVED_SPACE and half of the rest.
 */
static uint64
allowance(uint64 taken)
{
	struct statvfs system;

	if (statvfs("/dev/shm", &system) != 0)
		return 0;

	/* A tmpfs with no limit reports no blocks. */
	if (system.f_blocks == 0)
		return PG_UINT64_MAX;

	uint64 space = (uint64) system.f_bavail * system.f_frsize + taken;

	return space > RESERVED_SPACE ? (space - RESERVED_SPACE) / 2 : 0;
}

static dsm_handle
create_segment(size_t header_size, void (*initialize)(void *header))
{
	/* A segment that fits in the preallocated space would have no file. */
	size_t size = Max(header_size, (size_t) min_dynamic_shared_memory * 1024 * 1024);
	dsm_segment *segment =
		size <= allowance(0) ? dsm_create(size, DSM_CREATE_NULL_IF_MAXSEGMENTS) : NULL;

	if (segment == NULL)
		return DSM_HANDLE_INVALID;

	dsm_handle handle = dsm_segment_handle(segment);
	char *header = dsm_segment_address(segment);

	initialize(header);
#ifdef MADV_REMOVE
	if (size > header_size)
		(void) madvise(header + header_size, size - header_size, MADV_REMOVE);
#endif
	dsm_pin_segment(segment);
	dsm_detach(segment);
	return handle;
}

static dsm_handle
find_segment(size_t header_size, void (*initialize)(void *header))
{
	bool found;

	/* The server keeps spare room for such small requests. */
	dsm_handle *anchor = ShmemInitStruct(ANCHOR_NAME, sizeof *anchor, &found);

	if (!found)
		*anchor = DSM_HANDLE_INVALID;
	if (*anchor == DSM_HANDLE_INVALID)
		*anchor = create_segment(header_size, initialize);
	return *anchor;
}

/*
 * A parallel query cannot start a subtransaction, and none is needed: where
 * these calls run out of memory they hold no lock of their own, and with no
 * resource owner they leave nothing to release.
 */
static dsm_handle
find_segment_quietly(size_t header_size, void (*initialize)(void *header))
{
	LWLockAcquire(AddinShmemInitLock, LW_EXCLUSIVE);

	MemoryContext context = CurrentMemoryContext;
	ResourceOwner owner = CurrentResourceOwner;
	uint32 holdoffs = InterruptHoldoffCount;
	volatile dsm_handle handle = DSM_HANDLE_INVALID;

	CurrentResourceOwner = NULL;
	PG_TRY();
	{
		handle = find_segment(header_size, initialize);
	}
	PG_CATCH();
	{
		CurrentResourceOwner = owner;
		if (ERRCODE_TO_CATEGORY(geterrcode()) != ERRCODE_INSUFFICIENT_RESOURCES)
			PG_RE_THROW();
		MemoryContextSwitchTo(context);
		FlushErrorState();
		InterruptHoldoffCount = holdoffs; /* an error resets it */
	}
	PG_END_TRY();
	CurrentResourceOwner = owner;
	LWLockRelease(AddinShmemInitLock);
	return handle;
}

void *
shared_file_open(size_t header_size, void (*initialize)(void *header))
{
	if (!CAN_SHARE || !IsUnderPostmaster || dynamic_shared_memory_type != DSM_IMPL_POSIX)
		return NULL;

	dsm_handle handle = find_segment_quietly(shared_file_footprint(header_size), initialize);
	char name[32];

	if (handle == DSM_HANDLE_INVALID || !AcquireExternalFD())
		return NULL;
	snprintf(name, sizeof name, "/PostgreSQL.%u", handle);
	file = shm_open(name, O_RDWR, 0);

	/* The hole is far past the end, and only shows that memory can be given back. */
	if (file >= 0 && punch_hole((uint64) 1 << 50, 1))
	{
		void *header = mmap(NULL, header_size, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);

		if (header != MAP_FAILED)
			return header;
	}
	if (file >= 0)
		close(file);
	file = -1;
	ReleaseExternalFD();
	return NULL;
}

uint64
shared_file_allowance(void)
{
	struct stat status;

	return fstat(file, &status) == 0 ? allowance((uint64) status.st_blocks * 512) : 0;
}

uint64
shared_file_footprint(uint64 size)
{
	return TYPEALIGN64(sysconf(_SC_PAGESIZE), size);
}

uint64
shared_file_align(uint64 least, uint64 size)
{
	return size >= HUGE_PAGE_SIZE ? TYPEALIGN64(HUGE_PAGE_SIZE, least) : least;
}

/* A full file system fails a write, where a store to a mapping would raise SIGBUS. */
bool
shared_file_write(uint64 offset, const uint8 *bytes, size_t size)
{
	for (size_t done = 0; done < size;)
	{
		ssize_t written = pwrite(file, bytes + done, size - done, (off_t) (offset + done));

		if (written > 0)
			done += written;
		else if (written == 0 || errno != EINTR)
			return false;
	}
	return true;
}

void
shared_file_erase(uint64 offset, uint64 size)
{
	(void) punch_hole(offset, size);
}

const uint8 *
shared_file_map(uint64 offset, size_t size)
{
	/* Huge pages need an aligned address, which is picked from a larger reservation. */
	size_t length = shared_file_footprint(size);
	size_t spare = size >= HUGE_PAGE_SIZE ? HUGE_PAGE_SIZE : 0;
	uint8 *room = mmap(NULL, length + spare, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	if (room == MAP_FAILED)
		return NULL;

	size_t before = shared_file_align((uintptr_t) room, size) - (uintptr_t) room;
	uint8 *bytes = room + before;

	if (mmap(bytes, length, PROT_READ, MAP_SHARED | MAP_FIXED, file, (off_t) offset) == MAP_FAILED)
	{
		munmap(room, length + spare);
		return NULL;
	}
	if (before > 0)
		munmap(room, before);
	if (spare > before)
		munmap(bytes + length, spare - before);
	return bytes;
}

void
shared_file_unmap(const uint8 *bytes, size_t size)
{
	munmap((void *) bytes, size);
}

void
shared_file_use_huge_pages(const uint8 *bytes, size_t size)
{
	for (size_t done = 0; done + HUGE_PAGE_SIZE <= size; done += HUGE_PAGE_SIZE)
	{
		CHECK_FOR_INTERRUPTS();
		if (madvise((void *) (bytes + done), HUGE_PAGE_SIZE, MADV_COLLAPSE) != 0 && errno != EAGAIN)
			return;
	}
}
