/* The permission engine, as the rest of the runtime calls it. Every call comes from a busy thread.
 * It includes base/, stack/, finding.h, sync/query.h, and race/'s thread.h, slot.h, sync.h and
 * protected.h. ledger.h has the model, and declare.h the way in for declarations. */
#ifndef PERMSAN_PERM_PERM_H
#define PERMSAN_PERM_PERM_H

#include "runtime/memory_order.h"
#include "runtime/race/thread.h"

struct guard;

/* Accesses to pages that shadow_protection_changed() marked. */

/* One bit for each byte of an aligned word of eight. */
struct word_rights {
    uint8_t declared; /* in a resource, and so not checked for races */
    uint8_t readable; /* of those, what the thread may touch unasked until its next epoch */
    uint8_t writable;
};

/* Checks the part of the access that falls into the word, and reports what the thread lacks. */
struct word_rights perm_access(struct thread *thread, uintptr_t word, uintptr_t address,
                               size_t size, bool write);

/* Whether no resource has any of the bytes. */
bool perm_is_undeclared(struct thread *thread, uintptr_t address, size_t size);

/* The memory ceases to exist. With `checked` the thread frees it, and needs 1 of what lies there;
 * without, it was found reused. This comes after perm_guard_gone() for the guards inside it. */
void perm_memory_gone(struct thread *thread, uintptr_t address, size_t size, bool checked);

/* After the allocator gave a block. */
void perm_allocated(struct thread *thread, uintptr_t block, size_t size);

/* Guards. Each call has the guard's sync object open. */

enum guard_step {
    GUARD_LOCK, /* a mutex, spin lock or write lock; the outermost only */
    GUARD_UNLOCK,
    GUARD_READ_LOCK,
    GUARD_READ_UNLOCK,
    GUARD_SEMAPHORE_WAIT,
    GUARD_SEMAPHORE_POST,
    GUARD_BARRIER_ARRIVE,
    GUARD_BARRIER_LEAVE,
};

void perm_guard_step(struct thread *thread, struct guard *guard, enum guard_step step);

enum atomic_operation {
    ATOMIC_LOAD, /* a failed compare-and-swap too */
    ATOMIC_STORE,
    ATOMIC_UPDATE, /* compare-and-swap, fetch-and-op, exchange */
};

/* The present value of an atomic guard. Returns 0 for any other guard. */
int64_t perm_guard_value(const struct guard *guard);
/* Called just after the operation, which no other thread can have seen yet. */
void perm_atomic_step(struct thread *thread, struct guard *guard, enum atomic_operation operation,
                      int64_t before, enum ordering ordering);

/* The guard's memory was freed, by this thread. */
void perm_guard_gone(struct thread *thread, struct guard *guard);
/* It was set up, perhaps anew. */
void perm_guard_initialised(struct thread *thread, struct guard *guard);
/* It was destroyed, and its memory stays. Returns NULL if it is gone. */
struct guard *perm_guard_destroyed(struct thread *thread, struct guard *guard);

/* Threads. These are called for every thread, whether or not anything is declared. */

void perm_thread_creating(struct thread *parent, struct thread *child);
void perm_thread_not_created(struct thread *parent, struct thread *child);
void perm_thread_joined(struct thread *joiner, struct thread *child);
/* The child has ended and is detached; `caller` made the later of the two happen. */
void perm_thread_abandoned(struct thread *caller, struct thread *child);

/* In a forked child, whose shadow is blank: no marks, no sync objects and no other threads. */
void perm_forked(struct thread *survivor);

#endif
