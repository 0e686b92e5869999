#include "runtime/race/shared.h"

#include "runtime/base/hash.h"
#include "runtime/base/memory.h"

enum { MOVE_BITS = 8 };

/* In a short epoch no move would be used twice, and a list of the word's own is cheaper. */
enum { READS_BEFORE_SHARING = 32 };

/* Working out a move costs credit, and using one again earns it. A thread that has run out earns
 * one for each read, and so tries again now and then. */
enum { PRICE_OF_MOVE = 64, GAIN_OF_MOVE = 32, MOST_CREDIT = 256 * PRICE_OF_MOVE };

/* A move keeps its lists alive, also while its thread waits for a lock. With many longer ones,
 * memory would grow as the square of the readers. */
enum { LONGEST_CHEAP_LIST = 64, MOST_COSTLY_MOVES = 4 };

/* What a remembered move adds to the count of both its lists. It settles up for the words that it
 * moved only when it is forgotten, and until then neither count can reach 0. */
#define HELD_BY_MOVE ((int64_t)1 << 40)

/* What the word was, and the read. */
struct move_start {
    uint64_t tag, sites, older, key;
};

struct move {
    struct move_start from;
    uint64_t to;
    int64_t words;
    context_id site;
    uint8_t readable;
};

void shared_learn(uint64_t tag, uint8_t readable)
{
    unsigned index = shared_key_index(tag);
    gate.shared_keys[index] = tag | (~TAG_EPOCH_BITS & ~(uint64_t)readable);
    gate.shared_keys_used |= (uint64_t)1 << index;
}

static void forget_move(struct move *move)
{
    if (!move->to)
        return;
    history_count(move->to, move->words - HELD_BY_MOVE);
    if (is_shared(move->from.tag))
        history_count(move->from.tag, -move->words - HELD_BY_MOVE);
    *move = (struct move){0};
}

static void forget_all_moves(struct thread *thread)
{
    for (size_t i = 0; thread->moves && i < (size_t)1 << MOVE_BITS; i++)
        forget_move(&thread->moves[i]);
    thread->costly_moves = 0;
}

void shared_forget_moves(struct thread *thread)
{
    forget_all_moves(thread);
    memory_free(thread->moves, sizeof *thread->moves << MOVE_BITS);
    thread->moves = NULL;
}

static ALWAYS_INLINE struct move *place_of(const struct thread *thread, struct move_start from,
                                           context_id site)
{
    uint64_t mixed = (from.tag >> TAG_TIME_SHIFT) + (uint16_t)from.tag + from.sites + from.older +
                     ((uint64_t)site << 32) + (from.key << 24);
    return &thread->moves[mixed * GOLDEN_RATIO >> (64 - MOVE_BITS)];
}

static ALWAYS_INLINE bool is_move(const struct move *move, struct move_start from, context_id site)
{
    return move->from.tag == from.tag && move->from.key == from.key && move->site == site &&
           move->from.sites == from.sites && move->from.older == from.older;
}

static ALWAYS_INLINE void count_words(struct thread *thread, struct move *move, unsigned words)
{
    if (move->words && thread->move_credit < MOST_CREDIT)
        thread->move_credit += GAIN_OF_MOVE;
    move->words += words;
    shared_learn(move->to, move->readable);
}

bool shared_has_read(struct thread *thread, struct cell cell, uint64_t tag, uint8_t bytes)
{
    const struct record_list *list = __atomic_load_n(&history_of(tag)->list, __ATOMIC_ACQUIRE);
    uint8_t readable = history_of(tag)->is_short ? list_covered(list, thread->epoch) : 0;
    __atomic_signal_fence(__ATOMIC_SEQ_CST);
    thread->reading_again = !(bytes & ~readable) && tag_in(cell) == tag;
    if (thread->reading_again)
        shared_learn(tag, readable);
    return thread->reading_again;
}

/* Returns false if the read is not for a shared list after all. */
static NEVER_INLINE bool work_out(struct thread *thread, struct word word, struct move *move)
{
    struct record conflict;
    struct record_list *list = word_copy_records(word);
    if (!list_find_conflict(thread, list, move->from.key, &conflict)) {
        move->readable =
            list_add(thread, &list, (struct record){move->from.key, move->site}).rights;
        thread->costly_moves += list->count > LONGEST_CHEAP_LIST;
        move->to = history_from(list, HELD_BY_MOVE);
    }
    if (!move->to) {
        list_free(list);
        return false;
    }
    if (is_shared(word.tag))
        history_count(word.tag, HELD_BY_MOVE);
    return true;
}

bool shared_is_worthwhile(struct thread *thread, bool repeated)
{
    if (thread->counting_epoch != thread->epoch) {
        thread->counting_epoch = thread->epoch;
        thread->shared_reads = 0;
    }
    if (thread->shared_reads < READS_BEFORE_SHARING) {
        thread->shared_reads++;
        return false;
    }
    if (repeated || thread->move_credit > -MOST_CREDIT)
        return true;
    thread->move_credit++;
    return false;
}

static bool has_other_reader(const struct thread *thread, struct move_start from)
{
    uint8_t bytes = from.key;
    return (from.tag & bytes && !epoch_precedes(from.tag, thread)) ||
           (from.older & bytes && !epoch_precedes(from.older, thread));
}

static NEVER_INLINE bool read_locked(struct thread *thread, struct cell cell, uint64_t key,
                                     context_id site)
{
    struct word word = word_lock(cell);
    struct move_start from = {word.tag, 0, 0, key};
    if (is_compact(word.tag)) {
        from.sites = *sites_in(cell);
        from.older = word.tag & TAG_HAS_OLDER ? *older_in(cell) : 0;
    }
    bool done = is_shared(word.tag) || (is_compact(word.tag) && has_other_reader(thread, from));
    if (done && !thread->moves && (done = shared_is_worthwhile(thread, false)))
        thread->moves = memory_allocate(sizeof *thread->moves << MOVE_BITS);
    struct move *move = done ? place_of(thread, from, site) : NULL;
    if (done && !is_move(move, from, site)) {
        struct move fresh = {.from = from, .site = site};
        if (thread->costly_moves >= MOST_COSTLY_MOVES)
            forget_all_moves(thread);
        done = shared_is_worthwhile(thread, false) && work_out(thread, word, &fresh);
        if (done) {
            thread->move_credit -= PRICE_OF_MOVE;
            forget_move(move);
            *move = fresh;
        }
    }
    if (done) {
        page_set(cell, PAGE_EXTENDED);
        word.tag = move->to;
        count_words(thread, move, 1);
    }
    word_unlock(word);
    return done;
}

bool shared_read(struct thread *thread, struct cell cell, uint8_t bytes, context_id site)
{
    struct move_start from = {tag_in(cell), 0, 0, thread->epoch | bytes};
    if (likely(is_shared(from.tag) && thread->moves)) {
        struct move *move = place_of(thread, from, site);
        if (likely(is_move(move, from, site)) &&
            __sync_bool_compare_and_swap(cell.tag, from.tag, move->to)) {
            count_words(thread, move, 1);
            return true;
        }
    }
    if (is_shared(from.tag) && shared_has_read(thread, cell, from.tag, bytes))
        return true;
    return !(from.tag & TAG_EXTENDED) && read_locked(thread, cell, from.key, site);
}

/* Moves the word, or two at the price of one. Returns how many. */
static ALWAYS_INLINE unsigned move_words(struct word_run run, uint64_t from, uint64_t to)
{
    bool next_is_alike =
        run.left > 1 ? run.bytes == ALL_BYTES : run.left && run.last_bytes == run.bytes;
    if (next_is_alike && tags_swap_pair(run.cell, from, to))
        return 2;
    return __sync_bool_compare_and_swap(run.cell.tag, from, to);
}

bool shared_read_on(struct thread *thread, struct word_run *run, uint64_t tag, context_id site)
{
    struct move_start from = {tag, 0, 0, thread->epoch | run->bytes};
    struct move *move = thread->moves ? place_of(thread, from, site) : NULL;
    if (!move || !is_move(move, from, site))
        return false;
    struct word_run next = *run;
    unsigned total = 0;
    for (unsigned moved; (moved = move_words(next, tag, move->to));) {
        total += moved;
        if (moved > 1)
            next_word(&next);
        *run = next;
        if (!next_word(&next) || next.bytes != (uint8_t)from.key || tag_in(next.cell) != tag)
            break;
    }
    if (total)
        count_words(thread, move, total);
    return total;
}
