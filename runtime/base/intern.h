/* A map that only grows, for the hot path: lookups take no lock and store nothing. All zeros is an
 * empty map. Its owner makes sure that one thread adds at a time. */
#ifndef PERMSAN_BASE_INTERN_H
#define PERMSAN_BASE_INTERN_H

#include "runtime/base/hash.h"
#include "runtime/base/system.h"

struct intern_entry {
    uint64_t key;
    uint32_t scope;
    uint32_t value; /* 0 while the entry is empty */
};

struct intern_map {
    /* Page-aligned, so that the low bits can say how far a hash is shifted to give an index. */
    uintptr_t entries_and_shift;
    size_t count;
};

/* A search never wraps: the table goes on past its last index for as long as a run can be. */
static inline struct intern_entry *intern_probe(uintptr_t entries_and_shift, uint64_t key,
                                                uint32_t scope, uint32_t *value)
{
    struct intern_entry *entry = (struct intern_entry *)round_down(entries_and_shift, PAGE_BYTES);
    entry += (key + ((uint64_t)scope << 26)) * GOLDEN_RATIO >> entries_and_shift % 64;
    for (;; entry++) {
        *value = __atomic_load_n(&entry->value, __ATOMIC_ACQUIRE);
        if (likely(entry->key == key && entry->scope == scope) || !*value)
            return entry;
    }
}

/* Returns 0 if the pair is absent, and perhaps while the map grows: ask again under the lock. */
static inline uint32_t intern_find(const struct intern_map *map, uint64_t key, uint32_t scope)
{
    uintptr_t entries_and_shift = __atomic_load_n(&map->entries_and_shift, __ATOMIC_ACQUIRE);
    uint32_t value = 0;
    if (likely(entries_and_shift))
        intern_probe(entries_and_shift, key, scope, &value);
    return value;
}

/* Adds or replaces. The value must not be 0. */
void intern_set(struct intern_map *map, uint64_t key, uint32_t scope, uint32_t value);

#endif
