/*
 * A backend's way to the server's one copy of a stored value.  Whenever there
 * is none to be had, the result is NULL and the backend keeps its own.
 */
#ifndef GEOMQ_SHARED_COPY_H
#define GEOMQ_SHARED_COPY_H

#include "pg/value/shared_slots.h"

/* Starts as zeros. */
typedef struct SharedCopy
{
	SlotTicket ticket;
	bool is_held;
	bool was_held;
	TimestampTz refused_at; /* 0 unless the last wish to load it came to nothing */
} SharedCopy;

/* Defines the settings.  Called once, when the library is loaded. */
extern void shared_copy_init(void);

/* Holds the copy that is there, or else may load one.  An error leaves nothing held. */
extern const uint8 *shared_copy_acquire(SharedCopy *shared, const ToastPointer *pointer,
										ToastOrigin origin, bool may_load);

/* Never fails. */
extern void shared_copy_release(SharedCopy *shared);

/* Holds again what was released, unless it has been evicted. */
extern const uint8 *shared_copy_resume(SharedCopy *shared);

/* Whether it is time to ask again for a value that was refused.  The caller then must. */
extern bool shared_copy_is_due(const SharedCopy *shared);

/* Gives memory back if geomq.shared_cache_size has been lowered. */
extern void shared_copy_heed_limit(void);

/* Describes every value that is shared, and returns their number. */
extern int shared_copy_list(SlotStatus statuses[SHARED_SLOT_COUNT]);

#endif
