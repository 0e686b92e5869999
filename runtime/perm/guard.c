#include "runtime/perm/guard.h"

#include <utlist.h>

#include "runtime/perm/lending.h"
#include "runtime/perm/resource.h"
#include "runtime/perm/view.h"
#include "runtime/race/sync.h"
#include "runtime/sync/query.h"

static struct {
    struct spinlock lock;
    struct guard *first;
    uint64_t serials;
} all;

static struct guard *guard_in(struct sync *sync)
{
    if (sync->guard)
        return sync->guard;
    struct guard *guard = memory_allocate(sizeof *guard);
    guard->address = sync->address;
    spinlock_lock(&all.lock);
    guard->serial = ++all.serials;
    DL_PREPEND(all.first, guard);
    spinlock_unlock(&all.lock);
    return sync->guard = guard;
}

static int64_t value_at(uintptr_t address, size_t width)
{
    switch (width) {
    case sizeof(int8_t):
        return __atomic_load_n((const int8_t *)address, __ATOMIC_RELAXED);
    case sizeof(int16_t):
        return __atomic_load_n((const int16_t *)address, __ATOMIC_RELAXED);
    case sizeof(int32_t):
        return __atomic_load_n((const int32_t *)address, __ATOMIC_RELAXED);
    case sizeof(int64_t):
        return __atomic_load_n((const int64_t *)address, __ATOMIC_RELAXED);
    default:
        return 0;
    }
}

int64_t perm_guard_value(const struct guard *guard)
{
    return value_at(guard->address, guard->width);
}

/* `value` is an atomic's or a semaphore's. */
static void start(struct step *step, struct binding *binding, int64_t value)
{
    enum deed deed = step->deed;
    step->deed = DEED_GUARD;
    binding->terms.dormant = false;
    binding->first_value = binding->value = value;
    binding->stake = binding->promised = binding->handed[0] = binding->handed[1] = WHOLE(0);
    binding->arrivals = 0;
    if (binding->terms.kind == GUARD_IS_LOCK)
        lock_start(step, binding);
    else if (binding->terms.kind == GUARD_IS_SEMAPHORE)
        semaphore_start(step, binding);
    else if (binding->terms.kind == GUARD_IS_ATOMIC)
        atomic_start(step, binding);
    step->deed = deed;
}

void guard_recall(struct step *step, struct binding *binding, const struct account *spared)
{
    for (struct account *account = step->resource->accounts; account; account = account->next) {
        struct seat *seat = seat_find(account, binding);
        if (!seat || account == spared)
            continue;
        ledger_move(step, &account->holder, &binding->holder,
                    fraction_least(seat->given, account->holder.held));
        seat->given = WHOLE(0);
    }
}

/* The thread takes what the guard holds. For one that was never used, this is its first use. */
static void empty(struct step *step, struct binding *binding)
{
    if (!step->resource->ended) {
        struct account *account = account_of(step->thread, step->resource);
        if (binding->terms.protocol.lending)
            lending_end(step, binding, account);
        bool unused = binding->terms.dormant && !binding->terms.awaits_declarer;
        struct holder *giver =
            unused && binding->declarer ? declarer_of(binding) : &binding->holder;
        ledger_move(step, giver, &account->holder, giver->held);
        if (unused || !binding->terms.dormant)
            binding->declarer = account;
    }
    seats_remove(binding);
}

static void unbind(struct thread *thread, struct binding **link)
{
    struct binding *binding = *link;
    struct step step = step_begin(thread, binding->resource, DEED_GUARD);
    empty(&step, binding);
    LL_DELETE2(step.resource->bindings, binding, next_of_resource);
    step_end(&step);
    *link = binding->next_of_guard;
    memory_free(binding, sizeof *binding);
    resource_release(step.resource);
}

/* The binding at the link, after those of resources that have ended are dropped. */
static struct binding *live_binding(struct thread *thread, struct binding **link)
{
    while (*link && resource_has_ended((*link)->resource))
        unbind(thread, link);
    return *link;
}

#define FOR_EACH_BINDING(binding, thread, guard)                                         \
    for (struct binding * (binding) = live_binding(thread, &(guard)->bindings); binding; \
         (binding) = live_binding(thread, &(binding)->next_of_guard))

static void bind(struct step *step, struct guard *guard, const struct guard_terms *terms)
{
    struct binding *binding = memory_allocate(sizeof *binding);
    *binding = (struct binding){.holder = {.party = guard->address, .held = WHOLE(0)},
                                .resource = step->resource,
                                .next_of_guard = guard->bindings,
                                .terms = *terms,
                                .serial = guard->serial,
                                .declarer = account_of(step->thread, step->resource)};
    resource_retain(step->resource);
    LL_APPEND2(step->resource->bindings, binding, next_of_resource);
    guard->bindings = binding;
    guard->width = terms->width;

    enum lock_mode mode = lock_mode_held(step->thread, guard->address);
    binding->first_value = terms->kind == GUARD_IS_SEMAPHORE
                               ? semaphore_value((const void *)guard->address)
                               : perm_guard_value(guard);
    if (terms->dormant && mode == LOCK_NOT_HELD)
        return;
    start(step, binding, binding->first_value);
    if (terms->kind == GUARD_IS_LOCK && mode != LOCK_NOT_HELD)
        lock_step(step, binding, mode == LOCK_SHARED ? GUARD_READ_LOCK : GUARD_LOCK);
}

static bool is_bound(struct resource *resource, uintptr_t guard)
{
    bool found = false;
    spinlock_lock(&resource->lock);
    for (struct binding *bound = resource->bindings; bound; bound = bound->next_of_resource)
        found |= bound->terms.address == guard;
    spinlock_unlock(&resource->lock);
    return found;
}

void guard_declare(struct thread *thread, struct resource *resource,
                   const struct guard_terms *terms)
{
    accounts_sweep(thread);
    if (terms->kind == GUARD_IS_ATOMIC)
        sync_make_atomic(thread, terms->address, terms->width);
    struct sync *sync = sync_open(terms->address);
    struct guard *guard = guard_in(sync);

    /* A guard on a stack goes without a word, so another kind at its address is a new guard. */
    struct binding **link = &guard->bindings;
    while (live_binding(thread, link) &&
           ((*link)->terms.kind != terms->kind || (*link)->terms.width != terms->width))
        unbind(thread, link);
    if (is_bound(resource, terms->address)) {
        while (*link && (*link)->resource != resource)
            link = &(*link)->next_of_guard;
        if (*link)
            unbind(thread, link);
    }

    struct step step = step_begin(thread, resource, DEED_GUARD);
    if (!resource->ended)
        bind(&step, guard, terms);
    step_end(&step);
    sync_close(sync);
}

void guard_take_role(struct thread *thread, uintptr_t address, int role)
{
    struct perm_thread *perms = perms_of(thread);
    struct chosen_role *chosen;
    HASH_FIND(hh, perms->roles, &address, sizeof address, chosen);
    if (!chosen) {
        chosen = memory_allocate(sizeof *chosen);
        chosen->guard = address;
        HASH_ADD(hh, perms->roles, guard, sizeof address, chosen);
    }
    struct sync *sync = sync_open(address);
    struct guard *guard = guard_in(sync);
    chosen->serial = guard->serial;
    chosen->role = role;
    FOR_EACH_BINDING (binding, thread, guard) {
        struct step step = step_begin(thread, binding->resource, DEED_ROLE);
        if (binding->terms.protocol.share && !binding->terms.dormant)
            view_take_role(&step, binding, account_of(thread, step.resource), role);
        step_end(&step);
    }
    sync_close(sync);
}

static enum guard_kind kind_of(enum guard_step what)
{
    if (what == GUARD_SEMAPHORE_WAIT || what == GUARD_SEMAPHORE_POST)
        return GUARD_IS_SEMAPHORE;
    return what == GUARD_BARRIER_ARRIVE || what == GUARD_BARRIER_LEAVE ? GUARD_IS_BARRIER
                                                                       : GUARD_IS_LOCK;
}

static bool is_declarer(const struct step *step, const struct binding *binding)
{
    return binding->declarer &&
           binding->declarer->holder.party == (PARTY_THREAD | step->thread->number);
}

static bool may_wake(const struct step *step, const struct binding *binding)
{
    return !binding->terms.awaits_declarer || !binding->declarer || is_declarer(step, binding);
}

void guard_wake_for_reader(struct step *step, struct binding *binding)
{
    int64_t count = value_at(binding->terms.address, binding->terms.width);
    if (count > 0 && !binding->terms.awaits_declarer && !is_declarer(step, binding))
        start(step, binding, count);
}

void perm_guard_step(struct thread *thread, struct guard *guard, enum guard_step what)
{
    static void (*const steps[])(struct step *, struct binding *, enum guard_step) = {
        [GUARD_IS_LOCK] = lock_step,
        [GUARD_IS_SEMAPHORE] = semaphore_step,
        [GUARD_IS_BARRIER] = barrier_step,
    };
    enum guard_kind kind = kind_of(what);
    accounts_sweep(thread);
    FOR_EACH_BINDING (binding, thread, guard) {
        if (binding->terms.kind != kind)
            continue;
        struct step step = step_begin(thread, binding->resource, DEED_GUARD);
        if (binding->terms.dormant && may_wake(&step, binding))
            start(&step, binding,
                  binding->terms.awaits_declarer && kind == GUARD_IS_SEMAPHORE
                      ? semaphore_value((const void *)guard->address) +
                            (what == GUARD_SEMAPHORE_WAIT)
                      : binding->first_value);
        if (!binding->terms.dormant)
            steps[kind](&step, binding, what);
        step_end(&step);
    }
}

void perm_atomic_step(struct thread *thread, struct guard *guard, enum atomic_operation operation,
                      int64_t before, enum ordering ordering)
{
    if (!guard->width)
        return;
    int64_t after = perm_guard_value(guard);
    accounts_sweep(thread);
    FOR_EACH_BINDING (binding, thread, guard) {
        struct step step = step_begin(thread, binding->resource, DEED_ATOMIC);
        step.before = operation == ATOMIC_LOAD ? after : before;
        step.after = after;
        step.ordering = ordering;
        /* Until it has started, its creator's stores only set it up. */
        if (binding->terms.dormant && may_wake(&step, binding) &&
            (operation != ATOMIC_STORE || binding->terms.awaits_declarer ||
             !is_declarer(&step, binding)))
            start(&step, binding, step.before);
        if (!binding->terms.dormant)
            atomic_step(&step, binding, operation);
        step_end(&step);
    }
}

void perm_guard_gone(struct thread *thread, struct guard *guard)
{
    while (guard->bindings)
        unbind(thread, &guard->bindings);
    spinlock_lock(&all.lock);
    DL_DELETE(all.first, guard);
    spinlock_unlock(&all.lock);
    memory_free(guard, sizeof *guard);
}

/* The thread takes what it holds, and pays again at its next use. */
static void put_to_sleep(struct thread *thread, struct binding *binding)
{
    struct step step = step_begin(thread, binding->resource, DEED_GUARD);
    empty(&step, binding);
    binding->terms.dormant = true;
    if (binding->terms.kind == GUARD_IS_SEMAPHORE)
        binding->first_value = semaphore_value((const void *)binding->terms.address);
    step_end(&step);
}

void perm_guard_initialised(struct thread *thread, struct guard *guard)
{
    FOR_EACH_BINDING (binding, thread, guard)
        if (binding->terms.kind == GUARD_IS_SEMAPHORE)
            put_to_sleep(thread, binding);
}

struct guard *perm_guard_destroyed(struct thread *thread, struct guard *guard)
{
    for (struct binding **link = &guard->bindings; live_binding(thread, link);) {
        if ((*link)->terms.lasting) {
            put_to_sleep(thread, *link);
            link = &(*link)->next_of_guard;
        } else {
            unbind(thread, link);
        }
    }
    if (guard->bindings)
        return guard;
    perm_guard_gone(thread, guard);
    return NULL;
}

void guards_forked(struct thread *survivor)
{
    for (struct guard *guard = all.first; guard; guard = guard->next) {
        if (guard->width)
            sync_make_atomic(survivor, guard->address, guard->width);
        struct sync *sync = sync_open(guard->address);
        sync->guard = guard;
        sync_close(sync);
    }
}
