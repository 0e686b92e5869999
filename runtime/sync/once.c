#include "runtime/sync/once.h"

#include "runtime/event.h"
#include "runtime/sync/state.h"

void once_beginning(struct thread *thread, uintptr_t control)
{
    struct sync *sync = sync_open(control);
    struct sync_state *state = state_of(sync);
    bool abandoned_by_other = state->routine_running && state->last_holder != thread->number;
    if (!state->routine_running)
        clock_clear(&sync->clock);
    state->routine_running = true;
    state->last_holder = thread->number;
    sync_close(sync);
    /* The earlier try precedes this one, but nothing told us when it ended. */
    if (abandoned_by_other)
        event_acquire_everything(thread);
}

void once_finishing(struct thread *thread, uintptr_t control)
{
    struct sync *sync = sync_open(control);
    if (sync->state)
        sync_state_dispose(sync);
    thread_release(thread, &sync->clock);
    sync_close(sync);
}
