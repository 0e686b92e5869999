/* stdio's unformatted calls. A stream's own lock orders nothing here, or every printf() would hide
 * races. A stream on a channel hands over as its descriptor does. */
#include <stdio.h>
#include <unistd.h>

#include "interpose/libc/call.h"
#include "interpose/libc/channel.h"
#include "interpose/libc/watch.h"

/* What the _unlocked calls change, as their inline forms do. */
#define MOVES(stream, field) \
    report_write(thread, &((FILE *)(stream))->field, sizeof(((FILE *)0)->field))

/* Output. As for write(), what goes to a channel is reported first. */

#define PUTS(type, name, stream, condition, ...)                                                   \
    PREPARED_CALL(type, name, const void *channel = NULL;                                          \
                  if (stream_may_be_channel(stream))                                               \
                      REPORT(channel = channel_of_stream(stream),                                  \
                             channel ? (__VA_ARGS__) : (void)0, channel_release(thread, channel)), \
                  !channel && (condition), __VA_ARGS__)
#define PUTS_BOTH_WAYS(type, name, stream, condition, effect) \
    PUTS(type, name, stream, condition, effect)               \
    PUTS(type, name##_unlocked, stream, true, effect, MOVES(stream, _IO_write_ptr))
#define PUTS_CHARACTER(name, stream) PUTS_BOTH_WAYS(int, name, stream, false, (void)thread)

PUTS(int, puts, stdout, true, READS_TEXT(a))
PUTS_BOTH_WAYS(int, fputs, b.pointer, true, READS_TEXT(a))
PUTS_BOTH_WAYS(int, fputws, b.pointer, true, report_text_read(thread, a.pointer, WIDE))
PUTS_BOTH_WAYS(size_t, fwrite, d.pointer, result, READS(a, b.size *c.size))
PUTS_CHARACTER(fputc, b.pointer)
PUTS_CHARACTER(putc, b.pointer)
PUTS_CHARACTER(fputwc, b.pointer)
PUTS_CHARACTER(putwc, b.pointer)
PUTS_CHARACTER(putchar, stdout)
PUTS(int, _IO_putc, b.pointer, false, (void)thread)
PUTS(int, __overflow, a.pointer, false, (void)thread)
CALL(no_result, perror, true, READS_TEXT(a))

static void flushing(struct thread *thread, const FILE *stream)
{
    channel_release(thread, channel_of_stream(stream));
    if (watches_exist && descriptor_of_stream(stream) >= 0)
        watch_descriptor_changing(thread, descriptor_of_stream(stream));
}

#define FLUSHES(name)                                                    \
    PREPARED_CALL(int, name,                                             \
                  if (watches_exist || stream_may_be_channel(a.pointer)) \
                      REPORT(flushing(thread, a.pointer)),               \
                  false, (void)0)

FLUSHES(fflush)
FLUSHES(fflush_unlocked)

/* Input. The end of the data is a message too. */

#define GETS(type, name, stream, condition, ...)                   \
    CALL(type, name, (condition) || stream_may_be_channel(stream), \
         channel_acquire(thread, channel_of_stream(stream)), __VA_ARGS__)
#define GETS_BOTH_WAYS(type, name, unlocked_name, stream, condition, effect) \
    GETS(type, name, stream, condition, effect)                              \
    GETS(type, unlocked_name, stream, true, effect, MOVES(stream, _IO_read_ptr))
#define GETS_CHARACTER(name, stream) \
    GETS_BOTH_WAYS(int, name, name##_unlocked, stream, false, (void)0)
#define GETS_LINE(name, unlocked_name, stream, width)           \
    GETS_BOTH_WAYS(void *, name, unlocked_name, stream, result, \
                   report_text_written(thread, result, width))

GETS_BOTH_WAYS(size_t, fread, fread_unlocked, d.pointer, result, WRITES(a, result *b.size))
GETS_BOTH_WAYS(size_t, __fread_chk, __fread_unlocked_chk, e.pointer, result,
               WRITES(a, result *c.size))
GETS_LINE(fgets, fgets_unlocked, c.pointer, NARROW)
GETS_LINE(__fgets_chk, __fgets_unlocked_chk, d.pointer, NARROW)
GETS_LINE(fgetws, fgetws_unlocked, c.pointer, WIDE)
GETS_LINE(__fgetws_chk, __fgetws_unlocked_chk, d.pointer, WIDE)
GETS_CHARACTER(fgetc, a.pointer)
GETS_CHARACTER(getc, a.pointer)
GETS_CHARACTER(fgetwc, a.pointer)
GETS_CHARACTER(getwc, a.pointer)
GETS_CHARACTER(getchar, stdin)
GETS(int, _IO_getc, a.pointer, false, (void)0)
GETS(int, __uflow, a.pointer, false, (void)0)

static void got_line(struct thread *thread, char *const *line, const size_t *capacity,
                     ssize_t length)
{
    if (length > 0) {
        event_read(thread, line, sizeof *line);
        event_read(thread, capacity, sizeof *capacity);
        event_write(thread, *line, length + 1);
    }
}

GETS(ssize_t, getline, c.pointer, result > 0, got_line(thread, a.pointer, b.pointer, result))
GETS(ssize_t, getdelim, d.pointer, result > 0, got_line(thread, a.pointer, b.pointer, result))
GETS(ssize_t, __getdelim, d.pointer, result > 0, got_line(thread, a.pointer, b.pointer, result))

/* Closing. */

static void closing(struct thread *thread, const FILE *stream)
{
    flushing(thread, stream);
    stream_closing(stream);
}

#define CLOSES(name)                         \
    LATE_INTERPOSER(int, name, FILE *stream) \
    {                                        \
        REPORT(closing(thread, stream));     \
        return LATE_NEXT(name)(stream);      \
    }

CLOSES(fclose)
CLOSES(pclose)

#define REOPENS(name)                                                          \
    INTERPOSER(FILE *, name, const char *path, const char *mode, FILE *stream) \
    {                                                                          \
        REPORT(closing(thread, stream));                                       \
        FILE *result = NEXT(name)(path, mode, stream);                         \
        if (result) {                                                          \
            descriptor_created(result->_fileno);                               \
            descriptor_redirected(result->_fileno);                            \
        }                                                                      \
        return result;                                                         \
    }

REOPENS(freopen)
REOPENS(freopen64)
