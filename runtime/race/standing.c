#include "runtime/race/standing.h"

#include <sys/mman.h>

#include "runtime/base/memory.h"

/* A list has one bit for all the tables whose numbers differ by a multiple of TABLE_BITS. */
enum { TABLE_BITS = 32, MOST_TABLES = 8 * TABLE_BITS };
enum { PROPOSALS_BEFORE_TABLE = 32, VOTE_FOR = 4, VOTES_TO_STAND = 8 * VOTE_FOR };

/* The lock covers the handing out of tables. A forked child gets them blank, like the shadow. */
static struct {
    struct spinlock lock;
    struct standing_table *all;
    uint32_t used;
    bool taken[MOST_TABLES];
} tables;

static NEVER_INLINE struct standing_table *take_table(void)
{
    struct standing_table *table = NULL;
    spinlock_lock(&tables.lock);
    if (!tables.all) {
        struct standing_table *all = memory_reserve(MOST_TABLES * sizeof *all);
        system_call(SYS_madvise, all, MOST_TABLES * sizeof *all, MADV_WIPEONFORK);
        tables.all = all;
    }
    for (uint32_t number = 0; number < MOST_TABLES && !table; number++) {
        if (tables.taken[number])
            continue;
        tables.taken[number] = true;
        table = &tables.all[number];
        if (number == tables.used)
            __atomic_store_n(&tables.used, number + 1, __ATOMIC_RELEASE);
    }
    spinlock_unlock(&tables.lock);
    return table;
}

static uint32_t bit_of(const struct standing_table *table)
{
    return 1U << (table - tables.all) % TABLE_BITS;
}

static struct cell cell_at(uintptr_t place)
{
    return (struct cell){(uint64_t *)round_down(place, WORD_BYTES)};
}

/* The key is read first: a dead entry may be on its way to another word. */
static void recall_table(struct standing_table *table, struct cell cell, struct record_list **list)
{
    struct standing *entry = &table->entries[standing_index(cell, 0, false)];
    for (const struct standing *end = entry + STANDING_PER_WORD; entry < end; entry++) {
        if (!__atomic_load_n(&entry->key, __ATOMIC_ACQUIRE) ||
            cell_at(__atomic_load_n(&entry->place, __ATOMIC_RELAXED)).tag != cell.tag)
            continue;
        uint64_t key = __atomic_exchange_n(&entry->key, 0, __ATOMIC_ACQ_REL);
        list_update(list, (struct record){key, __atomic_load_n(&entry->site, __ATOMIC_RELAXED)});
    }
}

void standing_recall_from(struct word word, uint32_t bits)
{
    struct record_list *list = list_in(*sites_in(word.cell));
    uint32_t used = __atomic_load_n(&tables.used, __ATOMIC_ACQUIRE);
    list->standing &= ~bits;
    for (; bits; bits &= bits - 1)
        for (uint32_t number = __builtin_ctz(bits); number < used; number += TABLE_BITS)
            recall_table(&tables.all[number], word.cell, &list);
    word_set_list(word, list, atomic_bytes_of(word));
}

static void withdraw(const struct standing_table *table, const struct standing *entry)
{
    if (!__atomic_load_n(&entry->key, __ATOMIC_ACQUIRE))
        return;
    struct word word = word_lock(cell_at(entry->place));
    if (entry->key)
        standing_recall_from(word, bit_of(table));
    word_unlock(word);
}

static NEVER_INLINE void stand(const struct thread *thread, struct standing *entry, uintptr_t place,
                               struct record access, struct sync *sync)
{
    withdraw(thread->standing, entry);
    struct record conflict;
    struct word word = word_lock(cell_at(place));
    word_extend(&word);
    struct record_list *list = list_in(*sites_in(word.cell));
    uint8_t atomic = atomic_bytes_of(word);
    if (list && word_may_stand(atomic, access.key) &&
        !list_find_conflict(thread, list, access.key, &conflict)) {
        list->standing |= bit_of(thread->standing);
        __atomic_store_n(&entry->place, place, __ATOMIC_RELAXED);
        entry->sync = sync;
        entry->site = access.site;
        __atomic_store_n(&entry->key, access.key, __ATOMIC_RELEASE);
    }
    word_unlock(word);
}

/* An access wins only if it makes up about one in a hundred of those proposed. With rarer ones, the
 * table's cache misses cost more than it saves. */
static bool wins_vote(struct standing_vote *vote, uint16_t fingerprint)
{
    if (!vote->count)
        vote->fingerprint = fingerprint;
    vote->count += vote->fingerprint == fingerprint ? VOTE_FOR : -1;
    if (vote->count < VOTES_TO_STAND)
        return false;
    vote->count = 0;
    return true;
}

void standing_propose(struct thread *thread, uintptr_t address, struct record access,
                      struct sync *sync)
{
    if (!thread->standing &&
        (++thread->proposals % PROPOSALS_BEFORE_TABLE || !(thread->standing = take_table())))
        return;
    struct cell cell = cell_or_blank(address);
    uintptr_t place = standing_place(cell, address);
    bool write = access.key & RECORD_WRITE;
    uint16_t fingerprint = (2 * place + write) * GOLDEN_RATIO >> 40;
    struct standing_table *table = thread->standing;
    if (unlikely(wins_vote(&table->votes[fingerprint % STANDING_VOTES], fingerprint)))
        stand(thread, &table->entries[standing_index(cell, address, write)], place, access, sync);
}

void standing_give_up(struct thread *thread)
{
    struct standing_table *table = thread->standing;
    if (!table)
        return;
    for (size_t index = 0; index < COUNT_OF(table->entries); index++)
        withdraw(table, &table->entries[index]);
    thread->standing = NULL;
    spinlock_lock(&tables.lock);
    tables.taken[table - tables.all] = false;
    spinlock_unlock(&tables.lock);
}
