#include "runtime/sync/state.h"

#include "runtime/base/memory.h"
#include "runtime/event.h"
#include "runtime/sync/barrier.h"
#include "runtime/sync/lock.h"
#include "runtime/sync/order.h"

uint64_t tenures_ended;

struct sync_state *state_create(struct sync *sync)
{
    static uint64_t identities;
    sync->state = memory_allocate(sizeof *sync->state);
    sync->state->identity = __atomic_add_fetch(&identities, 1, __ATOMIC_RELAXED);
    return sync->state;
}

void state_evict_holders(struct sync_state *state)
{
    if (!state->holders)
        return;
    state->holders = 0;
    state->tenure++;
    /* A holder tells the state of a new order only when it unlocks. */
    state->ordered = true;
    __atomic_add_fetch(&tenures_ended, 1, __ATOMIC_RELAXED);
}

void sync_state_dispose(struct sync *sync)
{
    struct sync_state *state = sync->state;
    state_evict_holders(state);
    if (state->ordered)
        order_forget(state->identity);
    if (state->barrier)
        barrier_drop(state->barrier);
    clock_clear(&state->readers);
    memory_free(state, sizeof *state);
    sync->state = NULL;
}

static void forget_past(struct sync *sync)
{
    if (sync->state)
        sync_state_dispose(sync);
    clock_clear(&sync->clock);
}

/* Not a pointer, so that no collector or leak checker follows it. */
static uintptr_t mark_of(const struct sync *sync)
{
    return ~sync->address;
}

void state_mark(struct sync *sync, uintptr_t *spare_word)
{
    sync->state->ordered = true;
    if (spare_word && !sync->state->marked) {
        *spare_word = mark_of(sync);
        sync->state->marked = true;
    }
}

void state_renew_if_unmarked(struct sync *sync, const uintptr_t *spare_word)
{
    if (!spare_word || *spare_word != mark_of(sync)) {
        forget_past(sync);
        state_create(sync);
    }
}

void sync_initialised(struct thread *thread, uintptr_t address)
{
    struct sync *sync = sync_open_if_known(address);
    if (sync) {
        if (sync->guard)
            perm_guard_initialised(thread, sync->guard);
        forget_past(sync);
        sync_close(sync);
    }
}

void sync_destroyed(struct thread *thread, uintptr_t address)
{
    event_forget(thread, (const void *)address);
}
