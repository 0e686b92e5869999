/* The C11 memory model. An object's clock is what an acquire of its present value would learn.
 *
 *     load      acquire: thread += object            relaxed: acquirable += object
 *     update    release: object += thread            relaxed: object += fenced
 *     store     release: object  = thread            relaxed: object  = own releases + fenced
 *     fence     acquire: thread += acquirable        release: fenced  = thread
 *
 * An update is a load too. So a release sequence runs on through any update, and through a store
 * by the thread that began it. C++20 dropped that second case, but C programs may rely on it.
 *
 * One rule goes beyond C11. A thread does not learn what its release update read, but its later
 * releases pass that on. No compiler or processor can break such a chain, and lock-free queues use
 * it: whoever counts down last hands the block over without looking into it. */
#include "runtime/memory_order.h"

#include "runtime/perm/perm.h"
#include "runtime/race/atomic.h"
#include "runtime/race/atomic_load.h"
#include "runtime/race/watcher.h"

#define SEVERAL_RELEASERS UINT32_MAX

bool event_atomic(struct instruction *instruction, uintptr_t address, const struct frame *frame,
                  enum ordering ordering)
{
    if (unlikely(address < PAGE_BYTES || address >= ADDRESS_LIMIT - instruction->size))
        return false;
    struct thread *thread = thread_enter();
    if (!thread)
        return false;
    thread->position = *frame;

    /* atomic_begin() takes each write for a release, as the processor does. */
    if (!(ordering & ORDER_RELEASE) && !thread->fenced.length)
        instruction->traits &= ~ACCESS_WRITE;
    if (atomic_begin(thread, instruction, address))
        return true;
    gate_leave();
    return false;
}

/* A clock that has only grown since before the load still has all that went with the value. */
static ALWAYS_INLINE bool learn_from(struct sync *sync, uint32_t overwrites, uintptr_t address,
                                     struct vector_clock *into)
{
    if (atomic_has_nothing_new(into, sync, address))
        return __atomic_load_n(&sync->overwrites, __ATOMIC_ACQUIRE) == overwrites;
    spinlock_lock(&sync->lock);
    bool grown = sync->address == address && sync->overwrites == overwrites;
    if (grown)
        clock_join(into, &sync->clock);
    sync_close(sync);
    return grown;
}

static ALWAYS_INLINE uint64_t load(uintptr_t address, size_t size)
{
    return size == sizeof(uint64_t)   ? __atomic_load_n((uint64_t *)address, __ATOMIC_SEQ_CST)
           : size == sizeof(uint32_t) ? __atomic_load_n((uint32_t *)address, __ATOMIC_SEQ_CST)
           : size == sizeof(uint16_t) ? __atomic_load_n((uint16_t *)address, __ATOMIC_SEQ_CST)
                                      : __atomic_load_n((uint8_t *)address, __ATOMIC_SEQ_CST);
}

static ALWAYS_INLINE struct loaded load_unlocked(const struct instruction *instruction,
                                                 uintptr_t address, uintptr_t sp, uintptr_t fp,
                                                 enum ordering ordering, size_t size)
{
    struct thread *thread = gate.thread;
    if (unlikely(!thread || address & (size - 1) || gate.busy || access_watcher))
        return (struct loaded){0};
    uintptr_t place = standing_place(cell_or_blank(address), address);
    struct sighting seen = atomic_sight(thread, address, size);
    if (unlikely(!seen.sync))
        return (struct loaded){0};
    uint32_t overwrites = __atomic_load_n(&seen.sync->overwrites, __ATOMIC_ACQUIRE);
    /* It may fault, so the thread is not busy yet. */
    uint64_t value = load(address, size);

    thread_enter();
    bool done = thread->ignoring_order ||
                learn_from(seen.sync, overwrites, address,
                           ordering & ORDER_ACQUIRE ? &thread->clock : &thread->acquirable);
    thread->position = (struct frame){instruction->pc, sp, fp, instruction->rule};
    /* A handler may have given the entry to another word. */
    if (seen.standing && seen.standing->place != place)
        seen.standing = NULL;
    if (done)
        atomic_record_load(thread, address, size, seen);
    gate_leave();
    return (struct loaded){value, done};
}

struct loaded event_atomic_load(const struct instruction *instruction, uintptr_t address,
                                uintptr_t sp, uintptr_t fp, enum ordering ordering)
{
    /* The constant makes for much shorter code. */
    if (instruction->size == WORD_BYTES)
        return load_unlocked(instruction, address, sp, fp, ordering, WORD_BYTES);
    return load_unlocked(instruction, address, sp, fp, ordering, instruction->size);
}

static void keep_what_is_known(struct vector_clock *clock, const struct thread *thread)
{
    for (uint32_t slot = 0; slot < clock->length; slot++) {
        uint32_t known = thread->clock.times[slot];
        if (slot < thread->relayed.length && thread->relayed.times[slot] > known)
            known = thread->relayed.times[slot];
        if (clock->times[slot] > known)
            clock->times[slot] = known;
    }
}

/* Among several releasers, all that the thread knows stands in for its own releases. */
static void end_sequences_of_others(const struct thread *thread, struct sync *sync)
{
    if (sync->only_grows || sync->releaser == thread->number + 1)
        return;
    __atomic_store_n(&sync->overwrites, sync->overwrites + 1, __ATOMIC_RELAXED);
    __atomic_signal_fence(__ATOMIC_SEQ_CST);
    if (sync->releaser == SEVERAL_RELEASERS) {
        keep_what_is_known(&sync->clock, thread);
        sync->releaser = thread->number + 1;
    } else {
        clock_assign(&sync->clock, &(struct vector_clock){0});
        sync->releaser = 0;
    }
}

static void publish(const struct thread *thread, struct sync *sync,
                    const struct vector_clock *clock)
{
    if (!clock->length)
        return;
    clock_join(&sync->clock, clock);
    bool alone = !sync->releaser || sync->releaser == thread->number + 1;
    sync->releaser = alone ? thread->number + 1 : SEVERAL_RELEASERS;
}

/* A write just after a release fence counts as made before it. Otherwise the decrement of a
 * reference count would race with the free() that it permits. */
static void record(struct thread *thread, const struct open_step *step, bool wrote, bool releases)
{
    uint64_t epoch = thread->epoch;
    if (wrote && !releases && thread->fenced_epoch + ONE_EPOCH == epoch)
        thread->epoch = thread->fenced_epoch;
    atomic_record(thread, step, wrote);
    thread->epoch = epoch;
}

void event_atomic_done(unsigned traits, enum ordering ordering)
{
    struct thread *thread = gate.thread;
    struct open_step step = thread->step;
    struct sync *sync = step.sync;
    if (unlikely(!sync)) /* the operation faulted, and a handler returned to it */
        return;
    thread->step.sync = NULL;
    bool wrote = traits & ACCESS_WRITE, read = !wrote || traits & ACCESS_UPDATE;
    bool orders = !thread->ignoring_order;
    bool acquires = orders && read && ordering & ORDER_ACQUIRE;
    bool releases = orders && wrote && ordering & ORDER_RELEASE;

    if (orders && read)
        clock_join(acquires ? &thread->clock : &thread->acquirable, &sync->clock);
    if (releases && read && !acquires)
        clock_join(&thread->relayed, &sync->clock);
    if (orders && !read && !step.among_others)
        end_sequences_of_others(thread, sync);
    if (orders && wrote)
        publish(thread, sync, releases ? &thread->clock : &thread->fenced);
    if (releases)
        clock_join(&sync->clock, &thread->relayed);
    if (!step.among_others || wrote)
        record(thread, &step, wrote, releases);
    if (unlikely(access_watcher))
        watcher_tell_atomic(thread, &step, wrote, wrote && acquires);
    if (sync->guard)
        perm_atomic_step(thread, sync->guard,
                         !wrote ? ATOMIC_LOAD : (read ? ATOMIC_UPDATE : ATOMIC_STORE), step.before,
                         ordering);
    bool is_private =
        wrote && unpublished_write(&thread->unpublished, step.address, read) && !sync->guard;
    sync_close(sync);

    /* C11 has no rules for an object that is used both whole and in parts, so assume the best. */
    size_t size = step.instruction->size;
    if (unlikely(step.among_others) && (acquires || (read && size <= WORD_BYTES)))
        atomic_acquire_others(thread, step.address, size);
    if (releases && !is_private)
        thread_new_epoch(thread);
    gate_leave();
}

void event_fence(enum ordering ordering)
{
    struct thread *thread = thread_enter();
    if (!thread)
        return;
    thread->acquire_fences += !!(ordering & ORDER_ACQUIRE);
    thread->release_fences += !!(ordering & ORDER_RELEASE);
    if (ordering & ORDER_ACQUIRE && !thread->ignoring_order)
        thread_acquire(thread, &thread->acquirable);
    if (ordering & ORDER_RELEASE && !thread->ignoring_order) {
        thread->fenced_epoch = thread->epoch;
        clock_join(&thread->fenced, &thread->relayed);
        thread_release(thread, &thread->fenced);
    }
    gate_leave();
}
