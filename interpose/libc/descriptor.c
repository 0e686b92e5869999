/* The life of descriptors and the locks on their files, as far as it matters to hand-over. */
#include <fcntl.h>
#include <sys/eventfd.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/timerfd.h>

#include "interpose/libc/call.h"
#include "interpose/libc/channel.h"
#include "interpose/libc/watch.h"

/* File locks. Only those that belong to an open file, not to the process, exclude a thread. */

static bool file_locks_used;

static const void *lock_of_file(int descriptor)
{
    const char *data = channel_of_file(descriptor);
    return data ? data + 1 : NULL;
}

static void file_lock_changing(struct thread *thread, int descriptor)
{
    channel_release(thread, lock_of_file(descriptor));
}

static void file_lock_changed(struct thread *thread, int descriptor)
{
    channel_acquire(thread, lock_of_file(descriptor));
}

#define MAY_LOCK(condition, call)                                   \
    bool locks = (condition);                                       \
    if (locks) {                                                    \
        __atomic_store_n(&file_locks_used, true, __ATOMIC_RELAXED); \
        REPORT(file_lock_changing(thread, a.number));               \
    }                                                               \
    int result = call;                                              \
    if (locks && result == 0)                                       \
    REPORT(file_lock_changed(thread, a.number))

INTERPOSER(int, flock, union argument a, int operation)
{
    MAY_LOCK(true, NEXT(flock)(a, operation));
    return result;
}

#define CONTROLS(name)                                                                          \
    INTERPOSER(int, name, union argument a, int command, union argument c)                      \
    {                                                                                           \
        MAY_LOCK(command == F_OFD_SETLK || command == F_OFD_SETLKW, NEXT(name)(a, command, c)); \
        if (result >= 0 && (command == F_DUPFD || command == F_DUPFD_CLOEXEC))                  \
            descriptor_duplicated(a.number, result);                                            \
        return result;                                                                          \
    }

CONTROLS(fcntl)
CONTROLS(fcntl64)

/* Creating. */

/* A row whose statement runs after a success, before checking starts too. */
#define NOTED_CALL(name, statement)                \
    INTERPOSER(int, name, ANY_ARGUMENTS)           \
    {                                              \
        int result = NEXT(name)(a, b, c, d, e, f); \
        if (result >= 0)                           \
            (statement);                           \
        return result;                             \
    }

NOTED_CALL(eventfd, descriptor_created(result))
NOTED_CALL(timerfd_create, descriptor_created(result))
NOTED_CALL(epoll_create, descriptor_created(result))
NOTED_CALL(epoll_create1, descriptor_created(result))
NOTED_CALL(inotify_init, descriptor_created(result))
NOTED_CALL(inotify_init1, descriptor_created(result))
NOTED_CALL(signalfd, descriptor_reads_signals(result))
NOTED_CALL(dup, descriptor_duplicated(a.number, result))
CALL(int, socket, result >= 0, channel_acquire(thread, channel_of_socket_number(result)))
CALL(int, pipe, result == 0, WRITES(a, sizeof(int[2])))
CALL(int, pipe2, result == 0, WRITES(a, sizeof(int[2])))

INTERPOSER(int, socketpair, int domain, int type, int protocol, int *ends)
{
    int result = NEXT(socketpair)(domain, type, protocol, ends);
    if (result == 0 && !checking_started)
        channel_pair_sockets(ends[0], ends[1]);
    else if (result == 0)
        REPORT(channel_pair_sockets(ends[0], ends[1]), event_write(thread, ends, sizeof(int[2])));
    return result;
}

/* Signalling without data. */

static void signal_other_end(struct thread *thread, int descriptor)
{
    channel_release(thread, channel_for_sending(descriptor, NULL, 0));
}

#define SIGNALS(name, how) PREPARED_CALL(int, name, REPORT(how), false, (void)0)

SIGNALS(shutdown, signal_other_end(thread, a.number))
SIGNALS(eventfd_write, signal_other_end(thread, a.number))
PREPARED_CALL(int, timerfd_settime, REPORT(signal_other_end(thread, a.number)), result == 0,
              READS(c, sizeof(struct itimerspec)), WRITES(d, sizeof(struct itimerspec)))
CALL(int, ioctl, result == 0 && b.number == FIONREAD,
     channel_acquire(thread, *(int *)c.pointer ? channel_for_receiving(a.number) : NULL),
     WRITES(c, sizeof(int)))

/* Closing, which ends the data, drops the file's lock and frees the number. */

static void closing(struct thread *thread, int descriptor)
{
    signal_other_end(thread, descriptor);
    channel_release(thread, channel_of_socket_number(descriptor));
    if (__atomic_load_n(&file_locks_used, __ATOMIC_RELAXED))
        file_lock_changing(thread, descriptor);
    if (watches_exist)
        watch_descriptor_changing(thread, descriptor);
}

/* A range often ends at the largest number, and each descriptor costs a system call. */
static void closing_range(struct thread *thread, unsigned first, unsigned last)
{
    const unsigned most_descriptors = 256;
    for (unsigned i = 0; i < most_descriptors && first <= last && i <= last - first; i++)
        closing(thread, (int)(first + i));
}

SIGNALS(close, closing(thread, a.number))
SIGNALS(closefrom, closing_range(thread, a.number, INT32_MAX))
SIGNALS(close_range, closing_range(thread, a.number, b.number))

#define REPLACES(name)                                       \
    INTERPOSER(int, name, int original, int copy, int flags) \
    {                                                        \
        REPORT(closing(thread, copy));                       \
        int result = NEXT(name)(original, copy, flags);      \
        if (result >= 0 && original != copy) {               \
            descriptor_duplicated(original, copy);           \
            descriptor_redirected(copy);                     \
        }                                                    \
        return result;                                       \
    }

REPLACES(dup2)
REPLACES(dup3)
