/* An atomic operation is an access too, and may race with a free() or a copy of its object. */
#ifndef PERMSAN_RACE_ATOMIC_RECORD_H
#define PERMSAN_RACE_ATOMIC_RECORD_H

#include "runtime/instruction.h"
#include "runtime/race/access.h"
#include "runtime/race/standing.h"

/* What a thread has found of an atomic object with no lock. Either part may have gone since. */
struct sighting {
    struct sync *sync;         /* or NULL, unless the access overlaps exactly one */
    struct standing *standing; /* of this access, or NULL */
};

/* The kind and bytes of the record of an access within one word. */
static inline unsigned atomic_access(uintptr_t address, size_t size, bool write)
{
    return RECORD_ATOMIC | (write ? RECORD_WRITE : 0) | ((1U << size) - 1) << address % WORD_BYTES;
}

static ALWAYS_INLINE struct standing *atomic_standing(const struct thread *thread,
                                                      uintptr_t address, size_t size, bool write)
{
    if (unlikely(address % WORD_BYTES + size > WORD_BYTES))
        return NULL;
    struct standing *entry = standing_at(thread, cell_or_blank(address), address, write);
    return entry && standing_access(entry) == atomic_access(address, size, write) ? entry : NULL;
}

void atomic_record_in_word(struct access *access, struct sync *sync);

static ALWAYS_INLINE void atomic_record_seen(struct thread *thread, uintptr_t address, size_t size,
                                             bool wrote, struct sighting seen)
{
    unsigned traits = ACCESS_ATOMIC | (wrote ? ACCESS_WRITE : 0);
    context_id site = site_at(thread, &thread->position, traits, size);
    if (!seen.standing || thread->ignoring_accesses || !standing_renew(thread, seen.standing, site))
        atomic_record_in_word(&(struct access){thread, address, size, traits, site}, seen.sync);
}

/* Checks and records the step's own access. */
void atomic_record(struct thread *thread, const struct open_step *step, bool wrote);

/* The same for a load that took no lock. It stores nothing if its epoch has made one before. */
static ALWAYS_INLINE void atomic_record_load(struct thread *thread, uintptr_t address, size_t size,
                                             struct sighting seen)
{
    if (seen.standing ? !standing_is_current(thread, seen.standing)
                      : !word_has_record(cell_or_blank(address),
                                         thread->epoch | atomic_access(address, size, false)))
        atomic_record_seen(thread, address, size, false, seen);
}

#endif
