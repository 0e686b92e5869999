#include "interpose/libc/signal_order.h"

#include <pthread.h>
#include <sys/time.h>

#include "interpose/libc/call.h"
#include "interpose/libc/channel.h"
#include "interpose/libc/handler.h"

void signal_sending(struct thread *thread, int signal)
{
    if (is_signal(signal)) {
        event_release(thread, &own_handlers[signal]);
        event_release(thread, channel_of_signals());
    }
}

#define SENDS(name, arguments, ...)             \
    INTERPOSER(int, name, __VA_ARGS__)          \
    {                                           \
        REPORT(signal_sending(thread, signal)); \
        return NEXT(name) arguments;            \
    }

SENDS(kill, (process, signal), pid_t process, int signal)
SENDS(killpg, (group, signal), pid_t group, int signal)
SENDS(tgkill, (process, task, signal), pid_t process, pid_t task, int signal)
SENDS(pthread_kill, (id, signal), pthread_t id, int signal)
SENDS(sigqueue, (process, signal, value), pid_t process, int signal, union sigval value)
SENDS(pthread_sigqueue, (id, signal, value), pthread_t id, int signal, union sigval value)

/* Arming a timer counts as sending its signal. */
#define ARMS(name, signal) \
    PREPARED_CALL(unsigned, name, REPORT(signal_sending(thread, signal)), false, (void)0)

ARMS(alarm, SIGALRM)
ARMS(ualarm, SIGALRM)
ARMS(setitimer, a.number == ITIMER_REAL ? SIGALRM : (a.number == ITIMER_PROF ? SIGPROF : SIGVTALRM))

static ALWAYS_INLINE int follow_senders(int signal)
{
    struct thread *thread = is_signal(signal) ? EVENT_BEGIN() : NULL;
    if (thread) {
        event_acquire(thread, &own_handlers[signal]);
        event_end(thread);
    }
    return signal;
}

INTERPOSER(int, sigwait, const sigset_t *set, int *signal)
{
    int error = NEXT(sigwait)(set, signal);
    if (!error)
        follow_senders(*signal);
    return error;
}

INTERPOSER(int, sigwaitinfo, const sigset_t *set, siginfo_t *info)
{
    return follow_senders(NEXT(sigwaitinfo)(set, info));
}

INTERPOSER(int, sigtimedwait, const sigset_t *set, siginfo_t *info, const struct timespec *limit)
{
    return follow_senders(NEXT(sigtimedwait)(set, info, limit));
}
