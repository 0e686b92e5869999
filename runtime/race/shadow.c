#include "runtime/race/shadow.h"

#include <sys/mman.h>

#include "runtime/base/fatal.h"
#include "runtime/base/memory.h"
#include "runtime/base/options.h"
#include "runtime/event.h"

#define WIPED_BYTES (REGION_PAGES + 3 * ARRAY_BYTES)
#define RESERVATION_BYTES (WIPED_BYTES + REGION_BYTES / HEAP_GRANULE * sizeof(uint64_t))

enum { PAGES_AHEAD = 16 };

struct check_tables *check_tables;
uintptr_t accesses_matter_below;
uintptr_t blank_region;

/* Far from the modules, whose copies need the room near them. */
static char *reserve_apart(size_t size)
{
    static uintptr_t next_wish = (uintptr_t)1 << 44;
    uintptr_t wish = __atomic_fetch_add(&next_wish, round_up(size, REGION_BYTES), __ATOMIC_RELAXED);
    char *reservation = memory_reserve_at(wish, size);
    if ((uintptr_t)reservation % REGION_BYTES) {
        memory_unreserve(reservation, size);
        reservation =
            (char *)round_up((uintptr_t)memory_reserve(size + REGION_BYTES), REGION_BYTES);
    }
    system_call(SYS_madvise, reservation, size, MADV_DONTDUMP);
    return reservation;
}

void shadow_start(void)
{
    size_t blank_bytes = REGION_PAGES + REGION_BYTES + REGION_MARGIN;
    char *blank = reserve_apart(blank_bytes);
    system_call(SYS_mprotect, blank, blank_bytes, PROT_READ);
    blank_region = (uintptr_t)blank + REGION_PAGES;

    check_tables = memory_reserve_low(sizeof *check_tables);
    memory_populate((uintptr_t)check_tables->regions, sizeof check_tables->regions);
    for (size_t region = 0; region < REGION_COUNT; region++)
        check_tables->regions[region] = blank_region - (region << REGION_SHIFT);
    for (unsigned size = 1; size <= WORD_BYTES; size++) {
        for (unsigned offset = 0; offset < WORD_BYTES; offset++) {
            check_tables->needs[false][size - 1][offset] = tag_needs(offset, size, false);
            check_tables->needs[true][size - 1][offset] = tag_needs(offset, size, true);
        }
    }
    accesses_matter_below = options.check_races ? UINTPTR_MAX : 0;
}

struct cell shadow_add_region(uintptr_t address)
{
    char *reservation = reserve_apart(RESERVATION_BYTES);
    system_call(SYS_madvise, reservation, RESERVATION_BYTES, MADV_NOHUGEPAGE);
    system_call(SYS_madvise, reservation, WIPED_BYTES, MADV_WIPEONFORK);
    size_t index = (address >> REGION_SHIFT) % REGION_COUNT;
    uintptr_t region = (uintptr_t)reservation + REGION_PAGES, first = index << REGION_SHIFT;
    uintptr_t present = blank_region - first;
    if (!__atomic_compare_exchange_n(&check_tables->regions[index], &present, region - first, false,
                                     __ATOMIC_ACQ_REL, __ATOMIC_ACQUIRE))
        memory_unreserve(reservation, RESERVATION_BYTES);
    return cell_or_blank(address);
}

const uint64_t *tag_of(uintptr_t address)
{
    return cell_of(address).tag;
}

static void raise_to(uintptr_t *limit, uintptr_t value)
{
    for (uintptr_t seen = *limit; seen < value;)
        seen = __sync_val_compare_and_swap(limit, seen, value);
}

/* A page of tags faults when it is first read and again when it is written, and the sites' once
 * more. Where the program moves on through fresh memory, one call gets a batch of both instead. */
void page_touch(struct cell cell)
{
    const uintptr_t batch = (uintptr_t)PAGES_AHEAD * PAGE_BYTES;
    const uint8_t *flags = page_flags(cell);
    struct cell next = {(uint64_t *)round_down((uintptr_t)cell.tag, PAGE_BYTES)};
    page_set(cell, PAGE_TOUCHED);
    if ((uintptr_t)flags % PAGES_AHEAD || (uint32_t)(uintptr_t)flags == 0 || flags[1] ||
        !(flags[-1] & flags[-PAGES_AHEAD / 2] & flags[-PAGES_AHEAD] & PAGE_TOUCHED))
        return;
    memory_populate((uintptr_t)next.tag, batch);
    memory_populate((uintptr_t)sites_in(next), batch);
}

void page_protect(uintptr_t address, size_t size)
{
    uintptr_t end = address + size + SCREEN_MARGIN;
    page_set(cell_of(address), PAGE_PROTECTED);
    for (uintptr_t page = round_down(address - SCREEN_MARGIN, PAGE_BYTES); page < end;
         page += PAGE_BYTES)
        check_tables->protected_pages[(uint32_t)page >> PAGE_SHIFT] = true;
    raise_to(&check_tables->protected_below, end);
    raise_to(&accesses_matter_below, end);
}

bool next_flagged_page(struct page_run *run)
{
    typedef uint64_t __attribute__((may_alias)) eight_pages;
    while (run->high < run->end) {
        struct cell cell = cell_or_blank(run->high);
        const uint8_t *flags = page_flags(cell);
        uintptr_t step = PAGE_BYTES;
        if (has_no_region(cell))
            step = REGION_BYTES;
        else if (*flags)
            return next_page(run);
        else if ((uintptr_t)flags % sizeof(eight_pages) == 0 && !*(const eight_pages *)flags)
            step = sizeof(eight_pages) * PAGE_BYTES;
        run->high = round_down(run->high, step) + step;
    }
    return false;
}
