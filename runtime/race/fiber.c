#include "runtime/annotation.h"
#include "runtime/event.h"
#include "runtime/race/slot.h"
#include "runtime/race/sync.h"

struct thread *event_fiber_created(struct thread *creator)
{
    return event_thread_creating(creator, 0, false);
}

void event_fiber_switch(struct thread *from, struct thread *to, bool ordered)
{
    if (from == to)
        return;
    if (!to->slot)
        thread_revive(to, from);
    if (ordered)
        thread_release(from, &to->clock);
    gate.thread = to;
    gate_set_key(to->epoch | ~TAG_EPOCH_BITS);
    /* The entries that the mark has counted were on another stack. */
    gate.entry_mark = UINTPTR_MAX;
}

/* It is a join that orders nothing. */
void event_fiber_destroyed(struct thread *caller, struct thread *fiber)
{
    if (!fiber->slot)
        thread_revive(fiber, caller);
    if (fiber->locks)
        held_locks_dispose(fiber);
    slot_vacate(fiber);
    clock_clear(&fiber->clock);
    event_thread_joined(caller, fiber);
}
