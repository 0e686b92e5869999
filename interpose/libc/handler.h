/* Stands between the kernel and the program's signal handlers. */
#ifndef PERMSAN_LIBC_HANDLER_H
#define PERMSAN_LIBC_HANDLER_H

#include <signal.h>

#include "runtime/base/system.h"

/* glibc's own, for asynchronous cancellation. */
enum { SIGNAL_CANCEL = __SIGRTMIN };

static inline bool is_signal(int signal)
{
    return signal > 0 && signal < NSIG;
}

typedef void signal_handler(int, siginfo_t *, void *);

/* What the program installed. Its address is also the key that orders sender and receiver. */
struct own_handler {
    signal_handler *function;
    int flags;
};

extern struct own_handler own_handlers[NSIG];

/* The handler that the kernel has in place of each of the program's. */
signal_handler run_own_handler;

/* Puts it in front of the signal's present handler, if there is one. */
void wrap_present_handler(int signal);

#endif
