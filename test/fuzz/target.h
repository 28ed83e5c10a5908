/*
 * What libFuzzer calls.
 */
#ifndef GEOMQ_TEST_TARGET_H
#define GEOMQ_TEST_TARGET_H

#include "core/base/host.h"

extern int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);
extern size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t size, size_t max_size, unsigned seed);

/* Its own mutations. */
extern size_t LLVMFuzzerMutate(uint8_t *bytes, size_t size, size_t max_size);

#endif
