/* Reading needs more than 0, and writing or freeing needs 1. */
#include <string.h>

#include "runtime/perm/carriage.h"
#include "runtime/perm/explain.h"
#include "runtime/perm/lending.h"
#include "runtime/perm/resource.h"
#include "runtime/perm/territory.h"
#include "runtime/perm/view.h"

enum { WORD = 8 };

void (*perm_on_allocation)(struct thread *thread, uintptr_t block, size_t size);

static struct known_piece look_up(struct thread *thread, uintptr_t address)
{
    struct perm_thread *perms = perms_of(thread);
    uint64_t version = __atomic_load_n(&territory_version, __ATOMIC_ACQUIRE);
    if (perms->known_version != version) {
        memset(perms->known, 0, sizeof perms->known);
        perms->known_version = version;
    }
    for (size_t i = 0; i < KNOWN_PIECES; i++)
        if (perms->known[i].low <= address && address < perms->known[i].high)
            return perms->known[i];

    accounts_sweep(thread);
    struct piece piece = territory_at(address);
    struct known_piece known = {piece.low, piece.high, NULL};
    if (piece.resource) {
        spinlock_lock(&piece.resource->lock);
        known.account = account_of(thread, piece.resource);
        spinlock_unlock(&piece.resource->lock);
        resource_release(piece.resource);
    }
    return perms->known[perms->next_known++ % KNOWN_PIECES] = known;
}

/* What the thread holds, what has leaked, and if it is alone what the guards hold. */
static struct fraction usable(const struct account *account)
{
    const struct resource *resource = account->resource;
    struct fraction sum = account->holder.held;
    if (!fraction_less(sum, WHOLE(1)))
        return sum;
    if (resource->repair.held.num > 0)
        sum = fraction_add(sum, resource->repair.held);
    for (const struct binding *bound = thread_is_alone() ? resource->bindings : NULL; bound;
         bound = bound->next_of_resource)
        sum = fraction_add(sum, bound->holder.held);
    return sum;
}

static bool suffices(struct fraction held, bool write)
{
    return write ? !fraction_less(held, WHOLE(1)) : held.num > 0;
}

/* A struct may be protected whole, with its own atomic inside. */
static bool is_guard_itself(const struct resource *resource, struct span touched)
{
    for (const struct binding *bound = resource->bindings; bound; bound = bound->next_of_resource)
        if (bound->terms.address <= touched.low &&
            touched.high <= bound->terms.address + bound->terms.width)
            return true;
    return false;
}

static void note_first_touch(struct resource_terms *terms)
{
    if (!__atomic_exchange_n(&terms->touched, true, __ATOMIC_RELAXED))
        terms->first_touched(terms);
}

static bool is_exempt(struct step *step)
{
    const struct resource_terms *terms = step->resource->terms;
    return terms && terms->exempts && terms->exempts(terms, step_stack(step));
}

static void demand(struct step *step, struct account *account, const struct attempt *attempt)
{
    struct resource *resource = step->resource;
    bool write = attempt->kind != ATTEMPT_READ;
    if (resource->terms && !__atomic_load_n(&resource->terms->touched, __ATOMIC_RELAXED))
        note_first_touch(resource->terms);
    if (likely(suffices(usable(account), write)) || is_guard_itself(resource, attempt->declared) ||
        is_exempt(step))
        return;

    step->attempt = attempt;
    claim_what_is_due(step, account, WHOLE(write));
    if (!fraction_is_valid(usable(account)))
        ledger_overflow(resource);
    if (suffices(usable(account), write))
        return;

    struct seat *seat = account->seats;
    while (seat && !seat->forgone.num)
        seat = seat->next;
    explain_permission(step, account, attempt, seat);
    /* It believes that its store took the lock, and will pay that back. */
    if (seat) {
        step->deed = DEED_REPAIR;
        ledger_force(
            step, &seat->binding->holder, &account->holder,
            fraction_subtract(seat->forgone, fraction_least(seat->forgone, account->holder.held)));
        seat->forgone = WHOLE(0);
    }
}

static uint8_t bytes_in(uintptr_t word, struct span span)
{
    return (1U << (span.high - word)) - (1U << (span.low - word));
}

static struct span overlap(struct span span, uintptr_t low, uintptr_t high)
{
    return (struct span){span.low > low ? span.low : low, span.high < high ? span.high : high};
}

struct word_rights perm_access(struct thread *thread, uintptr_t word, uintptr_t address,
                               size_t size, bool write)
{
    struct word_rights rights = {0};
    for (struct span part = {word, word}; part.high < word + WORD;) {
        struct known_piece known = look_up(thread, part.high);
        part = overlap((struct span){part.high, word + WORD}, known.low, known.high);
        if (!known.account || resource_has_ended(known.account->resource))
            continue;
        uint8_t bytes = bytes_in(word, part);
        rights.declared |= bytes;
        struct attempt attempt = {write ? ATTEMPT_WRITE : ATTEMPT_READ, address, size,
                                  overlap(part, address, address + size)};
        if (attempt.declared.low >= attempt.declared.high)
            continue;

        struct step step = step_begin(thread, known.account->resource, DEED_GUARD);
        demand(&step, known.account, &attempt);
        if (!is_guard_itself(step.resource, attempt.declared))
            carriage_check_use(&step, known.account, write);
        struct fraction held = usable(known.account);
        bool acquired = !known.account->unacquired.stack;
        step_end(&step);
        rights.readable |= acquired && suffices(held, false) ? bytes : 0;
        rights.writable |= acquired && suffices(held, true) ? bytes : 0;
    }
    return rights;
}

static void judge_free(struct step *step, struct span piece)
{
    struct account *account = account_of(step->thread, step->resource);
    demand(step, account,
           &(struct attempt){ATTEMPT_FREE, piece.low, piece.high - piece.low, piece});
    carriage_check_use(step, account, true);
}

void perm_memory_gone(struct thread *thread, uintptr_t address, size_t size, bool checked)
{
    accounts_sweep(thread);
    resources_vacate(thread, (struct span){address, address + size}, checked ? judge_free : NULL);
}

bool perm_is_undeclared(struct thread *thread, uintptr_t address, size_t size)
{
    struct known_piece known = look_up(thread, address);
    return !known.account && known.high - address >= size;
}

void perm_allocated(struct thread *thread, uintptr_t block, size_t size)
{
    if (unlikely(perm_on_allocation))
        perm_on_allocation(thread, block, size);
}

struct fraction resource_held(struct thread *thread, struct resource *resource)
{
    struct step step = step_begin(thread, resource, DEED_GUARD);
    struct account *account = account_of(thread, resource);
    for (struct binding *bound = resource->bindings; bound; bound = bound->next_of_resource)
        if (bound->terms.protocol.lending && !bound->terms.dormant)
            lending_claim(&step, bound, account, WHOLE(0));
    struct fraction held = resource->ended ? WHOLE(0) : account->holder.held;
    step_end(&step);
    return held;
}
