/*
 * Reads values that are stored out of line, straight from their TOAST table.
 */
#ifndef GEOMQ_TOAST_H
#define GEOMQ_TOAST_H

#include "access/detoast.h"
#include "storage/itemptr.h"

#include "pg/runtime/compat.h"

typedef struct varatt_external ToastPointer;

/*
 * Where and by whom a value's first chunk was written.  A TOAST pointer can
 * recur once its value is gone, but not together with these, and no user can
 * choose them.
 */
typedef struct ToastOrigin
{
	Oid file;
	TransactionId writer;
	ItemPointerData place;
	bool is_temporary; /* so no other backend can read it */
} ToastOrigin;

extern ToastOrigin toast_origin(const ToastPointer *pointer);

static inline bool
toast_origin_equal(ToastOrigin a, ToastOrigin b)
{
	return a.file == b.file && a.writer == b.writer && ItemPointerEquals(&a.place, &b.place);
}

/* Whether the value's deletion is committed, or is this transaction's. */
extern bool toast_is_deleted(const ToastPointer *pointer, ToastOrigin origin);

/* Tells a stored value from every other in the server. */
typedef struct StoredId
{
	ToastPointer pointer;
	ToastOrigin origin;
	Oid database;
} StoredId;

static inline bool
stored_id_equal(const StoredId *a, const StoredId *b)
{
	return memcmp(&a->pointer, &b->pointer, sizeof a->pointer) == 0 &&
		   toast_origin_equal(a->origin, b->origin) && a->database == b->database;
}

/* Copies a part of an uncompressed value.  Can be cancelled. */
extern void toast_read(const ToastPointer *pointer, uint32 offset, uint32 size, uint8 *target);

/* All of a compressed value, to be freed before the transaction ends. */
extern struct varlena *toast_decompress(const ToastPointer *pointer);

/* The size of the bytes themselves, uncompressed and without a header. */
static inline uint32
toast_size(const ToastPointer *pointer)
{
	return pointer->va_rawsize - VARHDRSZ;
}

static inline bool
toast_is_compressed(const ToastPointer *pointer)
{
	return VARATT_EXTERNAL_IS_COMPRESSED(*pointer);
}

#endif
