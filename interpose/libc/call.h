/* Tables of calls. A row names a function and says which memory it touched, and when:
 *
 *     CALL(int, stat, result == 0, READS_TEXT(a), WRITES(b, sizeof(struct stat)))
 *
 * The arguments are `a` to `f`: the six integer registers, which pass through unchanged whatever
 * the prototype is. Effects are reported after the call, so that a bad pointer fails in libc, as it
 * does natively. They are expressions, and may use `thread` and `result`. */
#ifndef PERMSAN_LIBC_CALL_H
#define PERMSAN_LIBC_CALL_H

#include <sys/types.h>

#include "interpose/libc/caller.h"
#include "interpose/libc/late.h"
#include "runtime/base/address_space.h"

union argument {
    void *pointer;
    size_t size;
    int number;
};

#define ANY_ARGUMENTS                                                                         \
    union argument a, union argument b, union argument c, union argument d, union argument e, \
        union argument f

/* Evaluates the expressions as one event. For an interposer's own body. */
#define REPORT(...)                             \
    ({                                          \
        struct thread *thread = EFFECT_BEGIN(); \
        if (thread) {                           \
            __VA_ARGS__;                        \
            event_end(thread);                  \
        }                                       \
    })

/* A row with a statement that runs before the call. What it declares, the effects may use. */
#define PREPARED_CALL(type, name, preparation, condition, ...) \
    LATE_INTERPOSER(type, name, ANY_ARGUMENTS)                 \
    {                                                          \
        __auto_type next = LATE_NEXT(name);                    \
        preparation;                                           \
        type result = next(a, b, c, d, e, f);                  \
        if (condition)                                         \
            REPORT(__VA_ARGS__);                               \
        return result;                                         \
    }

#define CALL(type, name, condition, ...) PREPARED_CALL(type, name, , condition, __VA_ARGS__)

/* The result type for a function that has none. */
typedef long no_result;

#define READS(argument, size) report_read(thread, (argument).pointer, size)
#define WRITES(argument, size) report_write(thread, (argument).pointer, size)
#define READS_TEXT(argument) report_text_read(thread, (argument).pointer, NARROW)
#define WRITES_TEXT(argument) report_text_written(thread, (argument).pointer, NARROW)
#define WRITES_RESULT_TEXT report_text_written(thread, result, NARROW)

/* The size of a character. */
enum width { NARROW = sizeof(char), WIDE = sizeof(wchar_t) };

static inline size_t smaller(size_t left, size_t right)
{
    return left < right ? left : right;
}

static inline wchar_t character_at(const void *text, size_t index, enum width width)
{
    return width == WIDE ? ((const wchar_t *)text)[index] : ((const unsigned char *)text)[index];
}

/* In characters, and at most `limit`, which may be SIZE_MAX. */
size_t text_length(const void *text, size_t limit, enum width width);
/* In bytes, with the terminator if it is among the first `limit` characters. */
size_t text_size(const void *text, size_t limit, enum width width);

/* These four ignore NULL, which many calls take for "not wanted". */
void report_read(struct thread *thread, const void *address, size_t size);
void report_write(struct thread *thread, const void *address, size_t size);
void report_text_read(struct thread *thread, const void *text, enum width width);
void report_text_written(struct thread *thread, const void *text, enum width width);

/* Whether the range lies where a program can have memory at all. */
static inline bool is_user_range(const void *address, size_t size)
{
    return size <= END_OF_USER_SPACE && (uintptr_t)address <= END_OF_USER_SPACE - size;
}

/* For what must be looked at before a system call, which would answer a bad pointer with EFAULT. */
bool is_readable(const void *address, size_t size);

#endif
