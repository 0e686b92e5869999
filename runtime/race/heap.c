#include "runtime/race/heap.h"

#include <string.h>
#include <sys/resource.h>

#include "runtime/base/address_space.h"
#include "runtime/base/memory.h"
#include "runtime/base/spinlock.h"
#include "runtime/event.h"
#include "runtime/inspect.h"
#include "runtime/race/access.h"

/* A small block has a note in the shadow of its first granule; a large one is in a sorted array. */
enum { SIZE_BITS = 15, LARGE_FROM = 1 << SIZE_BITS, THREAD_BITS = 24 };

union heap_note {
    struct {
        uint64_t word_in_granule : 2,
            size : SIZE_BITS, site : CONTEXT_ID_BITS, thread : THREAD_BITS;
    };
    uint64_t bits;
};

static struct {
    struct spinlock lock;
    struct heap_block *blocks;
    size_t count, capacity;
} large;

/* The first large block that ends after the address. Needs the lock. */
static size_t first_large_after(uintptr_t address)
{
    size_t below = 0, above = large.count;
    while (below < above) {
        size_t middle = (below + above) / 2;
        if (large.blocks[middle].start + large.blocks[middle].size <= address)
            below = middle + 1;
        else
            above = middle;
    }
    return below;
}

static void replace_large(uintptr_t address, size_t size, const struct heap_block *replacement)
{
    spinlock_lock(&large.lock);
    ARRAY_MAKE_ROOM(large.blocks, large.count, large.capacity);
    size_t first = first_large_after(address), end = first, added = replacement != NULL;
    while (end < large.count && large.blocks[end].start < address + size)
        end++;
    if (end != first + added)
        memmove(&large.blocks[first + added], &large.blocks[end],
                (large.count - end) * sizeof *large.blocks);
    large.count = large.count - (end - first) + added;
    if (replacement)
        large.blocks[first] = *replacement;
    spinlock_unlock(&large.lock);
}

void heap_forget_large_blocks(uintptr_t address, size_t size)
{
    replace_large(address, size, NULL);
}

static ALWAYS_INLINE void note_block(const struct heap_block *block, size_t usable)
{
    uintptr_t start = block->start;
    /* Old notes inside the block would hide it. Reading first keeps untouched shadow untouched. */
    uintptr_t end = round_down(start + (usable < LARGE_FROM ? usable : LARGE_FROM), HEAP_GRANULE);
    uintptr_t inside = round_up(start, HEAP_GRANULE);
    for (struct page_run run = page_runs(inside, end > inside ? end - inside : 0);
         next_page(&run);) {
        uint64_t *old = heap_note_in(run.first);
        for (size_t count = (run.high - run.low) / HEAP_GRANULE; count--; old++)
            if (*old)
                *old = 0;
    }
    if (block->size >= LARGE_FROM) {
        replace_large(start, block->size, block);
        return;
    }
    union heap_note note = {
        {start % HEAP_GRANULE / WORD_BYTES, block->size, block->allocated_at, block->thread}};
    *heap_note_in(cell_of(start)) = note.bits;
}

void heap_note_block(struct thread *thread, uintptr_t start, size_t size, size_t usable)
{
    __builtin_prefetch(heap_note_in(cell_of(start)));
    context_id stack = site_at(thread, &thread->position, 0, 0);
    note_block(&(struct heap_block){start, size, thread->number, stack}, usable);
}

static bool find_small(uintptr_t address, struct heap_block *block)
{
    uintptr_t granule = round_down(address, HEAP_GRANULE);
    for (; granule && address - granule < LARGE_FROM; granule -= HEAP_GRANULE) {
        struct cell cell = cell_or_blank(granule);
        if (has_no_region(cell))
            return false;
        union heap_note note = {.bits = *heap_note_in(cell)};
        uintptr_t start = granule + (uintptr_t)note.word_in_granule * WORD_BYTES;
        if (note.bits && start <= address) {
            *block = (struct heap_block){start, note.size, note.thread, note.site};
            return address - start < note.size;
        }
    }
    return false;
}

bool inspect_heap(uintptr_t address, struct heap_block *block)
{
    struct heap_block small;
    bool in_small = find_small(address, &small);
    spinlock_lock(&large.lock);
    size_t index = first_large_after(address);
    bool in_large = index < large.count && large.blocks[index].start <= address;
    if (in_large)
        *block = large.blocks[index];
    spinlock_unlock(&large.lock);
    /* Deep inside a large block, notes of small ones that were there before may linger. They are
     * told from newer ones by the large block's head, which a newer one would have taken too. */
    uintptr_t head = in_large ? round_up(block->start, HEAP_GRANULE) : 0;
    for (size_t offset = 0; in_large && offset < LARGE_FROM - HEAP_GRANULE; offset += HEAP_GRANULE)
        in_large = !*heap_note_in(cell_of(head + offset));
    if (in_small && !in_large)
        *block = small;
    return in_small || in_large;
}

/* Before checking starts there is one thread, and a program that never starts another must not
 * pay. So blocks go to a small table that may lose some, and only the first few, and the large,
 * get a whole stack. */
enum { EARLY_BITS = 12, EARLY_WHOLE_STACKS = 512, EARLY_LARGE = 16384 };

static struct {
    struct early_block {
        uintptr_t start;
        size_t size;
        uint64_t origin : 63; /* a context, or else the return address of the call */
        uint64_t whole_stack : 1;
    } blocks[1 << EARLY_BITS];
    size_t count;
    struct walker walker;
    bool address_space_is_limited; /* so the tree of stacks would take what the program may need */
} early;

static NEVER_INLINE bool is_address_space_limited(void)
{
    struct rlimit limit = {RLIM_INFINITY, RLIM_INFINITY};
    system_call(SYS_getrlimit, RLIMIT_AS, &limit);
    return limit.rlim_cur != RLIM_INFINITY;
}

static struct early_block *early_place(void *block)
{
    uintptr_t unit = (uintptr_t)block / HEAP_GRANULE;
    return &early.blocks[(unit + (unit >> EARLY_BITS)) % COUNT_OF(early.blocks)];
}

static NEVER_INLINE context_id early_stack(void *frame, uintptr_t pc)
{
    const size_t surely_stack = 1 << 20;
    early.walker.stack_high = round_up((uintptr_t)initial_stack, PAGE_BYTES);
    early.walker.stack_low = early.walker.stack_high - surely_stack;
    struct frame position = frame_with_pointer(pc, frame);
    uintptr_t nothing_is_known = UINTPTR_MAX;
    return context_child(walk_by_rules(&early.walker, &position, &nothing_is_known),
                         node_label(NODE_FRAME, 0, pc));
}

NEVER_INLINE void event_allocated_early(void *frame, void *block, size_t size)
{
    struct early_block *place = early_place(block);
    if (place->start && place->whole_stack && place->size > size)
        return;
    uintptr_t origin = ((const uintptr_t *)frame)[1];
    if (unlikely(!early.count))
        early.address_space_is_limited = is_address_space_limited();
    bool whole_stack = (early.count++ < EARLY_WHOLE_STACKS || size >= EARLY_LARGE) &&
                       !early.address_space_is_limited && gate_enter();
    if (unlikely(whole_stack)) {
        origin = early_stack(frame, (uintptr_t)__builtin_return_address(0) - 1);
        gate_leave();
    }
    *place = (struct early_block){(uintptr_t)block, size, origin, whole_stack};
}

void event_freeing_early(void *block)
{
    struct early_block *place = early_place(block);
    if (place->start == (uintptr_t)block)
        place->start = 0;
}

void heap_start(void)
{
    for (size_t i = 0; i < COUNT_OF(early.blocks); i++) {
        const struct early_block *block = &early.blocks[i];
        if (!block->start)
            continue;
        context_id stack =
            block->whole_stack
                ? block->origin
                : context_child(CONTEXT_NONE, node_label(NODE_FRAME, 0, block->origin - 1));
        note_block(&(struct heap_block){block->start, block->size, 0, stack}, 0);
    }
    walker_dispose(&early.walker);
}
