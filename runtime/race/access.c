#include "runtime/race/access.h"

#include "runtime/event.h"
#include "runtime/instruction.h"
#include "runtime/perm/perm.h"
#include "runtime/race/conflict.h"
#include "runtime/race/watcher.h"

bool record_in_any_form(struct thread *thread, struct cell cell, uint8_t bytes, bool write,
                        context_id site)
{
    struct record access = {thread->epoch | (write ? RECORD_WRITE : 0) | bytes, site}, conflict;
    uint64_t tag = tag_in(cell);
    if (!write && (tag & TAG_EXTENDED ? (tag & TAG_EPOCH_BITS) == thread->epoch &&
                                            word_read_on(thread, cell, access)
                                      : shared_read(thread, cell, bytes, site)))
        return true;
    return word_record_any(thread, cell, access, WORD_STRICT, &conflict) == WORD_RECORDED;
}

static ALWAYS_INLINE bool record_run(struct thread *thread, struct word_run run, bool write,
                                     context_id site)
{
    do {
        uint64_t tag = tag_in(run.cell);
        if (tag_allows(tag, run.bytes, write))
            continue;
        if (!write && is_shared(tag) && shared_read_on(thread, &run, tag, site))
            continue;
        /* The constant makes for much shorter code. */
        if (run.bytes == ALL_BYTES ? !record_quickly(thread, run.cell, tag, ALL_BYTES, write, site)
                                   : !record_quickly(thread, run.cell, tag, run.bytes, write, site))
            return false;
    } while (next_word(&run));
    return true;
}

bool record_reads(struct thread *thread, struct word_run run, context_id site)
{
    return record_run(thread, run, false, site);
}

bool record_writes(struct thread *thread, struct word_run run, context_id site)
{
    return record_run(thread, run, true, site);
}

static bool is_plain_scalar(const struct access *access)
{
    return (access->traits & (ACCESS_SCALAR | ACCESS_ATOMIC)) == ACCESS_SCALAR;
}

static bool record_in_list(struct access *access, struct cell cell, uintptr_t word, uint8_t bytes)
{
    bool scalar = is_plain_scalar(access);
    struct record record = {access->thread->epoch | bytes, access->site}, earlier;
    record.key |= access->traits & ACCESS_WRITE ? RECORD_WRITE : 0;
    record.key |= access->traits & ACCESS_ATOMIC ? RECORD_ATOMIC : 0;
    enum word_outcome outcome = word_record_any(
        access->thread, cell, record, scalar ? WORD_STRICT : WORD_EVEN_IF_ATOMIC, &earlier);
    if (likely(outcome != WORD_CONFLICT))
        return outcome == WORD_RECORDED;
    if (conflict_is_synchronisation(access, word, earlier) && scalar)
        return false;
    word_record_any(access->thread, cell, record, WORD_REGARDLESS, &earlier);
    return true;
}

static bool record_bytes(struct access *access, struct cell cell, uintptr_t word, uint8_t bytes)
{
    struct thread *thread = access->thread;
    if (unlikely(thread->ignoring_accesses))
        return !is_plain_scalar(access) || !(atomic_bytes_of(word_glimpse(cell)) & bytes);
    if (!access->site)
        access->site = site_here(thread, access->traits, 0);
    return (!(access->traits & ACCESS_ATOMIC) && !(tag_in(cell) & TAG_EXTENDED) &&
            record_quickly(thread, cell, tag_in(cell), bytes, access->traits & ACCESS_WRITE,
                           access->site)) ||
           record_in_list(access, cell, word, bytes);
}

/* For a word with declared bytes, the tag also caches what the ledger allows. */
static void cache_rights(const struct thread *thread, struct cell cell, struct word_rights rights)
{
    struct word word = word_lock(cell);
    word_extend(&word);
    if ((word.tag & TAG_EPOCH_BITS) != thread->epoch)
        word.tag = thread->epoch | (word.tag & TAG_FORM_BITS);
    uint8_t plain = ~atomic_bytes_of(word);
    word.tag |= (rights.readable & plain) | (rights.writable & plain) << TAG_WRITE_SHIFT;
    word_unlock(word);
}

/* The short paths take any word that has a compact history for an ordinary one. */
static void keep_extended(struct cell cell)
{
    struct word word = word_lock(cell);
    word_extend(&word);
    word_unlock(word);
}

static NEVER_INLINE bool access_protected_word(struct access *access, struct cell cell,
                                               uintptr_t word, uint8_t bytes)
{
    struct thread *thread = access->thread;
    if (is_plain_scalar(access) && atomic_bytes_of(word_glimpse(cell)) & bytes)
        return false;
    /* A free is judged once for all its bytes, after the guards inside them are gone. */
    if (access->traits & ACCESS_FREE)
        return true;
    struct word_rights rights =
        perm_access(thread, word, access->address, access->size, access->traits & ACCESS_WRITE);
    bytes &= ~rights.declared;
    if (rights.declared && bytes && options.check_races)
        keep_extended(cell);
    if (!options.check_races) {
        rights.readable |= ~rights.declared;
        rights.writable |= ~rights.declared;
    } else if (bytes && !record_bytes(access, cell, word, bytes)) {
        return false;
    }
    if (rights.readable)
        cache_rights(thread, cell, rights);
    return true;
}

bool word_is_undeclared(struct thread *thread, uintptr_t address)
{
    const size_t reach = WORD_BYTES + LARGEST_INLINE_SIZE;
    uintptr_t word = round_down(address, WORD_BYTES);
    struct cell cell = cell_of(word);
    if (!tag_in(cell) && perm_is_undeclared(thread, word, reach)) {
        page_set(cell, PAGE_TOUCHED);
        /* A declaration in between may have looked at the tag too early. */
        if (__sync_bool_compare_and_swap(cell.tag, 0, TAG_UNDECLARED) &&
            !perm_is_undeclared(thread, word, reach))
            __sync_bool_compare_and_swap(cell.tag, TAG_UNDECLARED, 0);
    }
    return tag_in(cell) == TAG_UNDECLARED;
}

/* Returns whether that is all there is to do. */
static NEVER_INLINE bool access_constant_word(struct cell cell, bool write)
{
    /* A page's tags are set all at once, since tables are read all over. */
    uint64_t *tag = (uint64_t *)round_down((uintptr_t)cell.tag, PAGE_BYTES);
    if (write)
        page_clear(cell, PAGE_CONSTANT); /* the program made it writable */
    if (write || !tag_in(cell))
        for (const uint64_t *end = tag + PAGE_BYTES / WORD_BYTES; tag < end; tag++)
            __sync_bool_compare_and_swap(tag, write ? TAG_CONSTANT : 0, write ? 0 : TAG_CONSTANT);
    shared_learn(TAG_CONSTANT, ALL_BYTES);
    return !write;
}

bool access_word(struct access *access, struct cell cell, uintptr_t word)
{
    bool write = access->traits & ACCESS_WRITE;
    uint8_t bytes = bytes_of(word, access->address, access->address + access->size);
    if (tag_allows(tag_in(cell), bytes, write))
        return true;
    uint8_t flags = *page_flags(cell);
    if (unlikely((flags & ~PAGE_EXTENDED) != PAGE_TOUCHED)) {
        if (!options.check_races && !(flags & PAGE_PROTECTED))
            return true;
        if (!flags)
            page_touch(cell);
        page_set(cell, PAGE_TOUCHED);
        if (flags & PAGE_PROTECTED)
            return access_protected_word(access, cell, word, bytes);
        if (flags & PAGE_CONSTANT && access_constant_word(cell, write))
            return true;
    }
    return !options.check_races || record_bytes(access, cell, word, bytes);
}

static ALWAYS_INLINE bool needs_no_check(uint8_t flags, bool write)
{
    return !(flags & PAGE_PROTECTED) && (!options.check_races || (flags & PAGE_CONSTANT && !write));
}

/* Returns false if some word is left that needs access_word(). */
static ALWAYS_INLINE bool access_ordinary_run(struct access *access, struct word_run run,
                                              bool write)
{
    if (!find_miss(&run, write))
        return true;
    if (!is_ordinary(access->thread, run.cell) || access->traits & ACCESS_ATOMIC)
        return false;
    if (!access->site)
        access->site = site_at(access->thread, &access->thread->position, access->traits, 0);
    return (write ? record_writes : record_reads)(access->thread, run, access->site);
}

void access_range(struct access *access)
{
    bool write = access->traits & ACCESS_WRITE;
    for (struct page_run run = page_runs(access->address, access->size); next_page(&run);) {
        uint8_t flags = *page_flags(run.first);
        if (needs_no_check(flags, write))
            continue;
        if (!flags)
            page_touch(run.first);
        struct word_run words = word_run(run.first, run.low, run.high - run.low);
        if (access_ordinary_run(access, words, write))
            continue;
        uintptr_t word = round_down(run.low, WORD_BYTES);
        for (struct cell cell = run.first; word < run.high; word += WORD_BYTES, cell.tag++)
            access_word(access, cell, word);
    }
}

static NEVER_INLINE void access_in_full(struct thread *thread, uintptr_t address, size_t size,
                                        unsigned traits)
{
    access_range(&(struct access){thread, address, size, traits, CONTEXT_NONE});
    if (unlikely(access_watcher))
        watcher_tell((struct watched){thread, address, size, traits, false, false});
}

/* Most calls touch a few words, and mostly the tags allow them already. */
static ALWAYS_INLINE void access_for_call(struct thread *thread, uintptr_t address, size_t size,
                                          unsigned traits)
{
    struct access access = {thread, address, size, traits, CONTEXT_NONE};
    struct cell cell = cell_or_blank(address);
    if (likely(is_within_page(address, size) && !access_watcher)) {
        if (needs_no_check(*page_flags(cell), traits) ||
            access_ordinary_run(&access, word_run(cell, address, size), traits))
            return;
    }
    access_in_full(thread, address, size, traits);
}

void event_read(struct thread *thread, const void *address, size_t size)
{
    access_for_call(thread, (uintptr_t)address, size, 0);
}

void event_expect_reads(const void *first, const void *second)
{
    __builtin_prefetch(cell_or_blank((uintptr_t)first).tag);
    __builtin_prefetch(cell_or_blank((uintptr_t)second).tag);
}

void event_write(struct thread *thread, const void *address, size_t size)
{
    access_for_call(thread, (uintptr_t)address, size, ACCESS_WRITE);
}
