#include "interpose/libc/start.h"

#include <stdlib.h>

#include "interpose/libc/allocator.h"
#include "interpose/libc/early_locks.h"
#include "interpose/libc/inherited_filters.h"
#include "interpose/libc/interpose.h"
#include "interpose/libc/process.h"
#include "interpose/libc/thread.h"
#include "interpose/rewrite/rewrite.h"
#include "report/contract/session.h"
#include "report/emit/emit.h"
#include "runtime/base/options.h"
#include "runtime/base/spinlock.h"
#include "runtime/race/gate.h"

/* Other libraries' constructors may run before this one, and may even start threads. */
__attribute__((constructor(PREPARATION))) static void prepare_process(int argc, char **argv)
{
    next_look_up_all();
    filters_inherit();
    emit_prepare(argc, argv);
    watch_exit();
    watch_fork();
    bool entered = gate_enter();
    bool starts_now = contracts_prepare();
    if (entered)
        gate_leave();
    if (starts_now)
        start_checking();
}

void start_checking(void)
{
    static bool begun;
    if (begun)
        return;
    begun = true;
    next_look_up_all();
    filters_inherit();
    options_load();
    watch_exit();
    watch_fork();
    spinlock_watch_forks();
    unpin_memory();
    event_start_checking();

    struct thread *thread = event_begin(__builtin_frame_address(0));
    emit_summarise_with(summarise_run);
    emit_start();
    allocator_start();
    threads_start(thread);
    signals_start();
    loader_lock_start();
    early_locks_hand_over(thread);
    /* An allocator that precedes permsan makes no events, so it is rewritten like any code. */
    rewrite_start((uintptr_t)NEXT_DECLARED(malloc));
    contracts_start(thread);
    event_end(thread);
}
