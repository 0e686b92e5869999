/* Accesses to one word, as a list of any length.
 *
 * The model keeps every access to every byte, and a new access races with any earlier one that does
 * not precede it, unless both read or both are atomic. A list keeps less and finds the same first
 * race: a write replaces all that precedes it, and a read replaces the reads that precede it.
 * It also drops what precedes every thread. */
#ifndef PERMSAN_RACE_RECORDS_H
#define PERMSAN_RACE_RECORDS_H

#include "runtime/base/memory.h"
#include "runtime/race/slot.h"

/* A record's key is an epoch, these flags, and a bit for each byte. */
enum { RECORD_WRITE = 1 << 8, RECORD_ATOMIC = 1 << 9, RECORD_KIND = RECORD_WRITE | RECORD_ATOMIC };

struct record {
    uint64_t key;
    context_id site;
} __attribute__((packed, aligned(4)));

/* NULL is the empty list. */
struct record_list {
    uint32_t count, capacity;
    uint32_t standing; /* the tables that may hold more; see standing.h */
    struct record items[];
};

static inline uint32_t list_length(const struct record_list *list)
{
    return list ? list->count : 0;
}

static inline uint32_t list_standing(const struct record_list *list)
{
    return list ? list->standing : 0;
}

/* Ignores a record that has no bytes. */
void list_append(struct record_list **list, struct record record);
/* The same, but of two records that differ only in time it keeps the later. */
void list_update(struct record_list **list, struct record record);
struct record_list *list_copy(const struct record_list *list);
void list_free(struct record_list *list);
void list_forget(struct record_list *list, uint8_t bytes);

/* Whether the access races with a record. `conflict` gets the most telling one. */
bool list_find_conflict(const struct thread *thread, const struct record_list *list, uint64_t key,
                        struct record *conflict);

struct addition {
    uint16_t rights;    /* of the thread's epoch, as in a tag */
    bool other_readers; /* of these bytes, which do not precede the access */
    bool repeated;      /* the list had it already */
    uint32_t others;    /* records that are left of other epochs; an atomic one counts twice */
};

struct addition list_add(const struct thread *thread, struct record_list **list,
                         struct record access);

/* Adds the bytes of a plain read to the one that its epoch has in the list, unless there is none or
 * something conflicts. Of the earlier reads it replaces only the thread's own. */
bool list_read_on(const struct thread *thread, struct record_list *list, struct record access);

/* Whatever races with the weaker access races with the stronger one too. */
static inline bool at_least_as_strong(uint64_t stronger, uint64_t weaker)
{
    return !(((weaker & ~stronger) & RECORD_WRITE) | ((stronger & ~weaker) & RECORD_ATOMIC));
}

/* The bytes for which the list has such an access already. A small list may have been freed. */
static inline uint8_t list_covered(const struct record_list *list, uint64_t key)
{
    uint32_t count = list ? __atomic_load_n(&list->count, __ATOMIC_RELAXED) : 0;
    if (count > MEMORY_SMALL_LIMIT / 2 / sizeof *list->items)
        return 0;
    uint8_t covered = 0;
    for (uint32_t index = 0; index < count; index++) {
        uint64_t known = list->items[index].key;
        if (unlikely((known ^ key) <= ~TAG_EPOCH_BITS) && at_least_as_strong(known, key))
            covered |= known;
    }
    return covered;
}

#endif
