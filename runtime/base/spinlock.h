/* The runtime's only lock. All zeros is unlocked. It is not recursive.
 *
 * fork() takes no lock of ours, since any order could deadlock with libc's own. In the child, a
 * lock that a vanished thread held counts as free, so a structure should publish a change last. */
#ifndef PERMSAN_BASE_SPINLOCK_H
#define PERMSAN_BASE_SPINLOCK_H

#include "runtime/base/system.h"

struct spinlock {
    uint32_t held_in; /* the process generation of the holder, or 0 */
};

extern HIDDEN uint32_t process_generation;

/* Lets a forked child notice the fork by itself. Call it before the second thread starts. */
void spinlock_watch_forks(void);

/* Starts a new generation if this is a child that has not noticed its fork yet. */
void spinlock_notice_fork(void);

/* One step of a wait for another thread: it spins at first, then gives up the processor. */
void back_off(unsigned attempt);

void spinlock_wait(struct spinlock *lock);

static inline void spinlock_lock(struct spinlock *lock)
{
    uint32_t free = 0;
    if (unlikely(!__atomic_compare_exchange_n(&lock->held_in, &free, process_generation, false,
                                              __ATOMIC_ACQUIRE, __ATOMIC_RELAXED)))
        spinlock_wait(lock);
}

static inline void spinlock_unlock(struct spinlock *lock)
{
    __atomic_store_n(&lock->held_in, 0, __ATOMIC_RELEASE);
}

#endif
