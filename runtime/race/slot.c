#include "runtime/race/slot.h"

#include "runtime/base/fatal.h"
#include "runtime/base/memory.h"
#include "runtime/base/spinlock.h"
#include "runtime/event.h"
#include "runtime/race/shared.h"
#include "runtime/race/tenancy.h"

enum { RESTING_SLOTS = 128, CALLS_PER_HORIZON = 512 };

uint32_t horizon[SLOT_LIMIT + 1];

/* A slot retires before its time can wrap, and its thread moves on to another. */
enum { LAST_TIME = LATEST_TIME - 1 };

/* A load that was checked before its object became an atomic may see any later store to it. */
struct loaded_objects {
    size_t count;
    uintptr_t addresses[16];
};

struct slot {
    struct loaded_objects loaded;
    uint32_t *times; /* others read them with no lock, which is safe since they only grow */
    uint32_t length; /* while it is vacant */
    struct thread *owner;
    struct vector_clock mail;
    struct tenancies tenancies;
    struct slot *next_vacant;
};

/* The lock covers all of this. */
static struct {
    struct spinlock lock;
    struct slot *all;
    uint32_t count, vacant_count;
    struct slot *vacant; /* the latest first */
} slots;

static uint32_t index_of(const struct slot *slot)
{
    return slot - slots.all;
}

static struct slot *take_slot(const struct vector_clock *after)
{
    struct slot **link = &slots.vacant;
    for (; *link; link = &(*link)->next_vacant) {
        uint32_t index = index_of(*link);
        bool ordered = index < after->length && after->times[index] >= (*link)->times[index];
        bool rested = !(*link)->next_vacant &&
                      (slots.vacant_count > RESTING_SLOTS || slots.count == SLOT_LIMIT);
        if (ordered || rested) {
            struct slot *slot = *link;
            *link = slot->next_vacant;
            slots.vacant_count--;
            return slot;
        }
    }
    if (slots.count == SLOT_LIMIT)
        fatal("the program has more than %d threads at once", SLOT_LIMIT);
    if (!slots.all)
        slots.all = memory_reserve(SLOT_LIMIT * sizeof *slots.all);
    struct slot *slot = &slots.all[slots.count];
    slot->times = memory_reserve((SLOT_LIMIT + 1) * sizeof *slot->times);
    slot->length = slots.count + 1;
    __atomic_store_n(&slots.count, slots.count + 1, __ATOMIC_RELEASE);
    return slot;
}

void slot_occupy(struct thread *thread, const struct vector_clock *after)
{
    spinlock_lock(&slots.lock);
    struct slot *slot = take_slot(after);
    uint32_t index = index_of(slot);
    thread->slot = slot;
    thread->clock = (struct vector_clock){slot->times, slot->length, SLOT_LIMIT};
    clock_join(&thread->clock, after);
    uint32_t time = ++slot->times[index];
    thread->epoch = (uint64_t)index << TAG_SLOT_SHIFT | (uint64_t)time << TAG_TIME_SHIFT;
    tenancy_begin(&slot->tenancies, time, thread->number);
    slot->owner = thread;
    spinlock_unlock(&slots.lock);
}

/* Needs the lock. */
static void make_vacant(struct slot *slot)
{
    slot->length = slot->owner->clock.length;
    slot->owner = NULL;
    clock_clear(&slot->mail);
    slot->loaded.count = 0;
    if (slot->times[index_of(slot)] < LAST_TIME) {
        slot->next_vacant = slots.vacant;
        slots.vacant = slot;
        slots.vacant_count++;
    }
}

void slot_vacate(struct thread *thread)
{
    struct vector_clock last = {0};
    spinlock_lock(&slots.lock);
    clock_join(&thread->clock, &thread->slot->mail);
    clock_join(&last, &thread->clock);
    make_vacant(thread->slot);
    spinlock_unlock(&slots.lock);
    thread->slot = NULL;
    thread->clock = last;
}

void slots_vacate_others(struct thread *survivor)
{
    spinlock_lock(&slots.lock);
    for (uint32_t index = 0; index < slots.count; index++) {
        struct slot *slot = &slots.all[index];
        if (slot->owner && slot->owner != survivor) {
            slot->mail = (struct vector_clock){0}; /* the fork may have caught it half changed */
            struct thread *owner = slot->owner;
            make_vacant(slot);
            owner->slot = NULL; /* a fiber may run again */
            owner->clock = (struct vector_clock){0};
        }
    }
    spinlock_unlock(&slots.lock);
}

struct thread *slots_find_thread(bool (*visit)(const struct thread *, void *), void *argument)
{
    struct thread *found = NULL;
    spinlock_lock(&slots.lock);
    for (uint32_t index = 0; index < slots.count && !found; index++)
        if (slots.all[index].owner && visit(slots.all[index].owner, argument))
            found = slots.all[index].owner;
    spinlock_unlock(&slots.lock);
    return found;
}

uint32_t thread_number_at(uint64_t epoch)
{
    spinlock_lock(&slots.lock);
    uint32_t number = tenant_at(&slots.all[epoch_slot(epoch)].tenancies, epoch_time(epoch));
    spinlock_unlock(&slots.lock);
    return number;
}

static NEVER_INLINE void move_to_another_slot(struct thread *thread)
{
    slot_vacate(thread);
    struct vector_clock last = thread->clock;
    slot_occupy(thread, &last);
    clock_clear(&last);
}

void thread_new_epoch(struct thread *thread)
{
    if (unlikely(!thread->slot))
        return;
    unpublished_clear(&thread->unpublished);
    if (unlikely(thread->costly_moves))
        shared_forget_moves(thread);
    if (unlikely(epoch_time(thread->epoch) >= LAST_TIME)) {
        move_to_another_slot(thread);
    } else {
        thread->epoch += ONE_EPOCH;
        thread->clock.times[epoch_slot(thread->epoch)] = epoch_time(thread->epoch);
    }
    if (likely(thread == gate.thread))
        gate_set_key(thread->epoch | ~TAG_EPOCH_BITS);
}

uint64_t thread_knowledge(const struct thread *thread)
{
    uint64_t sum = 0;
    for (uint32_t slot = 0; slot < thread->clock.length; slot++)
        sum += slot == epoch_slot(thread->epoch) ? 0 : thread->clock.times[slot];
    return sum;
}

void thread_acquire(struct thread *thread, const struct vector_clock *from)
{
    clock_join(&thread->clock, from);
}

void thread_release(struct thread *thread, struct vector_clock *into)
{
    clock_join(into, &thread->clock);
    thread_new_epoch(thread);
}

/* Needs the lock. The owner's present epoch has been given away, so it must start another. */
static void end_epoch_soon(struct slot *slot)
{
    if (slot->owner)
        __atomic_store_n(&slot->owner->has_mail, true, __ATOMIC_RELAXED);
}

void thread_read_mail(struct thread *thread)
{
    spinlock_lock(&slots.lock);
    struct loaded_objects loaded = thread->slot->loaded;
    thread->slot->loaded.count = 0;
    __atomic_store_n(&thread->has_mail, false, __ATOMIC_RELAXED);
    clock_join(&thread->clock, &thread->slot->mail);
    spinlock_unlock(&slots.lock);
    for (size_t i = 0; i < loaded.count && i < COUNT_OF(loaded.addresses); i++)
        event_acquire(thread, (const void *)loaded.addresses[i]);
    thread_new_epoch(thread);
}

void slot_send_clock(uint64_t epoch, const struct thread *sender, uintptr_t object)
{
    struct slot *slot = &slots.all[epoch_slot(epoch)];
    spinlock_lock(&slots.lock);
    if (slot->owner && slot->times[epoch_slot(epoch)] == epoch_time(epoch)) {
        clock_join(&slot->mail, &sender->clock);
        slot->loaded.addresses[slot->loaded.count++ % COUNT_OF(slot->loaded.addresses)] = object;
        end_epoch_soon(slot);
    }
    spinlock_unlock(&slots.lock);
}

void clock_join_past(struct vector_clock *into, uint64_t epoch, const struct thread *observer)
{
    struct slot *slot = &slots.all[epoch_slot(epoch)];
    bool observed = epoch_precedes(epoch, observer);
    spinlock_lock(&slots.lock);
    if (into->length < slots.count)
        clock_lengthen(into, slots.count);
    for (uint32_t index = 0; index < slots.count; index++) {
        uint32_t time = __atomic_load_n(&slot->times[index], __ATOMIC_RELAXED);
        if (index < slot->mail.length && slot->mail.times[index] > time)
            time = slot->mail.times[index];
        if (index == epoch_slot(epoch))
            time = epoch_time(epoch);
        if (observed && observer->clock.times[index] < time)
            time = observer->clock.times[index];
        if (time > into->times[index])
            into->times[index] = time;
    }
    if (slot->times[epoch_slot(epoch)] == epoch_time(epoch))
        end_epoch_soon(slot);
    spinlock_unlock(&slots.lock);
}

void event_acquire_everything(struct thread *thread)
{
    spinlock_lock(&slots.lock);
    thread->clock.length = slots.count;
    for (uint32_t index = 0; index < slots.count; index++) {
        struct slot *slot = &slots.all[index];
        thread->clock.times[index] = __atomic_load_n(&slot->times[index], __ATOMIC_RELAXED);
        if (slot != thread->slot)
            end_epoch_soon(slot);
    }
    spinlock_unlock(&slots.lock);
}

/* Needs the lock. Such a thread will know all that the other does before it runs again. */
static bool awaits_running_thread(const struct thread *thread)
{
    uint32_t awaited = __atomic_load_n(&thread->awaited, __ATOMIC_RELAXED);
    for (uint32_t index = 0; awaited && index < slots.count; index++)
        if (slots.all[index].owner && slots.all[index].owner->number + 1 == awaited)
            return true;
    return false;
}

void horizon_recompute(struct thread *thread)
{
    struct vector_clock least = {0};
    clock_join(&least, &thread->clock);
    spinlock_lock(&slots.lock);
    thread->until_horizon = CALLS_PER_HORIZON + (int64_t)slots.count * slots.count;
    for (const struct slot *slot = slots.all; slot < slots.all + slots.count; slot++) {
        if (!slot->owner || awaits_running_thread(slot->owner))
            continue;
        for (uint32_t index = 0; index < least.length; index++) {
            uint32_t time = __atomic_load_n(&slot->times[index], __ATOMIC_RELAXED);
            least.times[index] = time < least.times[index] ? time : least.times[index];
        }
        /* The records of a thread's present epoch are also its rights. */
        uint32_t own = index_of(slot);
        if (own < least.length &&
            least.times[own] == __atomic_load_n(&slot->times[own], __ATOMIC_RELAXED))
            least.times[own]--;
    }
    for (uint32_t index = 0; index < least.length; index++)
        if (least.times[index] > horizon[index])
            __atomic_store_n(&horizon[index], least.times[index], __ATOMIC_RELAXED);
    spinlock_unlock(&slots.lock);
    clock_clear(&least);
}
