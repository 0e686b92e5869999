/* Blocks that a thread has allocated since it last released anything or wrote to another atomic.
 *
 * Whoever learns the address of such a block does so through a later release, which covers all that
 * the thread has done so far. So counting references in it need not end the thread's epoch, and a
 * short-lived shared pointer does not void what the tags allow. */
#ifndef PERMSAN_RACE_UNPUBLISHED_H
#define PERMSAN_RACE_UNPUBLISHED_H

#include "runtime/base/system.h"

/* The latest few, and after those the latest few that hold a count. */
enum { LATEST_BLOCKS = 4, COUNTED_BLOCKS = 2 };

/* All zeros knows of none. */
struct unpublished {
    struct unpublished_block {
        uintptr_t start;
        size_t size;
    } blocks[LATEST_BLOCKS + COUNTED_BLOCKS];
    uint8_t allocations, counts;
    bool any;
};

static inline void unpublished_add(struct unpublished *known, uintptr_t start, size_t size)
{
    known->blocks[known->allocations++ % LATEST_BLOCKS] = (struct unpublished_block){start, size};
    known->any = true;
}

static inline void unpublished_remove(struct unpublished *known, uintptr_t start)
{
    for (size_t index = 0; index < COUNT_OF(known->blocks); index++)
        known->blocks[index].size =
            known->blocks[index].start == start ? 0 : known->blocks[index].size;
}

/* Other threads may learn of any of them from now on. */
static inline void unpublished_clear(struct unpublished *known)
{
    if (known->any)
        *known = (struct unpublished){0};
}

/* For an atomic write, which `counts` if it adds, subtracts or the like. Returns whether it is
 * to a block that holds a count, and that no other thread can see yet. */
static inline bool unpublished_write(struct unpublished *known, uintptr_t address, bool counts)
{
    for (size_t index = COUNT_OF(known->blocks);
         known->any && index-- > (counts ? 0 : LATEST_BLOCKS);) {
        struct unpublished_block block = known->blocks[index];
        if (address - block.start >= block.size)
            continue;
        if (index < LATEST_BLOCKS)
            known->blocks[LATEST_BLOCKS + known->counts++ % COUNTED_BLOCKS] = block;
        return true;
    }
    unpublished_clear(known);
    return false;
}

#endif
