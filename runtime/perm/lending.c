#include "runtime/perm/lending.h"

#include "runtime/perm/explain.h"
#include "runtime/perm/view.h"
#include "runtime/race/slot.h"

static enum lending lending_of(const struct binding *binding)
{
    return binding->terms.protocol.lending;
}

static void borrow(struct step *step, struct account *account, struct seat *seat,
                   struct fraction amount)
{
    ledger_pay(step, &seat->binding->holder, &account->holder, amount);
    seat->given = fraction_add(seat->given, amount);
}

static void borrow_part(struct step *step, struct account *account, struct seat *seat)
{
    struct fraction part = fraction_of(1, READER_PARTS);
    if (!account->holder.held.num && !fraction_less(seat->binding->holder.held, part))
        borrow(step, account, seat, part);
}

static void pay_all(struct step *step, struct account *account, struct seat *seat)
{
    ledger_move(step, &account->holder, &seat->binding->holder, account->holder.held);
    seat->given = WHOLE(0);
}

static void pay_whole(struct step *step, struct account *account, struct seat *seat)
{
    ledger_pay(step, &account->holder, &seat->binding->holder, WHOLE(1));
    seat->given = WHOLE(0);
}

static void take_everything(struct step *step, struct account *account, struct seat *seat)
{
    guard_recall(step, seat->binding, account);
    borrow(step, account, seat, seat->binding->holder.held);
}

static struct doubt doubt_about(struct step *step)
{
    return (struct doubt){*step->attempt, step_stack(step), step->thread->number,
                          step->thread->epoch};
}

/* A latch. A waiter's part is what the workers paid, divided by the number of waiters. */

static void latch_claim(struct step *step, struct account *account, struct seat *seat)
{
    struct binding *binding = seat->binding;
    struct fraction part = fraction_divide(binding->stake, WHOLE(binding->terms.protocol.waiters));
    bool is_there = !fraction_less(binding->holder.held, part);
    if (!seat->entitled || binding->value != 0 || seat->given.num)
        return;
    /* The last to count down may go on to do the waiter's work, or may only be late with its own.
     * It was late if a real waiter then goes short. */
    if (seat->opened && (!step->attempt || !is_there))
        return;
    if (seat->opened)
        binding->doubt = doubt_about(step);
    else if (!is_there && binding->doubt.stack)
        explain_no_waiter(step, &binding->doubt);
    borrow(step, account, seat, part);
}

static void latch_step(struct step *step, struct account *account, struct seat *seat, bool wrote)
{
    struct binding *binding = seat->binding;
    if (wrote && step->after < step->before) {
        binding->stake = fraction_add(binding->stake, account->holder.held);
        pay_all(step, account, seat);
    } else if (wrote && step->after > step->before) {
        /* Whoever winds it up again has its contents, to pass to the next workers. */
        take_everything(step, account, seat);
        seat->given = binding->stake = WHOLE(0);
        binding->doubt.stack = CONTEXT_NONE;
        for (struct account *other = step->resource->accounts; other; other = other->next) {
            struct seat *others = seat_find(other, binding);
            if (others)
                others->entitled = false;
        }
    }
    seat->entitled = step->after == 0;
    seat->opened = wrote;
}

/* A ticket lock's "now serving". The lock is the thread's if it has loaded the present number. */

static void ticket_claim(struct step *step, struct account *account, struct seat *seat)
{
    struct binding *binding = seat->binding;
    if (seat->entitled && seat->view == binding->value && !seat->given.num)
        borrow(step, account, seat, binding->holder.held);
}

static void ticket_step(struct step *step, struct account *account, struct seat *seat, bool wrote)
{
    if (wrote) {
        ticket_claim(step, account, seat);
        pay_whole(step, account, seat);
    }
    seat->entitled = !wrote;
}

/* A once. */

static void once_step(struct step *step, struct account *account, struct seat *seat,
                      enum atomic_operation operation)
{
    bool was_running = step->before == ONCE_RUNNING, running = step->after == ONCE_RUNNING;
    if (running && !was_running && operation == ATOMIC_UPDATE) {
        take_everything(step, account, seat);
    } else if (running && operation == ATOMIC_STORE && !account->holder.held.num) {
        seat->forgone = WHOLE(1);
        seat->stored_at = step_stack(step);
    } else if (was_running && !running) {
        pay_whole(step, account, seat);
    }
    seat->entitled = step->after == ONCE_DONE;
}

/* A reference count. References change hands unseen, so any thread is taken to have one. A thread
 * that has dropped all that it took, and has heard from no other since, may yet have been handed
 * one more. Its access is let pass, and is a finding once the last reference proves another's. */

static bool seems_to_have_none(const struct step *step, const struct seat *seat)
{
    return seat->dropped && seat->knowledge == thread_knowledge(step->thread);
}

/* The seat's thread uses the only reference. It cannot have got that from the thread in doubt if it
 * has not heard from it since, and need not have if it took one itself. */
static void use_last_reference(struct step *step, struct account *account, const struct seat *seat)
{
    struct binding *binding = seat->binding;
    struct doubt *doubt = &binding->doubt;
    bool refuted = doubt->stack && doubt->thread != step->thread->number &&
                   (seat->keeps || !epoch_precedes(doubt->epoch, step->thread));
    if (refuted) {
        explain_no_reference(step, doubt);
        doubt->stack = CONTEXT_NONE;
    }
    /* A sole owner hands its reference on with no step at all. */
    if (!binding->holder.held.num &&
        (refuted || epoch_precedes(binding->owned_since, step->thread)))
        guard_recall(step, binding, account);
}

static bool is_sole_owner(const struct seat *seat)
{
    return seat->binding->value == 1 && seat->view == 1 && seat->entitled;
}

static void refcount_claim(struct step *step, struct account *account, struct seat *seat,
                           struct fraction needed)
{
    struct binding *binding = seat->binding;
    bool in_doubt = seems_to_have_none(step, seat);
    if (binding->value <= 0 || (in_doubt && !step->attempt) || (needed.num && !is_sole_owner(seat)))
        return;
    if (binding->value == 1)
        use_last_reference(step, account, seat);
    if (in_doubt && (!binding->doubt.stack || epoch_precedes(binding->doubt.epoch, step->thread)))
        binding->doubt = doubt_about(step);
    if (needed.num) {
        binding->owned_since = step->thread->epoch;
        take_everything(step, account, seat);
    } else {
        borrow_part(step, account, seat);
    }
}

static void count_references(struct step *step, struct seat *seat)
{
    struct doubt *doubt = &seat->binding->doubt;
    seat->references += (uint64_t)step->after - (uint64_t)step->before;
    seat->keeps = step->after > step->before;
    seat->dropped = !seat->keeps && (int64_t)seat->references <= 0;
    seat->knowledge = thread_knowledge(step->thread);
    if (seat->dropped)
        seat->references = 0;
    /* This may be the very reference that the access relied on. */
    if (!seat->keeps && doubt->stack && epoch_precedes(doubt->epoch, step->thread))
        doubt->stack = CONTEXT_NONE;
}

static void refcount_step(struct step *step, struct account *account, struct seat *seat,
                          enum atomic_operation operation)
{
    if (operation != ATOMIC_LOAD && step->before == 1)
        use_last_reference(step, account, seat);
    if (operation == ATOMIC_STORE) {
        /* Only the sole owner can change the count without losing another's change. */
        if (is_sole_owner(seat))
            take_everything(step, account, seat);
        pay_whole(step, account, seat);
    }
    seat->entitled = true;
    if (operation == ATOMIC_LOAD)
        return;
    count_references(step, seat);
    if (step->after == 0)
        take_everything(step, account, seat);
    else
        pay_all(step, account, seat);
}

void lending_start(struct step *step, struct binding *binding)
{
    if (!binding->declarer)
        return;
    struct seat *seat = view_take_role(step, binding, binding->declarer, 0);
    if (lending_of(binding) == LENDS_AS_REFCOUNT) {
        seat->references = 1;
        seat->entitled = seat->keeps = true;
    } else if (lending_of(binding) == LENDS_AS_ONCE) {
        seat->entitled = binding->value == ONCE_DONE;
    }
}

enum atomic_operation lending_operation(const struct step *step, enum atomic_operation operation)
{
    return operation == ATOMIC_UPDATE && step->before == step->after ? ATOMIC_LOAD : operation;
}

void lending_step(struct step *step, struct account *account, struct seat *seat,
                  enum atomic_operation operation)
{
    switch (lending_of(seat->binding)) {
    case LENDS_AS_LATCH:
        latch_step(step, account, seat, operation != ATOMIC_LOAD);
        break;
    case LENDS_AS_TICKET:
        ticket_step(step, account, seat, operation != ATOMIC_LOAD);
        break;
    case LENDS_AS_ONCE:
        once_step(step, account, seat, operation);
        break;
    default:
        refcount_step(step, account, seat, operation);
    }
}

void lending_claim(struct step *step, struct binding *binding, struct account *account,
                   struct fraction needed)
{
    struct seat *seat = view_seat(step, binding, account);
    enum deed deed = step->deed;
    step->deed = DEED_GUARD;
    if (lending_of(binding) == LENDS_AS_LATCH)
        latch_claim(step, account, seat);
    else if (lending_of(binding) == LENDS_AS_TICKET)
        ticket_claim(step, account, seat);
    else if (lending_of(binding) == LENDS_AS_REFCOUNT)
        refcount_claim(step, account, seat, needed);
    else if (seat->entitled)
        borrow_part(step, account, seat);
    step->deed = deed;
}

void lending_end(struct step *step, struct binding *binding, struct account *account)
{
    struct seat *seat = seat_find(account, binding);
    if (seat && lending_of(binding) == LENDS_AS_REFCOUNT && binding->value == 1)
        use_last_reference(step, account, seat);
    binding->doubt.stack = CONTEXT_NONE;
}

void lending_return(struct step *step, struct account *account, struct seat *seat)
{
    ledger_move(step, &account->holder, &seat->binding->holder,
                fraction_least(seat->given, account->holder.held));
    seat->given = WHOLE(0);
}

void lending_inherit(struct step *step, struct account *account, struct seat *seat,
                     struct account *heir)
{
    struct binding *binding = seat->binding;
    struct seat *heirs = view_seat(step, binding, heir);
    /* Readers' parts would pile up with a thread that joins many, so it borrows its own. */
    if (fraction_equal(seat->given, fraction_of(1, READER_PARTS)))
        lending_return(step, account, seat);
    heirs->given = fraction_add(heirs->given, seat->given);
    seat->given = WHOLE(0);
    if (seat->entitled && seat->view == binding->value) {
        heirs->entitled = true;
        heirs->opened = false;
        heirs->view = seat->view;
    }
}
