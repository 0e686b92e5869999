/* The history of one word of memory. Its tag says which of four forms it has:
 *
 *  - Blank: the tag is 0, and the rest means nothing.
 *  - Compact: the tag doubles as the record of the latest epoch's reads and writes. `sites` has
 *    their two sites, and with TAG_HAS_OLDER `older` is one more record. Most words are compact.
 *  - Extended: `sites` has a list of records and the bytes that are atomic objects, and with
 *    TAG_HAS_OLDER `older` is the first sync object. The tag's rights are only a cache.
 *  - Shared: the tag names a list that never changes, for all the words that have that history.
 *    See shared.h.
 *
 * A word is locked by swapping TAG_LOCKED into its tag. Take no other word's lock, and no sync
 * object's, while holding it. */
#ifndef PERMSAN_RACE_WORD_H
#define PERMSAN_RACE_WORD_H

#include "runtime/race/records.h"
#include "runtime/race/shadow.h"
#include "runtime/stack/context_tree.h"

/* A word while it is locked. Its tag goes back when it is unlocked. */
struct word {
    struct cell cell;
    uint64_t tag;
};

/* Compact: sites = the older site's low bits, the write site, the read site
 *          older = the older key, with the rest of its site in bits that a key does not use */
enum { OLDER_SITE_SHIFT = 11, OLDER_SITE_LOW_BITS = 18, SITE_MASK = (1 << CONTEXT_ID_BITS) - 1 };
enum { LIST_SHIFT = 8 };

uint64_t word_wait_for_lock(struct cell cell);

static inline struct word word_lock(struct cell cell)
{
    uint64_t tag = __atomic_exchange_n(cell.tag, TAG_LOCKED, __ATOMIC_ACQUIRE);
    return (struct word){cell, likely(tag != TAG_LOCKED) ? tag : word_wait_for_lock(cell)};
}

static inline void word_unlock(struct word word)
{
    __atomic_store_n(word.cell.tag, word.tag, __ATOMIC_RELEASE);
}

/* Replaces this tag and the next, if they are an aligned pair and both as expected. */
static inline bool tags_swap_pair(struct cell cell, uint64_t expected, uint64_t tag)
{
    uint64_t low = expected, high = expected;
    bool swapped = false;
    if ((uintptr_t)cell.tag % sizeof(uint64_t[2]) == 0)
        __asm__ volatile("lock cmpxchg16b %1"
                         : "=@ccz"(swapped), "+m"(*(uint64_t(*)[2])cell.tag), "+a"(low), "+d"(high)
                         : "b"(tag), "c"(tag)
                         : "memory");
    return swapped;
}

static inline uint64_t tag_in(struct cell cell)
{
    return __atomic_load_n(cell.tag, __ATOMIC_ACQUIRE);
}

static inline bool is_compact(uint64_t tag)
{
    return !(tag & TAG_EXTENDED) && tag < TAG_LOCKED;
}

static inline bool is_shared(uint64_t tag)
{
    return tag > TAG_CONSTANT;
}

/* An extended word's list and atomic bytes. */
static inline struct record_list *list_in(uint64_t sites)
{
    return (struct record_list *)(sites >> LIST_SHIFT);
}

static inline uint8_t atomic_bytes_of(struct word word)
{
    return word.tag & TAG_EXTENDED ? (uint8_t)*sites_in(word.cell) : 0;
}

static inline struct sync *first_sync_of(struct word word)
{
    const uint64_t both = TAG_EXTENDED | TAG_HAS_OLDER;
    return (word.tag & both) == both ? (struct sync *)*older_in(word.cell) : NULL;
}

/* For a look at an extended word with no lock: the word is as it was at one moment. */
static inline struct word word_glimpse(struct cell cell)
{
    uint64_t tag = tag_in(cell);
    for (unsigned attempt = 0; unlikely(tag == TAG_LOCKED); tag = tag_in(cell))
        back_off(attempt++);
    return (struct word){cell, tag};
}

/* Without the word's lock, the object may have gone since. */
static inline struct sync *first_sync(struct cell cell)
{
    struct sync *sync = first_sync_of(word_glimpse(cell)), *again;
    while (sync && unlikely((again = first_sync_of(word_glimpse(cell))) != sync))
        sync = again;
    return sync;
}

/* No two accesses for which this holds can conflict. See standing.h. */
static inline bool word_may_stand(uint8_t atomic_bytes, uint64_t key)
{
    return key & RECORD_ATOMIC ? !(uint8_t)(key & ~atomic_bytes)
                               : !(key & (RECORD_WRITE | atomic_bytes));
}

enum word_outcome {
    WORD_RECORDED,
    WORD_CONFLICT,
    WORD_IS_ATOMIC, /* a plain access met an atomic object */
};

enum word_leniency {
    WORD_STRICT,
    WORD_EVEN_IF_ATOMIC,
    WORD_REGARDLESS, /* of conflicts too */
};

/* Records the access, or changes nothing and says why. `conflict` gets the earlier access. */
enum word_outcome word_record_any(struct thread *thread, struct cell cell, struct record access,
                                  enum word_leniency leniency, struct record *conflict);

/* The common case of an atomic access: it conflicts with nothing, and takes the place of the same
 * access at an earlier time of its slot. Otherwise this changes nothing, and returns false. */
static inline bool word_renew_atomic(const struct thread *thread, struct cell cell,
                                     struct record access)
{
    struct word word = word_lock(cell);
    struct record_list *list =
        word_may_stand(atomic_bytes_of(word), access.key) ? list_in(*sites_in(cell)) : NULL;
    struct record *same = NULL;
    for (uint32_t index = 0; index < list_length(list); index++) {
        uint64_t key = list->items[index].key;
        if (!((key ^ access.key) & ~TAG_TIME_BITS)) {
            same = &list->items[index];
        } else if (!(key & RECORD_ATOMIC) && key & access.key & ALL_BYTES &&
                   !epoch_precedes(key, thread)) {
            same = NULL;
            break;
        }
    }
    if (same)
        *same = access;
    word_unlock(word);
    return same;
}

/* A plain read of more bytes of an extended word that the thread was the last to use. It leaves the
 * reads of other threads as they are. False if it has changed nothing. */
bool word_read_on(const struct thread *thread, struct cell cell, struct record access);

/* Whether an extended word has the access already. It takes no lock and stores nothing. */
static inline bool word_has_record(struct cell cell, uint64_t key)
{
    uint64_t tag = tag_in(cell), sites = __atomic_load_n(sites_in(cell), __ATOMIC_ACQUIRE);
    if (!(tag & tag_in(cell) & TAG_EXTENDED) || (uint8_t)key & ~list_covered(list_in(sites), key))
        return false;
    /* The list may have been freed under us. Then the word is locked, or has another. */
    __atomic_signal_fence(__ATOMIC_SEQ_CST);
    return tag_in(cell) & TAG_EXTENDED &&
           __atomic_load_n(sites_in(cell), __ATOMIC_RELAXED) == sites;
}

/* The next five need the word's lock. */

/* A new list of what a compact or shared word holds. */
struct record_list *word_copy_records(struct word word);
static inline void word_set_list(struct word word, struct record_list *list, uint8_t atomic_bytes)
{
    uint64_t sites = (uintptr_t)list << LIST_SHIFT | atomic_bytes;
    if (*sites_in(word.cell) != sites)
        __atomic_store_n(sites_in(word.cell), sites, __ATOMIC_RELEASE);
}

void word_extend(struct word *word);
/* Finds or creates the sync object, in an extended word, and does not lock it. */
struct sync *sync_in_locked_word(struct word *word, uintptr_t address);
/* Leaves it blank, and returns the sync objects that it had. */
struct sync *word_clear(struct word *word);

static inline context_id read_site(uint64_t sites)
{
    return sites & SITE_MASK;
}

static inline context_id write_site(uint64_t sites)
{
    return sites >> CONTEXT_ID_BITS & SITE_MASK;
}

static inline unsigned rights_to(uint8_t bytes, bool write)
{
    return write ? bytes << TAG_WRITE_SHIFT | bytes : bytes;
}

/* Takes away the bytes that the access replaces. False means that the two may race. */
static ALWAYS_INLINE bool yield_to(const struct thread *thread, uint64_t *earlier, uint8_t bytes,
                                   bool write)
{
    if (!(*earlier & bytes))
        return true;
    bool wrote = *earlier & RECORD_WRITE;
    if (!epoch_precedes(*earlier, thread))
        return !write && !wrote;
    if (write || !wrote)
        *earlier &= ~(uint64_t)bytes;
    return true;
}

/* Moves the tag's epoch into the older record, if all that is left of them fits there. */
static ALWAYS_INLINE bool retire_tag(const struct thread *thread, uint64_t tag, uint64_t *sites,
                                     uint64_t *older, uint8_t bytes, bool write)
{
    uint8_t written = tag >> TAG_WRITE_SHIFT, read = tag & ~written;
    if (epoch_precedes(tag, thread)) {
        read &= ~bytes;
        written &= write ? ~bytes : ALL_BYTES;
    } else if (bytes & (write ? tag : written)) {
        return false;
    }
    if (!(written | read))
        return true;
    if ((uint8_t)*older || (written && read))
        return false;
    uint64_t site = written ? write_site(*sites) : read_site(*sites);
    *older = (tag & TAG_EPOCH_BITS) | (written ? RECORD_WRITE | written : read) |
             site >> OLDER_SITE_LOW_BITS << OLDER_SITE_SHIFT;
    *sites = site << 2 * CONTEXT_ID_BITS;
    return true;
}

/* Leaves nothing in the tag but the thread's present epoch, or returns false. */
static ALWAYS_INLINE bool make_way(const struct thread *thread, uint64_t *tag, uint64_t *sites,
                                   uint64_t *older, uint8_t bytes, bool write)
{
    if (*older && epoch_is_past(*older))
        *older = 0;
    /* Two readers would take turns in the tag for ever. */
    if (*older & bytes && !write && (*older & TAG_EPOCH_BITS) == thread->epoch)
        return false;
    uint64_t last = *tag;
    bool is_own = (last & TAG_EPOCH_BITS) == thread->epoch;
    /* A stream leaves it to its last byte to replace the older record. */
    if (write && is_own && epoch_precedes(*older, thread))
        *older &= ~(last >> TAG_WRITE_SHIFT & ALL_BYTES);
    if (!yield_to(thread, older, bytes, write))
        return false;
    if (is_own)
        return true;
    *tag = 0;
    return epoch_is_past(last) || retire_tag(thread, last, sites, older, bytes, write);
}

/* Whether a write could race with nothing in a compact word. */
static ALWAYS_INLINE bool all_precedes(const struct thread *thread, struct cell cell, uint64_t tag)
{
    return epoch_precedes(tag, thread) &&
           (!(tag & TAG_HAS_OLDER) || epoch_precedes(*older_in(cell), thread));
}

/* The common case of word_record_any(): a plain access, no conflict, and a word that is and stays
 * compact. One locked instruction, and no call unless two sites share the word. */
static ALWAYS_INLINE bool word_record_compact(const struct thread *thread, struct cell cell,
                                              uint8_t bytes, bool write, context_id site)
{
    const unsigned shift = write ? CONTEXT_ID_BITS : 0;
    const uint64_t rights = rights_to(bytes, write);
    struct word word = word_lock(cell);
    uint64_t tag = word.tag;
    if (unlikely(!is_compact(tag)))
        goto does_not_fit;
    if (write && bytes == ALL_BYTES ? all_precedes(thread, cell, tag) : !tag) {
        *sites_in(cell) = (uint64_t)site << shift;
        word_unlock((struct word){cell, thread->epoch | rights});
        return true;
    }
    if (write && bytes == ALL_BYTES)
        goto does_not_fit;
    uint64_t sites = *sites_in(cell), old_sites = sites, older = 0;
    if (!write && (uint16_t)tag == bytes && epoch_precedes(tag, thread)) {
        /* The same read again, which the older record has passed already. */
        tag = thread->epoch | (tag & TAG_HAS_OLDER);
    } else {
        uint64_t old_older = older = tag & TAG_HAS_OLDER ? *older_in(cell) : 0;
        if (!make_way(thread, &tag, &sites, &older, bytes, write))
            goto does_not_fit;
        uint8_t written = tag >> TAG_WRITE_SHIFT, alike = write ? written : tag & ~written;
        if (alike & ~bytes && !(site = context_blend(sites >> shift & SITE_MASK, site, bytes)))
            goto does_not_fit;
        tag = thread->epoch | (uint16_t)tag | ((uint8_t)older ? TAG_HAS_OLDER : 0);
        if ((uint8_t)older && older != old_older)
            *older_in(cell) = older;
    }
    /* A line that is only read stays in the other processors' caches. */
    sites = (sites & ~((uint64_t)SITE_MASK << shift)) | (uint64_t)site << shift;
    if (sites != old_sites)
        *sites_in(cell) = sites;
    word_unlock((struct word){cell, tag | rights});
    return true;

does_not_fit:
    word_unlock(word);
    return false;
}

#endif
