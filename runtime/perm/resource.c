#include "runtime/perm/resource.h"

#include <string.h>
#include <utlist.h>

#include "runtime/base/fatal.h"
#include "runtime/perm/account.h"
#include "runtime/perm/territory.h"
#include "runtime/race/protected.h"

static struct {
    struct spinlock lock;
    struct resource *first;
    uint64_t declared;
} all;

void step_end(struct step *step)
{
    invariant(!fraction_is_valid(ledger_sum(step->resource)) || step->resource->ended ||
              fraction_equal(ledger_sum(step->resource), WHOLE(1)));
    spinlock_unlock(&step->resource->lock);
}

struct resource *resource_declare(struct thread *thread, const char *name,
                                  struct resource_terms *terms)
{
    struct resource *resource = memory_allocate(sizeof *resource);
    resource->references = 1;
    resource->name = terms ? name : memory_copy_text(name);
    resource->terms = terms;
    resource->repair.held = WHOLE(0);

    struct step step = step_begin(thread, resource, DEED_DECLARE);
    struct holder *holder = &account_of(thread, resource)->holder;
    holder->held = WHOLE(1);
    holder->latest = (struct transfer){.from = holder->party,
                                       .to = holder->party,
                                       .amount = WHOLE(1),
                                       .stack = step_stack(&step),
                                       .thread = thread->number,
                                       .deed = DEED_DECLARE};
    step_end(&step);

    spinlock_lock(&all.lock);
    DL_PREPEND(all.first, resource);
    __atomic_store_n(&all.declared, all.declared + 1, __ATOMIC_RELAXED);
    spinlock_unlock(&all.lock);
    return resource;
}

uint64_t resources_declared(void)
{
    return __atomic_load_n(&all.declared, __ATOMIC_RELAXED);
}

const char *resource_name(const struct resource *resource)
{
    return resource->name;
}

void resource_release(struct resource *resource)
{
    if (__atomic_sub_fetch(&resource->references, 1, __ATOMIC_ACQ_REL))
        return;
    spinlock_lock(&all.lock);
    DL_DELETE(all.first, resource);
    spinlock_unlock(&all.lock);
    if (!resource->terms)
        memory_free((char *)resource->name, strlen(resource->name) + 1);
    if (resource->spans)
        memory_free(resource->spans, resource->span_capacity * sizeof *resource->spans);
    if (resource->log)
        memory_free(resource->log, resource->log_capacity * sizeof *resource->log);
    memory_free(resource, sizeof *resource);
}

void resources_vacate(struct thread *thread, struct span range,
                      void (*judge)(struct step *, struct span piece))
{
    for (struct piece piece; territory_remove_first(range.low, range.high, NULL, &piece);) {
        struct step step = step_begin(thread, piece.resource, DEED_GUARD);
        if (judge && !piece.resource->ended)
            judge(&step, (struct span){piece.low, piece.high});
        piece.resource->bytes -= piece.high - piece.low;
        piece.resource->ended |= !piece.resource->bytes;
        step_end(&step);
        resource_release(piece.resource);
    }
}

void resource_extend(struct thread *thread, struct resource *resource, uintptr_t address,
                     size_t size)
{
    struct span span = {address, address + size};
    if (!size || resource_has_ended(resource))
        return;
    /* Counted first, so that the resource does not end if it had these very bytes. */
    spinlock_lock(&resource->lock);
    resource->bytes += size;
    ARRAY_MAKE_ROOM(resource->spans, resource->span_count, resource->span_capacity);
    resource->spans[resource->span_count++] = span;
    spinlock_unlock(&resource->lock);

    while (!territory_add((struct piece){span.low, span.high, resource}))
        resources_vacate(thread, span, NULL);
    shadow_protection_changed(thread, address, size);
}

void resource_end(struct thread *thread, struct resource *resource)
{
    spinlock_lock(&resource->lock);
    resource->ended = true;
    for (size_t i = 0; i < resource->span_count; i++) {
        struct span span = resource->spans[i];
        for (struct piece piece; territory_remove_first(span.low, span.high, resource, &piece);) {
            shadow_protection_changed(thread, piece.low, piece.high - piece.low);
            resource_release(resource);
        }
    }
    spinlock_unlock(&resource->lock);
}

struct resource *resource_within(uintptr_t address, size_t size, const struct resource_terms *terms)
{
    for (struct piece piece = {.high = address}; piece.high - address < size;) {
        piece = territory_at(piece.high);
        if (piece.resource && piece.resource->terms == terms)
            return piece.resource;
        if (piece.resource)
            resource_release(piece.resource);
    }
    return NULL;
}

void resources_held(struct thread *thread, const struct resource_terms *terms,
                    void (*visit)(struct resource *, void *), void *argument)
{
    for (struct account *account = perms_of(thread)->accounts; account; account = account->hh.next)
        if (account->resource->terms == terms && !resource_has_ended(account->resource))
            visit(account->resource, argument);
}

void resources_visit(struct thread *thread, void (*visit)(struct step *))
{
    for (struct resource *resource = all.first; resource; resource = resource->next) {
        /* A thread that is gone was in the middle of a step. */
        resource->ended |= resource->lock.held_in != 0;
        struct step step = step_begin(thread, resource, DEED_JOIN);
        if (!resource->ended)
            visit(&step);
        step_end(&step);
    }
}
