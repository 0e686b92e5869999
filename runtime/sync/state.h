/* What this folder knows of one lock, barrier or once. All of it needs the sync object open. */
#ifndef PERMSAN_SYNC_STATE_H
#define PERMSAN_SYNC_STATE_H

#include "runtime/perm/perm.h"
#include "runtime/race/sync.h"

struct sync_state {
    uint64_t identity; /* never used again, unlike the address */
    uint32_t tenure;   /* changes when the holders lose the lock without unlocking it */
    uint32_t holders;
    uint32_t last_holder; /* a thread's number */
    bool exclusive;       /* of the present holders */
    bool ordered;         /* it may be in the graph of lock orders */
    bool marked;          /* see state_mark() */
    bool routine_running; /* of a once */
    struct last_unlock {
        uint64_t epoch;
        uintptr_t interposer, caller; /* a whole stack would cost more than the unlock */
    } last_unlock;
    struct vector_clock readers;
    struct barrier *barrier;
};

/* Counts changes of tenure, so that a thread knows when to look over the locks that it holds. */
extern HIDDEN uint64_t tenures_ended;

struct sync_state *state_create(struct sync *sync);

static inline struct sync_state *state_of(struct sync *sync)
{
    return likely(sync->state) ? sync->state : state_create(sync);
}

void state_evict_holders(struct sync_state *state);

/* A std::mutex on a stack or in a pool comes and goes without a call. So a lock that has an order
 * gets a mark in its spare word, and one that has lost its mark is a new lock. Only a thread that
 * is in a call on the lock may touch that word. */
void state_mark(struct sync *sync, uintptr_t *spare_word);
void state_renew_if_unmarked(struct sync *sync, const uintptr_t *spare_word);

static inline void step_guard(struct thread *thread, struct sync *sync, enum guard_step step)
{
    if (unlikely(sync->guard))
        perm_guard_step(thread, sync->guard, step);
}

#endif
