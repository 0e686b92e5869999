/* Holds the race engine to a naive model, which keeps every access to every byte with a whole
 * vector clock. Each run is free of races until its last step, which the engine must report, with
 * an earlier access that really races with it. One system thread plays all the threads. */
#include <string.h>

#include "runtime/annotation.h"
#include "runtime/event.h"
#include "runtime/race/access.h"
#include "runtime/race/atomic.h"
#include "runtime/race/standing.h"
#include "tests/unit/outside.h"

enum { THREADS = 6, BYTES = 512, LOCKS = 3, MOST_PAST = 20000, PLACES = 12 };
enum { RUNS = 1500, AGED_RUNS = 150, LAST_PLACE = PLACES, LONGEST_TURNS = 1000 };

struct clock {
    unsigned times[THREADS];
};

struct past {
    int thread, offset, size, place;
    unsigned time;
    bool write;
};

static struct {
    struct clock threads[THREADS], locks[LOCKS], atomic;
    struct past past[MOST_PAST];
    int past_count;
} model;

static struct thread *threads[THREADS];
static _Alignas(PAGE_BYTES) char memory[2 * PAGE_BYTES];
static char *area; /* lies across a page end */
static int span;
static int64_t locks[LOCKS], atomic;
static uintptr_t first_pc = PAGE_BYTES;
static unsigned shared_hits, races, standing_reads, past_horizon;

static void join(struct clock *into, const struct clock *from)
{
    for (int i = 0; i < THREADS; i++)
        into->times[i] = from->times[i] > into->times[i] ? from->times[i] : into->times[i];
}

static bool races_with(const struct past *now, const struct past *then)
{
    return (now->write || then->write) && now->offset < then->offset + then->size &&
           then->offset < now->offset + now->size &&
           then->time > model.threads[now->thread].times[then->thread];
}

static bool would_race(const struct past *access)
{
    for (int i = 0; i < model.past_count; i++)
        if (races_with(access, &model.past[i]))
            return true;
    return false;
}

static void play(int index)
{
    event_fiber_switch(gate.thread, threads[index], false);
}

static struct thread *begin_at(int place)
{
    return event_begin_at(&(struct frame){.pc = first_pc + place, .rule.top = TOP_UNKNOWN});
}

/* What rewritten code does for an access within one word. */
static bool passes_inline(uintptr_t address, unsigned size, bool write)
{
    uint64_t tag = *tag_of(address), needs = tag_needs(address % WORD_BYTES, size, write);
    bool shared = !write && !((tag ^ gate.shared_keys[shared_key_index(tag)]) & needs);
    shared_hits += shared;
    return shared || !((tag ^ gate.key) & needs);
}

static void perform(struct past access)
{
    static struct instruction instructions[LAST_PLACE + 1];
    char *address = area + access.offset;
    if (access.size > 32 || access.size & (access.size - 1)) {
        struct thread *thread = begin_at(access.place);
        (access.write ? event_write : event_read)(thread, address, access.size);
        event_end(thread);
    } else if (!passes_inline((uintptr_t)address, access.size, access.write)) {
        instructions[access.place] = (struct instruction){
            first_pc + access.place, {.top = TOP_UNKNOWN}, access.size, access.write, 0, 0};
        assert_false(event_instruction(&instructions[access.place], (uintptr_t)address, 0, 0));
    }
    access.time = model.threads[access.thread].times[access.thread];
    if (model.past_count < MOST_PAST)
        model.past[model.past_count++] = access;
}

static struct past any_access(int thread)
{
    static const int sizes[] = {1, 1, 2, 4, 4, 8, 8, 16, 32, 3, 13, 40, 200};
    int size = sizes[random_below(COUNT_OF(sizes) - (span < BYTES))];
    int offset = random_below(span - size + 1);
    if (random_below(4) && !(size & (size - 1)))
        offset -= offset % size;
    return (struct past){thread, offset, size, random_below(PLACES), 0, random_below(3) == 0};
}

/* Long epochs of reading are what makes words shared. */
static void sweep(int thread)
{
    struct past access = {thread,          0, 1 << random_below(5), random_below(PLACES), 0,
                          !random_below(8)};
    for (; access.offset + access.size <= span; access.offset += access.size)
        if (!would_race(&access))
            perform(access);
}

static void use_lock(int index, int lock, bool releases)
{
    struct thread *thread = begin_at(0);
    if (releases) {
        event_release(thread, &locks[lock]);
        join(&model.locks[lock], &model.threads[index]);
        model.threads[index].times[index]++;
    } else {
        event_acquire(thread, &locks[lock]);
        join(&model.threads[index], &model.locks[lock]);
    }
    event_end(thread);
}

/* Two threads that read one word in turn, each in ever new epochs, make their reads stand. */
static void read_in_turns(int first)
{
    int pair[] = {first, random_below(THREADS)}, lock = random_below(LOCKS);
    struct past access = {.size = 1 << random_below(4), .place = random_below(PLACES)};
    access.offset = random_below(span / access.size) * access.size;
    uintptr_t address = (uintptr_t)area + access.offset;
    for (int turn = random_below(LONGEST_TURNS); turn-- && model.past_count < MOST_PAST / 2;) {
        play(access.thread = pair[turn % 2]);
        if (would_race(&access))
            return;
        use_lock(access.thread, lock, true);
        perform(access);
    }
    const struct standing *entry = standing_at(gate.thread, cell_of(address), address, false);
    standing_reads += entry && standing_access(entry);
    /* This leaves only the last reads, which no list has, to race with. */
    for (int thread = 0; thread < THREADS; thread++) {
        play(thread);
        use_lock(thread, lock, false);
    }
}

static void use_atomic(int index)
{
    static const uint8_t forms[] = {ACCESS_SCALAR, ACCESS_SCALAR | ACCESS_WRITE,
                                    ACCESS_ATOMIC | ACCESS_WRITE | ACCESS_UPDATE};
    uint8_t traits = forms[random_below(COUNT_OF(forms))];
    struct instruction instruction = {first_pc, {.top = TOP_UNKNOWN}, sizeof atomic, traits, 0, 0};
    assert_true(event_instruction(&instruction, (uintptr_t)&atomic, 0, 0));
    event_instruction_done(true);
    if (traits != (ACCESS_SCALAR | ACCESS_WRITE))
        join(&model.threads[index], &model.atomic);
    if (traits & ACCESS_WRITE) {
        join(&model.atomic, &model.threads[index]);
        model.threads[index].times[index]++;
    }
}

static void step(int busyness)
{
    int thread = random_below(THREADS), choice = random_below(100);
    struct past access = any_access(thread);
    play(thread);
    if (!random_below(8))
        threads[thread]->until_horizon = 0;
    if (choice < 3 && model.past_count < MOST_PAST - 2 * BYTES)
        sweep(thread);
    else if (choice == 3 && span < BYTES && !random_below(2))
        read_in_turns(thread);
    else if (choice < 6)
        use_atomic(thread);
    else if (choice < 6 + busyness)
        use_lock(thread, random_below(LOCKS), random_below(2));
    else if (!would_race(&access))
        perform(access);
}

static void assert_earlier_access_races(const struct past *last)
{
    uintptr_t pc = 0;
    context_frames(latest_events[1].stack, &pc, 1);
    for (const struct past *past = model.past; past < model.past + model.past_count; past++)
        if (races_with(last, past) && threads[past->thread]->number == latest_events[1].thread &&
            first_pc + past->place == pc && past->write == !strcmp(latest_events[1].what, "write"))
            return;
    fail_msg("the report names an access that does not race");
}

static void plant_race(void)
{
    for (int attempt = 0; attempt < 100; attempt++) {
        struct past last = any_access(random_below(THREADS));
        bool frees = !random_below(8);
        if (frees)
            last = (struct past){last.thread, 0, span, 0, 0, true};
        last.place = LAST_PLACE;
        if (!would_race(&last))
            continue;
        play(last.thread);
        if (frees) {
            struct thread *thread = begin_at(LAST_PLACE);
            event_freeing(thread, area, span);
            event_end(thread);
        } else {
            perform(last);
        }
        assert_true(findings_told > 0);
        assert_int_equal(latest_events[0].thread, threads[last.thread]->number);
        assert_earlier_access_races(&last);
        races++;
        return;
    }
}

static void age(struct thread *thread, unsigned releases_left)
{
    uint32_t time = LATEST_TIME - 1 - releases_left;
    thread->epoch += (uint64_t)(time - epoch_time(thread->epoch)) << TAG_TIME_SHIFT;
    thread->clock.times[epoch_slot(thread->epoch)] = time;
}

static void run(struct thread *main_thread, bool aged)
{
    memset(&model, 0, offsetof(__typeof__(model), past));
    model.past_count = findings_told = 0;
    span = random_below(2) ? 48 : BYTES;
    area = memory + PAGE_BYTES - 32 * random_below(span / 32 + 1);
    first_pc += LAST_PLACE + 1;

    begin_at(0);
    event_mapped(main_thread, memory, sizeof memory);
    event_atomic_object(main_thread, &atomic, sizeof atomic);
    for (int i = 0; i < THREADS; i++) {
        threads[i] = event_thread_creating(main_thread, 0, false);
        model.threads[i].times[i] = 1;
        if (aged && epoch_time(threads[i]->epoch) < LATEST_TIME / 2)
            age(threads[i], random_below(8));
    }
    event_end(main_thread);

    uint32_t first_time = epoch_time(threads[0]->epoch);
    /* So that old records are dropped too. */
    main_thread->awaited = threads[0]->number + 1;
    for (int steps = random_below(400), busyness = random_below(70); steps--;)
        step(busyness);
    if (span < BYTES && random_below(2))
        read_in_turns(random_below(THREADS));
    assert_int_equal(findings_told, 0);
    past_horizon += horizon[epoch_slot(threads[0]->epoch)] >= first_time;
    plant_race();
    main_thread->awaited = 0;

    event_fiber_switch(gate.thread, main_thread, false);
    begin_at(0);
    for (int i = 0; i < THREADS; i++)
        event_thread_joined(main_thread, threads[i]);
    event_end(main_thread);
}

static void finds_the_first_race_and_no_other(void **state)
{
    (void)state;
    event_start_checking();
    struct thread *main_thread = gate.thread;
    for (unsigned seed = 1; seed <= RUNS; seed++) {
        random_seed(seed);
        run(main_thread, false);
    }
    assert_true(races > RUNS * 9 / 10);
    assert_true(past_horizon > RUNS / 10);
    assert_true(shared_hits > RUNS);
    assert_true(standing_reads > RUNS / 20);
}

static void carries_on_when_a_clock_runs_out(void **state)
{
    (void)state;
    struct thread *main_thread = gate.thread;
    uint32_t slots_before = main_thread->clock.length;
    races = 0;
    for (unsigned seed = 1; seed <= AGED_RUNS; seed++) {
        random_seed(seed);
        run(main_thread, true);
    }
    assert_true(races > AGED_RUNS * 9 / 10);
    assert_true(main_thread->clock.length > slots_before + AGED_RUNS);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(finds_the_first_race_and_no_other),
                                       cmocka_unit_test(carries_on_when_a_clock_runs_out)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
