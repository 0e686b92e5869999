#include "runtime/race/word.h"

#include "runtime/race/shared.h"
#include "runtime/race/standing.h"

uint64_t word_wait_for_lock(struct cell cell)
{
    for (;;) {
        word_glimpse(cell);
        uint64_t tag = __atomic_exchange_n(cell.tag, TAG_LOCKED, __ATOMIC_ACQUIRE);
        if (tag != TAG_LOCKED)
            return tag;
    }
}

struct record_list *word_copy_records(struct word word)
{
    if (is_shared(word.tag))
        return list_copy(history_of(word.tag)->list);
    struct record_list *list = NULL;
    if (!word.tag || word.tag == TAG_CONSTANT)
        return list;
    uint64_t sites = *sites_in(word.cell), epoch = word.tag & TAG_EPOCH_BITS;
    uint8_t written = word.tag >> TAG_WRITE_SHIFT;
    if (word.tag & TAG_HAS_OLDER) {
        uint64_t older = *older_in(word.cell);
        context_id site = (uint16_t)older >> OLDER_SITE_SHIFT << OLDER_SITE_LOW_BITS |
                          sites >> 2 * CONTEXT_ID_BITS;
        list_append(&list,
                    (struct record){older & (TAG_EPOCH_BITS | RECORD_WRITE | ALL_BYTES), site});
    }
    list_append(&list, (struct record){epoch | RECORD_WRITE | written, write_site(sites)});
    list_append(&list, (struct record){epoch | (uint8_t)(word.tag & ~written), read_site(sites)});
    return list;
}

void word_extend(struct word *word)
{
    if (word->tag & TAG_EXTENDED)
        return;
    page_set(word->cell, PAGE_TOUCHED | PAGE_EXTENDED);
    word_set_list(*word, word_copy_records(*word), 0);
    if (is_shared(word->tag))
        history_count(word->tag, -1);
    word->tag = (is_compact(word->tag) ? word->tag & ~(uint64_t)TAG_HAS_OLDER : 0) | TAG_EXTENDED;
}

struct sync *word_clear(struct word *word)
{
    struct sync *syncs = first_sync_of(*word);
    if (word->tag & TAG_EXTENDED) {
        standing_recall(*word);
        list_free(list_in(*sites_in(word->cell)));
    } else if (is_shared(word->tag)) {
        history_count(word->tag, -1);
    }
    word->tag = 0;
    return syncs;
}

bool word_read_on(const struct thread *thread, struct cell cell, struct record access)
{
    struct word word = word_lock(cell);
    uint64_t sites = *sites_in(cell);
    bool done = (word.tag & (TAG_EPOCH_BITS | TAG_EXTENDED)) == (thread->epoch | TAG_EXTENDED) &&
                !(uint8_t)sites && list_read_on(thread, list_in(sites), access);
    word.tag |= done ? (uint8_t)access.key : 0;
    word_unlock(word);
    return done;
}

/* For a list of plain accesses, of which at most one is not of this epoch. False if they have too
 * many sites. */
static bool make_compact(const struct thread *thread, struct word *word, struct record_list *list)
{
    context_id sites[2] = {CONTEXT_NONE, CONTEXT_NONE};
    struct record older = {0};
    for (const struct record *record = list->items; record < list->items + list->count; record++) {
        context_id *site = &sites[!!(record->key & RECORD_WRITE)];
        if ((record->key & TAG_EPOCH_BITS) != thread->epoch)
            older = *record;
        else if (!(*site = *site ? context_blend(*site, record->site, record->key) : record->site))
            return false;
    }
    list_free(list);
    *sites_in(word->cell) = (uint64_t)older.site << 2 * CONTEXT_ID_BITS |
                            (uint64_t)sites[1] << CONTEXT_ID_BITS | sites[0];
    word->tag &= ~(uint64_t)TAG_EXTENDED;
    if (older.key) {
        *older_in(word->cell) = older.key | older.site >> OLDER_SITE_LOW_BITS << OLDER_SITE_SHIFT;
        word->tag |= TAG_HAS_OLDER;
    }
    return true;
}

static void add_to_extended(struct thread *thread, struct word *word, struct record access)
{
    struct record_list *list = list_in(*sites_in(word->cell));
    uint8_t atomic = atomic_bytes_of(*word);
    struct addition addition = list_add(thread, &list, access);
    word->tag = thread->epoch | (word->tag & (TAG_EXTENDED | TAG_HAS_OLDER)) |
                (addition.rights & ~(atomic | atomic << TAG_WRITE_SHIFT));
    bool fits = addition.others <= !addition.other_readers;
    if ((fits || addition.other_readers) && !atomic && !first_sync_of(*word) &&
        !list_standing(list) && !(*page_flags(word->cell) & PAGE_PROTECTED)) {
        if (fits && make_compact(thread, word, list))
            return;
        bool share = addition.other_readers && !(access.key & RECORD_KIND) &&
                     shared_is_worthwhile(thread, addition.repeated);
        uint64_t tag = share ? history_from(list, 1) : 0;
        if (tag) {
            word->tag = tag;
            return;
        }
    }
    word_set_list(*word, list, atomic);
}

/* A word that many threads have read is often filled anew, and needs no list of its own for that.
 */
static bool overwrite_shared(const struct thread *thread, struct word *word, struct record access)
{
    struct record conflict;
    if (!is_shared(word->tag) || (access.key & ~TAG_EPOCH_BITS) != (RECORD_WRITE | ALL_BYTES) ||
        list_find_conflict(thread, history_of(word->tag)->list, access.key, &conflict))
        return false;
    history_count(word->tag, -1);
    *sites_in(word->cell) = (uint64_t)access.site << CONTEXT_ID_BITS;
    word->tag = thread->epoch | TAG_ALL_RIGHTS;
    return true;
}

enum word_outcome word_record_any(struct thread *thread, struct cell cell, struct record access,
                                  enum word_leniency leniency, struct record *conflict)
{
    horizon_advance(thread);
    struct word word = word_lock(cell);
    enum word_outcome outcome = WORD_RECORDED;
    if (!overwrite_shared(thread, &word, access)) {
        word_extend(&word);
        if (!word_may_stand(atomic_bytes_of(word), access.key))
            standing_recall(word);
        if (leniency == WORD_STRICT && atomic_bytes_of(word) & access.key)
            outcome = WORD_IS_ATOMIC;
        else if (leniency != WORD_REGARDLESS &&
                 list_find_conflict(thread, list_in(*sites_in(cell)), access.key, conflict))
            outcome = WORD_CONFLICT;
        else
            add_to_extended(thread, &word, access);
    }
    word_unlock(word);
    return outcome;
}
