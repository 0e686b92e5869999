/* Calls that name another thread: joining, detaching and naming it. */
#include <errno.h>
#include <pthread.h>
#include <threads.h>

#include "interpose/libc/cancellation.h"
#include "interpose/libc/interpose.h"
#include "runtime/sync/handle.h"

static ALWAYS_INLINE struct thread_handle *before_join(pthread_t id, bool waits)
{
    struct thread *thread = EVENT_BEGIN();
    if (!thread)
        return NULL;
    struct thread_handle *handle = handle_joining(thread, id, waits);
    event_end(thread);
    return handle;
}

static ALWAYS_INLINE void after_join(struct thread_handle *handle, int error)
{
    struct thread *thread = EVENT_BEGIN();
    if (!thread)
        return;
    __atomic_store_n(&thread->awaited, 0, __ATOMIC_RELAXED);
    if (!error)
        handle_joined(thread, handle);
    else if (error == EINVAL && handle)
        handle_join_refused(thread, handle);
    if (handle)
        handle_drop(handle);
    event_end(thread);
}

static void join_cancelled(void *handle)
{
    after_join(handle, ECANCELED);
}

/* Only where `deadline` is NULL does EINVAL say something about the thread. */
#define JOIN(id, waits, deadline, call)                          \
    struct thread_handle *handle = before_join(id, waits);       \
    int error = CANCELLABLE(call, join_cancelled, handle);       \
    after_join(handle, error && (deadline) ? ETIMEDOUT : error); \
    return error

INTERPOSER(int, pthread_join, pthread_t id, void **result)
{
    JOIN(id, true, NULL, NEXT(pthread_join)(id, result));
}

INTERPOSER(int, pthread_tryjoin_np, pthread_t id, void **result)
{
    JOIN(id, false, NULL, NEXT(pthread_tryjoin_np)(id, result));
}

INTERPOSER(int, pthread_timedjoin_np, pthread_t id, void **result, const struct timespec *deadline)
{
    JOIN(id, false, deadline, NEXT(pthread_timedjoin_np)(id, result, deadline));
}

INTERPOSER(int, pthread_clockjoin_np, pthread_t id, void **result, clockid_t clock,
           const struct timespec *deadline)
{
    JOIN(id, false, deadline, NEXT(pthread_clockjoin_np)(id, result, clock, deadline));
}

INTERPOSER(int, thrd_join, thrd_t id, int *result)
{
    JOIN(id, true, NULL, NEXT(thrd_join)(id, result));
}

/* Before the call, after which the id may be another thread's. */
static ALWAYS_INLINE void before_detach(pthread_t id)
{
    struct thread *thread = EVENT_BEGIN();
    if (thread) {
        handle_detaching(thread, id);
        event_end(thread);
    }
}

INTERPOSER(int, pthread_detach, pthread_t id)
{
    before_detach(id);
    return NEXT(pthread_detach)(id);
}

INTERPOSER(int, thrd_detach, thrd_t id)
{
    before_detach(id);
    return NEXT(thrd_detach)(id);
}

INTERPOSER(int, pthread_setname_np, pthread_t id, const char *name)
{
    int error = NEXT(pthread_setname_np)(id, name);
    struct thread *thread = error ? NULL : EVENT_BEGIN();
    if (thread) {
        handle_named(id, name);
        event_end(thread);
    }
    return error;
}
