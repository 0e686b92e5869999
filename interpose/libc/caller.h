/* Who made a call. libc, the loader and the allocator are not rewritten and their locks are unseen,
 * so the calls that they make for themselves cannot be judged like the program's. */
#ifndef PERMSAN_LIBC_CALLER_H
#define PERMSAN_LIBC_CALLER_H

#include "runtime/event.h"

struct module_span {
    uintptr_t low, size;
};

struct unseen_modules {
    struct module_span libc, loader;
    struct module_span allocator; /* empty if libc is the allocator */
    bool known;
};

extern HIDDEN struct unseen_modules unseen_modules;

/* Not before the constructors run: the loader calls malloc() while it sets up what this needs. */
__attribute__((cold)) void unseen_modules_find(void);

static inline const struct unseen_modules *unseen(void)
{
    if (unlikely(!__atomic_load_n(&unseen_modules.known, __ATOMIC_ACQUIRE)))
        unseen_modules_find();
    return &unseen_modules;
}

static inline bool span_holds(const struct module_span *span, const void *address)
{
    return (uintptr_t)address - span->low < span->size;
}

static inline bool is_in_glibc(const void *address)
{
    return span_holds(&unseen()->libc, address) || span_holds(&unseen()->loader, address);
}

/* EVENT_BEGIN(), but NULL for the allocator too. It also works outside malloc() and free(): at a
 * thread's end, for one, where it clears and unmaps memory that other threads have freed. */
#define EFFECT_BEGIN()                                                                       \
    (checking_started && !span_holds(&unseen_modules.allocator, __builtin_return_address(0)) \
         ? event_begin(__builtin_frame_address(0))                                           \
         : NULL)

#endif
