/* A compiled-in call stands for the instruction that follows it. Its description is made when the
 * call first needs one, and is kept for good. */
#ifndef PERMSAN_TSAN_CALL_SITE_H
#define PERMSAN_TSAN_CALL_SITE_H

#include "runtime/instruction.h"

enum { RECENT_SITES = 1 << 14 };

/* Any thread may replace an entry. */
extern HIDDEN const struct instruction *recent_sites[RECENT_SITES];

const struct instruction *call_site_look_up(uintptr_t pc, unsigned size, unsigned traits);

static inline const struct instruction **recent_site(uintptr_t pc)
{
    const unsigned shortest_call = 4;
    return &recent_sites[pc / shortest_call % RECENT_SITES];
}

/* Returns NULL in a busy thread, perhaps. */
static ALWAYS_INLINE const struct instruction *call_site(uintptr_t pc, unsigned size,
                                                         unsigned traits)
{
    const struct instruction *site = __atomic_load_n(recent_site(pc), __ATOMIC_ACQUIRE);
    if (likely(site && site->pc == pc && site->size == size && site->traits == traits))
        return site;
    return call_site_look_up(pc, size, traits);
}

/* A module is being loaded, perhaps where another was. */
void call_sites_forget(void);

/* The caller of the function that this is inlined into, but for its rule. */
static ALWAYS_INLINE struct frame calling_frame(void)
{
    const uintptr_t *frame = __builtin_frame_address(0);
    return (struct frame){.pc = frame[1] - 1, .sp = (uintptr_t)&frame[2], .fp = frame[0]};
}

#endif
