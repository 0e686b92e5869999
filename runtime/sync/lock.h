/* Locks, semaphores, barriers and joins as events: the order that they give, and their misuse. This
 * folder includes base/, stack/, event.h, finding.h, race/ and perm/perm.h.
 * All its functions are for a busy thread.
 *
 *     lock:         acquire(writers), acquire(readers)      unlock:       release(writers)
 *     read lock:    acquire(writers)                        read unlock:  release(readers)
 */
#ifndef PERMSAN_SYNC_LOCK_H
#define PERMSAN_SYNC_LOCK_H

#include "runtime/race/thread.h"

enum lock_type {
    LOCK_MUTEX,
    LOCK_SPIN,
    LOCK_READ_WRITE,
    LOCK_ANNOTATED, /* the program's own: it may have readers, and is recursive if it acts so */
};

/* Small enough to travel in two registers. */
struct lock_request {
    uintptr_t address;
    enum lock_type type;
    bool shared;
    bool timed; /* it gives up in the end, so it is no part of a deadlock */
};

/* Before a call that may wait. A thread that holds no lock may skip it. */
void lock_attempting(struct thread *thread, struct lock_request request);
void lock_acquired(struct thread *thread, struct lock_request request);
/* For a lock taken before checking started. Its memory may be gone, and is not touched. */
void lock_inherited(struct thread *thread, struct lock_request request);
/* Before the unlock, in an event_begin(). Returns whether the thread still holds any lock. */
bool lock_releasing(struct thread *thread, uintptr_t address, enum lock_type type);
/* When one of libc's locks is set up; sync_initialised() follows. */
void lock_initialising(struct thread *thread, uintptr_t address);
/* Before the lock is destroyed, which may fail; sync_destroyed() follows if it does not. */
void lock_destroying(struct thread *thread, uintptr_t address, enum lock_type type);

/* The program says that the thread holds no lock here. */
void locks_expect_none(struct thread *thread);

/* After event_forked(). The child keeps the caller's locks, and forgets all orders. */
void locks_forked(struct thread *survivor);

/* For a lock, semaphore or barrier. Initialising forgets its past, but leaves it a guard. */
void sync_initialised(struct thread *thread, uintptr_t address);
void sync_destroyed(struct thread *thread, uintptr_t address);

#endif
