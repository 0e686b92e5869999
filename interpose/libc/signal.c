/* Installing handlers. */
#include <errno.h>

#include "interpose/libc/call.h"
#include "interpose/libc/handler.h"
#include "interpose/libc/process.h"
#include "interpose/libc/signal_order.h"

static bool interrupts[NSIG];

void signals_start(void)
{
    for (int signal = 1; signal < NSIG; signal++)
        if (signal != SIGNAL_CANCEL + 1)
            wrap_present_handler(signal);
}

INTERPOSER(int, sigaction, int signal, const struct sigaction *action, struct sigaction *old)
{
    if (!checking_started || !is_signal(signal))
        return NEXT(sigaction)(signal, action, old);
    struct own_handler before = own_handlers[signal];
    struct sigaction wrapped;
    if (action && (uintptr_t)action->sa_sigaction > (uintptr_t)SIG_IGN &&
        action->sa_sigaction != run_own_handler) {
        REPORT(signal_sending(thread, signal));
        own_handlers[signal].flags = action->sa_flags;
        __atomic_store_n(&own_handlers[signal].function, action->sa_sigaction, __ATOMIC_RELEASE);
        wrapped = *action;
        wrapped.sa_sigaction = run_own_handler;
        wrapped.sa_flags |= SA_SIGINFO;
        action = &wrapped;
    }
    int result = NEXT(sigaction)(signal, action, old);
    if (result) {
        own_handlers[signal] = before;
    } else if (old && old->sa_sigaction == run_own_handler) {
        old->sa_sigaction = before.function;
        old->sa_flags &= before.flags | ~SA_SIGINFO;
    }
    return result;
}
OLD_NAME(sigaction);

/* The older calls reach sigaction() inside libc, so they are written anew on top of ours. */
static sighandler_t install(int signal, sighandler_t handler, int flags)
{
    struct sigaction action = {.sa_handler = handler, .sa_flags = flags}, old;
    if (handler == SIG_ERR) {
        errno = EINVAL;
        return SIG_ERR;
    }
    if (flags & SA_RESTART && is_signal(signal))
        sigaddset(&action.sa_mask, signal);
    if (is_signal(signal) && interrupts[signal])
        action.sa_flags &= ~SA_RESTART;
    return interposed_sigaction(signal, &action, &old) ? SIG_ERR : old.sa_handler;
}

INTERPOSER(int, siginterrupt, int signal, int interrupt)
{
    int result = NEXT(siginterrupt)(signal, interrupt);
    if (!result)
        interrupts[signal] = interrupt;
    return result;
}

#define INSTALLER(name, flags)                                                                   \
    INTERPOSER(sighandler_t, name, int signal, sighandler_t handler)                             \
    {                                                                                            \
        return checking_started ? install(signal, handler, flags) : NEXT(name)(signal, handler); \
    }

INSTALLER(signal, SA_RESTART)
INSTALLER(bsd_signal, SA_RESTART)
INSTALLER(ssignal, SA_RESTART)
INSTALLER(sysv_signal, SA_RESETHAND | SA_NODEFER)
OLD_NAME(sysv_signal);

INTERPOSER(sighandler_t, sigset, int signal, sighandler_t handler)
{
    struct sigaction old;
    sigset_t one, blocked;
    if (!checking_started)
        return NEXT(sigset)(signal, handler);
    sigemptyset(&one);
    struct sigaction action = {.sa_handler = handler};
    if (sigaddset(&one, signal) ||
        interposed_sigaction(signal, handler == SIG_HOLD ? NULL : &action, &old) ||
        sigprocmask(handler == SIG_HOLD ? SIG_BLOCK : SIG_UNBLOCK, &one, &blocked))
        return SIG_ERR;
    return sigismember(&blocked, signal) ? SIG_HOLD : old.sa_handler;
}
