/* A cancelled thread follows its canceller from the moment that it starts to unwind. Asynchronous
 * cancellation is a signal, whose handler must not run inside the runtime either. */
#include <pthread.h>

#include "interpose/libc/handler.h"
#include "interpose/libc/interpose.h"
#include "runtime/sync/handle.h"

/* How glibc describes a field of its thread descriptor to debuggers. */
struct field_description {
    uint32_t bits, count, offset;
};

/* Without the description, the thread follows its canceller from the call on. */
static uintptr_t id_if_unwinding(void)
{
    const int exiting = 0x10;
    const struct field_description *flags =
        NEXT_AS(const void *, "_thread_db_pthread_cancelhandling", NULL);
    uintptr_t id = (uintptr_t)__builtin_thread_pointer();
    if (flags && !(__atomic_load_n((const int *)(id + flags->offset), __ATOMIC_RELAXED) & exiting))
        return 0;
    return id;
}

INTERPOSER(int, pthread_cancel, pthread_t id)
{
    struct thread *thread = EVENT_BEGIN();
    if (thread) {
        handle_cancelling(thread, id, id_if_unwinding);
        event_end(thread);
    }
    return NEXT(pthread_cancel)(id);
}

static void *wait_to_be_released(void *released)
{
    while (!__atomic_load_n((bool *)released, __ATOMIC_ACQUIRE))
        system_call(SYS_sched_yield);
    return NULL;
}

/* glibc installs its handler in the first pthread_cancel(), too late for us to get in front of it.
 * So a thread of our own is cancelled first. */
static void wrap_cancellation(void)
{
    static bool wrapped;
    struct thread *thread = __atomic_load_n(&wrapped, __ATOMIC_ACQUIRE) ? NULL : EVENT_BEGIN();
    if (!thread)
        return;
    pthread_t decoy;
    bool released = false;
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    if (!NEXT_DECLARED(pthread_create)(&decoy, NULL, wait_to_be_released, &released)) {
        NEXT_DECLARED(pthread_cancel)(decoy);
        __atomic_store_n(&released, true, __ATOMIC_RELEASE);
        while (NEXT_DECLARED(pthread_tryjoin_np)(decoy, NULL) == EBUSY)
            system_call(SYS_sched_yield);
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    wrap_present_handler(SIGNAL_CANCEL);
    __atomic_store_n(&wrapped, true, __ATOMIC_RELEASE);
    event_end(thread);
}

INTERPOSER(int, pthread_setcanceltype, int type, int *old)
{
    if (type == PTHREAD_CANCEL_ASYNCHRONOUS)
        wrap_cancellation();
    return NEXT(pthread_setcanceltype)(type, old);
}
