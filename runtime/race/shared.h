/* Data that several threads read at once.
 *
 * The words of such an array all have the same history, so they share one list, which never
 * changes. A read moves a word from one list to another, and each thread remembers the moves that
 * it has worked out. The next word then costs one compare-and-swap and no memory, however many
 * readers there are. A thread also keeps keys for the lists that hold its reads already, and
 * rewritten code tries those before it calls the runtime: so reading such data again stores
 * nothing. */
#ifndef PERMSAN_RACE_SHARED_H
#define PERMSAN_RACE_SHARED_H

#include "runtime/race/history.h"
#include "runtime/race/word.h"

/* Records a plain read, if the word is shared or ought to become so, and nothing conflicts. */
bool shared_read(struct thread *thread, struct cell cell, uint8_t bytes, context_id site);

/* The same for a shared word in a run, if the thread knows the move. It goes on through the words
 * that have the same tag, and leaves the run at the last of them. */
bool shared_read_on(struct thread *thread, struct word_run *run, uint64_t tag, context_id site);

/* Whether the calling thread's keys say that it may read the bytes unasked. */
static inline bool shared_allows(uint64_t tag, uint8_t bytes)
{
    return !((tag ^ gate.shared_keys[shared_key_index(tag)]) & (TAG_EPOCH_BITS | bytes));
}

/* Whether a shared word's list has the read already. It takes no lock, and learns the key. */
bool shared_has_read(struct thread *thread, struct cell cell, uint64_t tag, uint8_t bytes);

/* Counts a read that meets another reader. Sharing pays in a long epoch, if the thread's moves are
 * used more than once or the read is `repeated`. */
bool shared_is_worthwhile(struct thread *thread, bool repeated);

void shared_learn(uint64_t tag, uint8_t readable);

/* At the thread's end, or at the end of an epoch. */
void shared_forget_moves(struct thread *thread);

#endif
