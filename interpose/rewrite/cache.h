/* Memory for the code that the rewriter writes, within a 32-bit displacement of what it serves.
 * Changes need the translator's lock; chunk_at() needs none. */
#ifndef PERMSAN_REWRITE_CACHE_H
#define PERMSAN_REWRITE_CACHE_H

#include "interpose/rewrite/thunks.h"

enum chunk_kind {
    CHUNK_ENTRIES,
    CHUNK_COPIES,
    CHUNK_COLD_PARTS,
    CHUNK_LANDINGS,
    CHUNK_HOOK,
    CHUNK_SHORTCUTS
};

/* Begins with the addresses of the thunks, since permsan itself may be out of reach. */
struct chunk {
    struct chunk *next;
    uintptr_t low, cursor, high;
    enum chunk_kind kind;
};

enum { CHUNK_HEADER_BYTES = 192 };

static inline uintptr_t thunk_slot(const struct chunk *chunk, enum thunk thunk)
{
    return chunk->low + thunk * sizeof(uintptr_t);
}

/* A chunk in the list, perhaps a new one, with `size` bytes at its cursor that reach all of the
 * range. NULL if the address space has no room. */
struct chunk *cache_room(struct chunk **list, enum chunk_kind kind, size_t size, uintptr_t low,
                         uintptr_t high);
void cache_release(struct chunk **list);

const struct chunk *chunk_at(uintptr_t address);

#endif
