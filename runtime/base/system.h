/* The ground floor of the runtime: memory, locks, options and the kernel. It includes nothing from
 * the rest of the project.
 *
 * These system calls bypass libc, so they leave errno alone, are no cancellation points and reach
 * no interposer. They return -errno on failure. */
#ifndef PERMSAN_BASE_SYSTEM_H
#define PERMSAN_BASE_SYSTEM_H

#include <errno.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/syscall.h>

#define likely(condition) __builtin_expect(!!(condition), 1)
#define unlikely(condition) __builtin_expect(!!(condition), 0)
#define ALWAYS_INLINE inline __attribute__((always_inline))
#define NEVER_INLINE __attribute__((noinline))
#define EXPORTED __attribute__((visibility("default")))
/* On a declaration, it saves each use a step through the global offset table. */
#define HIDDEN __attribute__((visibility("hidden")))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

enum { PAGE_BYTES = 4096 };

static inline uintptr_t round_down(uintptr_t value, uintptr_t power_of_two)
{
    return value & ~(power_of_two - 1);
}

static inline uintptr_t round_up(uintptr_t value, uintptr_t power_of_two)
{
    return round_down(value + power_of_two - 1, power_of_two);
}

/* Asks for a line that is about to be written. The builtin does so only for some targets. */
static inline void prefetch_to_write(const void *address)
{
    __asm__("prefetchw (%0)" : : "r"(address));
}

/* NULL until the program installs a seccomp filter; see sandbox.h. */
__attribute__((weak, visibility("hidden"))) bool (*system_call_veto)(const long call[7]);

static inline long system_call6(long number, long a, long b, long c, long d, long e, long f)
{
    if (unlikely(system_call_veto) && system_call_veto((const long[]){number, a, b, c, d, e, f}))
        return -EPERM;
    register long fourth __asm__("r10") = d;
    register long fifth __asm__("r8") = e;
    register long sixth __asm__("r9") = f;
    __asm__ volatile("syscall"
                     : "+a"(number)
                     : "D"(a), "S"(b), "d"(c), "r"(fourth), "r"(fifth), "r"(sixth)
                     : "rcx", "r11", "memory");
    return number;
}

#define SYSTEM_CALL_PADDED(number, a, b, c, d, e, f, ...) \
    system_call6(number, (long)(a), (long)(b), (long)(c), (long)(d), (long)(e), (long)(f))

/* system_call(SYS_name, up to six arguments) */
#define system_call(...) SYSTEM_CALL_PADDED(__VA_ARGS__, 0, 0, 0, 0, 0, 0, 0)

static inline bool system_failed(long result)
{
    return result < 0 && result > -PAGE_BYTES;
}

#endif
