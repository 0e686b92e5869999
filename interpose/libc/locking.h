/* The steps around a call on any kind of lock. They are inlined, so that the interposer itself is
 * the innermost frame of a report. */
#ifndef PERMSAN_LIBC_LOCKING_H
#define PERMSAN_LIBC_LOCKING_H

#include <errno.h>

#include "interpose/libc/early_locks.h"
#include "interpose/libc/interpose.h"

/* A thread that holds none can neither relock nor nest, and so saves an event. */
extern _Thread_local bool may_hold_locks;

static ALWAYS_INLINE void before_waiting_for(struct lock_request request)
{
    struct thread *thread = may_hold_locks ? EVENT_BEGIN() : NULL;
    if (thread) {
        lock_attempting(thread, request);
        event_end(thread);
    }
}

/* Takes and returns what the call returned, which is 0 for success in C11 too. */
static ALWAYS_INLINE int after_lock(struct lock_request request, int result)
{
    if (unlikely(result != 0 && result != EOWNERDEAD))
        return result;
    struct thread *thread = EVENT_BEGIN();
    if (thread) {
        lock_acquired(thread, request);
        may_hold_locks = true;
        event_end(thread);
    } else if (!checking_started) {
        early_lock_add(request);
    }
    return result;
}

#define WAIT_FOR_LOCK(request, call) (before_waiting_for(request), after_lock(request, call))

static ALWAYS_INLINE void before_unlock(const volatile void *lock, enum lock_type type)
{
    struct thread *thread = EVENT_BEGIN();
    if (thread) {
        may_hold_locks = lock_releasing(thread, (uintptr_t)lock, type);
        event_end(thread);
    } else if (!checking_started) {
        early_lock_remove((uintptr_t)lock);
    }
}

static ALWAYS_INLINE void before_destroy(const volatile void *lock, enum lock_type type)
{
    struct thread *thread = EVENT_BEGIN();
    if (thread) {
        lock_destroying(thread, (uintptr_t)lock, type);
        event_end(thread);
    }
}

/* These two serve semaphores and barriers as well. */

static ALWAYS_INLINE int after_init(const volatile void *object, int result)
{
    struct thread *thread = result == 0 ? EVENT_BEGIN() : NULL;
    if (thread) {
        sync_initialised(thread, (uintptr_t)object);
        event_end(thread);
    } else if (!checking_started) {
        early_lock_remove((uintptr_t)object);
    }
    return result;
}

static ALWAYS_INLINE int after_destroy(const volatile void *object, int result)
{
    struct thread *thread = result == 0 ? EVENT_BEGIN() : NULL;
    if (thread) {
        sync_destroyed(thread, (uintptr_t)object);
        event_end(thread);
    }
    return result;
}

static ALWAYS_INLINE int after_lock_init(const volatile void *lock, int result)
{
    struct thread *thread = result == 0 ? EVENT_BEGIN() : NULL;
    if (thread) {
        lock_initialising(thread, (uintptr_t)lock);
        event_end(thread);
    }
    return after_init(lock, result);
}

static inline struct lock_request request_for(const volatile void *lock, enum lock_type type)
{
    return (struct lock_request){.address = (uintptr_t)lock, .type = type};
}

static inline struct lock_request for_reading(struct lock_request request)
{
    request.shared = true;
    return request;
}

static inline struct lock_request with_deadline(struct lock_request request)
{
    request.timed = true;
    return request;
}

#endif
