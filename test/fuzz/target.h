/*
 * What libFuzzer calls.
 */
#ifndef GEOMQ_TEST_TARGET_H
#define GEOMQ_TEST_TARGET_H

#include "format/host.h"

extern int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

#endif
