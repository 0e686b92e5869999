/* Which thread a pthread_t stands for, and whether it may still be joined. */
#ifndef PERMSAN_SYNC_HANDLE_H
#define PERMSAN_SYNC_HANDLE_H

#include "runtime/race/thread.h"

struct thread_handle;

/* The handle starts with two references: its creator's, and that of the thread itself. */
struct thread_handle *handle_create(struct thread *thread, bool detached);
void handle_drop(struct thread_handle *handle);

/* The creator and the new thread both call this, since either may be first to use the id. The first
 * one stores it in `place`, if that is not NULL: later, the program may have freed that. */
void handle_publish(struct thread_handle *handle, uintptr_t id, uintptr_t *place);
/* Just before event_thread_ending(). It drops the thread's own reference. */
void handle_ending(struct thread_handle *handle);

/* Before a join. Returns a reference, or NULL if the thread is unknown or cannot be joined. One
 * that `waits` for as long as it takes sets the joiner's `awaited`, which the caller clears. */
struct thread_handle *handle_joining(struct thread *joiner, uintptr_t id, bool waits);
/* After a join that succeeded. The handle may be NULL. */
void handle_joined(struct thread *joiner, struct thread_handle *handle);
/* After a join that failed because another one is in progress. */
void handle_join_refused(struct thread *joiner, const struct thread_handle *handle);

void handle_detaching(struct thread *caller, uintptr_t id);

/* Gives the calling thread's id once it is unwinding its stack to end, and until then 0. */
typedef uintptr_t cancellation_test(void);
/* Before a cancellation. See follow_cancellers(). */
void handle_cancelling(struct thread *caller, uintptr_t id, cancellation_test *test);

void handle_named(uintptr_t id, const char *name);

/* In a forked child, which publishes its one thread afresh. */
void handles_forget_all(void);

#endif
