#include "tests/unit/libc/picture.h"

#include <stdlib.h>
#include <string.h>

#include "interpose/libc/heap.h"
#include "report/emit/emit.h"
#include "runtime/base/fatal.h"

_Alignas(sizeof(long)) char x[BUFFER_BYTES], y[BUFFER_BYTES];
bool checking_started;
uintptr_t accesses_matter_below = UINTPTR_MAX;
volatile bool result_is_used;

enum { READ = 1, WRITTEN = 2 };
static uint8_t marks[2][BUFFER_BYTES];
static bool busy;

void picture_begin(const char *in_x, const char *in_y)
{
    strncpy(x, in_x, BUFFER_BYTES - 1);
    strncpy(y, in_y, BUFFER_BYTES - 1);
    memset(marks, 0, sizeof marks);
    checking_started = true;
}

void picture_end(void)
{
    checking_started = false;
}

const char *picture_of(const char *buffer)
{
    static char picture[BUFFER_BYTES + 1];
    size_t length = 0;
    for (size_t i = 0; i < BUFFER_BYTES; i++) {
        picture[i] = ".rwb"[marks[buffer == y][i]];
        length = picture[i] == '.' ? length : i + 1;
    }
    picture[length] = '\0';
    return picture;
}

static void mark(const void *address, size_t size, uint8_t how)
{
    for (size_t i = 0; i < BUFFER_BYTES; i++) {
        marks[0][i] |= (uintptr_t)&x[i] - (uintptr_t)address < size ? how : 0;
        marks[1][i] |= (uintptr_t)&y[i] - (uintptr_t)address < size ? how : 0;
    }
}

struct thread *event_begin(void *frame)
{
    if (busy)
        return NULL;
    busy = true;
    return frame;
}

void event_end(struct thread *thread)
{
    busy = false;
}

void event_expect_reads(const void *first, const void *second)
{
    (void)first, (void)second;
}

void event_read(struct thread *thread, const void *address, size_t size)
{
    mark(address, size, READ);
}

void event_write(struct thread *thread, const void *address, size_t size)
{
    mark(address, size, WRITTEN);
}

/* Programs in tests/programs/ test the rest. */

void event_release(struct thread *thread, const void *key)
{
}
void event_acquire(struct thread *thread, const void *key)
{
}
void heap_report_copy(struct thread *thread, const void *function, void *block, size_t size)
{
}
void emit_stderr_redirected(void)
{
}

void fatal(const char *format, ...)
{
    abort();
}
