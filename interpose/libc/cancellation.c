/* Asynchronous cancellation is a signal, whose handler must not run inside the runtime either. */
#include <pthread.h>

#include "interpose/libc/handler.h"
#include "interpose/libc/interpose.h"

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
