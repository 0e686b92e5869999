#include "runtime/race/tolerance.h"

#include <string.h>

#include "runtime/annotation.h"
#include "runtime/base/memory.h"
#include "runtime/base/spinlock.h"
#include "runtime/race/shadow.h"
#include "runtime/race/thread.h"

struct span {
    uintptr_t low, high;
};

/* Sorted and disjoint, and all under the lock. */
static struct {
    struct spinlock lock;
    struct span *spans;
    size_t count, capacity;
} benign;

static void nest(uint32_t *depth, bool begin)
{
    if (begin)
        ++*depth;
    else if (*depth)
        --*depth;
}

void event_ignore_accesses(struct thread *thread, bool begin)
{
    nest(&thread->ignoring_accesses, begin);
}

void event_ignore_order(struct thread *thread, bool begin)
{
    nest(&thread->ignoring_order, begin);
}

bool event_order_ignored(const struct thread *thread)
{
    return thread->ignoring_order;
}

static size_t first_ending_after(uintptr_t address)
{
    size_t low = 0, high = benign.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (benign.spans[middle].high > address)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

/* Cuts the range out of the spans that overlap it, and with `add` puts it in their place. */
static void replace(struct span range, bool add)
{
    spinlock_lock(&benign.lock);
    size_t first = first_ending_after(range.low), end = first;
    while (end < benign.count && benign.spans[end].low < range.high)
        end++;

    struct span pieces[3];
    size_t count = 0;
    if (first < end && benign.spans[first].low < range.low)
        pieces[count++] = (struct span){benign.spans[first].low, range.low};
    if (add)
        pieces[count++] = range;
    if (first < end && benign.spans[end - 1].high > range.high)
        pieces[count++] = (struct span){range.high, benign.spans[end - 1].high};

    if (count || first < end) {
        ARRAY_MAKE_ROOM(benign.spans, benign.count + count, benign.capacity);
        memmove(&benign.spans[first + count], &benign.spans[end],
                (benign.count - end) * sizeof *pieces);
        memcpy(&benign.spans[first], pieces, count * sizeof *pieces);
        benign.count += first + count - end;
    }
    spinlock_unlock(&benign.lock);
}

static bool is_memory(uintptr_t address, size_t size)
{
    return size && address < ADDRESS_LIMIT && size <= ADDRESS_LIMIT - address;
}

void event_races_benign(uintptr_t address, size_t size)
{
    if (!is_memory(address, size))
        return;
    for (struct page_run run = page_runs(address, size); next_page(&run);)
        page_set(run.first, PAGE_BENIGN);
    replace((struct span){address, address + size}, true);
}

void event_races_matter(uintptr_t address, size_t size)
{
    if (is_memory(address, size))
        replace((struct span){address, address + size}, false);
}

bool race_is_benign(uintptr_t address)
{
    if (likely(!(*page_flags(cell_of(address)) & PAGE_BENIGN)))
        return false;
    spinlock_lock(&benign.lock);
    size_t index = first_ending_after(address);
    bool found = index < benign.count && benign.spans[index].low <= address;
    spinlock_unlock(&benign.lock);
    return found;
}
