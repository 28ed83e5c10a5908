/*
 * An input of the index target: a header that says what to do, then the value.
 */
#ifndef GEOMQ_TEST_INPUT_H
#define GEOMQ_TEST_INPUT_H

enum
{
	HEADER_FLAGS,
	HEADER_SEED, /* four bytes, from which the queries are drawn */
	HEADER_SIZE = HEADER_SEED + 4
};

enum
{
	FLAG_UNSEALED = 1, /* the checksums stay as they are */
	FLAG_PAGED = 2,
	FLAG_PORTABLE = 4,
	FLAG_PARTS = 8,
	FLAG_VERIFY = 16,
	FLAG_MERGE = 32,
	FLAG_SKIPPED_TREES = 64 /* two bits: how many trees are taken to have given up */
};

#endif
