/* Where the shadow lies. Each 4 GiB region that the program touches gets one reservation, wherever
 * the kernel has room, so any address layout works:
 *
 *     page flags | tags | sites | older records, each 8 bytes a word | heap notes, 8 for every 32
 *
 * A forked child gets all but the heap notes blank: its one thread can race with nothing earlier.
 */
#ifndef PERMSAN_RACE_SHADOW_H
#define PERMSAN_RACE_SHADOW_H

#include "runtime/race/tag.h"

/* The shadow of one word; see word.h. What a word does not need is not touched, and so costs no
 * memory. Within one page, the next word's tag follows this one's. */
struct cell {
    uint64_t *tag;
    uint8_t *page_flags;
};

enum { HEAP_GRANULE = 32 };

#define REGION_BYTES ((uintptr_t)1 << REGION_SHIFT)
/* Not a power of two: lines whose addresses agree in their low 28 bits evict each other from the
 * first cache of an AMD processor, and their pages compete in any processor's TLB. */
#define ARRAY_BYTES (REGION_BYTES + 5 * (uintptr_t)PAGE_BYTES)
#define ADDRESS_LIMIT (REGION_BYTES * REGION_COUNT)

extern uintptr_t blank_region;

void shadow_start(void);
uintptr_t shadow_add_region(uintptr_t address);

static inline uintptr_t region_or_blank(uintptr_t address)
{
    size_t index = (address >> REGION_SHIFT) % REGION_COUNT;
    return __atomic_load_n(&check_tables->regions[index], __ATOMIC_ACQUIRE) +
           (index << REGION_SHIFT);
}

static inline uintptr_t region_of(uintptr_t address)
{
    uintptr_t region = region_or_blank(address);
    return likely(region != blank_region) ? region : shadow_add_region(address);
}

static inline struct cell cell_in(uintptr_t region, uintptr_t address)
{
    size_t word = (uint32_t)address / WORD_BYTES;
    return (struct cell){(uint64_t *)region + word,
                         (uint8_t *)region - REGION_PAGES + ((uint32_t)address >> PAGE_SHIFT)};
}

static inline struct cell cell_of(uintptr_t address)
{
    return cell_in(region_of(address), address);
}

static inline uint64_t *sites_in(struct cell cell)
{
    return cell.tag + ARRAY_BYTES / WORD_BYTES;
}

static inline uint64_t *older_in(struct cell cell)
{
    return cell.tag + 2 * ARRAY_BYTES / WORD_BYTES;
}

static inline uint64_t *heap_note_in(uintptr_t region, uintptr_t address)
{
    return (uint64_t *)(region + 3 * ARRAY_BYTES) + (uint32_t)address / HEAP_GRANULE;
}

static inline void page_set(struct cell cell, uint8_t flags)
{
    if (unlikely((*cell.page_flags & flags) != flags))
        __atomic_fetch_or(cell.page_flags, flags, __ATOMIC_SEQ_CST);
}

/* For a range within one page. */
void page_protect(uintptr_t address, size_t size);

static inline void page_clear(struct cell cell, uint8_t flags)
{
    if (*cell.page_flags & flags)
        __atomic_fetch_and(cell.page_flags, ~flags, __ATOMIC_SEQ_CST);
}

/* The bytes of the word that lie in the range, which must overlap it. */
static inline uint8_t bytes_of(uintptr_t word, uintptr_t low, uintptr_t high)
{
    unsigned bytes = low > word ? ALL_BYTES << (low - word) : ALL_BYTES;
    return high - word < WORD_BYTES ? bytes & ((1U << (high - word)) - 1) : bytes;
}

/* A range, cut at page ends. */
struct page_run {
    uintptr_t low, high, end;
    struct cell first;
};

static inline struct page_run page_runs(uintptr_t address, size_t size)
{
    if (address >= ADDRESS_LIMIT || size > ADDRESS_LIMIT - address)
        size = 0;
    return (struct page_run){.high = address, .end = address + size};
}

static inline bool next_page(struct page_run *run)
{
    if (run->high >= run->end)
        return false;
    run->low = run->high;
    uintptr_t page_end = round_down(run->low, PAGE_BYTES) + PAGE_BYTES;
    run->high = page_end < run->end ? page_end : run->end;
    run->first = cell_of(run->low);
    return true;
}

/* Passes over pages without any flag, quickly, and maps no new region. */
bool next_flagged_page(struct page_run *run);

static inline size_t words_in(const struct page_run *run)
{
    return (run->high - 1) / WORD_BYTES - run->low / WORD_BYTES + 1;
}

/* Hands the shadow of whole pages, which must be blank or worthless, back to the kernel. */
void shadow_discard(uintptr_t low, uintptr_t high);

#endif
