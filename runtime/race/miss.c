/* An instruction whose inline check failed. A compact word has a short path for each size, and a
 * read that stands has one. The rest get longer ones, of which check_in_full() can do anything. */
#include "runtime/instruction.h"
#include "runtime/race/access.h"
#include "runtime/race/atomic.h"
#include "runtime/race/atomic_load.h"
#include "runtime/race/conflict.h"
#include "runtime/race/stream.h"
#include "runtime/race/watcher.h"

static context_id site_if_needed(const struct access *access)
{
    return options.check_races ? site_here(access->thread, access->traits, access->size)
                               : CONTEXT_NONE;
}

/* Returns whether an atomic step is open. */
static NEVER_INLINE bool check_in_full(struct thread *thread, const struct instruction *instruction,
                                       uintptr_t address, context_id site)
{
    struct access access = {thread, address, instruction->size, instruction->traits, site};
    if (unlikely(address >= ADDRESS_LIMIT - LARGEST_SITE_SIZE || address < PAGE_BYTES))
        return false;
    if (!options.check_races && access.size <= LARGEST_INLINE_SIZE &&
        word_is_undeclared(thread, address))
        return false;
    if (access.traits & ACCESS_ATOMIC)
        return atomic_begin(thread, instruction, address);
    if (address & (access.size - 1) || (access.size > WORD_BYTES && !atomic_is_wide(address)))
        access.traits &= ~ACCESS_SCALAR;

    if (access.traits & ACCESS_SCALAR) {
        struct cell cell = cell_of(address);
        uintptr_t word = round_down(address, WORD_BYTES);
        if (!(atomic_bytes_of(word_glimpse(cell)) &
              bytes_of(word, address, address + access.size))) {
            access.site = site ? site : site_if_needed(&access);
            if (access_word(&access, cell, word))
                return false;
        }
        if (!update_is_plain(&access))
            return atomic_begin(thread, instruction, address);
        access.traits &= ~ACCESS_SCALAR;
    }
    access.site = site_if_needed(&access);
    /* A range passes over constant pages, but an instruction needs their tags for its next check.
     */
    if (unlikely(*page_flags(cell_of(address)) & PAGE_CONSTANT))
        access_word(&access, cell_of(address), round_down(address, WORD_BYTES));
    access_range(&access);
    return false;
}

static NEVER_INLINE bool enter_in_full(const struct instruction *instruction, uintptr_t address,
                                       uintptr_t sp, uintptr_t fp)
{
    struct thread *thread = thread_enter();
    if (unlikely(!thread))
        return false;
    thread->position = (struct frame){instruction->pc, sp, fp, instruction->rule};
    if (check_in_full(thread, instruction, address, CONTEXT_NONE))
        return true;
    if (unlikely(access_watcher))
        watcher_tell((struct watched){thread, address, instruction->size,
                                      .traits = instruction->traits & ACCESS_WRITE});
    gate_leave();
    return false;
}

static ALWAYS_INLINE bool is_distracted(const struct thread *thread)
{
    return __atomic_load_n(&thread->has_mail, __ATOMIC_RELAXED) || thread->ignoring_accesses ||
           access_watcher || gate.busy;
}

/* Makes the thread busy, unless something calls for enter_in_full(). */
static ALWAYS_INLINE struct thread *enter_quickly(const struct instruction *instruction,
                                                  uintptr_t sp, uintptr_t fp)
{
    struct thread *thread = gate.thread;
    if (unlikely(!thread || is_distracted(thread)))
        return NULL;
    gate_enter();
    thread->position = (struct frame){instruction->pc, sp, fp, instruction->rule};
    return thread;
}

static NEVER_INLINE bool finish_in_full(struct thread *thread,
                                        const struct instruction *instruction, uintptr_t address,
                                        context_id site)
{
    if (check_in_full(thread, instruction, address, site))
        return true;
    gate_leave();
    return false;
}

static ALWAYS_INLINE bool finish(void)
{
    gate_leave();
    return false;
}

static ALWAYS_INLINE context_id site_of_miss(struct thread *thread,
                                             const struct instruction *instruction,
                                             uintptr_t address, unsigned size)
{
    struct byte_stream *stream = stream_of(thread, instruction);
    if (size == 1 && stream_goes_on(stream, instruction, address)) {
        stream->next++;
        stream->tag = 0;
        return stream->site;
    }
    context_id site = site_at(thread, &thread->position, instruction->traits, size);
    if (size == 1)
        *stream = (struct byte_stream){instruction, address + 1, 0, site};
    return site;
}

static ALWAYS_INLINE uint8_t aligned_bytes(uintptr_t address, unsigned size)
{
    return size == WORD_BYTES ? ALL_BYTES : ((1U << size) - 1) << address % WORD_BYTES;
}

/* The word is shared, extended, constant or locked. */
static ALWAYS_INLINE bool check_uncommon(const struct instruction *instruction, uintptr_t address,
                                         uintptr_t sp, uintptr_t fp, bool write)
{
    struct cell cell = cell_or_blank(address);
    uint64_t tag = tag_in(cell);
    uint8_t bytes = aligned_bytes(address, instruction->size);
    if (unlikely(tag_allows(tag, bytes, write)))
        return false;
    struct thread *thread = is_ordinary_page(cell) ? enter_quickly(instruction, sp, fp) : NULL;
    if (unlikely(!thread))
        return enter_in_full(instruction, address, sp, fp);
    if (tag & TAG_EXTENDED) {
        uint64_t sites = *sites_in(cell);
        if ((uint8_t)sites & bytes) {
            if (write || !(instruction->traits & ACCESS_SCALAR))
                return finish_in_full(thread, instruction, address, CONTEXT_NONE);
            return atomic_begin_load(thread, instruction, address);
        }
        __builtin_prefetch(list_in(sites));
    } else if (!write && is_shared(tag) && thread->reading_again &&
               shared_has_read(thread, cell, tag, bytes)) {
        return finish();
    }
    context_id site = site_of_miss(thread, instruction, address, instruction->size);
    if (unlikely(!record_in_any_form(thread, cell, bytes, write, site)))
        return finish_in_full(thread, instruction, address, site);
    bool last_wrote = (uint8_t)(tag >> TAG_WRITE_SHIFT);
    if (!write && tag & TAG_EXTENDED && !last_wrote && standing_is_due(thread))
        standing_propose(thread, address, (struct record){thread->epoch | bytes, site}, NULL);
    return finish();
}

static ALWAYS_INLINE bool check_spread(const struct instruction *instruction, uintptr_t address,
                                       uintptr_t sp, uintptr_t fp, bool write)
{
    unsigned size = instruction->size;
    if (unlikely(!is_within_page(address, size)))
        return enter_in_full(instruction, address, sp, fp);
    struct word_run run = word_run(cell_or_blank(address), address, size);
    if (!find_miss(&run, write))
        return false;
    struct thread *thread = is_ordinary_page(run.cell) ? enter_quickly(instruction, sp, fp) : NULL;
    if (unlikely(!thread))
        return enter_in_full(instruction, address, sp, fp);
    context_id site =
        site_at(thread, &thread->position, instruction->traits & ~ACCESS_SCALAR, size);
    if (unlikely(!(write ? record_writes : record_reads)(thread, run, site)))
        return finish_in_full(thread, instruction, address, CONTEXT_NONE);
    return finish();
}

#define EVENT(name, ...)                                                                           \
    NEVER_INLINE bool name(const struct instruction *instruction, uintptr_t address, uintptr_t sp, \
                           uintptr_t fp)                                                           \
    {                                                                                              \
        return __VA_ARGS__;                                                                        \
    }

#define STATIC_EVENT(name, ...) static EVENT(name, __VA_ARGS__)

STATIC_EVENT(read_uncommon, check_uncommon(instruction, address, sp, fp, false))
STATIC_EVENT(write_uncommon, check_uncommon(instruction, address, sp, fp, true))

EVENT(event_read_any, check_spread(instruction, address, sp, fp, false))
EVENT(event_write_any, check_spread(instruction, address, sp, fp, true))

/* A word that is read many times in one epoch is better off with the rights in its tag. */
static ALWAYS_INLINE bool renew_read(struct thread *thread, const struct instruction *instruction,
                                     struct standing *standing)
{
    const unsigned most_repeats = 3;
    if (standing_is_current(thread, standing))
        return standing->repeats++ < most_repeats;
    context_id site = site_at(thread, &thread->position, instruction->traits, instruction->size);
    return standing_renew(thread, standing, site);
}

/* The thread is busy before it looks, since a handler could give the entry to another word. */
static NEVER_INLINE bool read_extended(const struct instruction *instruction, uintptr_t address,
                                       uintptr_t sp, uintptr_t fp, struct cell cell)
{
    struct thread *thread = enter_quickly(instruction, sp, fp);
    if (unlikely(!thread))
        return read_uncommon(instruction, address, sp, fp);
    uint8_t bytes = aligned_bytes(address, instruction->size);
    struct standing *standing = standing_at(thread, cell, address, false);
    uint16_t access = standing ? standing_access(standing) : 0;
    if (standing && access == bytes && renew_read(thread, instruction, standing))
        return finish();
    if (standing && access == (RECORD_ATOMIC | bytes) && instruction->traits & ACCESS_SCALAR &&
        !standing->sync->guard) {
        __builtin_prefetch(standing->sync->clock.times);
        atomic_open_load(thread, instruction, address, (struct sighting){standing->sync, standing});
        return true;
    }
    gate_leave();
    return read_uncommon(instruction, address, sp, fp);
}

static NEVER_INLINE bool finish_uncommon(struct thread *thread,
                                         const struct instruction *instruction, uintptr_t address,
                                         context_id site)
{
    if (record_in_any_form(thread, cell_or_blank(address),
                           aligned_bytes(address, instruction->size),
                           instruction->traits & ACCESS_WRITE, site))
        return finish();
    return finish_in_full(thread, instruction, address, site);
}

static ALWAYS_INLINE bool check_compact(const struct instruction *instruction, uintptr_t address,
                                        uintptr_t sp, uintptr_t fp, struct cell cell, uint64_t tag,
                                        unsigned size, bool write)
{
    uint8_t bytes = aligned_bytes(address, size);
    /* These cache misses would otherwise wait for each other. */
    __builtin_prefetch((const void *)address);
    __builtin_prefetch(sites_in(cell));
    if (size < WORD_BYTES && unlikely(key_allows(tag, bytes, write)))
        return false; /* the inline test took the base register to be aligned */
    if (tag & TAG_HAS_OLDER)
        __builtin_prefetch(older_in(cell));
    struct thread *thread =
        tag || is_ordinary_page(cell) ? enter_quickly(instruction, sp, fp) : NULL;
    if (unlikely(!thread))
        return enter_in_full(instruction, address, sp, fp);
    context_id site = site_of_miss(thread, instruction, address, size);
    if (unlikely(!word_record_compact(thread, cell, bytes, write, site)))
        return finish_uncommon(thread, instruction, address, site);
    /* Another thread made the same read last. */
    if (!write && (uint16_t)tag == bytes && epoch_slot(tag ^ thread->epoch) &&
        standing_is_due(thread))
        standing_propose(thread, address, (struct record){thread->epoch | bytes, site}, NULL);
    if (size == 1)
        stream_of(thread, instruction)->tag = stream_open_tag(thread, cell, write, site);
    return finish();
}

typedef bool compact_event(const struct instruction *instruction, uintptr_t address, uintptr_t sp,
                           uintptr_t fp, struct cell cell, uint64_t tag);

/* It only picks a path, and so has no registers to save. */
static ALWAYS_INLINE bool check_sized(const struct instruction *instruction, uintptr_t address,
                                      uintptr_t sp, uintptr_t fp, unsigned size, bool write,
                                      compact_event *if_compact)
{
    if (unlikely(address % size))
        return (write ? event_write_any : event_read_any)(instruction, address, sp, fp);
    struct cell cell = cell_or_blank(address);
    uint64_t tag = tag_in(cell);
    if (likely(is_compact(tag)))
        return if_compact(instruction, address, sp, fp, cell, tag);
    if (!write && tag & TAG_EXTENDED && gate.thread && gate.thread->standing)
        return read_extended(instruction, address, sp, fp, cell);
    return (write ? write_uncommon : read_uncommon)(instruction, address, sp, fp);
}

static ALWAYS_INLINE bool continue_stream(const struct instruction *instruction, uintptr_t address,
                                          bool write)
{
    struct thread *thread = gate.thread;
    struct byte_stream *stream = thread ? stream_of(thread, instruction) : NULL;
    return stream && stream_goes_on(stream, instruction, address) && !is_distracted(thread) &&
           stream_add_byte(thread, stream, address, write);
}

#define SIZED_EVENT(verb, size, write)                                                            \
    static NEVER_INLINE bool verb##_compact_##size(const struct instruction *instruction,         \
                                                   uintptr_t address, uintptr_t sp, uintptr_t fp, \
                                                   struct cell cell, uint64_t tag)                \
    {                                                                                             \
        return check_compact(instruction, address, sp, fp, cell, tag, size, write);               \
    }                                                                                             \
    EVENT(event_##verb##_##size,                                                                  \
          ((size) > 1 || !continue_stream(instruction, address, write)) &&                        \
              check_sized(instruction, address, sp, fp, size, write, verb##_compact_##size))

#define SIZED_EVENTS(size) SIZED_EVENT(read, size, false) SIZED_EVENT(write, size, true)

SIZED_EVENTS(1)
SIZED_EVENTS(2)
SIZED_EVENTS(4)
SIZED_EVENTS(8)

bool event_instruction(const struct instruction *instruction, uintptr_t address, uintptr_t sp,
                       uintptr_t fp)
{
    if (!options.check_races && instruction->size <= LARGEST_INLINE_SIZE &&
        tag_in(cell_or_blank(address)) == TAG_UNDECLARED)
        return false;
    if (!options.check_races || instruction->traits & ACCESS_ATOMIC)
        return enter_in_full(instruction, address, sp, fp);
    return event_for(instruction->size, instruction->traits)(instruction, address, sp, fp);
}
