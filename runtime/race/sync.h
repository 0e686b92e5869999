/* What is known about an address that threads synchronise on. It hangs off the shadow of that
 * address, and goes when the memory is freed, unmapped or reused as a new stack. A forked child
 * starts with none. All its fields need it to be open. */
#ifndef PERMSAN_RACE_SYNC_H
#define PERMSAN_RACE_SYNC_H

#include "runtime/base/spinlock.h"
#include "runtime/race/thread.h"

struct sync {
    uintptr_t address;
    struct vector_clock clock;
    struct guard *guard;      /* runtime/perm/'s own, or NULL */
    struct sync_state *state; /* runtime/sync/'s own, or NULL */

    /* The rest is the race engine's own. */
    struct spinlock lock;
    uint8_t atomic_bytes; /* of its word; these and `next` change under the word's lock */
    bool wide;            /* half of a sixteen-byte atomic */
    bool only_grows;      /* a call or machine code uses the clock, so no store clears it */
    uint32_t releaser;    /* see memory_order.c */
    uint32_t overwrites;  /* the same; it may be read with no lock */
    struct sync *next;    /* in the same word */
};

/* Finds or creates it, and locks it. Keep at most one open, and take other locks after it. */
struct sync *sync_open(uintptr_t address);
struct sync *sync_open_if_known(uintptr_t address);

/* Opens an object that was found with no lock, unless it has gone. */
static inline bool sync_lock_if_at(struct sync *sync, uintptr_t address)
{
    if (__atomic_load_n(&sync->address, __ATOMIC_ACQUIRE) != address)
        return false;
    spinlock_lock(&sync->lock);
    if (likely(sync->address == address))
        return true;
    spinlock_unlock(&sync->lock);
    return false;
}

static inline void sync_close(struct sync *sync)
{
    spinlock_unlock(&sync->lock);
}

/* Takes a chain that its word no longer has. `freed` tells free() and munmap() from memory that
 * turned out reused. */
void sync_dispose_chain(struct thread *thread, struct sync *first, bool freed);

/* From here on every access to these bytes, at most eight, is an atomic operation. */
void sync_make_atomic(struct thread *thread, uintptr_t address, size_t size);

/* Setting a lock up writes its first byte, and its first use is checked against any such write. A
 * later use follows the first one, so that locking needs no record. No object may be open. */
void sync_record_setup(struct thread *thread, uintptr_t address);
void sync_check_first_use(struct thread *thread, uintptr_t address);

/* Defined by runtime/sync/. Called with the object open, just before it goes, if it has a state. */
void sync_state_dispose(struct sync *sync);
/* Defined by runtime/sync/. Called before that, with the object open, if its memory is being freed
 * or unmapped. It may close the object for a while. */
void sync_state_freeing(struct thread *thread, struct sync *sync);
/* Defined by runtime/sync/. Called at a thread's end, if it has `locks`. */
void held_locks_dispose(struct thread *thread);
/* Defined by runtime/sync/. Nothing tells when a thread starts to act on a cancellation, so ask
 * before a report: if it has, this orders it after those who cancelled it, and returns true. */
bool follow_cancellers(struct thread *thread);

#endif
