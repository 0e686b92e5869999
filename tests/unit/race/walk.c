/* Holds the stack walker, with all that it remembers between walks, to libunwind, which unwinds
 * every frame each time. The calls are random: deep, through libc, a signal and a longjmp. */
#define UNW_LOCAL_ONLY
#include <alloca.h>
#include <libunwind.h>
#include <signal.h>
#include <stdlib.h>

#include "runtime/base/address_space.h"
#include "runtime/stack/walk.h"
#include "tests/unit/outside.h"

enum { DEEPEST = 14, MOST_FRAMES = 256, ROUNDS = 6000 };

static struct walker walker;
static uintptr_t entry_mark;
static jmp_buf way_out;
static int depth, comparisons;
static bool may_jump;

/* What rewritten code does first in each function. */
#define MARK_ENTRY()                                                         \
    do {                                                                     \
        uintptr_t sp = (uintptr_t)__builtin_dwarf_cfa() - sizeof(uintptr_t); \
        entry_mark = sp > entry_mark ? sp : entry_mark;                      \
    } while (0)

static NEVER_INLINE void compare(void)
{
    void *expected[MOST_FRAMES];
    uintptr_t found[MOST_FRAMES];
    struct frame here = frame_with_pointer((uintptr_t)compare, __builtin_frame_address(0));
    size_t count = context_frames(walk_callers(&walker, &here, &entry_mark), found, MOST_FRAMES);
    assert_int_equal(count + 1, unw_backtrace(expected, MOST_FRAMES));
    /* The frame that a signal interrupted is at no return address. */
    for (size_t i = 0; i < count; i++)
        assert_in_range((uintptr_t)expected[i + 1] - found[i], 0, 1);
    comparisons++;
}

static void (*const callees[6])(void);

static ALWAYS_INLINE void go_on(void)
{
    if (random_below(2))
        compare();
    if (may_jump && !random_below(60))
        longjmp(way_out, 1);
    if (++depth < DEEPEST && random_below(8))
        callees[random_below(COUNT_OF(callees))]();
    if (depth < DEEPEST && !random_below(4))
        callees[random_below(COUNT_OF(callees))]();
    depth--;
    if (!random_below(3))
        compare();
    __asm__ volatile("");
}

/* Two with frames of one size, which only the entry mark and their calls tell apart. */
static void small(void)
{
    MARK_ENTRY();
    go_on();
}

static void small_twin(void)
{
    MARK_ENTRY();
    __asm__ volatile("nop");
    go_on();
}

static void growing(void)
{
    MARK_ENTRY();
    __asm__ volatile("" : : "r"(alloca(16 * (size_t)random_below(4) + 1)));
    go_on();
}

static void realigned(void)
{
    _Alignas(64) char local[64];
    MARK_ENTRY();
    __asm__ volatile("" : : "r"(local), "r"(alloca(random_below(2) + 1)));
    go_on();
}

static int order(const void *a, const void *b)
{
    MARK_ENTRY();
    go_on();
    return a > b;
}

static void through_libc(void)
{
    int items[2] = {0};
    MARK_ENTRY();
    qsort(items, COUNT_OF(items), sizeof *items, order);
}

static void handle(int signal)
{
    (void)signal;
    MARK_ENTRY();
    go_on();
}

static void through_signal(void)
{
    MARK_ENTRY();
    if (!random_below(8))
        raise(SIGUSR1);
    __asm__ volatile("");
}

static void (*const callees[6])(void) = {small,     small_twin,   growing,
                                         realigned, through_libc, through_signal};

static void agrees_with_libunwind(void **state)
{
    static int round;
    (void)state;
    walker.stack_high = round_up((uintptr_t)initial_stack, PAGE_BYTES);
    walker.stack_low = walker.stack_high - (1 << 20);
    sigaction(SIGUSR1, &(struct sigaction){.sa_handler = handle, .sa_flags = SA_NODEFER}, NULL);
    random_seed(1);
    setjmp(way_out);
    while (round++ < ROUNDS) {
        depth = 0;
        may_jump = round % 2;
        callees[random_below(COUNT_OF(callees))]();
    }
    assert_true(comparisons > ROUNDS);
    assert_non_null(walker.familiar);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(agrees_with_libunwind)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
