/* A handler sees the program's own instruction, never a copy of it, and never runs inside the
 * runtime: a signal that arrives there is sent again, and stays blocked until the thread leaves. */
#include "interpose/libc/handler.h"

#include <string.h>
#include <ucontext.h>

#include "interpose/libc/interpose.h"
#include "interpose/rewrite/rewrite.h"
#include "runtime/base/service.h"
#include "runtime/instruction.h"
#include "runtime/race/gate.h"

struct own_handler own_handlers[NSIG];

struct kernel_action {
    signal_handler *function;
    unsigned long flags;
    void (*restorer)(void);
    uint64_t mask;
};

static void exchange_action(int signal, const struct kernel_action *new, struct kernel_action *old)
{
    system_call(SYS_rt_sigaction, signal, new, old, sizeof old->mask);
}

void wrap_present_handler(int signal)
{
    struct kernel_action action = {0};
    exchange_action(signal, NULL, &action);
    if ((uintptr_t)action.function <= (uintptr_t)SIG_IGN || action.function == run_own_handler)
        return;
    own_handlers[signal] = (struct own_handler){action.function, (int)action.flags};
    action.function = run_own_handler;
    action.flags |= SA_SIGINFO;
    exchange_action(signal, &action, NULL);
}

static bool is_fault(int signal, const siginfo_t *info)
{
    return info->si_code > 0 && (signal == SIGSEGV || signal == SIGBUS || signal == SIGFPE ||
                                 signal == SIGILL || signal == SIGTRAP || signal == SIGSYS);
}

/* As against a stack that overflows where a check puts a register aside. */
static bool is_wild_access(int signal, const siginfo_t *info, uintptr_t sp)
{
    const uintptr_t red_zone = 128;
    return (signal == SIGSEGV || signal == SIGBUS) && sp - 1 - (uintptr_t)info->si_addr >= red_zone;
}

/* Real-time signals keep their order. The one that was put off goes to the back of the kernel's
 * queue as a mere marker, and until that comes round each arrival stands for the one before it. */
enum { USED_INFO_BYTES = 48 };

static _Thread_local struct {
    int signal;
    char info[USED_INFO_BYTES];
} oldest;

static bool is_marker(const siginfo_t *info)
{
    return info->si_code == SI_QUEUE && info->si_value.sival_ptr == &oldest;
}

static void send_to_self(int signal, const siginfo_t *info)
{
    system_call(SYS_rt_tgsigqueueinfo, system_call(SYS_getpid), system_call(SYS_gettid), signal,
                info);
}

static void restore_order(int signal, siginfo_t *info)
{
    char arrived[USED_INFO_BYTES];
    if (oldest.signal != signal)
        return;
    oldest.signal = is_marker(info) ? 0 : signal;
    memcpy(arrived, info, sizeof arrived);
    memcpy(info, oldest.info, sizeof arrived);
    memcpy(oldest.info, arrived, sizeof arrived);
}

static void put_off(int signal, const siginfo_t *info, ucontext_t *context)
{
    uint64_t bit = (uint64_t)1 << (signal - 1);
    system_call(SYS_rt_sigprocmask, SIG_BLOCK, &bit, 0, sizeof bit);
    context->uc_sigmask.__val[0] |= bit;
    __atomic_fetch_or(&gate.deferred_signals, bit, __ATOMIC_RELAXED);
    if (own_handlers[signal].flags & SA_RESETHAND) {
        struct kernel_action action = {0};
        exchange_action(signal, NULL, &action);
        action.function = run_own_handler;
        exchange_action(signal, &action, NULL);
    }
    int none = 0;
    if (signal >= __SIGRTMIN && __atomic_compare_exchange_n(&oldest.signal, &none, signal, false,
                                                            __ATOMIC_RELAXED, __ATOMIC_RELAXED)) {
        siginfo_t marker = {.si_signo = signal, .si_code = SI_QUEUE};
        marker.si_value.sival_ptr = &oldest;
        memcpy(oldest.info, info, sizeof oldest.info);
        send_to_self(signal, &marker);
    } else {
        send_to_self(signal, info);
    }
}

static NEVER_INLINE void follow_sender(int signal)
{
    struct thread *thread = gate.thread ? EVENT_BEGIN() : NULL;
    if (thread) {
        event_acquire(thread, &own_handlers[signal]);
        event_end(thread);
    }
}

void run_own_handler(int signal, siginfo_t *info, void *argument)
{
    greg_t *registers = ((ucontext_t *)argument)->uc_mcontext.gregs;
    bool fault = is_fault(signal, info);
    if (gate.busy && !fault) {
        put_off(signal, info, argument);
        return;
    }
    struct spills kept = spills;
    greg_t pc = registers[REG_RIP], sp = registers[REG_RSP];
    struct position position;
    rewrite_locate(pc, sp, registers[REG_RDX], &position);
    if (fault && position.restart && event_instruction_abandoned()) {
        pc = (greg_t)position.restart;
    } else if (fault && position.after_check && is_wild_access(signal, info, sp)) {
        /* The address is one that no program can have. Its own instruction will fault next. */
        registers[REG_RIP] = (greg_t)position.after_check;
        return;
    } else if (fault) {
        /* An instrumented program's atomic operation, which goes unseen if it is resumed. */
        event_instruction_abandoned();
    }
    if (fault && info->si_addr == (void *)registers[REG_RIP])
        info->si_addr = (void *)position.pc;
    registers[REG_RIP] = (greg_t)position.pc;
    registers[REG_RSP] = (greg_t)position.sp;
    restore_order(signal, info);
    follow_sender(signal);

    __atomic_load_n(&own_handlers[signal].function, __ATOMIC_ACQUIRE)(signal, info, argument);

    if (registers[REG_RIP] == (greg_t)position.pc) {
        registers[REG_RIP] = pc;
        registers[REG_RSP] += sp - (greg_t)position.sp;
    } else {
        registers[REG_RIP] = (greg_t)rewrite_destination(registers[REG_RIP]);
    }
    spills = kept;
}
