#include "interpose/libc/inherited_filters.h"

#include <linux/seccomp.h>
#include <stdlib.h>
#include <string.h>

#include "runtime/base/fatal.h"
#include "runtime/base/memory.h"
#include "runtime/base/spinlock.h"

#define VARIABLE "PERMSAN_SECCOMP"

/* Each filter is its bytes in hexadecimal, and a comma. The kernel limits one entry to 128 KiB. */
enum { LONGEST_SETTING = 96 * 1024, STEP_DIGITS = 2 * sizeof(struct sock_filter) };
static const char digits[] = "0123456789abcdef";

/* The lock covers additions, each of which makes a new setting. */
static struct spinlock lock;
static char *setting;

void filters_add(const struct sock_fprog *filter)
{
    sandbox_add(filter);
    spinlock_lock(&lock);
    const char *before = setting ? setting : VARIABLE "=";
    size_t size = strlen(before) + (size_t)filter->len * STEP_DIGITS + sizeof ",";
    char *longer = size <= LONGEST_SETTING ? memory_allocate(size) : NULL;
    if (longer) {
        char *end = stpcpy(longer, before);
        const uint8_t *bytes = (const uint8_t *)filter->filter;
        for (size_t i = 0; i < filter->len * sizeof *filter->filter; i++) {
            *end++ = digits[bytes[i] / 16];
            *end++ = digits[bytes[i] % 16];
        }
        *end = ',';
        __atomic_store_n(&setting, longer, __ATOMIC_RELEASE);
    }
    spinlock_unlock(&lock);
}

/* Whether the step stays within the machine's memory, and within the `left` steps after it. */
static bool is_safe(const struct sock_filter *step, size_t left)
{
    switch (BPF_CLASS(step->code)) {
    case BPF_RET:
        return true;
    case BPF_JMP:
        return BPF_OP(step->code) >= BPF_JEQ && BPF_OP(step->code) <= BPF_JSET
                   ? step->jt < left && step->jf < left
                   : step->k < left;
    case BPF_ST:
    case BPF_STX:
        return left && step->k < BPF_MEMWORDS;
    case BPF_LD:
    case BPF_LDX:
        return left && (BPF_MODE(step->code) != BPF_MEM || step->k < BPF_MEMWORDS) &&
               (BPF_MODE(step->code) != BPF_ABS || step->k < sizeof(struct seccomp_data));
    default:
        return left;
    }
}

static bool inherit(const char *text, size_t count)
{
    struct sock_filter *steps = memory_allocate(count * sizeof *steps);
    for (size_t i = 0; i < count * STEP_DIGITS; i++)
        ((uint8_t *)steps)[i / 2] |= (strchr(digits, text[i]) - digits) << (i % 2 ? 0 : 4);
    bool safe = true;
    for (size_t i = 0; i < count; i++)
        safe &= is_safe(&steps[i], count - i - 1);
    if (safe)
        filters_add(&(struct sock_fprog){count, steps});
    memory_free(steps, count * sizeof *steps);
    return safe;
}

void filters_inherit(void)
{
    static bool done;
    const char *text = done ? NULL : secure_getenv(VARIABLE);
    done = true;
    for (size_t length; text && *text; text += length + 1) {
        length = strspn(text, digits);
        if (text[length] != ',' || !length || length % STEP_DIGITS ||
            length / STEP_DIGITS > BPF_MAXINSNS || !inherit(text, length / STEP_DIGITS))
            fatal(VARIABLE " holds no seccomp filter; only permsan should set it");
    }
}

bool filters_exist(void)
{
    return __atomic_load_n(&setting, __ATOMIC_ACQUIRE);
}

size_t filters_scratch_words(char *const *environment)
{
    size_t count = 2; /* with the setting and the final NULL */
    for (; environment && *environment; environment++)
        count++;
    return count;
}

char *const *filters_pass_on(char *const *environment, char **scratch)
{
    char **next = scratch;
    for (; environment && *environment; environment++)
        if (strncmp(*environment, VARIABLE "=", strlen(VARIABLE "=")) != 0)
            *next++ = *environment;
    *next++ = __atomic_load_n(&setting, __ATOMIC_ACQUIRE);
    *next = NULL;
    return scratch;
}
