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

/* The object that a load of these bytes needs no lock for, or NULL. It may have gone since. */
struct sync *atomic_unguarded_object(uintptr_t address, size_t size);

/* After a load that took no lock: whether the object's clock would add nothing to this one. */
bool atomic_has_nothing_new(const struct vector_clock *known, const struct sync *sync,
                            uintptr_t address);

/* Checks and records the step's own access. */
void atomic_record(struct thread *thread, const struct open_step *step, bool wrote);
/* The same for a load that took no lock. It stores nothing if its epoch has made one before. */
void atomic_record_load(struct thread *thread, const struct instruction *instruction,
                        uintptr_t address);
/* After a step among others has closed: acquires the rest of the objects that it overlapped. */
void atomic_acquire_others(struct thread *thread, uintptr_t address, size_t size);

/* Makes the bytes, as far as they lie in one word, an atomic object. */
void atomic_mark(struct thread *thread, uintptr_t address, size_t size, bool storing);

/* Whether a sixteen-byte compare-and-swap has used the address. */
bool atomic_is_wide(uintptr_t address);

#endif
