/* Atomic loads that take no lock, so that readers neither wait for each other nor write a shared
 * line. The object is found before the load, and its clock is looked at afterwards. */
#ifndef PERMSAN_RACE_ATOMIC_LOAD_H
#define PERMSAN_RACE_ATOMIC_LOAD_H

#include "runtime/race/atomic_record.h"
#include "runtime/race/sync.h"

/* A longer one may be unmapped while it is read. */
enum { LONGEST_UNLOCKED_CLOCK = 1024 };

/* The object, if it is the only one in its word and has all the bytes. It may have gone since. */
static ALWAYS_INLINE struct sync *atomic_sole_object(uintptr_t address, size_t size)
{
    struct sync *sync = size <= WORD_BYTES ? first_sync(cell_or_blank(address)) : NULL;
    bool sole = sync && sync->address == address && !sync->next &&
                !(((1U << size) - 1) << address % WORD_BYTES & ~sync->atomic_bytes);
    return sole ? sync : NULL;
}

/* It has no object if the load needs a lock. */
static ALWAYS_INLINE struct sighting atomic_sight(const struct thread *thread, uintptr_t address,
                                                  size_t size)
{
    /* Another processor has probably changed these, and the waits may as well overlap. */
    __builtin_prefetch((const void *)address);
    struct standing *standing = atomic_standing(thread, address, size, false);
    struct sync *sync = standing ? standing->sync : atomic_sole_object(address, size);
    if (!sync || sync->guard)
        return (struct sighting){NULL, NULL};
    __builtin_prefetch(sync->clock.times);
    return (struct sighting){sync, standing};
}

/* Opens the step of a move, which event_instruction_done() closes. */
static ALWAYS_INLINE void atomic_open_load(struct thread *thread,
                                           const struct instruction *instruction, uintptr_t address,
                                           struct sighting seen)
{
    if (unlikely(!seen.sync->only_grows))
        __atomic_store_n(&seen.sync->only_grows, true, __ATOMIC_SEQ_CST);
    thread->step.instruction = instruction;
    thread->step.address = address;
    thread->step.sync = seen.sync;
    thread->step.standing = seen.standing;
    thread->step.unlocked = true;
}

/* Whether the object's clock would add nothing to this one. A store that the load saw has finished
 * its release, unless the object is still open. */
static ALWAYS_INLINE bool atomic_has_nothing_new(const struct vector_clock *known,
                                                 const struct sync *sync, uintptr_t address)
{
    if (__atomic_load_n(&sync->lock.held_in, __ATOMIC_ACQUIRE))
        return false;
    const uint32_t *times = __atomic_load_n(&sync->clock.times, __ATOMIC_ACQUIRE);
    uint32_t length = __atomic_load_n(&sync->clock.length, __ATOMIC_ACQUIRE);
    if (length > LONGEST_UNLOCKED_CLOCK || length > known->length || (length && !times))
        return false;
    const uint32_t *mine = known->times;
    for (size_t slot = 0; slot < length; slot++)
        if (__atomic_load_n(&times[slot], __ATOMIC_RELAXED) > mine[slot])
            return false;
    return !__atomic_load_n(&sync->lock.held_in, __ATOMIC_ACQUIRE) &&
           __atomic_load_n(&sync->clock.times, __ATOMIC_RELAXED) == times &&
           sync->address == address;
}

#endif
