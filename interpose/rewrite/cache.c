#include "interpose/rewrite/cache.h"

#include <string.h>
#include <sys/mman.h>

#include "interpose/rewrite/assembler.h"
#include "interpose/rewrite/debugger.h"
#include "runtime/base/address_space.h"
#include "runtime/base/memory.h"

/* Neighbouring modules share a pool, which is only address space until it is written. */
enum { UNIT_BYTES = 64 << 10, LARGEST_POOL = 256 << 20, SMALLEST_POOL = 2 << 20 };

struct pool {
    struct pool *next;
    uintptr_t low, high;
    size_t first_free; /* no unit below this is */
    struct chunk *by_unit[];
};

static struct pool *pools;

static bool reaches(uintptr_t start, uintptr_t end, uintptr_t low, uintptr_t high)
{
    return within_reach(start, high) && within_reach(end, low) && within_reach(start, low) &&
           within_reach(end, high);
}

static uintptr_t try_to_map(uintptr_t wish, size_t size, uintptr_t low, uintptr_t high)
{
    long start = system_call(
        SYS_mmap, wish, size, PROT_READ | PROT_WRITE | PROT_EXEC,
        MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | (wish ? MAP_FIXED_NOREPLACE : 0), -1, 0);
    if (system_failed(start))
        return 0;
    if (reaches(start, start + size, low, high))
        return start;
    system_call(SYS_munmap, start, size);
    return 0;
}

/* Below the range first, and else as far above as can be: a heap may grow up from its end. */
static uintptr_t map_near(size_t size, uintptr_t low, uintptr_t high)
{
    const uintptr_t stack_room = 64 << 20, stack = (uintptr_t)initial_stack;
    uintptr_t start = try_to_map(0, size, low, high);
    for (uintptr_t wish = round_down(low, SMALLEST_POOL);
         !start && wish > size && within_reach(wish - size, high); wish -= size)
        start = try_to_map(wish - size, size, low, high);
    for (uintptr_t wish = round_down(low + INT32_MAX - size, SMALLEST_POOL) - LARGEST_POOL;
         !start && wish >= high; wish -= size < wish ? size : wish)
        if (wish + size + stack_room < stack)
            start = try_to_map(wish, size, low, high);
    return start;
}

static struct pool *new_pool(size_t needed, uintptr_t low, uintptr_t high)
{
    for (size_t size = LARGEST_POOL; size >= needed && size >= SMALLEST_POOL; size /= 2) {
        uintptr_t start = map_near(size, low, high);
        if (!start)
            continue;
        struct pool *pool = memory_allocate(sizeof *pool + size / UNIT_BYTES * sizeof(void *));
        *pool = (struct pool){pools, start, start + size, 0};
        __atomic_store_n(&pools, pool, __ATOMIC_RELEASE);
        debugger_describe((struct pool_map){pool->low, pool->high, UNIT_BYTES, pool->by_unit});
        return pool;
    }
    return NULL;
}

static struct chunk *take_units(struct pool *pool, size_t units)
{
    size_t limit = (pool->high - pool->low) / UNIT_BYTES, free = 0;
    while (pool->first_free < limit && pool->by_unit[pool->first_free])
        pool->first_free++;
    size_t end = pool->first_free;
    for (; end < limit && free < units; end++)
        free = pool->by_unit[end] ? 0 : free + 1;
    if (free < units)
        return NULL;
    struct chunk *chunk = memory_allocate(sizeof *chunk);
    chunk->low = pool->low + (end - units) * UNIT_BYTES;
    chunk->high = pool->low + end * UNIT_BYTES;
    chunk->cursor = chunk->low + CHUNK_HEADER_BYTES;
    memcpy((void *)chunk->low, thunks, sizeof thunks);
    while (units--)
        __atomic_store_n(&pool->by_unit[--end], chunk, __ATOMIC_RELEASE);
    return chunk;
}

struct chunk *cache_room(struct chunk **list, enum chunk_kind kind, size_t size, uintptr_t low,
                         uintptr_t high)
{
    struct chunk *chunk = *list;
    size_t owned = 0;
    for (; chunk; chunk = chunk->next) {
        if (chunk->kind == kind && chunk->high - chunk->cursor >= size &&
            reaches(chunk->low, chunk->high, low, high))
            return chunk;
        owned++;
    }
    /* Chunks grow with their number, which keeps the list short. */
    size_t units = round_up(size + CHUNK_HEADER_BYTES, UNIT_BYTES) / UNIT_BYTES;
    units += owned < SMALLEST_POOL / UNIT_BYTES / 2 ? owned : SMALLEST_POOL / UNIT_BYTES / 2;
    for (struct pool *pool = pools; pool && !chunk; pool = pool->next)
        if (reaches(pool->low, pool->high, low, high))
            chunk = take_units(pool, units);
    if (!chunk) {
        struct pool *pool = new_pool(units * UNIT_BYTES, low, high);
        if (!pool)
            return NULL;
        chunk = take_units(pool, units);
    }
    chunk->kind = kind;
    chunk->next = *list;
    return *list = chunk;
}

static struct chunk **unit_at(uintptr_t address, struct pool **owner)
{
    for (*owner = __atomic_load_n(&pools, __ATOMIC_ACQUIRE); *owner; *owner = (*owner)->next)
        if ((*owner)->low <= address && address < (*owner)->high)
            return &(*owner)->by_unit[(address - (*owner)->low) / UNIT_BYTES];
    return NULL;
}

void cache_release(struct chunk **list)
{
    for (struct chunk *chunk; (chunk = *list); memory_free(chunk, sizeof *chunk)) {
        struct pool *pool;
        *list = chunk->next;
        for (uintptr_t unit = chunk->low; unit < chunk->high; unit += UNIT_BYTES) {
            *unit_at(unit, &pool) = NULL;
            pool->first_free = 0;
        }
        system_call(SYS_madvise, chunk->low, chunk->high - chunk->low, MADV_DONTNEED);
    }
}

const struct chunk *chunk_at(uintptr_t address)
{
    struct pool *pool;
    struct chunk **unit = unit_at(address, &pool);
    return unit ? __atomic_load_n(unit, __ATOMIC_ACQUIRE) : NULL;
}
