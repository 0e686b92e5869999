/* Slots: the columns of vector clocks. A thread has one from its creation to its end. A slot's
 * clock only ever grows, so a later thread in it counts as ordered after the earlier ones. That is
 * exact when its creator is; otherwise the slot rests until many others have come free. */
#ifndef PERMSAN_RACE_SLOT_H
#define PERMSAN_RACE_SLOT_H

#include "runtime/base/spinlock.h"
#include "runtime/race/gate.h"
#include "runtime/race/tag.h"
#include "runtime/race/thread.h"

static inline unsigned epoch_slot(uint64_t epoch)
{
    return epoch >> TAG_SLOT_SHIFT;
}

static inline uint32_t epoch_time(uint64_t epoch)
{
    return epoch >> TAG_TIME_SHIFT & LATEST_TIME;
}

/* Takes anything laid out like a tag. */
static inline bool epoch_precedes(uint64_t epoch, const struct thread *thread)
{
    return epoch_time(epoch) <= thread->clock.times[epoch_slot(epoch)];
}

/* For each slot, a time that precedes every thread there is. An access from then can race with
 * nothing any more, so its record may go. It only grows, and lags behind the truth. */
extern HIDDEN uint32_t horizon[SLOT_LIMIT + 1];

static inline bool epoch_is_past(uint64_t epoch)
{
    return epoch_time(epoch) <= __atomic_load_n(&horizon[epoch_slot(epoch)], __ATOMIC_RELAXED);
}

void horizon_recompute(struct thread *thread);

/* For a thread that may find records piling up. It does its work only now and then. */
static inline void horizon_advance(struct thread *thread)
{
    if (unlikely(thread->until_horizon-- <= 0))
        horizon_recompute(thread);
}

/* Gives the thread a slot, ordered after `after`. */
void slot_occupy(struct thread *thread, const struct vector_clock *after);
/* Leaves the thread with a copy of its last clock. */
void slot_vacate(struct thread *thread);
/* For the one thread of a forked child. */
void slots_vacate_others(struct thread *survivor);

/* Calls `visit` on each thread that has a slot, until it returns true. It must take no lock. */
struct thread *slots_find_thread(bool (*visit)(const struct thread *, void *), void *argument);

uint32_t thread_number_at(uint64_t epoch);

/* These stand in for synchronisation that was not seen when it happened. They can hide a race, and
 * never invent one. */

/* Joins in the best bound on the clock that a thread had at that epoch. */
void clock_join_past(struct vector_clock *into, uint64_t epoch, const struct thread *observer);
/* If a thread is still in that epoch, it acquires the sender's clock, and the object's, before its
 * next event. */
void slot_send_clock(uint64_t epoch, const struct thread *sender, uintptr_t object);

struct thread *thread_adopt(void);
void thread_read_mail(struct thread *thread);
/* The last step of an ending thread, after which it may be gone. */
void thread_depart(struct thread *thread);

/* Makes the calling thread busy, or returns NULL. */
static inline struct thread *thread_enter(void)
{
    if (!gate_enter())
        return NULL;
    struct thread *thread = gate.thread;
    if (unlikely(!thread) && !(thread = thread_adopt()))
        gate_leave();
    else if (unlikely(__atomic_load_n(&thread->has_mail, __ATOMIC_RELAXED)))
        thread_read_mail(thread);
    return thread;
}

#endif
