/* Lets one more party see what reaches the slow path: each thread's first read and first write of
 * some bytes since it last released anything, every atomic operation, and every free. */
#ifndef PERMSAN_RACE_WATCHER_H
#define PERMSAN_RACE_WATCHER_H

#include "runtime/race/thread.h"

struct watched {
    struct thread *thread;
    uintptr_t address;
    size_t size;
    unsigned traits; /* ACCESS_WRITE, ACCESS_FREE and ACCESS_ATOMIC */
    bool swaps;      /* an atomic write that tells its thread what it replaced */
    bool computes;   /* one that adds, or sets or clears bits */
};

/* It runs in a service call, after an atomic operation and before any other. It may be NULL. */
extern HIDDEN void (*access_watcher)(void *watched);

void watcher_tell(struct watched watched);
void watcher_tell_atomic(struct thread *thread, const struct open_step *step, bool wrote,
                         bool swaps);

#endif
