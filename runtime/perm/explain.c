#include "runtime/perm/explain.h"

#include <inttypes.h>

#include "runtime/base/intern.h"
#include "runtime/base/service.h"
#include "runtime/perm/statement.h"

/* What went wrong. Each kind of wording uses some of these. */
struct fault {
    enum finding_kind kind;
    void (*word)(struct statement *, const struct fault *);
    struct step *step;
    context_id stack;
    const struct holder *from, *to;
    const struct binding *binding;
    const struct seat *seat;
    const struct attempt *attempt;
    const struct doubt *doubt;
    struct fraction amount;
    int64_t value;
    int role;
    bool store;
    context_id promised_at;
};

static void write_up(void *argument)
{
    const struct fault *fault = argument;
    struct statement *statement = memory_allocate(sizeof *statement);
    statement->resource = fault->step->resource;
    statement->finding.kind = fault->kind;
    if (statement->resource->span_count) {
        const struct span *first = statement->resource->spans;
        statement->finding.address = first->low;
        statement->finding.size = first->high - first->low;
    }
    statement_add(statement, (struct finding_event){.what = "take",
                                                    .thread = fault->step->thread->number,
                                                    .stack = fault->stack,
                                                    .identifies = true});
    fault->word(statement, fault);
    statement_submit(statement);
    memory_free(statement, sizeof *statement);
}

/* A faulty line in a hot loop must not be worded a million times. */
static bool is_news(const struct fault *fault)
{
    static struct intern_map seen;
    static struct spinlock lock;
    uint64_t key = (uint64_t)process_generation << 32 | fault->stack;
    if (intern_find(&seen, key, fault->kind))
        return false;
    spinlock_lock(&lock);
    intern_set(&seen, key, fault->kind, 1);
    spinlock_unlock(&lock);
    return true;
}

static void raise_fault(struct step *step, struct fault fault)
{
    if (step->faulted || step->resource->ended)
        return;
    step->faulted = true;
    step->resource->damaged |= fault.kind != FINDING_PERMISSION && fault.kind != FINDING_LEAK;
    fault.step = step;
    if (!fault.stack)
        fault.stack = step_stack(step);
    if (is_news(&fault))
        service_call(write_up, &fault);
}

static const char *say_actor(struct statement *statement)
{
    return say_party(statement, PARTY_THREAD | statement->events[0].thread);
}

static const char *say_change(struct statement *statement, const struct step *step)
{
    if (step->deed != DEED_ATOMIC || step->before == step->after)
        return "";
    return say(statement, " (%" PRId64 " -> %" PRId64 ")", step->before, step->after);
}

static void state_attempt(struct statement *statement, const struct attempt *attempt,
                          struct fraction held)
{
    static const char *const verbs[] = {"read", "write", "free"};
    struct finding_event *access = statement->events;
    access->what = verbs[attempt->kind];
    access->address = attempt->address;
    access->size = attempt->size;
    access->needed = attempt->kind == ATTEMPT_READ ? ">0" : "1";
    access->held = say_fraction(statement, held);
    bool whole = attempt->declared.high - attempt->declared.low == attempt->size;
    statement->finding.address = attempt->declared.low;
    statement->finding.size =
        whole ? attempt->size : attempt->declared.high - attempt->declared.low;
}

static void word_permission(struct statement *statement, const struct fault *fault)
{
    state_attempt(statement, fault->attempt, fault->from->held);
    if (fault->seat) {
        const char *text = say(statement, "%s stored %" PRId64 " in %s, and a store takes nothing",
                               say_actor(statement), fault->seat->view,
                               say_party(statement, fault->seat->binding->holder.party));
        statement_add(statement, (struct finding_event){.what = "store",
                                                        .text = text,
                                                        .thread = statement->events[0].thread,
                                                        .stack = fault->seat->stored_at});
    }
    statement_add_latest(statement, fault->from);
    statement_add_rest(statement, fault->from);
}

void explain_permission(struct step *step, const struct account *account,
                        const struct attempt *attempt, const struct seat *stored)
{
    raise_fault(step, (struct fault){FINDING_PERMISSION, word_permission, .from = &account->holder,
                                     .attempt = attempt, .seat = stored});
}

static void state_doubt(struct statement *statement, const struct doubt *doubt)
{
    statement->events[0].thread = doubt->thread;
    state_attempt(statement, &doubt->attempt, WHOLE(0));
}

static void word_no_waiter(struct statement *statement, const struct fault *fault)
{
    state_doubt(statement, fault->doubt);
    statement->finding.epilogue =
        say(statement,
            "%s had counted down, and the part that it used belongs to T%" PRIu32 ", which waited",
            say_actor(statement), fault->step->thread->number);
}

void explain_no_waiter(struct step *step, const struct doubt *doubt)
{
    raise_fault(step, (struct fault){FINDING_PERMISSION, word_no_waiter, .stack = doubt->stack,
                                     .doubt = doubt});
}

static void word_no_reference(struct statement *statement, const struct fault *fault)
{
    uint32_t owner = fault->step->thread->number;
    state_doubt(statement, fault->doubt);
    const char *text = say(statement, "%s had dropped its reference, and T%" PRIu32 " had the last",
                           say_actor(statement), owner);
    statement_add(statement, (struct finding_event){.what = "use",
                                                    .text = text,
                                                    .thread = owner,
                                                    .stack = step_stack(fault->step)});
}

void explain_no_reference(struct step *step, const struct doubt *doubt)
{
    raise_fault(step, (struct fault){FINDING_PERMISSION, word_no_reference, .stack = doubt->stack,
                                     .doubt = doubt});
}

static void state_shortage(struct statement *statement, const struct fault *fault)
{
    statement->events[0].needed = say_fraction(statement, fault->amount);
    statement->events[0].held = say_fraction(statement, fault->from->held);
    statement_add_latest(statement, fault->from);
    statement_add_rest(statement, fault->from);
}

static void word_transfer(struct statement *statement, const struct fault *fault)
{
    const char *giver = say_party(statement, fault->from->party);
    const char *verb = fault->step->deed == DEED_PASS ? "pass" : "pay";
    statement->events[0].what = verb;
    statement->finding.message =
        say(statement, "%s must %s %s of '%s' to %s%s; %s holds %s", giver, verb,
            say_fraction(statement, fault->amount), statement->resource->name,
            say_party(statement, fault->to->party),
            fault->step->deed == DEED_ROLE ? " for its role" : say_change(statement, fault->step),
            giver, say_fraction(statement, fault->from->held));
    if (fault->promised_at)
        statement_add(statement,
                      (struct finding_event){.what = "pass",
                                             .text = say(statement, "%s promised it", giver),
                                             .thread = statement->events[0].thread,
                                             .stack = fault->promised_at});
    state_shortage(statement, fault);
}

void explain_transfer(struct step *step, const struct holder *from, const struct holder *to,
                      struct fraction amount, context_id promised_at)
{
    raise_fault(step, (struct fault){FINDING_TRANSFER, word_transfer, .from = from, .to = to,
                                     .amount = amount, .promised_at = promised_at});
}

static void word_weak_payment(struct statement *statement, const struct fault *fault)
{
    const struct transfer *payment = &fault->from->latest;
    statement->events[0].what = "pay";
    statement->finding.message = say(
        statement,
        "%s pays %s of '%s' to %s%s without releasing it; that needs memory_order_release, or a "
        "release fence before it",
        say_actor(statement), say_fraction(statement, payment->amount), statement->resource->name,
        say_party(statement, payment->to), say_change(statement, fault->step));
}

void explain_weak_payment(struct step *step, const struct account *account)
{
    raise_fault(step,
                (struct fault){FINDING_TRANSFER, word_weak_payment, .from = &account->holder});
}

static void word_weak_take(struct statement *statement, const struct fault *fault)
{
    statement->finding.message = say(
        statement,
        "%s takes a share of '%s' from %s without acquiring it; that needs memory_order_acquire, "
        "or an acquire fence after it",
        say_actor(statement), statement->resource->name, say_party(statement, fault->value));
    statement_add(statement, (struct finding_event){
                                 .what = "use",
                                 .text = say(statement, "%s then used it", say_actor(statement)),
                                 .thread = statement->events[0].thread,
                                 .stack = step_stack(fault->step)});
}

void explain_weak_take(struct step *step, const struct account *account)
{
    raise_fault(step,
                (struct fault){FINDING_TRANSFER, word_weak_take, .stack = account->unacquired.stack,
                               .value = (int64_t)account->unacquired.guard});
}

static const char *say_refusal(struct statement *statement, const struct seat *seat)
{
    bool ready = seat->binding->terms.protocol.ready;
    return say(statement, "%s %s does not allow", ready ? "the protocol" : "role",
               say_role(statement, seat->binding, seat->role));
}

static void point_at_atomic(struct statement *statement, const struct binding *binding)
{
    statement->events[0].what = "atomic write";
    statement->events[0].address = statement->finding.address = binding->terms.address;
    statement->events[0].size = statement->finding.size = binding->terms.width;
}

static void word_transition(struct statement *statement, const struct fault *fault)
{
    const struct binding *binding = fault->seat->binding;
    point_at_atomic(statement, binding);
    statement->finding.message =
        say(statement, "%s changed %s from %" PRId64 "%s to %" PRId64 ", which %s",
            say_actor(statement), say_party(statement, binding->holder.party), fault->value,
            fault->store ? ", as it last saw it," : "", fault->step->after,
            say_refusal(statement, fault->seat));
}

void explain_transition(struct step *step, const struct seat *seat, int64_t from, bool store)
{
    raise_fault(step, (struct fault){FINDING_TRANSITION, word_transition, .seat = seat,
                                     .value = from, .store = store});
}

static void word_stale_view(struct statement *statement, const struct fault *fault)
{
    const struct binding *binding = fault->seat->binding;
    const struct step *step = fault->step;
    point_at_atomic(statement, binding);
    statement->finding.message = say(
        statement, "%s saw %" PRId64 " in %s, but stored %" PRId64 " over %" PRId64 ", which %s",
        say_actor(statement), fault->seat->view, say_party(statement, binding->holder.party),
        step->after, step->before, say_refusal(statement, fault->seat));
    if (binding->changed_at)
        statement_add(
            statement,
            (struct finding_event){.what = "atomic write",
                                   .text = say(statement, "T%" PRIu32 " had changed it to %" PRId64,
                                               binding->changed_by, step->before),
                                   .thread = binding->changed_by,
                                   .stack = binding->changed_at});
}

void explain_stale_view(struct step *step, const struct seat *seat)
{
    raise_fault(step, (struct fault){FINDING_STALE_VIEW, word_stale_view, .seat = seat});
}

static void word_overdraft(struct statement *statement, const struct fault *fault)
{
    const char *giver = say_party(statement, fault->from->party);
    statement->finding.message =
        say(statement, "The protocol hands %s of '%s' from %s to %s%s; %s holds %s",
            say_fraction(statement, fault->amount), statement->resource->name, giver,
            say_party(statement, fault->to->party), say_change(statement, fault->step), giver,
            say_fraction(statement, fault->from->held));
    state_shortage(statement, fault);
}

void explain_overdraft(struct step *step, const struct holder *from, const struct holder *to,
                       struct fraction amount)
{
    raise_fault(step, (struct fault){FINDING_CONTRACT, word_overdraft, .from = from, .to = to,
                                     .amount = amount});
}

static const char *say_no_share(struct statement *statement, struct fraction share)
{
    return say(statement, "%s, which %s", say_fraction(statement, share),
               fraction_is_valid(share) ? "lies outside 0..1" : "is no number");
}

static void word_bad_share(struct statement *statement, const struct fault *fault)
{
    statement->finding.message =
        say(statement, "share(%s, %" PRId64 ") of %s for '%s' is %s",
            say_role(statement, fault->binding, fault->role), fault->value,
            say_party(statement, fault->binding->holder.party), statement->resource->name,
            say_no_share(statement, fault->amount));
}

void explain_bad_share(struct step *step, const struct binding *binding, int role, int64_t value,
                       struct fraction share)
{
    raise_fault(step, (struct fault){FINDING_CONTRACT, word_bad_share, .binding = binding,
                                     .role = role, .value = value, .amount = share});
}

static void word_round(struct statement *statement, const struct fault *fault)
{
    statement->finding.message =
        say(statement, "With the share of %s, %s hands out %s of '%s' after round %" PRId64,
            say_actor(statement), say_party(statement, fault->binding->holder.party),
            say_fraction(statement, fault->amount), statement->resource->name, fault->value);
}

void explain_round(struct step *step, const struct binding *binding, int64_t round,
                   struct fraction handed)
{
    raise_fault(step, (struct fault){FINDING_CONTRACT, word_round, .binding = binding,
                                     .value = round, .amount = handed});
}

static void word_bad_pass(struct statement *statement, const struct fault *fault)
{
    statement->events[0].what = "pass";
    statement->finding.message =
        say(statement, "The part of '%s' that %s passes is %s", statement->resource->name,
            say_actor(statement), say_no_share(statement, fault->amount));
}

void explain_bad_pass(struct step *step, struct fraction amount)
{
    raise_fault(step, (struct fault){FINDING_CONTRACT, word_bad_pass, .amount = amount});
}

static void word_leak(struct statement *statement, const struct fault *fault)
{
    const struct holder *holder = fault->from;
    statement->events[0].what = "end";
    statement->events[0].thread = (uint32_t)holder->party;
    statement->events[0].held = say_fraction(statement, holder->held);
    statement->finding.message =
        say(statement, "%s ended with %s of '%s', and nobody can join it", say_actor(statement),
            statement->events[0].held, statement->resource->name);
    statement->events[0].text = say_transfer(statement, &holder->latest);
    statement_add_rest(statement, holder);
}

/* A thread's end has no stack, so the bug is known by where the thread got the fraction. */
void explain_leak(struct step *step, const struct holder *holder)
{
    raise_fault(step, (struct fault){FINDING_LEAK, word_leak, .from = holder,
                                     .stack = holder->latest.stack});
}
