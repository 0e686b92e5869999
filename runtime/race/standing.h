/* Accesses that a thread repeats in epoch after epoch, to words that others use too: an atomic, or
 * a pointer that everyone reads between two locks.
 *
 * Each would write the word's history, whose lines would then bounce between processors. Instead
 * the thread keeps that record in a table of its own, and the word's list says which tables to look
 * in. Nothing can come to conflict with a standing record: whatever might do so first recalls it
 * into the list. So its thread renews it with no check, and touches nothing shared.
 *
 * Only plain reads of bytes that are not atomic stand, and atomic accesses to bytes that are. */
#ifndef PERMSAN_RACE_STANDING_H
#define PERMSAN_RACE_STANDING_H

#include "runtime/base/hash.h"
#include "runtime/race/word.h"

enum { STANDING_BITS = 9, STANDING_VOTES = 16, STANDING_PER_WORD = 2 * WORD_BYTES };

/* Its thread may change the key only while that is not 0, or with the word locked. */
struct standing {
    uint64_t key;      /* a record's, or 0 */
    uintptr_t place;   /* the address of the word's tag, plus the offset in the word */
    struct sync *sync; /* of an atomic access */
    context_id site;
    uint32_t repeats; /* in the key's epoch */
};

struct standing_table {
    struct standing entries[(1 << STANDING_BITS) + STANDING_PER_WORD];
    struct standing_vote {
        uint16_t fingerprint, count;
    } votes[STANDING_VOTES];
};

static inline uintptr_t standing_place(struct cell cell, uintptr_t address)
{
    return (uintptr_t)cell.tag + address % WORD_BYTES;
}

static inline size_t standing_index(struct cell cell, uintptr_t address, bool write)
{
    return ((uintptr_t)cell.tag * GOLDEN_RATIO >> (64 - STANDING_BITS)) + address % WORD_BYTES * 2 +
           write;
}

/* The thread's entry for reads or for writes of the address, if it has one. It may be dead. */
static ALWAYS_INLINE struct standing *standing_at(const struct thread *thread, struct cell cell,
                                                  uintptr_t address, bool write)
{
    if (!thread->standing)
        return NULL;
    struct standing *entry = &thread->standing->entries[standing_index(cell, address, write)];
    return entry->place == standing_place(cell, address) ? entry : NULL;
}

/* The kind and bytes of its record, or 0 if it is dead. */
static inline uint16_t standing_access(const struct standing *entry)
{
    return __atomic_load_n(&entry->key, __ATOMIC_RELAXED);
}

static inline bool standing_is_current(const struct thread *thread, const struct standing *entry)
{
    return (__atomic_load_n(&entry->key, __ATOMIC_RELAXED) & TAG_EPOCH_BITS) == thread->epoch;
}

/* False if it has been recalled. */
static ALWAYS_INLINE bool standing_renew(const struct thread *thread, struct standing *entry,
                                         context_id site)
{
    uint64_t key = __atomic_load_n(&entry->key, __ATOMIC_RELAXED);
    entry->repeats = 0;
    __atomic_store_n(&entry->site, site, __ATOMIC_RELAXED);
    return key && __sync_bool_compare_and_swap(&entry->key, key, thread->epoch | (uint16_t)key);
}

/* Picks a few of the accesses that had to change a history which others use too. The steps are
 * uneven, or a loop could keep one of its accesses from ever being picked. */
static inline bool standing_is_due(struct thread *thread)
{
    const uint32_t one_in = 8;
    return (thread->standing_phase += (uint32_t)(GOLDEN_RATIO >> 32)) < UINT32_MAX / one_in;
}

/* For one of those, on an ordinary page. If it comes often it is made to stand. No word may be
 * locked. */
void standing_propose(struct thread *thread, uintptr_t address, struct record access,
                      struct sync *sync);

void standing_recall_from(struct word word, uint32_t tables);

/* Completes the list of a word that is locked and extended. */
static inline void standing_recall(struct word word)
{
    uint32_t tables = list_standing(list_in(*sites_in(word.cell)));
    if (unlikely(tables))
        standing_recall_from(word, tables);
}

/* At the thread's end. */
void standing_give_up(struct thread *thread);

#endif
