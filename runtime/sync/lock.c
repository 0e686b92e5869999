/* An uncontended lock and unlock open the sync object once each, and neither allocate nor walk the
 * stack. A lock taken under another opens it once more, and looks into a cache of known orders. */
#include "runtime/sync/lock.h"

#include "runtime/base/options.h"
#include "runtime/sync/end_of_use.h"
#include "runtime/sync/glibc.h"
#include "runtime/sync/held.h"
#include "runtime/sync/misuse.h"
#include "runtime/sync/order.h"
#include "runtime/sync/state.h"

static ALWAYS_INLINE struct held_locks *locks_still_held(struct thread *thread)
{
    struct held_locks *held = held_locks_of(thread);
    if (held->count &&
        unlikely(held->tenures_ended != __atomic_load_n(&tenures_ended, __ATOMIC_RELAXED)))
        held_drop_lost(thread);
    return held;
}

/* The program's own locks are made of accesses, which are checked as such. */
static NEVER_INLINE struct sync *meet_lock(struct thread *thread, struct sync *sync,
                                           enum lock_type type)
{
    if (type != LOCK_ANNOTATED) {
        uintptr_t address = sync->address;
        sync_close(sync);
        sync_check_first_use(thread, address);
        sync = sync_open(address);
    }
    state_of(sync);
    return sync;
}

static ALWAYS_INLINE struct sync *open_lock(struct thread *thread, uintptr_t address,
                                            enum lock_type type)
{
    struct sync *sync = sync_open(address);
    if (unlikely(!sync->state))
        return meet_lock(thread, sync, type);
    if (sync->state->marked && type != LOCK_ANNOTATED)
        state_renew_if_unmarked(sync, lock_spare_word(address, type));
    return sync;
}

static bool is_recursive(struct lock_request request)
{
    return request.type == LOCK_ANNOTATED ||
           (request.type == LOCK_MUTEX && mutex_is_recursive(request.address));
}

/* Nothing but our own records speaks for an annotated lock. */
static struct lock_facts facts_about(uintptr_t address, enum lock_type type,
                                     const struct sync_state *state)
{
    if (type != LOCK_ANNOTATED)
        return lock_facts(address, type);
    return (struct lock_facts){.locked = state->holders};
}

/* Returns false if the thread does not hold the lock after all. */
static NEVER_INLINE bool check_relock(struct thread *thread, const struct holding *holding,
                                      struct lock_request request)
{
    if ((holding->shared && request.shared) || is_recursive(request))
        return true;
    struct lock_facts facts = lock_facts(request.address, request.type);
    if (!facts.locked || (facts.names_holder && !facts.held_by_caller)) {
        held_remove(thread, holding);
        return false;
    }
    if (!facts.refuses_misuse)
        misuse_report(thread, &(struct misuse){.what = "lock",
                                               .deed = request.shared ? "read-locks" : "locks",
                                               .address = request.address,
                                               .circumstance = holding->shared
                                                                   ? "it already holds for reading"
                                                                   : "it already holds"});
    return true;
}

void lock_attempting(struct thread *thread, struct lock_request request)
{
    struct held_locks *held = locks_still_held(thread);
    const struct holding *holding = held_find(held, request.address);
    if ((holding && check_relock(thread, holding, request)) || request.timed || !held->count ||
        !options.detect_deadlocks)
        return;

    struct sync *sync = open_lock(thread, request.address, request.type);
    if (!sync->state->marked)
        state_mark(sync, lock_spare_word(request.address, request.type));
    struct ordered_lock wanted = {sync->state->identity, request.address, request.shared};
    sync_close(sync);
    order_record(thread, wanted);
}

/* Returns whether the thread held the lock already. If not, clears away what contradicts its
 * holding it now: that is left by an unlock that we did not see. */
static NEVER_INLINE bool take_again(struct thread *thread, struct sync_state *state,
                                    struct lock_request request)
{
    bool joins_readers = request.shared && !state->exclusive;
    struct holding *holding = held_find(thread->locks, request.address);
    if (holding && holding->identity == state->identity && holding->tenure == state->tenure &&
        (joins_readers || is_recursive(request))) {
        holding->depth++;
        return true;
    }
    if (holding)
        held_remove(thread, holding);
    if (!joins_readers)
        state_evict_holders(state);
    return false;
}

static ALWAYS_INLINE void hold(struct thread *thread, struct sync_state *state,
                               struct lock_request request, bool robust)
{
    state->holders++;
    state->last_holder = thread->number;
    state->exclusive = !request.shared;
    held_add(thread, (struct holding){.address = request.address,
                                      .identity = state->identity,
                                      .tenure = state->tenure,
                                      .depth = 1,
                                      .type = request.type,
                                      .shared = request.shared,
                                      .robust = robust});
}

void lock_acquired(struct thread *thread, struct lock_request request)
{
    locks_still_held(thread);
    struct sync *sync = open_lock(thread, request.address, request.type);
    struct sync_state *state = sync->state;
    if (likely(!state->holders) || !take_again(thread, state, request)) {
        thread_acquire(thread, &sync->clock);
        if (state->readers.length && !request.shared)
            thread_acquire(thread, &state->readers);
        hold(thread, state, request,
             request.type == LOCK_MUTEX && mutex_is_robust(request.address));
        step_guard(thread, sync, request.shared ? GUARD_READ_LOCK : GUARD_LOCK);
    }
    sync_close(sync);
}

void lock_inherited(struct thread *thread, struct lock_request request)
{
    struct holding *holding = held_find(held_locks_of(thread), request.address);
    if (holding) {
        holding->depth++;
        return;
    }
    struct sync *sync = sync_open(request.address);
    hold(thread, state_of(sync), request, false);
    sync_close(sync);
}

/* An unlock of what the thread does not hold, as far as we saw. Unless glibc refuses it, it orders
 * threads like any other, so that one bug is one finding. */
static NEVER_INLINE void release_unheld(struct thread *thread, uintptr_t address,
                                        enum lock_type type)
{
    struct sync *sync = open_lock(thread, address, type);
    struct sync_state *state = sync->state;
    struct lock_facts facts = facts_about(address, type, state);
    bool foreign = facts.locked && state->holders && !facts.held_by_caller;
    bool tolerated = facts.refuses_misuse || facts.robust;
    struct misuse misuse = {.what = "unlock", .deed = "unlocks", .address = address};
    if (foreign && state->exclusive) {
        misuse.circumstance = "holds";
        misuse.by_other = true;
        misuse.other = state->last_holder;
    } else if (foreign) {
        misuse.circumstance = "only other threads hold";
    } else if (!facts.locked && !facts.recursive) {
        misuse.circumstance = "is not locked";
    }

    if (facts.held_by_caller || !(tolerated || facts.recursive)) {
        bool reader = type == LOCK_READ_WRITE && !facts.names_holder;
        thread_release(thread, reader ? &state->readers : &sync->clock);
        state_evict_holders(state);
    }
    sync_close(sync);
    if (misuse.circumstance && !tolerated && !facts.process_shared)
        misuse_report(thread, &misuse);
}

bool lock_releasing(struct thread *thread, uintptr_t address, enum lock_type type)
{
    struct held_locks *held = locks_still_held(thread);
    struct holding *holding = held_find(held, address);
    if (unlikely(!holding)) {
        release_unheld(thread, address, type);
        return held->count;
    }
    if (--holding->depth)
        return true;

    struct sync *sync = sync_open(address);
    struct sync_state *state = state_of(sync);
    if (likely(state->identity == holding->identity && state->tenure == holding->tenure))
        state->holders--;
    if (holding->ordered && !state->marked)
        state_mark(sync, lock_spare_word(address, type));
    const uintptr_t *interposer_frame = (const uintptr_t *)thread->position.fp;
    state->last_unlock =
        (struct last_unlock){thread->epoch, thread->position.pc, interposer_frame[1] - 1};
    step_guard(thread, sync, holding->shared ? GUARD_READ_UNLOCK : GUARD_UNLOCK);
    thread_release(thread, holding->shared ? &state->readers : &sync->clock);
    sync_close(sync);
    held_remove(thread, holding);
    return held->count;
}

void lock_initialising(struct thread *thread, uintptr_t address)
{
    struct sync *sync = sync_open_if_known(address);
    if (sync) {
        struct last_unlock unlock =
            sync->state ? sync->state->last_unlock : (struct last_unlock){0};
        sync_close(sync);
        check_end_of_use(thread, address, unlock, "write");
    }
    sync_record_setup(thread, address);
}

void lock_destroying(struct thread *thread, uintptr_t address, enum lock_type type)
{
    struct sync *sync = sync_open_if_known(address);
    if (!sync)
        return;
    struct sync_state state = sync->state ? *sync->state : (struct sync_state){0};
    sync_close(sync);
    if (!state.holders) {
        check_end_of_use(thread, address, state.last_unlock, "write");
        return;
    }
    struct lock_facts facts = facts_about(address, type, &state);
    if (!facts.locked || facts.process_shared)
        return;
    struct misuse misuse = {.what = "destroy", .deed = "destroys", .address = address};
    if (held_find(locks_still_held(thread), address)) {
        /* The owner's number is the parent's in a forked child, which may tidy up as it likes. */
        if (facts.names_holder && !facts.held_by_caller)
            return;
        misuse.circumstance = "it still holds";
    } else if (state.exclusive) {
        misuse.circumstance = "still holds";
        misuse.by_other = true;
        misuse.other = state.last_holder;
    } else {
        misuse.circumstance = "is still held for reading";
    }
    misuse_report(thread, &misuse);
}

void locks_expect_none(struct thread *thread)
{
    const struct held_locks *held = locks_still_held(thread);
    if (held->count)
        misuse_report(thread, &(struct misuse){.what = "check",
                                               .deed = "holds",
                                               .address = held->items[held->count - 1].address,
                                               .circumstance = "it must not hold at this point"});
}
