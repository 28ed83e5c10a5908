#include "trees/range_tree/wavelet_tree.h"

#include "core/format/simd.h"

#define RECORD_SIZE 128 /* positions, and bytes */
#define WORD_BITS 64
#define PLANES_AT (NODE_SIZE * sizeof(uint32_t))

/* Of the digits before a position in its node. */
typedef struct Split
{
	uint32_t less;
	uint32_t equal;
} Split;

/* One more rank than there are must be expressible: "below the count". */
static uint32_t
depth_for(uint32_t count)
{
	return GREATER(1, divide_up(bit_width(count), NODE_BITS));
}

static inline size_t
plane_offset(uint32_t word, uint32_t plane)
{
	return PLANES_AT + ((size_t) word * NODE_BITS + plane) * sizeof(uint64_t);
}

/* The digits are one a byte.  A multiplication gathers one bit from each of eight. */
static void
store_planes(uint8_t *record, const uint8_t *digits)
{
	for (uint32_t octet = 0; octet < RECORD_SIZE / 8; octet++)
	{
		uint64_t eight = load64(digits + 8 * (size_t) octet);

		for (uint32_t plane = 0; plane < NODE_BITS; plane++)
			record[plane_offset(octet / 8, plane) + octet % 8] =
				(uint8_t) ((eight >> plane & UINT64_C(0x0101010101010101)) *
							   UINT64_C(0x0102040810204080) >>
						   56);
	}
}

/* Writes one level's records, and the ranks in the order of the next. */
static void
build_level(const uint32_t *ranks, uint32_t *next, uint32_t count, uint32_t child_bits,
			uint8_t *records)
{
	uint64_t node_mask = ((uint64_t) NODE_SIZE << child_bits) - 1;
	uint32_t seen[NODE_SIZE] = {0};

	for (uint32_t first = 0; first < count; first += RECORD_SIZE)
	{
		uint8_t digits[RECORD_SIZE] = {0};
		uint32_t size = LESSER(RECORD_SIZE, count - first);

		poll_sometimes(first + RECORD_SIZE - 1);
		if ((first & node_mask) == 0)
			memset(seen, 0, sizeof seen);
		for (uint32_t digit = 0, at_most = 0; digit < NODE_SIZE; digit++)
			store32(records + first + digit * sizeof(uint32_t), at_most += seen[digit]);
		for (uint32_t i = 0; i < size; i++)
		{
			uint32_t child = ranks[first + i] >> child_bits;

			digits[i] = child % NODE_SIZE;
			if (child_bits > 0)
				next[(child << child_bits) + seen[digits[i]]++] = ranks[first + i];
		}
		store_planes(records + first, digits);
	}
}

void
wavelet_build(WaveletTree *wavelet, Writer *writer, uint32_t *ranks, uint32_t count,
			  const LevelSink *sink)
{
	uint32_t size = divide_up(count, RECORD_SIZE) * RECORD_SIZE;
	uint8_t *records = host_alloc(size);
	uint32_t *next = NEW_ARRAY(uint32_t, count);

	wavelet->depth = depth_for(count);
	for (uint32_t level = 0; level < wavelet->depth && !writer->overflowed; level++)
	{
		uint32_t *spent = ranks;

		build_level(ranks, next, count, wavelet_child_bits(wavelet, level), records);
		wavelet->levels[level] = write_unpacked(writer, records, size, 1);
		if (sink)
			sink->take(sink->context, level, ranks);
		ranks = next;
		next = spent;
	}
	host_free(ranks);
	host_free(next);
	host_free(records);
}

void
wavelet_serde(WaveletTree *wavelet, uint32_t count, Directory *directory)
{
	wavelet->depth = depth_for(count);
	for (uint32_t level = 0; level < wavelet->depth; level++)
		serde_unpacked(directory, &wavelet->levels[level], 1);
}

static inline __attribute__((always_inline)) Split
split(const Column *level, uint32_t node, uint32_t position, uint32_t digit)
{
	if (position <= node)
		return (Split){0};

	uint32_t first = (position - 1) / RECORD_SIZE * RECORD_SIZE;
	const uint8_t *record = column_bytes(level, first, RECORD_SIZE);
	uint32_t less = digit > 0 ? load32(record + (digit - 1) * sizeof(uint32_t)) : 0;
	Split result = {less, load32(record + digit * sizeof(uint32_t)) - less};

	/* The last position is in word 0 or 1.  Only the lowest level's nodes start within a word. */
	uint32_t last = position - 1 - first;
	uint64_t up_to_last =
		(UINT64_MAX >> (WORD_BITS - 1 - last % WORD_BITS)) & (UINT64_MAX << node % WORD_BITS);
	uint64_t second = last < WORD_BITS ? 0 : UINT64_MAX;
	uint64_t counted[2] = {(up_to_last & ~second) | (node > first ? 0 : second),
						   up_to_last & second};

#pragma GCC unroll 2
	for (uint32_t word = 0; word < 2; word++)
	{
		uint64_t below = 0;
		uint64_t same = counted[word];

#pragma GCC unroll 4
		for (uint32_t plane = NODE_BITS; plane-- > 0;)
		{
			uint64_t wanted = -(uint64_t) (digit >> plane & 1);
			uint64_t differs = load64(record + plane_offset(word, plane)) ^ wanted;

			below |= same & differs & wanted;
			same &= ~differs;
		}
		result.less += count_bits(below);
		result.equal += count_bits(same);
	}
	return result;
}

static inline void
prefetch_record(const Column *level, uint32_t position)
{
	column_prefetch(level, (position - 1) / RECORD_SIZE * RECORD_SIZE, RECORD_SIZE);
}

void
wavelet_prefetch(const WaveletTree *wavelet, uint32_t level, Slice positions)
{
	prefetch_record(&wavelet->levels[level], positions.from);
	prefetch_record(&wavelet->levels[level], positions.to);
}

Slice
wavelet_follow(const WaveletTree *wavelet, uint32_t level, uint32_t node, Slice positions,
			   uint32_t digit)
{
	uint32_t child = node + (digit << wavelet_child_bits(wavelet, level));

	return (Slice){child + split(&wavelet->levels[level], node, positions.from, digit).equal,
				   child + split(&wavelet->levels[level], node, positions.to, digit).equal};
}

uint32_t
wavelet_count(const Quadrant quadrants[4])
{
	const WaveletTree *shape = quadrants[0].wavelet;
	uint32_t offsets[4]; /* within the node */
	uint32_t counts[4] = {0};

	for (uint32_t i = 0; i < 4; i++)
	{
		ASSERT(quadrants[i].wavelet->depth == shape->depth);
		offsets[i] = quadrants[i].position;
	}
	for (uint32_t level = 0; level < shape->depth; level++)
	{
		uint32_t bits = wavelet_child_bits(shape, level);

		for (uint32_t i = 0; i < 4; i++)
		{
			uint32_t child = quadrants[i].rank >> bits;
			uint32_t node = (child - child % NODE_SIZE) << bits;
			Split before = split(&quadrants[i].wavelet->levels[level], node, node + offsets[i],
								 child % NODE_SIZE);

			counts[i] += before.less;
			offsets[i] = before.equal;
			if (bits > 0)
				prefetch_record(&quadrants[i].wavelet->levels[level + 1],
								(child << bits) + offsets[i]);
		}
	}
	return counts[0] - counts[1] - counts[2] + counts[3];
}
