#include "interpose/libc/thread.h"

#include <limits.h>
#include <pthread.h>
#include <signal.h>
#include <threads.h>

#include "interpose/libc/interpose.h"
#include "interpose/libc/own_stack.h"
#include "interpose/libc/start.h"
#include "interpose/rewrite/rewrite.h"
#include "runtime/annotation.h"
#include "runtime/base/fatal.h"
#include "runtime/base/memory.h"
#include "runtime/contract/events.h"
#include "runtime/race/sync.h"
#include "runtime/sync/handle.h"

/* Checks run on the thread's own stack, so a small one gets this much more. */
enum { SMALL_STACK = 128 * 1024, STACK_HEADROOM = 16 * 1024 };

struct routine_call {
    void *(*routine)(void *);
    void *argument;
};

/* What the creator hands to the new thread, which frees it. */
struct launch {
    struct routine_call call;
    pthread_t *id_place;
    struct thread *thread;
    struct thread_handle *handle;
    uint64_t signal_mask;
    bool inherits_mask;
};

static pthread_key_t end_key;
static _Thread_local struct thread_handle *own_handle;
static _Thread_local struct thread *own_thread;

void thread_end_now(void)
{
    struct thread *thread = own_handle ? EVENT_BEGIN() : NULL;
    if (!thread)
        return;
    /* It may end while it runs a fiber. */
    event_fiber_switch(thread, own_thread, true);
    follow_cancellers(own_thread);
    handle_ending(own_handle);
    own_handle = NULL;
    event_thread_ending(own_thread);
    event_end(own_thread);
}

/* Keys are destroyed after thread_local objects, in rounds. Ours waits for the last round. */
static void count_down_to_end(void *rounds_left)
{
    if ((uintptr_t)rounds_left > 1)
        pthread_setspecific(end_key, (char *)rounds_left - 1);
    else
        thread_end_now();
}

static void watch_own_end(struct thread *thread, struct thread_handle *handle, pthread_t *id_place)
{
    own_thread = thread;
    own_handle = handle;
    handle_publish(handle, pthread_self(), id_place);
    pthread_setspecific(end_key, (void *)PTHREAD_DESTRUCTOR_ITERATIONS);
}

static void give_handle_to_self(struct thread *thread, bool detached)
{
    watch_own_end(thread, handle_create(thread, detached), NULL);
    handle_drop(own_handle);
}

void threads_start(struct thread *thread)
{
    if (pthread_key_create(&end_key, count_down_to_end))
        fatal("the program has used up its thread-specific keys, and permsan needs one");
    give_handle_to_self(thread, false);
}

void threads_forked(struct thread *thread)
{
    handles_forget_all();
    if (own_handle)
        give_handle_to_self(thread, false);
}

void thread_take_over(uintptr_t routine, const void *key)
{
    struct stack_range stack = own_stack();
    event_thread_appeared(routine, stack.low, stack.high);
    struct thread *thread = event_begin(__builtin_frame_address(0));
    give_handle_to_self(thread, true);
    event_acquire(thread, key);
    event_end(thread);
}

static void set_signal_mask(uint64_t mask)
{
    system_call(SYS_rt_sigprocmask, SIG_SETMASK, &mask, 0, sizeof mask);
}

/* A handler must not run in the new thread before that knows who it is. */
static uint64_t hold_signals(void)
{
    static const int never_held[] = {SIGILL,  SIGTRAP, SIGBUS,     SIGFPE,
                                     SIGSEGV, SIGSYS,  __SIGRTMIN, __SIGRTMIN + 1};
    uint64_t held = UINT64_MAX, before = 0;
    for (size_t i = 0; i < COUNT_OF(never_held); i++)
        held &= ~(UINT64_C(1) << (never_held[i] - 1));
    system_call(SYS_rt_sigprocmask, SIG_BLOCK, &held, &before, sizeof held);
    return before;
}

static NEVER_INLINE struct routine_call enter_thread(struct launch *given)
{
    struct launch launch = *given;
    struct stack_range stack = own_stack();
    event_thread_started(launch.thread, stack.low, stack.high);
    struct thread *thread = event_begin(__builtin_frame_address(0));
    memory_free(given, sizeof *given);
    watch_own_end(thread, launch.handle, launch.id_place);
    event_end(thread);
    if (launch.inherits_mask)
        set_signal_mask(launch.signal_mask);
    return launch.call;
}

/* It ends in a jump, so the program's backtraces do not show it. */
static void *run_thread(void *launch)
{
    struct routine_call call = enter_thread(launch);
    return call.routine(call.argument);
}

static int run_c11_thread(void *launch)
{
    struct routine_call call = enter_thread(launch);
    return ((thrd_start_t)(void (*)(void))call.routine)(call.argument);
}

/* Fills in the creator's copy and returns the new thread's, or NULL inside permsan. */
static ALWAYS_INLINE struct launch *prepare_launch(struct launch *launch, bool detached)
{
    if (!event_busy())
        start_checking();
    struct thread *parent = EVENT_BEGIN();
    if (!parent)
        return NULL;
    rewrite_new_modules();
    launch->thread = event_thread_creating(parent, (uintptr_t)launch->call.routine, detached);
    contracts_thread_creating(parent, launch->thread, (uintptr_t)launch->call.argument);
    launch->handle = handle_create(launch->thread, detached);
    struct launch *given = memory_allocate(sizeof *given);
    event_end(parent);
    launch->signal_mask = hold_signals();
    *given = *launch;
    return given;
}

/* `id` is NULL if no thread was created. */
static ALWAYS_INLINE void finish_launch(const struct launch *launch, struct launch *given,
                                        const pthread_t *id)
{
    struct thread *parent = event_begin(__builtin_frame_address(0));
    if (id) {
        handle_publish(launch->handle, *id, launch->id_place);
    } else {
        event_thread_not_created(parent, launch->thread);
        handle_drop(launch->handle);
        memory_free(given, sizeof *given);
    }
    handle_drop(launch->handle);
    event_end(parent);
    set_signal_mask(launch->signal_mask);
}

/* The copy shares the original's affinity and signal mask, and so is never destroyed. */
static const pthread_attr_t *with_headroom(const pthread_attr_t *attributes, pthread_attr_t *copy)
{
    void *low;
    size_t size;
    pthread_attr_getstack(attributes, &low, &size);
    bool own_memory = (uintptr_t)low + size != 0;
    if (own_memory || !size || size >= SMALL_STACK)
        return attributes;
    *copy = *attributes;
    pthread_attr_setstacksize(copy, size + STACK_HEADROOM);
    return copy;
}

INTERPOSER(int, pthread_create, pthread_t *id, const pthread_attr_t *attributes,
           void *(*routine)(void *), void *argument)
{
    struct launch launch = {.call = {routine, argument}, .id_place = id, .inherits_mask = true};
    int detach_state = PTHREAD_CREATE_JOINABLE;
    pthread_attr_t roomier;
    if (attributes) {
        sigset_t mask;
        launch.inherits_mask =
            pthread_attr_getsigmask_np(attributes, &mask) == PTHREAD_ATTR_NO_SIGMASK_NP;
        pthread_attr_getdetachstate(attributes, &detach_state);
        attributes = with_headroom(attributes, &roomier);
    }
    struct launch *given = prepare_launch(&launch, detach_state == PTHREAD_CREATE_DETACHED);
    if (!given)
        return NEXT(pthread_create)(id, attributes, routine, argument);
    pthread_t created;
    int error = NEXT(pthread_create)(&created, attributes, run_thread, given);
    finish_launch(&launch, given, error ? NULL : &created);
    return error;
}

INTERPOSER(int, thrd_create, thrd_t *id, thrd_start_t routine, void *argument)
{
    struct launch launch = {.call = {(void *(*)(void *))(void (*)(void))routine, argument},
                            .id_place = id,
                            .inherits_mask = true};
    struct launch *given = prepare_launch(&launch, false);
    if (!given)
        return NEXT(thrd_create)(id, routine, argument);
    thrd_t created;
    int result = NEXT(thrd_create)(&created, run_c11_thread, given);
    finish_launch(&launch, given, result == thrd_success ? &created : NULL);
    return result;
}
