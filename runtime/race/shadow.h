/* Where the shadow lies. Each 4 GiB region that the program touches gets one reservation, aligned
 * to 4 GiB wherever the kernel has room, so any address layout works:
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
};

enum { HEAP_GRANULE = 32 };

#define REGION_BYTES ((uintptr_t)1 << REGION_SHIFT)
/* Not a power of two: lines whose addresses agree in their low 28 bits evict each other from the
 * first cache of an AMD processor, and their pages compete in any processor's TLB. */
#define ARRAY_BYTES (REGION_BYTES + 5 * (uintptr_t)PAGE_BYTES)
#define ADDRESS_LIMIT (REGION_BYTES * REGION_COUNT)

/* The first tag of the region that stands in for all those without a shadow. */
extern HIDDEN uintptr_t blank_region;

void shadow_start(void);
struct cell shadow_add_region(uintptr_t address);

/* It can be read, but not written if it is blank. */
static inline struct cell cell_or_blank(uintptr_t address)
{
    uintptr_t word = address & (ADDRESS_LIMIT - WORD_BYTES);
    uintptr_t distance =
        __atomic_load_n(&check_tables->regions[word >> REGION_SHIFT], __ATOMIC_ACQUIRE);
    return (struct cell){(uint64_t *)(word + distance)};
}

static inline bool has_no_region(struct cell cell)
{
    return (uintptr_t)cell.tag - blank_region < REGION_BYTES;
}

static inline struct cell cell_of(uintptr_t address)
{
    struct cell cell = cell_or_blank(address);
    return unlikely(has_no_region(cell)) ? shadow_add_region(address) : cell;
}

static inline uint8_t *page_flags(struct cell cell)
{
    uintptr_t place = (uintptr_t)cell.tag - REGION_PAGES;
    return (uint8_t *)round_down(place, REGION_BYTES) + ((uint32_t)place >> PAGE_SHIFT);
}

static inline uint64_t *sites_in(struct cell cell)
{
    return cell.tag + ARRAY_BYTES / WORD_BYTES;
}

static inline uint64_t *older_in(struct cell cell)
{
    return cell.tag + 2 * ARRAY_BYTES / WORD_BYTES;
}

static inline uint64_t *heap_note_in(struct cell cell)
{
    uintptr_t place = (uintptr_t)cell.tag - REGION_PAGES;
    return (uint64_t *)(round_down(place, REGION_BYTES) + REGION_PAGES + 3 * ARRAY_BYTES) +
           (uint32_t)place / HEAP_GRANULE;
}

static inline void page_set(struct cell cell, uint8_t flags)
{
    if (unlikely((*page_flags(cell) & flags) != flags))
        __atomic_fetch_or(page_flags(cell), flags, __ATOMIC_SEQ_CST);
}

/* Sets PAGE_TOUCHED on a page that has no flag yet, and may fetch the shadow that lies ahead. */
void page_touch(struct cell cell);

/* For a range within one page. */
void page_protect(uintptr_t address, size_t size);

static inline void page_clear(struct cell cell, uint8_t flags)
{
    if (*page_flags(cell) & flags)
        __atomic_fetch_and(page_flags(cell), ~flags, __ATOMIC_SEQ_CST);
}

/* The bytes of the word that lie in the range, which must overlap it. */
static inline uint8_t bytes_of(uintptr_t word, uintptr_t low, uintptr_t high)
{
    unsigned bytes = low > word ? ALL_BYTES << (low - word) : ALL_BYTES;
    return high - word < WORD_BYTES ? bytes & ((1U << (high - word)) - 1) : bytes;
}

static inline bool is_within_page(uintptr_t address, size_t size)
{
    return size - 1 < PAGE_BYTES - address % PAGE_BYTES;
}

/* A range within one page, word by word. It starts at the first, and is never empty. */
struct word_run {
    struct cell cell;
    uint16_t left; /* words after this one */
    uint8_t bytes, last_bytes;
};

static inline struct word_run word_run(struct cell first, uintptr_t address, size_t size)
{
    unsigned last = address % WORD_BYTES + size - 1;
    uint8_t bytes = ALL_BYTES << address % WORD_BYTES, last_bytes = (2U << last % WORD_BYTES) - 1;
    return (struct word_run){first, last / WORD_BYTES,
                             last < WORD_BYTES ? bytes & last_bytes : bytes, last_bytes};
}

static inline bool next_word(struct word_run *run)
{
    if (!run->left)
        return false;
    run->cell.tag++;
    run->bytes = --run->left ? ALL_BYTES : run->last_bytes;
    return true;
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

#endif
