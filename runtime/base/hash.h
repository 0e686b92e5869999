/* Multiplicative hashing. The product's high bits depend on all of the key, so index with those. */
#ifndef PERMSAN_BASE_HASH_H
#define PERMSAN_BASE_HASH_H

#include <stdint.h>

/* 2^64 divided by the golden ratio. */
#define GOLDEN_RATIO UINT64_C(0x9e3779b97f4a7c15)

#endif
