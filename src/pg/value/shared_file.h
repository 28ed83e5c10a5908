/*
 * The file in /dev/shm that all backends share: a header that each maps for
 * writing, and after it bytes that take memory only while they are stored.
 * A lack of anything is a result here, never an error.
 */
#ifndef GEOMQ_SHARED_FILE_H
#define GEOMQ_SHARED_FILE_H

/*
 * Returns the header, or NULL if there is no file and none can be made.  The
 * backend that makes it calls "initialize".  The other functions are for after
 * this has succeeded.
 */
extern void *shared_file_open(size_t header_size, void (*initialize)(void *header));

/* The most memory that the file should take, going by what else needs the file system. */
extern uint64 shared_file_allowance(void);

/* The memory that so many bytes take, and the first offset from "least" on that suits them. */
extern uint64 shared_file_footprint(uint64 size);
extern uint64 shared_file_align(uint64 least, uint64 size);

extern bool shared_file_write(uint64 offset, const uint8 *bytes, size_t size);

/* Gives the memory back at once, even if backends have it mapped. */
extern void shared_file_erase(uint64 offset, uint64 size);

/* Maps for reading, or returns NULL. */
extern const uint8 *shared_file_map(uint64 offset, size_t size);
extern void shared_file_unmap(const uint8 *bytes, size_t size);

/* Moves written bytes to huge pages for all backends, if the kernel can.  Can be cancelled. */
extern void shared_file_use_huge_pages(const uint8 *bytes, size_t size);

#endif
