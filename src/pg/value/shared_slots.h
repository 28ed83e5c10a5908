/*
 * Which values are in the shared file, where, and who is reading them.
 * README.md gives the protocol.
 */
#ifndef GEOMQ_SHARED_SLOTS_H
#define GEOMQ_SHARED_SLOTS_H

#include "datatype/timestamp.h"

#include "pg/value/toast.h"

#define SHARED_SLOT_COUNT 8192

/* A value that has been unused for this long is out of use. */
#define IDLE_INTERVAL (10 * USECS_PER_SEC)

/* Names one stay of one value in a slot.  Generation 0 names none. */
typedef struct SlotTicket
{
	uint64 generation;
	uint64 offset;
	uint32 slot;
	uint32 written; /* how much of the value was in the slot when it was claimed */
} SlotTicket;

typedef enum SlotClaim
{
	CLAIM_NONE,
	CLAIM_FILLED,  /* the slot is held */
	CLAIM_UNFILLED /* it is held, and the caller must publish or abandon it */
} SlotClaim;

/* False if there is no shared memory to be had.  All else is for after it was true. */
extern bool slots_open(void);

/* Holds the value's slot if it has a filled one. */
extern bool slots_find(const StoredId *value, SlotTicket *ticket);

/* Also waits for another backend's load, or else takes a slot if all then fit in the limit. */
extern SlotClaim slots_claim(const StoredId *value, uint64 limit, SlotTicket *ticket);
extern void slot_publish(const SlotTicket *ticket);
extern void slot_abandon(const SlotTicket *ticket);

/* Records how far a load has come, for those who wait and for one who has to take over. */
extern void slot_advance(const SlotTicket *ticket, uint32 written);

/* A held slot keeps its bytes.  False if the value has been evicted.  Neither takes a lock. */
extern bool slot_hold(const SlotTicket *ticket);
extern void slot_release(const SlotTicket *ticket);

/* Evicts until all fit in the limit, or what is left is held.  May come before slots_open. */
extern void slots_trim(uint64 limit);

/* Evicts the value, unless it is held. */
extern void slots_evict(const StoredId *value);

typedef struct SlotStatus
{
	StoredId value;
	bool is_filled;
	int holders;
	TimestampTz last_used;
} SlotStatus;

/* Describes up to so many values, going on where the last call ended.  Returns their number. */
extern int slots_sample(SlotStatus *statuses, int count);

#endif
