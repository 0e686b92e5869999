/* Threads and processes below the pthread layer: syscall(), prctl() and clone(). */
#include <errno.h>
#include <linux/sched.h>
#include <sys/prctl.h>
#include <sys/types.h>

#include "interpose/libc/bare_call.h"
#include "interpose/libc/caller.h"
#include "interpose/libc/interpose.h"
#include "interpose/libc/process.h"
#include "interpose/libc/seccomp.h"
#include "interpose/libc/thread.h"
#include "runtime/base/fatal.h"
#include "runtime/base/service.h"
#include "runtime/sync/kernel.h"

static void say_unchecked(void *unused)
{
    (void)unused;
    fail_run("the program starts a thread with clone(), which permsan cannot check");
}

/* Such a thread has no thread-local storage that permsan could use. */
static void refuse_bare_thread(unsigned long flags)
{
    static bool refused;
    if (flags & CLONE_VM && !(flags & CLONE_VFORK) && !event_busy() &&
        !__atomic_exchange_n(&refused, true, __ATOMIC_RELAXED))
        service_call(say_unchecked, NULL);
}

/* These functions are variadic, which on x86-64 changes nothing about integer arguments. */
#define PASS_ON NEXT(syscall)(number, a, b, c, d, e, f)

INTERPOSER(long, syscall, long number, long a, long b, long c, long d, long e, long f)
{
    if (number == SYS_exit_group) {
        a = finish_process((int)a);
    } else if (number == SYS_exit) {
        thread_end_now();
    } else if (number == SYS_clone && a & CLONE_VM) {
        refuse_bare_thread(a);
    } else if (number == SYS_fork || (number == SYS_clone && !b) || number == SYS_clone3) {
        long child = PASS_ON;
        if (child == 0)
            process_forked();
        return child;
    } else if (number == SYS_seccomp || number == SYS_prctl) {
        const struct sock_fprog *filter = seccomp_coming(number, a, b, c);
        long result = PASS_ON;
        seccomp_done(filter, result);
        return result;
    }
    bool orders = kernel_call_orders(number);
    struct thread *thread =
        orders ? EVENT_BEGIN() : (bare_call_matters(number) ? EFFECT_BEGIN() : NULL);
    if (!thread)
        return PASS_ON;

    struct kernel_call call = {number, {a, b, c, d, e, f}};
    (orders ? kernel_call_entering : bare_call_entering)(thread, &call);
    event_end(thread);
    long result = PASS_ON;
    thread = event_begin(__builtin_frame_address(0));
    (orders ? kernel_call_returned : bare_call_returned)(thread, &call,
                                                         result == -1 ? -errno : result);
    event_end(thread);
    return result;
}

INTERPOSER(int, prctl, int option, long a, long b, long c, long d)
{
    const struct sock_fprog *filter = seccomp_coming(SYS_prctl, option, a, b);
    int result = NEXT(prctl)(option, a, b, c, d);
    seccomp_done(filter, result);
    struct thread *thread = option == PR_SET_NAME && result == 0 ? EVENT_BEGIN() : NULL;
    if (thread) {
        event_thread_named(thread, (const char *)a);
        event_end(thread);
    }
    return result;
}

struct child_call {
    int (*routine)(void *);
    void *argument;
};

static int run_child_process(void *argument)
{
    const struct child_call *call = argument;
    process_forked();
    return finish_process(call->routine(call->argument));
}

INTERPOSER(int, clone, int (*routine)(void *), void *stack, int flags, void *argument,
           pid_t *parent_id, void *tls, pid_t *child_id)
{
    refuse_bare_thread(flags);
    if (!routine || flags & (CLONE_VM | CLONE_SETTLS) || event_busy())
        return NEXT(clone)(routine, stack, flags, argument, parent_id, tls, child_id);
    struct child_call call = {routine, argument};
    return NEXT(clone)(run_child_process, stack, flags, &call, parent_id, tls, child_id);
}
