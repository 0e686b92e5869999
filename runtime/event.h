/* What the program did, as the front ends tell it. The runtime decides what that means: it knows
 * no instruction set, prints nothing, and includes nothing from interpose/ or report/.
 *
 * Every event lies between event_begin() and event_end(). In between, the thread is "busy": its
 * signals wait, and whatever else it calls makes no events. So never block there, and never call
 * anything that may throw, be cancelled or jump away. No event changes errno.
 *
 * The events of locks, semaphores and barriers are in runtime/sync/. */
#ifndef PERMSAN_EVENT_H
#define PERMSAN_EVENT_H

#include "runtime/base/system.h"

struct thread;

/* False until the first thread is created or the first resource is declared. */
extern HIDDEN bool checking_started;

/* Makes the caller the main thread, T0. Call it once, while no other thread exists. */
void event_start_checking(void);

/* Returns NULL if the thread is busy already, or has ended: then skip the events and event_end().
 * The function whose frame is given is the innermost one of any stack that the events record. */
struct thread *event_begin(void *frame);
void event_end(struct thread *thread);

/* For an interposer's own body. Before checking starts it costs one test, and gives NULL. */
#define EVENT_BEGIN() (checking_started ? event_begin(__builtin_frame_address(0)) : NULL)

/* Whether the calling thread is inside permsan. It works before checking starts too. */
bool event_busy(void);

/* Memory. */

/* Under check=contracts, no access at or above this address needs an event. */
extern HIDDEN uintptr_t accesses_matter_below;

void event_read(struct thread *thread, const void *address, size_t size);
void event_write(struct thread *thread, const void *address, size_t size);
/* Only a hint, and needs no event_begin(). */
void event_expect_reads(const void *first, const void *second);

/* After the allocator gave a block, of which `usable` bytes may be used. */
void event_allocated(struct thread *thread, void *block, size_t size, size_t usable);
/* Before the allocator takes it back. This counts as a write. */
void event_freeing(struct thread *thread, void *block, size_t usable);
/* The same two before checking starts, so that a report can say where an early block came from. */
void event_allocated_early(void *frame, void *block, size_t size);
void event_freeing_early(void *block);

/* After a mapping appeared, whatever lay there before; and before one goes, which is a write. */
void event_mapped(struct thread *thread, void *address, size_t size);
void event_unmapping(struct thread *thread, void *address, size_t size);

/* Order. Any address serves as a key, the runtime's own included. */

/* All that the thread did so far precedes whatever follows a later acquire of the key. */
void event_release(struct thread *thread, const void *key);
void event_acquire(struct thread *thread, const void *key);
/* The key stands for something new from here on. */
void event_forget(struct thread *thread, const void *key);
/* Orders the thread after all that the others did so far, as membarrier() does. */
void event_acquire_everything(struct thread *thread);
/* These bytes, at most eight, are an atomic object: a futex call named them. */
void event_atomic_object(struct thread *thread, const void *address, size_t size);

/* Threads. */

/* In the parent, before the system creates the child. */
struct thread *event_thread_creating(struct thread *parent, uintptr_t routine, bool detached);
void event_thread_not_created(struct thread *parent, struct thread *child);
/* In the child, before anything else and outside event_begin(). The range holds its stack and its
 * static thread-local storage. A thread that skips this is adopted at its first event, and is then
 * ordered after everything so far. */
void event_thread_started(struct thread *child, uintptr_t stack_low, uintptr_t stack_high);
/* In place of both, in a detached thread that libc started. It is ordered after nothing. */
void event_thread_appeared(uintptr_t routine, uintptr_t stack_low, uintptr_t stack_high);
/* In the thread itself, after the last of its destructors. Its event_end() is its last event. */
void event_thread_ending(struct thread *thread);
/* Either of these gives the child up: it must not be named again. */
void event_thread_joined(struct thread *joiner, struct thread *child);
void event_thread_detached(struct thread *caller, struct thread *child);
void event_thread_named(struct thread *named, const char *name);

/* In the child of a fork, where the caller is the only thread left. */
void event_forked(struct thread *thread);

#endif
