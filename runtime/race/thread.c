/* A thread's life, from its creation until it is joined or abandoned. */
#include "runtime/race/thread.h"

#include <errno.h>
#include <sys/resource.h>

#include "runtime/base/address_space.h"
#include "runtime/base/memory.h"
#include "runtime/event.h"
#include "runtime/inspect.h"
#include "runtime/perm/perm.h"
#include "runtime/race/heap.h"
#include "runtime/race/lifetime.h"
#include "runtime/race/origin.h"
#include "runtime/race/shadow.h"
#include "runtime/race/shared.h"
#include "runtime/race/slot.h"
#include "runtime/race/standing.h"
#include "runtime/race/sync.h"

enum { FIRST_THREADS = 16 };

enum fate { FATE_ENDED = 1, FATE_DETACHED = 2 };

bool checking_started;

/* The lock is held while adopted threads are buried. */
static struct {
    struct spinlock lock;
    uint32_t outstanding; /* neither joined, nor detached and ended, nor adopted */
} threads;

static struct thread *new_thread(struct thread *parent)
{
    struct thread *thread = memory_allocate(sizeof *thread);
    thread->number =
        parent ? origin_add(parent->number, thread_stack(parent)) : origin_add(0, CONTEXT_NONE);
    slot_occupy(thread, parent ? &parent->clock : &(struct vector_clock){0});
    return thread;
}

static void become(struct thread *thread)
{
    gate.thread = thread;
    gate_set_key(thread->epoch | ~TAG_EPOCH_BITS);
    thread->system_id = (int)system_call(SYS_gettid);
    origin_set_system_id(thread->number, thread->system_id);
}

static void free_thread(struct thread *thread)
{
    if (!thread->adopted)
        __atomic_sub_fetch(&threads.outstanding, 1, __ATOMIC_RELEASE);
    clock_clear(&thread->clock);
    clock_clear(&thread->acquirable);
    clock_clear(&thread->fenced);
    clock_clear(&thread->relayed);
    shared_forget_moves(thread);
    standing_give_up(thread);
    walker_dispose(&thread->walker);
    origin_settle(thread->number);
    memory_free(thread, sizeof *thread);
}

void event_start_checking(void)
{
    const size_t largest_stack = (size_t)1 << 30;
    bool entered = gate_enter();
    shadow_start();
    heap_start();
    struct thread *main = new_thread(NULL);
    struct rlimit limit = {0};
    system_call(SYS_getrlimit, RLIMIT_STACK, &limit);
    main->walker.stack_high = round_up((uintptr_t)initial_stack, PAGE_BYTES);
    main->walker.stack_low =
        main->walker.stack_high - (limit.rlim_cur < largest_stack ? limit.rlim_cur : largest_stack);
    threads.outstanding = 1;
    become(main);
    checking_started = true;
    if (entered)
        gate_leave();
}

struct thread *event_thread_creating(struct thread *parent, uintptr_t routine, bool detached)
{
    struct thread *child = new_thread(parent);
    child->routine = routine;
    child->fate = detached ? FATE_DETACHED : 0;
    __atomic_add_fetch(&threads.outstanding, 1, __ATOMIC_RELAXED);
    perm_thread_creating(parent, child);
    thread_new_epoch(parent);
    return child;
}

void event_thread_not_created(struct thread *parent, struct thread *child)
{
    perm_thread_not_created(parent, child);
    slot_vacate(child);
    free_thread(child);
}

void event_thread_started(struct thread *child, uintptr_t stack_low, uintptr_t stack_high)
{
    bool entered = gate_enter();
    child->walker.stack_low = stack_low;
    child->walker.stack_high = stack_high;
    child->position =
        frame_with_pointer((uintptr_t)event_thread_started, __builtin_frame_address(0));
    become(child);
    memory_renewed(child, stack_low, stack_high - stack_low);
    /* The records of what was set up for the first threads would otherwise be moved, not dropped.
     */
    if (child->clock.length <= FIRST_THREADS)
        horizon_advance(child);
    if (entered)
        gate_leave();
}

void event_thread_appeared(uintptr_t routine, uintptr_t stack_low, uintptr_t stack_high)
{
    gate_enter();
    struct thread *adopted = gate.thread; /* for what libc did on the way here */
    if (adopted) {
        slot_vacate(adopted);
        free_thread(adopted);
    }
    struct thread *thread = new_thread(NULL);
    thread->routine = routine;
    thread->fate = FATE_DETACHED;
    __atomic_add_fetch(&threads.outstanding, 1, __ATOMIC_RELAXED);
    event_thread_started(thread, stack_low, stack_high);
    gate_leave();
}

static bool adopted_and_gone(const struct thread *thread, void *process)
{
    return thread->adopted &&
           system_call(SYS_tgkill, *(long *)process, thread->system_id, 0) == -ESRCH;
}

/* Otherwise a timer that starts a thread for each tick would use up the slots. */
static void bury_adopted_threads(void)
{
    long process = system_call(SYS_getpid);
    spinlock_lock(&threads.lock);
    for (struct thread *gone; (gone = slots_find_thread(adopted_and_gone, &process));) {
        slot_vacate(gone);
        free_thread(gone);
    }
    spinlock_unlock(&threads.lock);
}

struct thread *thread_adopt(void)
{
    if (gate.ended || !checking_started)
        return NULL;
    bury_adopted_threads();
    struct thread *thread = new_thread(NULL);
    become(thread);
    thread->adopted = true;
    event_acquire_everything(thread);
    return thread;
}

void event_thread_ending(struct thread *thread)
{
    if (thread->locks)
        held_locks_dispose(thread);
    gate.ended = true;
}

static void abandon(struct thread *caller, struct thread *thread)
{
    perm_thread_abandoned(caller, thread);
    free_thread(thread);
}

void thread_depart(struct thread *thread)
{
    gate.thread = NULL;
    gate_set_key(KEY_OF_NO_THREAD);
    shared_forget_moves(thread);
    standing_give_up(thread);
    slot_vacate(thread);
    if (__atomic_fetch_or(&thread->fate, FATE_ENDED, __ATOMIC_ACQ_REL) & FATE_DETACHED)
        abandon(thread, thread);
}

void event_thread_detached(struct thread *caller, struct thread *child)
{
    if (__atomic_fetch_or(&child->fate, FATE_DETACHED, __ATOMIC_ACQ_REL) & FATE_ENDED)
        abandon(caller, child);
}

void event_thread_joined(struct thread *joiner, struct thread *child)
{
    /* A thread that left by the bare system call ran no destructors. */
    if (child->slot)
        slot_vacate(child);
    thread_acquire(joiner, &child->clock);
    joiner->acquire_fences++;
    perm_thread_joined(joiner, child);
    free_thread(child);
}

bool thread_is_alone(void)
{
    return __atomic_load_n(&threads.outstanding, __ATOMIC_ACQUIRE) <= 1;
}

void event_forked(struct thread *thread)
{
    spinlock_notice_fork();
    slots_vacate_others(thread);
    event_acquire_everything(thread);
    threads.outstanding = !thread->adopted;
    become(thread);
    perm_forked(thread);
}

void thread_revive(struct thread *fiber, const struct thread *caller)
{
    slot_occupy(fiber, &caller->clock);
    if (!fiber->adopted)
        __atomic_add_fetch(&threads.outstanding, 1, __ATOMIC_RELAXED);
}

void event_thread_named(struct thread *named, const char *name)
{
    origin_set_name(named->number, name);
}

struct stack_search {
    uintptr_t address;
    uint32_t owner;
};

static bool owns_address(const struct thread *thread, void *argument)
{
    struct stack_search *search = argument;
    search->owner = thread->number;
    return thread->walker.stack_low <= search->address &&
           search->address < thread->walker.stack_high;
}

bool inspect_stack(uintptr_t address, uint32_t *thread)
{
    struct stack_search search = {address, 0};
    bool found = slots_find_thread(owns_address, &search);
    *thread = search.owner;
    return found;
}
