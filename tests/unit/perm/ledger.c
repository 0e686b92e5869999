/* Holds the ledger to the table of docs/permissions.md, over random protocols and schedules. The
 * model counts in sixtieths. One system thread plays all the threads. */
#include <string.h>

#include "runtime/event.h"
#include "runtime/perm/account.h"
#include "runtime/perm/perm.h"
#include "runtime/race/sync.h"
#include "tests/unit/outside.h"

enum { UNIT = 60, VALUES = 4, ROLES = 3, THREADS = 4, GUARD = THREADS };
enum { RUNS = 3000, STEPS = 60, NO_FAULT = FINDING_KINDS };

static struct {
    int shares[ROLES + 1][VALUES]; /* those of S come first */
    bool allowed[ROLES][VALUES][VALUES];
} rules;

static struct model {
    int held[THREADS + 1], given[THREADS], view[THREADS], role[THREADS];
    int value;
} model;

static struct thread *threads[THREADS];
static struct resource *resource;
static int64_t atomic, data;

static bool share(const struct protocol *protocol, int role, int64_t value, struct fraction *result)
{
    (void)protocol;
    *result = fraction_of(rules.shares[role + 1][value], UNIT);
    return true;
}

static enum verdict trans(const struct protocol *protocol, int role, int64_t from, int64_t to)
{
    (void)protocol;
    return rules.allowed[role][from][to] ? STEP_ALLOWED : STEP_FORBIDDEN;
}

/* The engine tells of a place once, so each step gets its own. */
static struct thread *acting(int index)
{
    static uintptr_t place = PAGE_BYTES;
    threads[index]->position = (struct frame){.pc = place++};
    return threads[index];
}

static struct fraction held_by(int holder)
{
    return holder == GUARD ? resource->bindings->holder.held
                           : resource_held(threads[holder], resource);
}

static int model_pay(struct model *state, int thread, int amount)
{
    state->held[thread] -= amount;
    state->held[GUARD] += amount;
    return state->held[thread] < 0  ? FINDING_TRANSFER
           : state->held[GUARD] < 0 ? FINDING_CONTRACT
                                    : NO_FAULT;
}

static int model_step(struct model *state, int thread, enum atomic_operation operation, int to)
{
    int role = state->role[thread], from = state->value, view = state->view[thread];
    int old_share = state->given[thread];
    state->value = state->view[thread] = to;
    state->given[thread] = operation == ATOMIC_STORE ? 0 : rules.shares[role + 1][to];
    if (operation != ATOMIC_LOAD &&
        !rules.allowed[role][operation == ATOMIC_STORE ? view : from][to])
        return FINDING_TRANSITION;
    if (operation == ATOMIC_STORE)
        return rules.allowed[role][from][to]
                   ? model_pay(state, thread, rules.shares[0][to] + old_share)
                   : FINDING_STALE_VIEW;
    int owed = rules.shares[0][to] - rules.shares[0][from];
    if (owed > state->held[thread])
        return FINDING_TRANSFER;
    return model_pay(state, thread, owed + old_share - state->given[thread]);
}

static void engine_step(int thread, enum atomic_operation operation, int to)
{
    struct sync *sync = sync_open((uintptr_t)&atomic);
    int64_t before = atomic;
    atomic = to;
    perm_atomic_step(acting(thread), sync->guard, operation, before, ORDER_ACQUIRE | ORDER_RELEASE);
    sync_close(sync);
}

static void invent_rules(void)
{
    for (int value = 0; value < VALUES; value++) {
        rules.shares[0][value] = 10 * random_below(value ? 7 : 4);
        for (int role = 0; role < ROLES; role++) {
            rules.shares[role + 1][value] =
                value ? 12 * random_below(2) * random_below(4) : 3 * role;
            for (int to = 0; to < VALUES; to++)
                rules.allowed[role][value][to] = random_below(5);
        }
    }
}

static void set_up_run(void)
{
    model = (struct model){.held = {UNIT}};
    atomic = 0;
    resource = resource_declare(acting(0), "data", NULL);
    resource_extend(acting(0), resource, (uintptr_t)&data, sizeof data);
    guard_declare(acting(0), resource,
                  &(struct guard_terms){GUARD_IS_ATOMIC, (uintptr_t)&atomic, sizeof atomic,
                                        .protocol = {.share = share, .trans = trans}});
    model_pay(&model, 0, rules.shares[0][0]);
    for (int i = 0; i < THREADS; i++) {
        int passed = i ? random_below(3) : 0;
        if (i) {
            resource_pass(acting(0), resource, fraction_of(passed, UNIT));
            threads[i] = event_thread_creating(acting(0), 0, false);
        }
        model.role[i] = random_below(ROLES);
        guard_take_role(acting(i), (uintptr_t)&atomic, model.role[i]);
        model.given[i] = rules.shares[model.role[i] + 1][0];
        model.held[0] -= model.given[i] + passed;
        model.held[i] += model.given[i] + passed;
    }
}

static void end_run(bool faulted)
{
    for (int i = 1; i < THREADS; i++)
        event_thread_joined(acting(0), threads[i]);
    event_forget(acting(0), &atomic);
    assert_true(fraction_equal(ledger_sum(resource), WHOLE(1)));
    assert_true(faulted || fraction_equal(held_by(0), WHOLE(1)));
    resource_end(acting(0), resource);
    resource_release(resource);
}

static void check_access(int thread)
{
    bool write = random_below(2), allowed = write ? model.held[thread] == UNIT : model.held[thread];
    unsigned before = findings_told;
    /* A refused access may repair the ledger, which the model does not know of. */
    if (!allowed && account_of(threads[thread], resource)->seats->forgone.num)
        return;
    perm_access(acting(thread), (uintptr_t)&data, (uintptr_t)&data, sizeof data, write);
    assert_int_equal(findings_told - before, !allowed);
}

/* Returns the first fault. The run goes on after it, so that the repairs are tried too. */
static int play(void)
{
    int first_fault = NO_FAULT;
    for (int step = 0; step < STEPS; step++) {
        int thread = random_below(THREADS);
        enum atomic_operation operation = random_below(3);
        int to = operation == ATOMIC_LOAD ? model.value : random_below(VALUES);
        struct model next = model;
        int fault = model_step(&next, thread, operation, to);
        if (fault != NO_FAULT && first_fault == NO_FAULT && step < STEPS / 2)
            continue;
        unsigned before = findings_told;
        engine_step(thread, operation, to);
        model = next;
        assert_in_range(findings_told - before, 0, 1);
        if (first_fault == NO_FAULT) {
            assert_int_equal(findings_told > before ? (int)latest_kind : NO_FAULT, fault);
            first_fault = fault;
        }
        assert_true(fraction_equal(ledger_sum(resource), WHOLE(1)));
        for (int holder = 0; holder <= GUARD; holder++)
            assert_true(first_fault == NO_FAULT
                            ? fraction_equal(held_by(holder), fraction_of(model.held[holder], UNIT))
                            : held_by(holder).num >= 0);
        if (first_fault == NO_FAULT)
            check_access(thread);
    }
    return first_fault;
}

static void follows_the_model_and_sums_to_one(void **state)
{
    (void)state;
    unsigned faults[FINDING_KINDS + 1] = {0};
    for (int run = 1; run <= RUNS; run++) {
        random_seed(run);
        invent_rules();
        set_up_run();
        int fault = play();
        faults[fault]++;
        end_run(fault != NO_FAULT);
    }
    for (int kind = FINDING_TRANSFER; kind <= FINDING_CONTRACT; kind++)
        assert_true(faults[kind] > RUNS / 100);
    assert_string_equal(latest_failure, "");
}

static void never_rounds(void **state)
{
    (void)state;
    const int64_t primes[] = {2147483647, 2147483629, 2147483587};
    resource = resource_declare(acting(0), "fine", NULL);
    for (size_t i = 0; i < COUNT_OF(primes); i++) {
        assert_string_equal(latest_failure, "");
        resource_pass(acting(0), resource, fraction_of(1, primes[i]));
        event_thread_creating(acting(0), 0, false);
    }
    assert_non_null(strstr(latest_failure, "a fraction of 'fine' does not fit in 64 bits"));
    assert_true(resource->ended);
}

int main(void)
{
    event_start_checking();
    threads[0] = event_begin(__builtin_frame_address(0));
    const struct CMUnitTest tests[] = {cmocka_unit_test(follows_the_model_and_sums_to_one),
                                       cmocka_unit_test(never_rounds)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
