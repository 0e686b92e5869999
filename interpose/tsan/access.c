/* Plain loads and stores, and function entries. An access that its tag allows costs the call, the
 * test in runtime/race/tag.h, and no store. None is ACCESS_SCALAR: the compiler has said that it is
 * no atomic operation. */
#include <string.h>

#include "interpose/rewrite/shortcut.h"
#include "interpose/tsan/call_site.h"
#include "interpose/tsan/entry.h"
#include "runtime/base/options.h"
#include "runtime/race/gate.h"
#include "runtime/race/tag.h"

enum { READ = 0, WRITE = ACCESS_WRITE, COMMONEST_COPY = 16, LARGEST_INLINE_COPY = 64 };

static ALWAYS_INLINE bool is_allowed(const struct check_tables *tables, uintptr_t address,
                                     unsigned size, unsigned traits)
{
    return tag_passes(tables, gate.key, address, size, traits & WRITE);
}

static ALWAYS_INLINE bool is_all_allowed(const struct check_tables *tables, uintptr_t address,
                                         size_t size, unsigned traits)
{
    if (likely((address | size) % WORD_BYTES == 0))
        return tags_pass(tables, gate.key, address, size / WORD_BYTES, traits & WRITE);
    for (uintptr_t end = address + size, next; address < end; address = next) {
        next = round_down(address, WORD_BYTES) + WORD_BYTES;
        if (!is_allowed(tables, address, (next < end ? next : end) - address, traits))
            return false;
    }
    return true;
}

static ALWAYS_INLINE bool is_protected(uintptr_t address)
{
    return check_tables->protected_pages[(uint32_t)address >> PAGE_SHIFT];
}

/* Its caller must be the program. The access opens no step, as it is neither atomic nor scalar. */
static ALWAYS_INLINE void check_miss(uintptr_t address, unsigned size, unsigned traits)
{
    if (unlikely(!options.check_races) && !is_protected(address) &&
        !is_protected(address + size - 1))
        return;
    gate_probe_stack();
    struct frame caller = calling_frame();
    const struct instruction *site = call_site(caller.pc, size, traits);
    if (likely(site))
        (options.check_races ? event_for(size, traits) : event_instruction)(site, address,
                                                                            caller.sp, caller.fp);
}

#define MISSES(size)                                             \
    static NEVER_INLINE void miss_read##size(uintptr_t address)  \
    {                                                            \
        check_miss(address, size, READ);                         \
    }                                                            \
    static NEVER_INLINE void miss_write##size(uintptr_t address) \
    {                                                            \
        check_miss(address, size, WRITE);                        \
    }

MISSES(1)
MISSES(2)
MISSES(4)
MISSES(8)
MISSES(16)

typedef void miss_handler(uintptr_t address);

static ALWAYS_INLINE miss_handler *handler_for(unsigned size, unsigned traits)
{
    static miss_handler *const handlers[][2] = {{miss_read1, miss_write1},
                                                {miss_read2, miss_write2},
                                                {miss_read4, miss_write4},
                                                {miss_read8, miss_write8},
                                                {miss_read16, miss_write16}};
    return handlers[__builtin_ctz(size)][traits & WRITE];
}

/* Either range may be NULL. */
static void check_both(struct frame caller, const void *from, const void *to, size_t size)
{
    gate_probe_stack();
    const struct instruction *site = call_site(caller.pc, 0, READ);
    if (!site)
        return;
    caller.rule = site->rule;
    struct thread *thread = event_begin_at(&caller);
    if (!thread)
        return;
    if (from)
        event_read(thread, from, size);
    if (to)
        event_write(thread, to, size);
    event_end(thread);
}

static ALWAYS_INLINE void check(const void *pointer, unsigned size, unsigned traits)
{
    const struct check_tables *tables = check_tables;
    uintptr_t address = (uintptr_t)pointer;
    if (unlikely(!tables))
        return;
    bool allowed = size <= WORD_BYTES
                       ? is_allowed(tables, address, size, traits)
                       : is_allowed(tables, address, WORD_BYTES, traits) &&
                             is_allowed(tables, address + WORD_BYTES, WORD_BYTES, traits);
    if (unlikely(!allowed))
        handler_for(size, traits)(address);
}

static ALWAYS_INLINE void check_copy(const void *from, const void *to, size_t size)
{
    const struct check_tables *tables = check_tables;
    if (tables && (size > LARGEST_INLINE_COPY ||
                   (from && !is_all_allowed(tables, (uintptr_t)from, size, READ)) ||
                   (to && !is_all_allowed(tables, (uintptr_t)to, size, WRITE))))
        check_both(calling_frame(), from, to, size);
}

/* One call in so many gets a shortcut, so the sites that run most have theirs first. The number is
 * prime, or a loop could keep in step with it. */
enum { CALLS_PER_SHORTCUT = 4093 };
static _Thread_local int calls_left;

static ALWAYS_INLINE bool is_due_a_shortcut(void)
{
    if (likely(--calls_left >= 0))
        return false;
    calls_left = CALLS_PER_SHORTCUT - 1;
    return checking_started;
}

#define RETURN_ADDRESS ((uintptr_t)__builtin_return_address(0))

static NEVER_INLINE void shorten_and_check(const void *address, unsigned size, unsigned traits,
                                           void (*entry)(const void *))
{
    shortcut_take(RETURN_ADDRESS, (struct shortcut){SHORTCUT_TESTS_TAGS, (uintptr_t)entry, size,
                                                    traits & WRITE, handler_for(size, traits)});
    check(address, size, traits);
}

static NEVER_INLINE void shorten(uintptr_t return_address, int kind, uintptr_t entry)
{
    shortcut_take(return_address, (struct shortcut){.kind = kind, .function = entry});
}

/* The _pc forms name a place for the report, which the stack has anyway. */
#define ACCESS(verb, size, traits)                                                    \
    ENTRY(void, __tsan_##verb##size, const void *address)                             \
    {                                                                                 \
        if (is_due_a_shortcut())                                                      \
            shorten_and_check(address, size, traits, interposed___tsan_##verb##size); \
        else                                                                          \
            check(address, size, traits);                                             \
    }                                                                                 \
    SAME_AS(__tsan_##verb##size##_pc, __tsan_##verb##size);                           \
    SAME_AS(__tsan_volatile_##verb##size, __tsan_##verb##size);                       \
    SAME_AS(__tsan_unaligned_##verb##size, __tsan_##verb##size);                      \
    SAME_AS(__tsan_unaligned_volatile_##verb##size, __tsan_##verb##size)

#define ACCESSES(size)                                    \
    ACCESS(read, size, READ);                             \
    ACCESS(write, size, WRITE);                           \
    SAME_AS(__tsan_read_write##size, __tsan_write##size); \
    SAME_AS(__tsan_unaligned_read_write##size, __tsan_write##size)

ACCESSES(1);
ACCESSES(2);
ACCESSES(4);
ACCESSES(8);
ACCESSES(16);

ENTRY(void, __tsan_read_range, const void *address, size_t size)
{
    check_copy(address, NULL, size);
}

ENTRY(void, __tsan_write_range, const void *address, size_t size)
{
    check_copy(NULL, address, size);
}

/* Clang 16 and later call these for the copies and fills that the compiler itself makes. */

ENTRY(void *, __tsan_memmove, void *to, const void *from, size_t size)
{
    if (size == COMMONEST_COPY) {
        __builtin_memmove(to, from, COMMONEST_COPY);
        check_copy(from, to, COMMONEST_COPY);
    } else {
        NEXT_DECLARED(memmove)(to, from, size);
        check_copy(from, to, size);
    }
    return to;
}

ENTRY(void *, __tsan_memset, void *to, int byte, size_t size)
{
    if (size == COMMONEST_COPY) {
        __builtin_memset(to, byte, COMMONEST_COPY);
        check_copy(NULL, to, COMMONEST_COPY);
    } else {
        NEXT_DECLARED(memset)(to, byte, size);
        check_copy(NULL, to, size);
    }
    return to;
}

SAME_AS(__tsan_memcpy, __tsan_memmove);
SAME_AS(__tsan_read_range_pc, __tsan_read_range);
SAME_AS(__tsan_write_range_pc, __tsan_write_range);
SAME_AS(__tsan_vptr_read, __tsan_read8);

/* A destructor first stores the pointer that is there already, and only then stops the threads
 * that call the object. */
ENTRY(void, __tsan_vptr_update, void *const *place, void *table)
{
    if (__atomic_load_n(place, __ATOMIC_RELAXED) != table)
        check(place, sizeof *place, WRITE);
}

/* A library's object as a whole, for which its first byte stands. */
SAME_AS(__tsan_external_read, __tsan_read1);
SAME_AS(__tsan_external_write, __tsan_write1);

#define UNALIGNED(bits)                                                                          \
    typedef uint##bits##_t __attribute__((aligned(1), may_alias)) unaligned##bits;               \
    ENTRY(uint##bits##_t, __sanitizer_unaligned_load##bits, const unaligned##bits *place)        \
    {                                                                                            \
        check(place, sizeof *place, READ);                                                       \
        return *place;                                                                           \
    }                                                                                            \
    ENTRY(void, __sanitizer_unaligned_store##bits, unaligned##bits *place, uint##bits##_t value) \
    {                                                                                            \
        *place = value;                                                                          \
        check(place, sizeof *place, WRITE);                                                      \
    }

UNALIGNED(16)
UNALIGNED(32)
UNALIGNED(64)

/* See runtime/stack/walk.h. The function has made its frame by now, so the mark lies between its
 * own return address and that of any function that it calls. */
ENTRY(void, __tsan_func_entry, UNUSED void *return_address)
{
    uintptr_t stack_pointer = (uintptr_t)__builtin_dwarf_cfa();
    if (stack_pointer > gate.entry_mark)
        gate.entry_mark = stack_pointer;
    if (is_due_a_shortcut())
        shorten(RETURN_ADDRESS, SHORTCUT_MARKS_ENTRY, (uintptr_t)interposed___tsan_func_entry);
}

ENTRY(void, __tsan_func_exit, void)
{
    if (is_due_a_shortcut())
        shorten(RETURN_ADDRESS, SHORTCUT_DOES_NOTHING, (uintptr_t)interposed___tsan_func_exit);
}
