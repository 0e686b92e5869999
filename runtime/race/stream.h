/* Where one instruction goes through a word byte by byte, the first byte's stack stands for all,
 * and each later byte only adds its rights to the tag. */
#ifndef PERMSAN_RACE_STREAM_H
#define PERMSAN_RACE_STREAM_H

#include "runtime/instruction.h"
#include "runtime/race/word.h"

static ALWAYS_INLINE struct byte_stream *stream_of(struct thread *thread,
                                                   const struct instruction *instruction)
{
    return &thread->streams[(instruction->pc ^ instruction->pc >> 4) % COUNT_OF(thread->streams)];
}

static ALWAYS_INLINE bool stream_goes_on(const struct byte_stream *stream,
                                         const struct instruction *instruction, uintptr_t address)
{
    return stream->next == address && stream->instruction == instruction && address % WORD_BYTES;
}

/* The word's tag, if more such accesses from the site would only add their rights to it. Else 0. */
static ALWAYS_INLINE uint64_t stream_open_tag(const struct thread *thread, struct cell cell,
                                              bool write, context_id site)
{
    uint64_t tag = tag_in(cell), sites = *sites_in(cell);
    if ((tag & (TAG_EPOCH_BITS | TAG_EXTENDED)) != thread->epoch ||
        (write ? write_site(sites) : read_site(sites)) != site)
        return 0;
    uint64_t older = tag & TAG_HAS_OLDER ? *older_in(cell) : RECORD_WRITE;
    /* An older read would have to give way byte by byte. Had it changed since, so would the tag. */
    return epoch_precedes(older, thread) && (write || older & RECORD_WRITE) ? tag : 0;
}

/* The rights are added in one step, so the thread need not be busy. A word's last byte goes the
 * long way if there is an older record, which it may make needless. */
static ALWAYS_INLINE bool stream_add_byte(const struct thread *thread, struct byte_stream *stream,
                                          uintptr_t address, bool write)
{
    uint64_t tag = stream->tag, grown = tag | rights_to(1U << address % WORD_BYTES, write);
    if ((tag & TAG_EPOCH_BITS) != thread->epoch ||
        (tag & TAG_HAS_OLDER && (address + 1) % WORD_BYTES == 0) ||
        !__sync_bool_compare_and_swap(cell_or_blank(address).tag, tag, grown))
        return false;
    stream->tag = grown;
    stream->next++;
    return true;
}

#endif
