/* The slow path of an access: what happens when the tag does not already allow it. */
#ifndef PERMSAN_RACE_ACCESS_H
#define PERMSAN_RACE_ACCESS_H

#include "runtime/base/options.h"
#include "runtime/race/shared.h"
#include "runtime/race/site.h"

struct access {
    struct thread *thread;
    uintptr_t address;
    size_t size;
    unsigned traits;
    context_id site; /* worked out when it is first needed */
};

static ALWAYS_INLINE bool key_allows(uint64_t tag, uint8_t bytes, bool write)
{
    return !((tag ^ gate.key) & (TAG_EPOCH_BITS | (write ? bytes << TAG_WRITE_SHIFT : bytes)));
}

static ALWAYS_INLINE bool tag_allows(uint64_t tag, uint8_t bytes, bool write)
{
    return key_allows(tag, bytes, write) ||
           (!write && tag >= TAG_LOCKED && shared_allows(tag, bytes));
}

/* Whether nothing but the race engine cares about the page. */
static ALWAYS_INLINE bool is_ordinary_page(struct cell cell)
{
    return (*page_flags(cell) & ~PAGE_EXTENDED) == PAGE_TOUCHED;
}

static ALWAYS_INLINE bool is_ordinary(const struct thread *thread, struct cell cell)
{
    return is_ordinary_page(cell) && !thread->ignoring_accesses;
}

/* The next four are for a plain access to an ordinary page. They return false if it meets a
 * conflict or an atomic object. */

bool record_in_any_form(struct thread *thread, struct cell cell, uint8_t bytes, bool write,
                        context_id site);

static ALWAYS_INLINE bool record_quickly(struct thread *thread, struct cell cell, uint64_t tag,
                                         uint8_t bytes, bool write, context_id site)
{
    return (likely(is_compact(tag)) && word_record_compact(thread, cell, bytes, write, site)) ||
           record_in_any_form(thread, cell, bytes, write, site);
}

bool record_reads(struct thread *thread, struct word_run run, context_id site);
bool record_writes(struct thread *thread, struct word_run run, context_id site);

/* The words of a long range mostly have equal tags. This stops short of the run's last word. */
static ALWAYS_INLINE void skip_words_alike(struct word_run *run, uint64_t tag)
{
    enum { AT_ONCE = 8 };
    while (run->left > AT_ONCE && run->bytes == ALL_BYTES) {
        uint64_t difference = 0;
#pragma GCC unroll 8
        for (size_t index = 1; index <= AT_ONCE; index++)
            difference |= __atomic_load_n(&run->cell.tag[index], __ATOMIC_RELAXED) ^ tag;
        if (difference)
            return;
        run->cell.tag += AT_ONCE;
        run->left -= AT_ONCE;
    }
}

/* Moves on to the first word that its tag does not allow. False if there is none. */
static ALWAYS_INLINE bool find_miss(struct word_run *run, bool write)
{
    do {
        uint64_t tag = tag_in(run->cell);
        if (!tag_allows(tag, run->bytes, write))
            return true;
        skip_words_alike(run, tag);
    } while (next_word(run));
    return false;
}

/* Checks and records the part of the access that lies in the word. False means that the access is
 * scalar and the word is an atomic object, perhaps only just found to be one; nothing is done. */
bool access_word(struct access *access, struct cell cell, uintptr_t word);

/* Under check=contracts: whether the word can be given TAG_UNDECLARED, or has it. */
bool word_is_undeclared(struct thread *thread, uintptr_t address);

void access_range(struct access *access);

#endif
