/* Atomic operations and fences. Each runs with the strongest order, and is judged by its own. */
#include <cpuid.h>

#include "interpose/tsan/call_site.h"
#include "interpose/tsan/entry.h"
#include "runtime/memory_order.h"

enum {
    LOAD = ACCESS_ATOMIC,
    STORE = ACCESS_ATOMIC | ACCESS_WRITE,
    UPDATE = ACCESS_ATOMIC | ACCESS_WRITE | ACCESS_UPDATE,
};

static inline enum ordering ordering_of(int order)
{
    const int without_flags = 0xff; /* gcc marks __sync builtins and lock elision above these */
    switch (order & without_flags) {
    case __ATOMIC_RELAXED:
        return ORDER_RELAXED;
    case __ATOMIC_CONSUME:
    case __ATOMIC_ACQUIRE:
        return ORDER_ACQUIRE;
    case __ATOMIC_RELEASE:
        return ORDER_RELEASE;
    default:
        return ORDER_ACQUIRE | ORDER_RELEASE;
    }
}

struct step {
    struct instruction instruction;
    bool open;
};

static ALWAYS_INLINE void begin(struct step *step, const void *object, unsigned size,
                                unsigned traits, int order)
{
    struct frame caller = calling_frame();
    const struct instruction *site = checking_started ? call_site(caller.pc, size, traits) : NULL;
    step->open = false;
    if (site) {
        step->instruction = *site;
        caller.rule = site->rule;
        step->open =
            event_atomic(&step->instruction, (uintptr_t)object, &caller, ordering_of(order));
    }
}

static ALWAYS_INLINE void end(const struct step *step, unsigned traits, int order)
{
    if (step->open)
        event_atomic_done(traits, ordering_of(order));
}

static ALWAYS_INLINE struct loaded load_unlocked(const void *object, unsigned size, int order)
{
    struct frame caller = calling_frame();
    const struct instruction *site =
        checking_started && size <= sizeof(uint64_t) ? call_site(caller.pc, size, LOAD) : NULL;
    if (!site)
        return (struct loaded){0};
    return event_atomic_load(site, (uintptr_t)object, caller.sp, caller.fp, ordering_of(order));
}

typedef uint8_t value8;
typedef uint16_t value16;
typedef uint32_t value32;
typedef uint64_t value64;
typedef unsigned __int128 value128;

/* Returns what it found. */
#define SWAP_IF(object, expected, desired) __sync_val_compare_and_swap(object, expected, desired)

/* Processors with AVX promise that an aligned vector load is atomic. The other way writes, which
 * read-only memory does not allow. */
static value128 load128(value128 *object)
{
    static enum { UNASKED, BY_VECTOR, BY_SWAP } method;
    if (method == UNASKED) {
        unsigned unused, features;
        __cpuid(1, unused, unused, features, unused);
        method = features & bit_AVX ? BY_VECTOR : BY_SWAP;
    }
    if (method == BY_SWAP)
        return SWAP_IF(object, 0, 0);
    union {
        long long __attribute__((vector_size(16))) vector;
        value128 number;
    } loaded;
    __asm__ volatile("movdqa %1, %0" : "=x"(loaded.vector) : "m"(*object) : "memory");
    return loaded.number;
}

#define load8(object) __atomic_load_n(object, __ATOMIC_SEQ_CST)
#define load16 load8
#define load32 load8
#define load64 load8

/* `result` is worked out from `old` and `operand`. Since other threads wait for the step, the loop
 * repeats only for another process. */
#define WRITING(bits, name, traits, result)                                                    \
    ENTRY(value##bits, __tsan_atomic##bits##_##name, value##bits *object, value##bits operand, \
          int order)                                                                           \
    {                                                                                          \
        struct step step;                                                                      \
        begin(&step, object, sizeof *object, traits, order);                                   \
        value##bits old, found = load##bits(object);                                           \
        do                                                                                     \
            old = found;                                                                       \
        while ((found = SWAP_IF(object, old, (value##bits)(result))) != old);                  \
        end(&step, traits, order);                                                             \
        return old;                                                                            \
    }

#define ATOMICS(bits)                                                                           \
    ENTRY(value##bits, __tsan_atomic##bits##_load, value##bits *object, int order)              \
    {                                                                                           \
        struct loaded loaded = load_unlocked(object, sizeof *object, order);                    \
        if (likely(loaded.done))                                                                \
            return loaded.value;                                                                \
        struct step step;                                                                       \
        begin(&step, object, sizeof *object, LOAD, order);                                      \
        value##bits found = load##bits(object);                                                 \
        end(&step, LOAD, order);                                                                \
        return found;                                                                           \
    }                                                                                           \
    static ALWAYS_INLINE value##bits swap_if##bits(value##bits *object, value##bits expected,   \
                                                   value##bits desired, int order, int failure) \
    {                                                                                           \
        struct step step;                                                                       \
        begin(&step, object, sizeof *object, UPDATE, order);                                    \
        value##bits found = SWAP_IF(object, expected, desired);                                 \
        end(&step, found == expected ? UPDATE : LOAD, found == expected ? order : failure);     \
        return found;                                                                           \
    }                                                                                           \
    ENTRY(value##bits, __tsan_atomic##bits##_compare_exchange_val, value##bits *object,         \
          value##bits expected, value##bits desired, int order, int failure)                    \
    {                                                                                           \
        return swap_if##bits(object, expected, desired, order, failure);                        \
    }                                                                                           \
    ENTRY(int, __tsan_atomic##bits##_compare_exchange_strong, value##bits *object,              \
          value##bits *expected, value##bits desired, int order, int failure)                   \
    {                                                                                           \
        value##bits wanted = *expected;                                                         \
        value##bits found = swap_if##bits(object, wanted, desired, order, failure);             \
        if (found != wanted)                                                                    \
            *expected = found;                                                                  \
        return found == wanted;                                                                 \
    }                                                                                           \
    SAME_AS(__tsan_atomic##bits##_compare_exchange_weak,                                        \
            __tsan_atomic##bits##_compare_exchange_strong);                                     \
    WRITING(bits, store, STORE, operand)                                                        \
    WRITING(bits, exchange, UPDATE, operand)                                                    \
    WRITING(bits, fetch_add, UPDATE, old + operand)                                             \
    WRITING(bits, fetch_sub, UPDATE, old - operand)                                             \
    WRITING(bits, fetch_and, UPDATE, (old & operand))                                           \
    WRITING(bits, fetch_or, UPDATE, old | operand)                                              \
    WRITING(bits, fetch_xor, UPDATE, old ^ operand)                                             \
    WRITING(bits, fetch_nand, UPDATE, ~(old & operand))

ATOMICS(8)
ATOMICS(16)
ATOMICS(32)
ATOMICS(64)
ATOMICS(128)

ENTRY(void, __tsan_atomic_thread_fence, int order)
{
    __atomic_thread_fence(__ATOMIC_SEQ_CST);
    if (checking_started)
        event_fence(ordering_of(order));
}

/* A handler is its thread to the runtime, so there is nothing to order. */
ENTRY(void, __tsan_atomic_signal_fence, UNUSED int order)
{
}
