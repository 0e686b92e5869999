#include "runtime/race/atomic_record.h"

#include "runtime/race/sync.h"

void atomic_record_in_word(struct access *access, struct sync *sync)
{
    struct thread *thread = access->thread;
    struct cell cell = cell_or_blank(access->address);
    if (access->address % WORD_BYTES + access->size > WORD_BYTES || !is_ordinary(thread, cell)) {
        access_range(access);
        return;
    }
    unsigned kind = atomic_access(access->address, access->size, access->traits & ACCESS_WRITE);
    struct record record = {thread->epoch | kind, access->site}, conflict;
    if (!word_renew_atomic(thread, cell, record) &&
        word_record_any(thread, cell, record, WORD_EVEN_IF_ATOMIC, &conflict) != WORD_RECORDED)
        access_range(access);
    else if (sync && sync->address == access->address && standing_is_due(thread))
        standing_propose(thread, access->address, record, sync);
}

void atomic_record(struct thread *thread, const struct open_step *step, bool wrote)
{
    size_t size = step->instruction->size;
    struct sighting seen = {step->among_others ? NULL : step->sync,
                            atomic_standing(thread, step->address, size, wrote)};
    atomic_record_seen(thread, step->address, size, wrote, seen);
}
