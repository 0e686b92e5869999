/* The race engine: threads, their clocks, and the shadow of memory. It includes base/ and stack/,
 * and calls the permission engine through perm/perm.h alone.
 *
 * A thread's fields belong to that thread. Its parent may touch them before it starts, and its
 * joiner after it has ended. */
#ifndef PERMSAN_RACE_THREAD_H
#define PERMSAN_RACE_THREAD_H

#include "runtime/race/clock.h"
#include "runtime/race/unpublished.h"
#include "runtime/stack/walk.h"

struct thread {
    uint32_t number; /* as in reports: T0 is the main thread */
    uintptr_t routine;
    context_id lockset;        /* kept by runtime/sync/, recorded with every access */
    struct held_locks *locks;  /* runtime/sync/'s own */
    struct perm_thread *perms; /* runtime/perm/'s own */

    /* The rest is the race engine's own. */
    struct slot *slot;
    struct vector_clock clock;                  /* its times belong to the slot, and never move */
    uint64_t epoch;                             /* slot and time, placed as in a tag */
    bool has_mail;                              /* set by other threads; see slot.h */
    uint32_t ignoring_accesses, ignoring_order; /* see runtime/annotation.h */

    uint32_t awaited;      /* one more than the number of the thread that it waits to join, or 0 */
    int64_t until_horizon; /* see slot.h */

    struct byte_stream {
        const struct instruction *instruction;
        uintptr_t next;
        uint64_t tag; /* as the stream left it, if the next byte needs only its rights added */
        context_id site;
    } streams[16]; /* see stream.h */

    /* See shared.h. */
    struct move *moves;
    uint32_t costly_moves; /* with any, all go when the epoch ends */
    uint64_t counting_epoch;
    uint32_t shared_reads;
    int32_t move_credit;
    bool reading_again;

    /* See standing.h. */
    struct standing_table *standing;
    uint32_t standing_phase, proposals;

    struct frame position; /* of the event in progress */
    struct walker walker;
    struct {
        context_id callers, lockset, both;
    } last_noted;

    struct unpublished unpublished;

    struct open_step {
        const struct instruction *instruction;
        uintptr_t address;
        struct sync *sync;
        struct standing *standing; /* of a load that took no lock, or NULL */
        int64_t before;
        bool unlocked;     /* a mere load, for which the object is not open */
        bool among_others; /* it overlaps other atomic objects too */
    } step;

    /* See memory_order.c. */
    struct vector_clock acquirable, fenced, relayed;
    uint64_t fenced_epoch;
    uint32_t acquire_fences, release_fences; /* runtime/perm/ sees when they change */

    int system_id;
    bool adopted; /* started behind our back, and nobody will say when it ends */
    uint8_t fate; /* other threads set bits of it */
};

/* The stack of the event in progress, with the locks held. */
context_id thread_stack(struct thread *thread);

void thread_acquire(struct thread *thread, const struct vector_clock *from);
/* Joins the thread's clock into the other, and starts a new epoch. */
void thread_release(struct thread *thread, struct vector_clock *into);

/* Voids all that the shadow says this thread may do without asking. */
void thread_new_epoch(struct thread *thread);

/* A number that grows whenever the thread is newly ordered after another. */
uint64_t thread_knowledge(const struct thread *thread);

/* A forked child takes all other threads for gone, but may still use one that is a fiber. */
void thread_revive(struct thread *fiber, const struct thread *caller);

/* Whether every other thread has been joined, or was detached and has ended. */
bool thread_is_alone(void);

#endif
