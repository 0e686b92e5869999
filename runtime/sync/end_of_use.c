#include "runtime/sync/end_of_use.h"

#include "runtime/base/options.h"
#include "runtime/finding.h"
#include "runtime/race/slot.h"
#include "runtime/race/tolerance.h"
#include "runtime/stack/context_tree.h"

void check_end_of_use(struct thread *thread, uintptr_t address, struct last_unlock unlock,
                      const char *what)
{
    if (epoch_precedes(unlock.epoch, thread) || !options.check_races || thread->ignoring_accesses ||
        race_is_benign(address) ||
        (follow_cancellers(thread) && epoch_precedes(unlock.epoch, thread)))
        return;
    context_id caller = context_child(CONTEXT_NONE, node_label(NODE_FRAME, 0, unlock.caller));
    struct finding_event events[] = {
        {.what = what,
         .thread = thread->number,
         .stack = thread_stack(thread),
         .address = address,
         .size = 1,
         .identifies = true},
        {.what = "read",
         .thread = thread_number_at(unlock.epoch),
         .stack = context_child(caller, node_label(NODE_FRAME, 0, unlock.interposer)),
         .address = address,
         .size = 1,
         .identifies = true},
    };
    finding_submit(&(struct finding){.kind = FINDING_DATA_RACE,
                                     .certain = true,
                                     .address = address,
                                     .size = 1,
                                     .event_count = COUNT_OF(events),
                                     .events = events});
}

void sync_state_freeing(struct thread *thread, struct sync *sync)
{
    struct last_unlock unlock = sync->state->last_unlock;
    uintptr_t address = sync->address;
    if (likely(epoch_precedes(unlock.epoch, thread)))
        return;
    /* Its word no longer leads to it, so only a caller that has it already can open it again. */
    sync_close(sync);
    check_end_of_use(thread, address, unlock, "free");
    spinlock_lock(&sync->lock);
}
