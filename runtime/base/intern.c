#include "runtime/base/intern.h"

#include <sys/mman.h>

#include "runtime/base/memory.h"

enum { FIRST_SHIFT = 64 - 9, LARGE_TABLE = 1 << 15 };

static bool place(uintptr_t entries_and_shift, struct intern_entry wanted)
{
    uint32_t old;
    struct intern_entry *entry = intern_probe(entries_and_shift, wanted.key, wanted.scope, &old);
    entry->key = wanted.key;
    entry->scope = wanted.scope;
    __atomic_store_n(&entry->value, wanted.value, __ATOMIC_RELEASE);
    return old == 0;
}

static size_t indices_of(uintptr_t entries_and_shift)
{
    return entries_and_shift ? (size_t)1 << (64 - entries_and_shift % PAGE_BYTES) : 0;
}

/* A probe past the first entry is a branch that no processor predicts, so a table that still fits
 * in the caches is kept emptier than a large one. */
static bool is_crowded(const struct intern_map *map)
{
    size_t indices = indices_of(map->entries_and_shift);
    return map->count >= indices / (indices < LARGE_TABLE ? 4 : 2);
}

static void grow(struct intern_map *map)
{
    struct intern_entry *old = (void *)round_down(map->entries_and_shift, PAGE_BYTES);
    size_t length = indices_of(map->entries_and_shift) + map->count;
    unsigned shift = old ? map->entries_and_shift % PAGE_BYTES - 1 : FIRST_SHIFT;
    uintptr_t grown = (uintptr_t)memory_reserve(2 * indices_of(shift) * sizeof *old) | shift;
    for (size_t i = 0; old && i < length; i++)
        if (old[i].value)
            place(grown, old[i]);
    __atomic_store_n(&map->entries_and_shift, grown, __ATOMIC_RELEASE);
    /* A reader may still be in the old table. It stays mapped, and now looks empty. */
    if (old)
        system_call(SYS_madvise, old, length * sizeof *old, MADV_DONTNEED);
}

void intern_set(struct intern_map *map, uint64_t key, uint32_t scope, uint32_t value)
{
    if (is_crowded(map))
        grow(map);
    map->count += place(map->entries_and_shift, (struct intern_entry){key, scope, value});
}
