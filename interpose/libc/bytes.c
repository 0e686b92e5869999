/* The mem*() calls and their kin. A call reads the bytes that its result depends on, and no more:
 * what a vectorised libc loads beyond them is no race in the program. */
#include "interpose/libc/call.h"

static ALWAYS_INLINE bool matters(union argument argument)
{
    return (uintptr_t)argument.pointer < accesses_matter_below;
}

static ALWAYS_INLINE void copied(struct thread *thread, void *to, const void *from, size_t size)
{
    if (size) {
        event_read(thread, from, size);
        event_write(thread, to, size);
    }
}

#define COPIES(name, width)                      \
    CALL(void *, name, matters(a) || matters(b), \
         copied(thread, a.pointer, b.pointer, (width)*c.size))

COPIES(memcpy, NARROW)
COPIES(memmove, NARROW)
COPIES(mempcpy, NARROW)
COPIES(__mempcpy, NARROW)
COPIES(__memcpy_chk, NARROW)
COPIES(__memmove_chk, NARROW)
COPIES(__mempcpy_chk, NARROW)
COPIES(wmemcpy, WIDE)
COPIES(wmemmove, WIDE)
COPIES(wmempcpy, WIDE)
COPIES(__wmemcpy_chk, WIDE)
COPIES(__wmemmove_chk, WIDE)
COPIES(__wmempcpy_chk, WIDE)
CALL(no_result, bcopy, true, copied(thread, b.pointer, a.pointer, c.size))
CALL(no_result, swab, (ptrdiff_t)c.size > 0,
     copied(thread, b.pointer, a.pointer, round_down(c.size, 2)))
CALL(char *, memccpy, true,
     copied(thread, a.pointer, b.pointer, result ? (size_t)(result - (char *)a.pointer) : d.size))

CALL(void *, memset, c.size &&matters(a), event_write(thread, a.pointer, c.size))
CALL(void *, __memset_chk, c.size, event_write(thread, a.pointer, c.size))
CALL(void *, wmemset, true, WRITES(a, c.size *WIDE))
CALL(void *, __wmemset_chk, true, WRITES(a, c.size *WIDE))
CALL(no_result, bzero, true, WRITES(a, b.size))
CALL(no_result, __bzero, true, WRITES(a, b.size))
CALL(no_result, explicit_bzero, true, WRITES(a, b.size))
CALL(no_result, __explicit_bzero_chk, true, WRITES(a, b.size))
CALL(void *, memfrob, true, WRITES(a, b.size))

static size_t common_prefix(const char *left, const char *right, size_t size)
{
    typedef uint64_t __attribute__((may_alias, aligned(1))) any_word;
    size_t same = 0;
    /* A word at a time, but never into a page that the comparison itself need not have reached. */
    while (same < size) {
        size_t to_page_end = smaller(PAGE_BYTES - (uintptr_t)(left + same) % PAGE_BYTES,
                                     PAGE_BYTES - (uintptr_t)(right + same) % PAGE_BYTES);
        if (smaller(size - same, to_page_end) >= sizeof(any_word) &&
            *(const any_word *)(left + same) == *(const any_word *)(right + same))
            same += sizeof(any_word);
        else if (left[same] == right[same])
            same++;
        else
            break;
    }
    return same;
}

static void compared(struct thread *thread, const void *left, const void *right, size_t size,
                     bool differ, enum width width)
{
    if (differ)
        size = smaller(round_up(common_prefix(left, right, size) + 1, width), size);
    event_read(thread, left, size);
    event_read(thread, right, size);
}

/* Sorting and searching compare what is seldom in the cache, and nor is its shadow. */
static ALWAYS_INLINE void expect_reads(union argument left, union argument right)
{
    if (matters(left))
        event_expect_reads(left.pointer, right.pointer);
}

#define COMPARES(name, width)                                                          \
    PREPARED_CALL(int, name, expect_reads(a, b), c.size && (matters(a) || matters(b)), \
                  compared(thread, a.pointer, b.pointer, (width)*c.size, result, width))

COMPARES(memcmp, NARROW)
COMPARES(bcmp, NARROW)
COMPARES(__memcmpeq, NARROW)
COMPARES(wmemcmp, WIDE)

static size_t size_through(const void *start, const char *hit, size_t hit_size, size_t whole)
{
    return hit ? (size_t)(hit - (const char *)start) + hit_size : whole;
}

static void searched_backwards(struct thread *thread, const char *start, size_t size,
                               const char *hit)
{
    const char *first = hit ? hit : start;
    report_read(thread, first, start + size - first);
}

CALL(char *, memchr, true, READS(a, size_through(a.pointer, result, NARROW, c.size)))
CALL(char *, rawmemchr, true, READS(a, size_through(a.pointer, result, NARROW, 0)))
CALL(char *, __rawmemchr, true, READS(a, size_through(a.pointer, result, NARROW, 0)))
CALL(char *, wmemchr, true, READS(a, size_through(a.pointer, result, WIDE, c.size *WIDE)))
CALL(char *, memrchr, true, searched_backwards(thread, a.pointer, c.size, result))
CALL(char *, memmem, d.size <= b.size, READS(a, size_through(a.pointer, result, d.size, b.size)),
     READS(c, d.size))
