/* Atomic operations. An operation, its effect on the clocks and its step in the ledger all happen
 * with the object's sync object open, so to other threads they are one step. */
#ifndef PERMSAN_RACE_ATOMIC_H
#define PERMSAN_RACE_ATOMIC_H

#include "runtime/instruction.h"
#include "runtime/race/shadow.h"
#include "runtime/race/thread.h"

/* Opens the step that event_instruction_done() closes. Returns whether it did. */
bool atomic_begin(struct thread *thread, const struct instruction *instruction, uintptr_t address);

/* The same for a move from an atomic object. Unless that is a guard, others need not wait. */
bool atomic_begin_load(struct thread *thread, const struct instruction *instruction,
                       uintptr_t address);

/* After a step among others has closed: acquires the rest of the objects that it overlapped. */
void atomic_acquire_others(struct thread *thread, uintptr_t address, size_t size);

/* Makes the bytes, as far as they lie in one word, an atomic object. */
void atomic_mark(struct thread *thread, uintptr_t address, size_t size, bool storing);

/* Whether a sixteen-byte compare-and-swap has used the address. */
bool atomic_is_wide(uintptr_t address);

#endif
