/* Calls for which glibc starts threads by itself. Checking must start before they do. Such a thread
 * is adopted, and so ordered after everything before it, unless it runs a timer's callback: that
 * follows only the calls that created and armed timers. */
#include <aio.h>
#include <mqueue.h>
#include <netdb.h>
#include <signal.h>
#include <time.h>

#include "interpose/libc/handler.h"
#include "interpose/libc/interpose.h"
#include "interpose/libc/signal_order.h"
#include "interpose/libc/start.h"
#include "interpose/libc/thread.h"

static void expect_threads(void)
{
    if (!event_busy())
        start_checking();
}

static bool notifies_in_thread(const struct sigevent *event)
{
    return event && event->sigev_notify == SIGEV_THREAD;
}

typedef void timer_callback(union sigval value);

/* A callback may start after its timer was deleted, so nothing is kept for each timer. Instead each
 * function gets a stand-in of its own. Those that come too late for one are adopted. */
#define EACH_STAND_IN(X) X(0) X(1) X(2) X(3) X(4) X(5) X(6) X(7) X(8) X(9) X(10) X(11)
#define DECLARE(index) static timer_callback stand_in_##index;
#define NAME(index) stand_in_##index,
EACH_STAND_IN(DECLARE)
static timer_callback *const stand_ins[] = {EACH_STAND_IN(NAME)};
static timer_callback *callbacks[COUNT_OF(stand_ins)];

static const char timers;

#define DEFINE(index)                                                                    \
    static void stand_in_##index(union sigval value)                                     \
    {                                                                                    \
        timer_callback *callback = __atomic_load_n(&callbacks[index], __ATOMIC_ACQUIRE); \
        thread_take_over((uintptr_t)callback, &timers);                                  \
        callback(value);                                                                 \
    }
EACH_STAND_IN(DEFINE)

static timer_callback *stand_in_for(timer_callback *callback)
{
    for (size_t index = 0; callback && index < COUNT_OF(callbacks); index++) {
        timer_callback *found = NULL;
        if (__atomic_compare_exchange_n(&callbacks[index], &found, callback, false,
                                        __ATOMIC_ACQ_REL, __ATOMIC_ACQUIRE) ||
            found == callback)
            return stand_ins[index];
    }
    return callback;
}

/* A bit for each signal that some timer sends. */
static uint64_t timer_signals;

static ALWAYS_INLINE void release_timers(void)
{
    bool any_callback = __atomic_load_n(&callbacks[0], __ATOMIC_RELAXED);
    uint64_t signals = __atomic_load_n(&timer_signals, __ATOMIC_RELAXED);
    struct thread *thread = any_callback || signals ? EVENT_BEGIN() : NULL;
    if (thread) {
        event_release(thread, &timers);
        for (; signals; signals &= signals - 1)
            signal_sending(thread, __builtin_ctzll(signals) + 1);
        event_end(thread);
    }
}

static ALWAYS_INLINE int create_timer(clockid_t clock, struct sigevent *event, timer_t *timer)
{
    struct sigevent wrapped;
    if (notifies_in_thread(event)) {
        expect_threads();
        wrapped = *event;
        wrapped.sigev_notify_function = stand_in_for(event->sigev_notify_function);
        event = &wrapped;
        release_timers();
    } else if (!event || (event->sigev_notify != SIGEV_NONE && is_signal(event->sigev_signo))) {
        int signal = event ? event->sigev_signo : SIGALRM;
        __atomic_fetch_or(&timer_signals, UINT64_C(1) << (signal - 1), __ATOMIC_RELAXED);
    }
    return NEXT_VERSION(timer_create, "GLIBC_2.34")(clock, event, timer);
}

/* These have a still older version, of another type, which is left alone. */
#define IN_BOTH_VERSIONS(name, earlier, parameters, result)                         \
    VERSIONED_INTERPOSER(int, name, #name "@@GLIBC_2.34", UNWRAP parameters)        \
    {                                                                               \
        return result;                                                              \
    }                                                                               \
    VERSIONED_INTERPOSER(int, earlier_##name, #name "@" earlier, UNWRAP parameters) \
    {                                                                               \
        return result;                                                              \
    }
#define UNWRAP(...) __VA_ARGS__

IN_BOTH_VERSIONS(timer_create, "GLIBC_2.3.3",
                 (clockid_t clock, struct sigevent *event, timer_t *timer),
                 create_timer(clock, event, timer))

IN_BOTH_VERSIONS(timer_settime, "GLIBC_2.3.3",
                 (timer_t timer, int flags, const struct itimerspec *time, struct itimerspec *old),
                 (release_timers(),
                  NEXT_VERSION(timer_settime, "GLIBC_2.34")(timer, flags, time, old)))

IN_BOTH_VERSIONS(lio_listio, "GLIBC_2.4",
                 (int mode, struct aiocb *const *list, int count, struct sigevent *event),
                 (expect_threads(),
                  NEXT_VERSION(lio_listio, "GLIBC_2.34")(mode, list, count, event)))

IN_BOTH_VERSIONS(lio_listio64, "GLIBC_2.4",
                 (int mode, struct aiocb64 *const *list, int count, struct sigevent *event),
                 (expect_threads(),
                  NEXT_VERSION(lio_listio64, "GLIBC_2.34")(mode, list, count, event)))

#define STARTS_THREADS(name, parameters, arguments) \
    INTERPOSER(int, name, UNWRAP parameters)        \
    {                                               \
        expect_threads();                           \
        return NEXT(name)(UNWRAP arguments);        \
    }

STARTS_THREADS(aio_read, (void *request), (request))
STARTS_THREADS(aio_read64, (void *request), (request))
STARTS_THREADS(aio_write, (void *request), (request))
STARTS_THREADS(aio_write64, (void *request), (request))
STARTS_THREADS(aio_fsync, (int operation, void *request), (operation, request))
STARTS_THREADS(aio_fsync64, (int operation, void *request), (operation, request))
STARTS_THREADS(getaddrinfo_a, (int mode, void *list, int count, void *event),
               (mode, list, count, event))

INTERPOSER(int, mq_notify, mqd_t queue, const struct sigevent *event)
{
    if (notifies_in_thread(event))
        expect_threads();
    return NEXT(mq_notify)(queue, event);
}
