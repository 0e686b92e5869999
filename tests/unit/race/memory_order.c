/* Holds the clocks of instrumented atomics to a naive model, in which an object remembers each
 * thread's release sequence apart. One system thread plays all the threads. */
#include <string.h>

#include "runtime/annotation.h"
#include "runtime/event.h"
#include "runtime/memory_order.h"
#include "runtime/race/atomic_load.h"
#include "runtime/race/slot.h"
#include "tests/unit/outside.h"

enum { THREADS = 4, OBJECTS = 2, RUNS = 2000, STEPS = 40 };
enum operation { LOAD = 1 << 0, STORE = 1 << 1, UPDATE = 1 << 2, FENCE = 1 << 3 };

struct clock {
    uint32_t times[THREADS];
};

static struct {
    struct player {
        struct clock now, acquirable, fenced, relayed;
    } players[THREADS];
    struct clock sequences[OBJECTS][THREADS];
} model;

static struct thread *threads[THREADS];
static _Alignas(PAGE_BYTES) int64_t objects[PAGE_BYTES / sizeof(int64_t)];
static const struct frame place = {.pc = PAGE_BYTES, .rule.top = TOP_UNKNOWN};
static unsigned unlocked_loads;

static void join(struct clock *into, const struct clock *from)
{
    for (int i = 0; i < THREADS; i++)
        into->times[i] = from->times[i] > into->times[i] ? from->times[i] : into->times[i];
}

static void model_fence(struct player *player, enum ordering ordering)
{
    if (ordering & ORDER_ACQUIRE)
        join(&player->now, &player->acquirable);
    if (ordering & ORDER_RELEASE) {
        player->fenced = player->now;
        join(&player->fenced, &player->relayed);
    }
}

static void model_access(int index, struct clock *sequences, enum operation operation,
                         enum ordering ordering)
{
    struct player *player = &model.players[index];
    for (int head = 0; head < THREADS; head++) {
        if (operation != STORE)
            join(ordering & ORDER_ACQUIRE ? &player->now : &player->acquirable, &sequences[head]);
        if (operation == UPDATE && ordering == ORDER_RELEASE)
            join(&player->relayed, &sequences[head]);
        if (operation == STORE && head != index)
            sequences[head] = (struct clock){0};
    }
    if (operation == LOAD)
        return;
    join(&sequences[index], &player->fenced);
    if (ordering & ORDER_RELEASE) {
        join(&sequences[index], &player->now);
        join(&sequences[index], &player->relayed);
    }
}

static void real_access(uintptr_t address, enum operation operation, enum ordering ordering)
{
    unsigned traits = ACCESS_ATOMIC | (operation == LOAD ? 0 : ACCESS_WRITE) |
                      (operation == UPDATE ? ACCESS_UPDATE : 0);
    struct instruction instruction = {
        .pc = place.pc, .rule = place.rule, .size = sizeof *objects, .traits = traits};
    if (operation == LOAD && atomic_sole_object(address, sizeof *objects) && random_below(2)) {
        assert_true(event_atomic_load(&instruction, address, 0, 0, ordering).done);
        unlocked_loads++;
        return;
    }
    assert_true(event_atomic(&instruction, address, &place, ordering));
    event_atomic_done(traits, ordering);
}

static void step(unsigned operations)
{
    int index = random_below(THREADS), object = random_below(OBJECTS);
    enum operation operation = 1 << random_below(4);
    enum ordering ordering = random_below(4);
    if (!(operation & operations))
        return;
    event_fiber_switch(gate.thread, threads[index], false);
    model.players[index].now.times[index] = epoch_time(threads[index]->epoch);
    if (operation == FENCE) {
        model_fence(&model.players[index], ordering);
        event_fence(ordering);
    } else {
        model_access(index, model.sequences[object], operation, ordering);
        real_access((uintptr_t)&objects[object], operation, ordering);
    }
}

/* `start` has what each slot's time was before the run. */
static void compare(const struct clock *start, bool exactly)
{
    for (int i = 0; i < THREADS; i++) {
        for (int other = 0; other < THREADS; other++) {
            uint32_t known = threads[i]->clock.times[epoch_slot(threads[other]->epoch)];
            uint32_t due = model.players[i].now.times[other];
            assert_true(known >= due);
            if (exactly && other != i)
                assert_true(known == due || known < start->times[other]);
        }
    }
}

static void hold_to_model(unsigned operations, bool exactly)
{
    if (!checking_started)
        event_start_checking();
    struct thread *main_thread = gate.thread;
    for (unsigned seed = 1; seed <= RUNS; seed++) {
        struct clock start;
        random_seed(seed);
        memset(&model, 0, sizeof model);
        event_begin_at(&place);
        event_mapped(main_thread, objects, PAGE_BYTES);
        for (int i = 0; i < THREADS; i++) {
            threads[i] = event_thread_creating(main_thread, 0, false);
            start.times[i] = epoch_time(threads[i]->epoch);
        }
        event_end(main_thread);

        for (int steps = 0; steps < STEPS; steps++) {
            step(operations);
            compare(&start, exactly);
        }

        event_fiber_switch(gate.thread, main_thread, false);
        event_begin_at(&place);
        for (int i = 0; i < THREADS; i++)
            event_thread_joined(main_thread, threads[i]);
        event_end(main_thread);
    }
    assert_int_equal(findings_told, 0);
    assert_true(unlocked_loads > RUNS);
}

static void is_exact_for_stores(void **state)
{
    (void)state;
    hold_to_model(LOAD | STORE | FENCE, true);
}

static void is_exact_for_updates(void **state)
{
    (void)state;
    hold_to_model(LOAD | UPDATE | FENCE, true);
}

/* A store after several threads' updates may keep too much, which hides a race at worst. */
static void never_lacks_an_order(void **state)
{
    (void)state;
    hold_to_model(LOAD | STORE | UPDATE | FENCE, false);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(is_exact_for_stores),
                                       cmocka_unit_test(is_exact_for_updates),
                                       cmocka_unit_test(never_lacks_an_order)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
