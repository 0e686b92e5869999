#include "runtime/perm/view.h"

#include "runtime/perm/explain.h"
#include "runtime/perm/lending.h"
#include "runtime/perm/resource.h"

struct fraction view_share(struct step *step, struct binding *binding, int role, int64_t value)
{
    const struct protocol *protocol = &binding->terms.protocol;
    struct fraction share;
    if (step->resource->ended || !protocol->share(protocol, role, value, &share)) {
        step->resource->ended = true;
        return WHOLE(0);
    }
    if (likely(fraction_is_share(share)))
        return share;
    /* The step that led to this value has had its finding. */
    if (!(step->resource->damaged && value == binding->value))
        explain_bad_share(step, binding, role, value, share);
    step->faulted = true;
    return fraction_is_valid(share) && role == ROLE_OF_GUARD ? share : WHOLE(0);
}

/* The role that the thread chose, or else the one that the protocol gives it. */
static int role_of(struct thread *thread, const struct binding *binding)
{
    const struct protocol *protocol = &binding->terms.protocol;
    const struct chosen_role *chosen;
    HASH_FIND(hh, perms_of(thread)->roles, &binding->terms.address, sizeof(uintptr_t), chosen);
    if (chosen && chosen->serial == binding->serial)
        return chosen->role;
    return protocol->role_of ? protocol->role_of(protocol, thread) : 0;
}

/* A thread that comes late to a barrier starts at the present round. */
static int64_t first_view(const struct binding *binding)
{
    return binding->terms.kind == GUARD_IS_BARRIER ? binding->value : binding->first_value;
}

/* A declarer that reached a barrier first has left all that it held there. */
static struct holder *source_of_roles(struct binding *binding, struct fraction share)
{
    struct holder *declarer = declarer_of(binding);
    bool at_barrier = binding->terms.kind == GUARD_IS_BARRIER &&
                      fraction_less(declarer->held, share) &&
                      !fraction_less(binding->holder.held, share);
    return at_barrier ? &binding->holder : declarer;
}

static void give_up_role(struct step *step, struct account *account, struct seat *seat)
{
    struct binding *binding = seat->binding;
    ledger_move(step, &account->holder, seat->moved ? &binding->holder : declarer_of(binding),
                fraction_least(seat->given, account->holder.held));
    if (!seat->moved)
        binding->promised = fraction_subtract(binding->promised, seat->given);
}

struct seat *view_take_role(struct step *step, struct binding *binding, struct account *account,
                            int role)
{
    struct seat *seat = seat_find(account, binding);
    if (seat && (seat->role == role || binding->terms.protocol.ready))
        return seat;
    enum deed deed = step->deed;
    step->deed = DEED_ROLE;
    if (seat)
        give_up_role(step, account, seat);
    else
        seat = seat_add(account, binding);
    seat->role = role;
    seat->view = first_view(binding);
    seat->given = view_share(step, binding, role, seat->view);
    seat->moved = false;
    seat->settled = true;

    struct holder *source = source_of_roles(binding, seat->given);
    binding->promised = fraction_add(binding->promised, seat->given);
    if (!ledger_affords(step->resource, source, seat->given) &&
        fraction_less(WHOLE(1), binding->promised))
        explain_overdraft(step, source, &account->holder, seat->given);
    ledger_pay(step, source, &account->holder, seat->given);
    step->deed = deed;
    return seat;
}

struct seat *view_seat(struct step *step, struct binding *binding, struct account *account)
{
    struct seat *seat = seat_find(account, binding);
    return likely(seat) ? seat
                        : view_take_role(step, binding, account, role_of(step->thread, binding));
}

void resource_seat(struct thread *caller, struct thread *seated, struct resource *resource,
                   uintptr_t guard, int role)
{
    struct step step = step_begin(caller, resource, DEED_ROLE);
    for (struct binding *bound = resource->bindings; bound; bound = bound->next_of_resource)
        if (bound->terms.address == guard && !bound->terms.dormant)
            view_take_role(&step, bound, account_of(seated, resource), role);
    step_end(&step);
}

/* An access is a first use too, but only if the role's share is there to be had: otherwise the
 * access is the fault, and not the role. */
static void claim_role(struct step *step, struct binding *binding, struct account *account)
{
    int role = role_of(step->thread, binding);
    struct fraction share = view_share(step, binding, role, first_view(binding));
    if (share.num > 0 && !fraction_less(source_of_roles(binding, share)->held, share))
        view_take_role(step, binding, account, role);
}

void claim_what_is_due(struct step *step, struct account *account, struct fraction needed)
{
    for (struct binding *bound = step->resource->bindings; bound; bound = bound->next_of_resource) {
        if (bound->terms.dormant && bound->terms.protocol.lending == LENDS_AS_REFCOUNT &&
            !needed.num)
            guard_wake_for_reader(step, bound);
        if (bound->terms.dormant || !bound->terms.protocol.share)
            continue;
        if (bound->terms.protocol.lending)
            lending_claim(step, bound, account, needed);
        else if (!seat_find(account, bound))
            claim_role(step, bound, account);
    }
}
