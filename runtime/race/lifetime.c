#include "runtime/race/lifetime.h"

#include "runtime/annotation.h"
#include "runtime/base/options.h"
#include "runtime/event.h"
#include "runtime/instruction.h"
#include "runtime/perm/perm.h"
#include "runtime/race/access.h"
#include "runtime/race/discard.h"
#include "runtime/race/heap.h"
#include "runtime/race/protected.h"
#include "runtime/race/standing.h"
#include "runtime/race/sync.h"
#include "runtime/race/watcher.h"

/* From this size an allocator may unmap a block, and libc may then map something there without our
 * seeing it. So such a block keeps the record of its free in its first page only. */
enum { LARGE_BLOCK = 128 * 1024 };

static NEVER_INLINE void dispose_word(struct thread *thread, struct cell cell, bool freed)
{
    struct word word = word_lock(cell);
    struct sync *syncs = word_clear(&word);
    word_unlock(word);
    if (syncs)
        sync_dispose_chain(thread, syncs, freed);
}

/* Reading first keeps untouched shadow untouched. Here and in a free, a thread with a stale pointer
 * may be at the word too, so no plain store will do. */
static ALWAYS_INLINE void blank_words(struct thread *thread, struct cell cell, size_t words,
                                      bool freed)
{
    for (; words--; cell.tag++) {
        uint64_t tag = tag_in(cell);
        if (tag && unlikely(!is_compact(tag) || !__sync_bool_compare_and_swap(cell.tag, tag, 0)))
            dispose_word(thread, cell, freed);
    }
}

/* Returns whether any page was protected. */
static bool wipe(struct thread *thread, uintptr_t address, size_t size, bool freed)
{
    bool discard = discard_is_worthwhile(address, size);
    uint8_t flags = 0;
    for (struct page_run run = page_runs(address, size); next_flagged_page(&run);) {
        bool whole = run.high - run.low == PAGE_BYTES;
        flags |= *page_flags(run.first);
        if (*page_flags(run.first) & (whole && discard ? PAGE_EXTENDED : PAGE_TOUCHED))
            blank_words(thread, run.first, words_in(&run), freed);
        if (whole && !discard)
            page_clear(run.first, UINT8_MAX);
    }
    if (unlikely(flags & PAGE_BENIGN))
        event_races_matter(address, size);
    if (discard)
        discard_pages(round_up(address, PAGE_BYTES), round_down(address + size, PAGE_BYTES));
    return flags & PAGE_PROTECTED;
}

void memory_renewed(struct thread *thread, uintptr_t address, size_t size)
{
    if (wipe(thread, address, size, false))
        perm_memory_gone(thread, address, size, false);
}

/* True if a write by the thread could race with nothing here, and the word owns nothing. */
static ALWAYS_INLINE bool is_settled(const struct thread *thread, struct cell cell, uint64_t tag)
{
    if (likely(!tag || !((tag ^ thread->epoch) & (TAG_LOCKED | TAG_FORM_BITS))))
        return true;
    return is_compact(tag) && all_precedes(thread, cell, tag);
}

static NEVER_INLINE void check_unsettled(struct access *access, struct cell cell, uintptr_t word)
{
    access_word(access, cell, word);
    if (!is_compact(tag_in(cell)))
        dispose_word(access->thread, cell, true);
}

/* Leaves nothing in the word that could race with the free, or that it owns. */
static ALWAYS_INLINE uint64_t settle(struct access *access, struct cell cell, uintptr_t word)
{
    uint64_t tag = tag_in(cell);
    if (likely(is_settled(access->thread, cell, tag)))
        return tag;
    check_unsettled(access, cell, word);
    tag = tag_in(cell);
    return is_compact(tag) ? tag : 0;
}

/* Checks the free as a write of each word. With `remember` that write stays on record, so that a
 * later access which is not ordered after the free is a race too. */
static ALWAYS_INLINE void check_free(struct access *access, const struct page_run *run,
                                     bool remember)
{
    uintptr_t word = round_down(run->low, WORD_BYTES), end = run->high;
    uint64_t sites = (uint64_t)access->site << CONTEXT_ID_BITS;
    if (remember)
        page_set(run->first, PAGE_TOUCHED);
    for (struct cell cell = run->first; word < end; word += WORD_BYTES, cell.tag++) {
        uint64_t tag = settle(access, cell, word);
        if (!remember)
            continue;
        while (unlikely(!__sync_bool_compare_and_swap(cell.tag, tag, TAG_LOCKED)))
            tag = settle(access, cell, word);
        *sites_in(cell) = sites;
        word_unlock((struct word){cell, access->thread->epoch | TAG_ALL_RIGHTS});
    }
}

/* Most blocks lie within one ordinary page. */
static ALWAYS_INLINE bool is_small(const struct thread *thread, uintptr_t address, size_t size,
                                   struct page_run *run)
{
    *run = (struct page_run){address, address + size, address + size, cell_or_blank(address)};
    return size && size <= PAGE_BYTES - address % PAGE_BYTES && is_ordinary(thread, run->first);
}

/* For what is_small() has left: within one page that has no shadow at all. */
static ALWAYS_INLINE bool is_unknown(const struct page_run *run)
{
    return run->high - round_down(run->low, PAGE_BYTES) <= PAGE_BYTES && !*page_flags(run->first);
}

static void give_up(struct thread *thread, uintptr_t address, size_t size, size_t remembered)
{
    struct access access = {thread, address, size, ACCESS_WRITE | ACCESS_FREE, CONTEXT_NONE};
    bool declared = false;
    if (!options.check_races) {
        remembered = 0;
    } else {
        access.site = site_here(thread, access.traits, 0);
        for (struct page_run run = page_runs(address, remembered); next_page(&run);) {
            declared |= *page_flags(run.first) & PAGE_PROTECTED;
            if (*page_flags(run.first) || run.low == address)
                check_free(&access, &run, true);
        }
        for (struct page_run run = page_runs(address + remembered, size - remembered);
             next_flagged_page(&run);)
            if (!(*page_flags(run.first) & PAGE_CONSTANT))
                check_free(&access, &run, false);
    }
    if (remembered < size)
        declared |= wipe(thread, address + remembered, size - remembered, true);
    if (declared)
        perm_memory_gone(thread, address, size, true);
}

void event_allocated(struct thread *thread, void *block, size_t size, size_t usable)
{
    struct page_run run;
    if (is_small(thread, (uintptr_t)block, usable, &run))
        blank_words(thread, run.first, words_in(&run), false);
    else if (!is_unknown(&run))
        memory_renewed(thread, (uintptr_t)block, usable);
    unpublished_add(&thread->unpublished, (uintptr_t)block, size);
    /* The walk for its stack would be most of what check=contracts costs. */
    if (access_watcher || (uintptr_t)block < accesses_matter_below)
        heap_note_block(thread, (uintptr_t)block, size, usable);
    perm_allocated(thread, (uintptr_t)block, size);
}

void event_freeing(struct thread *thread, void *block, size_t usable)
{
    uintptr_t address = (uintptr_t)block;
    if (unlikely(access_watcher))
        watcher_tell(
            (struct watched){thread, address, usable, .traits = ACCESS_WRITE | ACCESS_FREE});
    unpublished_remove(&thread->unpublished, address);
    size_t first_page = PAGE_BYTES - address % PAGE_BYTES;
    struct page_run run;
    if (is_small(thread, address, usable, &run)) {
        const unsigned traits = ACCESS_WRITE | ACCESS_FREE;
        context_id site = site_at(thread, &thread->position, traits, 0);
        check_free(&(struct access){thread, address, usable, traits, site}, &run, true);
    } else if (options.check_races || !is_unknown(&run)) {
        give_up(thread, address, usable, usable < LARGE_BLOCK ? usable : first_page);
    }
}

void event_mapped(struct thread *thread, void *address, size_t size)
{
    memory_renewed(thread, (uintptr_t)address, round_up(size, PAGE_BYTES));
    heap_forget_large_blocks((uintptr_t)address, size);
}

void event_unmapping(struct thread *thread, void *address, size_t size)
{
    give_up(thread, (uintptr_t)address, round_up(size, PAGE_BYTES), 0);
}

void event_constant(uintptr_t address, size_t size)
{
    if (!options.check_races)
        return;
    for (struct page_run run = page_runs(address, size); next_page(&run);)
        if (run.high - run.low == PAGE_BYTES)
            page_set(run.first, PAGE_CONSTANT);
}

/* Other threads may be using the rest of a word, and its locks and atomics stay what they are. */
void event_recycled(uintptr_t address, size_t size)
{
    for (struct page_run run = page_runs(address, size); next_flagged_page(&run);) {
        if (!(*page_flags(run.first) & PAGE_TOUCHED))
            continue;
        uintptr_t word = round_down(run.low, WORD_BYTES);
        for (struct cell cell = run.first; word < run.high; word += WORD_BYTES, cell.tag++) {
            uint8_t bytes = bytes_of(word, run.low, run.high);
            struct word locked = word_lock(cell);
            if (bytes == ALL_BYTES && !first_sync_of(locked)) {
                word_clear(&locked);
            } else {
                word_extend(&locked);
                standing_recall(locked);
                list_forget(list_in(*sites_in(cell)), bytes);
                locked.tag &= TAG_FORM_BITS;
            }
            word_unlock(locked);
        }
    }
}

void shadow_protection_changed(struct thread *thread, uintptr_t address, size_t size)
{
    (void)thread;
    for (struct page_run run = page_runs(address, size); next_page(&run);)
        page_protect(run.low, run.high - run.low);
    event_recycled(address, size);
    uintptr_t first = round_down(address, WORD_BYTES);
    for (size_t back = 0; !options.check_races && back <= LARGEST_INLINE_SIZE; back += WORD_BYTES) {
        struct cell cell = cell_or_blank(first - back);
        if (tag_in(cell) == TAG_UNDECLARED)
            __sync_bool_compare_and_swap(cell.tag, TAG_UNDECLARED, 0);
    }
}

void shadow_rights_revoked(uintptr_t address, size_t size)
{
    for (struct page_run run = page_runs(address, size); next_flagged_page(&run);) {
        if (!(*page_flags(run.first) & PAGE_EXTENDED) || !(*page_flags(run.first) & PAGE_PROTECTED))
            continue;
        /* Rights are cached in extended words alone, whose tags are no records. */
        struct cell cell = run.first;
        for (size_t words = words_in(&run); words--; cell.tag++) {
            if (word_glimpse(cell).tag & TAG_EXTENDED) {
                struct word word = word_lock(cell);
                word.tag &= word.tag & TAG_EXTENDED ? TAG_FORM_BITS : UINT64_MAX;
                word_unlock(word);
            }
        }
    }
}
