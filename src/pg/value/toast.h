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
} ToastOrigin;

extern ToastOrigin toast_origin(const ToastPointer *pointer);

static inline bool
toast_origin_equal(ToastOrigin a, ToastOrigin b)
{
	return a.file == b.file && a.writer == b.writer && ItemPointerEquals(&a.place, &b.place);
}

/* Copies a part of an uncompressed value.  Can be cancelled. */
extern void toast_read(const ToastPointer *pointer, uint32 offset, uint32 size, uint8 *target);

/* Copies all of a compressed value. */
extern void toast_decompress(const ToastPointer *pointer, uint8 *target);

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
