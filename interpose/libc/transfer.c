/* read(), write() and all their kin: what they do to buffers, and the hand-over that they make. */
#include <limits.h>
#include <sys/uio.h>

#include "interpose/libc/call.h"
#include "interpose/libc/channel.h"
#include "interpose/libc/watch.h"

/* What is sent to a channel is reported beforehand, when it is not known yet how much will go. A
 * limit keeps the cost in proportion where one large buffer goes in many small parts. */
enum { REPORTED_BEFORE_SENDING = 256 * 1024 };

typedef void report_access(struct thread *thread, const void *address, size_t size);

struct payload {
    enum { BUFFER, VECTOR, MESSAGE } form;
    const void *start; /* bytes, an array of iovec, or a msghdr */
    size_t count;      /* of the first two */
    const struct sockaddr *destination;
    socklen_t destination_size;
};

static struct payload buffer_to(const void *start, size_t size, const void *address, int length)
{
    return (struct payload){BUFFER, start, size, address, length};
}

static struct payload buffer(const void *start, size_t size)
{
    return buffer_to(start, size, NULL, 0);
}

static struct payload vector(const struct iovec *parts, size_t count)
{
    return (struct payload){.form = VECTOR, .start = parts, .count = count};
}

static struct payload message(const struct msghdr *header)
{
    return (struct payload){.form = MESSAGE, .start = header};
}

/* Reports the first `limit` bytes. The headers must be readable. */
static void report_payload(struct thread *thread, struct payload payload, size_t limit,
                           report_access *report)
{
    if (payload.form == BUFFER) {
        report(thread, payload.start, smaller(payload.count, limit));
        return;
    }
    const struct iovec *parts = payload.start;
    size_t count = payload.count;
    if (payload.form == MESSAGE) {
        const struct msghdr *header = payload.start;
        parts = header->msg_iov;
        count = header->msg_iovlen;
        report(thread, header->msg_control, smaller(header->msg_controllen, PAGE_BYTES));
    }
    for (size_t i = 0; i < count && limit; i++) {
        size_t size = smaller(parts[i].iov_len, limit);
        report_read(thread, &parts[i], sizeof parts[i]);
        report(thread, parts[i].iov_base, size);
        limit -= size;
    }
}

static bool is_readable_vector(const struct iovec *parts, size_t count)
{
    return count <= IOV_MAX && is_readable(parts, count * sizeof *parts);
}

/* Returns whether the descriptor is a channel. If so the payload is reported now, since the
 * receiver may reuse or free it before the call has returned. */
static bool hand_over(struct thread *thread, int descriptor, struct payload payload)
{
    bool readable = true;
    if (payload.form == MESSAGE) {
        const struct msghdr *header = payload.start;
        if (!is_readable(header, sizeof *header))
            return false;
        readable = is_readable_vector(header->msg_iov, header->msg_iovlen);
        payload.destination = header->msg_namelen ? header->msg_name : NULL;
        payload.destination_size = header->msg_namelen;
    }
    bool is_file = false;
    struct channel_use use = {true, payload.destination, payload.destination_size};
    const void *channel = channel_or_file(descriptor, use, &is_file);
    if (is_file)
        event_release(thread, channel);
    if (is_file && watches_exist)
        watch_descriptor_changing(thread, descriptor);
    if (is_file || !channel)
        return false;
    if (payload.form == VECTOR)
        readable = is_readable_vector(payload.start, payload.count);
    if (readable)
        report_payload(thread, payload, REPORTED_BEFORE_SENDING, report_read);
    event_release(thread, channel);
    return true;
}

static void hand_over_each(struct thread *thread, int descriptor, const struct mmsghdr *messages,
                           unsigned count)
{
    for (size_t i = 0; i < smaller(count, IOV_MAX); i++)
        if (!hand_over(thread, descriptor, message(&messages[i].msg_hdr)))
            return;
}

#define SENDS(name, payload)                                               \
    PREPARED_CALL(ssize_t, name, bool reported = false;                    \
                  REPORT(reported = hand_over(thread, a.number, payload)), \
                  result > 0 && !reported, report_payload(thread, payload, result, report_read))

SENDS(write, buffer(b.pointer, c.size))
SENDS(pwrite, buffer(b.pointer, c.size))
SENDS(pwrite64, buffer(b.pointer, c.size))
SENDS(send, buffer(b.pointer, c.size))
SENDS(sendto, buffer_to(b.pointer, c.size, e.pointer, f.number))
SENDS(writev, vector(b.pointer, c.number))
SENDS(pwritev, vector(b.pointer, c.number))
SENDS(pwritev64, vector(b.pointer, c.number))
SENDS(pwritev2, vector(b.pointer, c.number))
SENDS(pwritev64v2, vector(b.pointer, c.number))
SENDS(sendmsg, message(b.pointer))
SENDS(vmsplice, vector(b.pointer, c.size))

INTERPOSER(int, sendmmsg, int descriptor, struct mmsghdr *messages, unsigned count, int flags)
{
    REPORT(hand_over_each(thread, descriptor, messages, count));
    return NEXT(sendmmsg)(descriptor, messages, count, flags);
}

INTERPOSER(int, connect, int descriptor, const struct sockaddr *address, socklen_t size)
{
    REPORT(channel_release(thread, channel_for_sending(descriptor, address, size)));
    return NEXT(connect)(descriptor, address, size);
}

/* Receiving. The channel is found beforehand, since afterwards another thread may have closed the
 * descriptor. */

/* Room for an address or an option, whose size the call replaces with the size that it needed. */
struct room {
    void *start;
    socklen_t *size;
    socklen_t capacity;
};

static struct room room_at(void *start, socklen_t *size)
{
    bool usable = start && is_readable(size, sizeof *size);
    return usable ? (struct room){start, size, *size} : (struct room){0};
}

static struct room room_in(struct msghdr *header)
{
    bool usable = is_readable(header, sizeof *header);
    return usable ? room_at(header->msg_name, &header->msg_namelen) : (struct room){0};
}

static void filled(struct thread *thread, struct room room)
{
    if (room.start) {
        report_write(thread, room.start, smaller(*room.size, room.capacity));
        report_write(thread, room.size, sizeof *room.size);
    }
}

static void received_each(struct thread *thread, const struct mmsghdr *messages, int count)
{
    for (int i = 0; i < count; i++)
        report_payload(thread, message(&messages[i].msg_hdr), messages[i].msg_len, report_write);
}

#define NO_SENDER ((struct room){0})
/* The end of a channel is a message, but that of a file is not. */
#define RECEIVES_WITH(type, name, sender, effect)                                                \
    PREPARED_CALL(type, name, const void *channel = NULL; bool is_file = false;                  \
                  struct room room = {0};                                                        \
                  REPORT(channel = channel_or_file(a.number, (struct channel_use){0}, &is_file), \
                         room = (sender)),                                                       \
                  result > 0 || (result == 0 && !is_file), channel_acquire(thread, channel),     \
                  filled(thread, room), effect)
#define RECEIVES(name, payload, sender) \
    RECEIVES_WITH(ssize_t, name, sender, report_payload(thread, payload, result, report_write))

static void was_read(struct thread *thread, int descriptor, const void *start, size_t size)
{
    if (watches_exist)
        watch_events_read(thread, descriptor, start, size);
    report_write(thread, start, size);
}

RECEIVES_WITH(ssize_t, read, NO_SENDER, was_read(thread, a.number, b.pointer, result))
RECEIVES_WITH(ssize_t, __read_chk, NO_SENDER, was_read(thread, a.number, b.pointer, result))
RECEIVES(pread, buffer(b.pointer, c.size), NO_SENDER)
RECEIVES(pread64, buffer(b.pointer, c.size), NO_SENDER)
RECEIVES(__pread_chk, buffer(b.pointer, c.size), NO_SENDER)
RECEIVES(__pread64_chk, buffer(b.pointer, c.size), NO_SENDER)
RECEIVES(recv, buffer(b.pointer, c.size), NO_SENDER)
RECEIVES(__recv_chk, buffer(b.pointer, c.size), NO_SENDER)
RECEIVES(recvfrom, buffer(b.pointer, c.size), room_at(e.pointer, f.pointer))
RECEIVES(readv, vector(b.pointer, c.number), NO_SENDER)
RECEIVES(preadv, vector(b.pointer, c.number), NO_SENDER)
RECEIVES(preadv64, vector(b.pointer, c.number), NO_SENDER)
RECEIVES(preadv2, vector(b.pointer, c.number), NO_SENDER)
RECEIVES(preadv64v2, vector(b.pointer, c.number), NO_SENDER)
RECEIVES(recvmsg, message(b.pointer), room_in(b.pointer))
RECEIVES_WITH(int, recvmmsg, NO_SENDER, received_each(thread, b.pointer, result))
RECEIVES_WITH(int, eventfd_read, NO_SENDER, WRITES(b, sizeof(uint64_t)))
RECEIVES_WITH(int, accept, room_at(b.pointer, c.pointer),
              channel_acquire(thread, channel_of_socket_number(result)))
RECEIVES_WITH(int, accept4, room_at(b.pointer, c.pointer),
              channel_acquire(thread, channel_of_socket_number(result)))

/* It has seven arguments, one more than a row passes on. */
INTERPOSER(ssize_t, __recvfrom_chk, int descriptor, void *start, size_t size, size_t capacity,
           int flags, void *sender, socklen_t *sender_size)
{
    const void *channel = NULL;
    struct room room = {0};
    REPORT(channel = channel_for_receiving(descriptor), room = room_at(sender, sender_size));
    ssize_t result =
        NEXT(__recvfrom_chk)(descriptor, start, size, capacity, flags, sender, sender_size);
    if (result >= 0)
        REPORT(channel_acquire(thread, channel), filled(thread, room),
               report_write(thread, start, smaller(size, result)));
    return result;
}

#define FILLS(name, start, size)                                                          \
    PREPARED_CALL(int, name, struct room room = room_at((start).pointer, (size).pointer), \
                  result == 0, filled(thread, room))

FILLS(getsockname, b, c)
FILLS(getpeername, b, c)
FILLS(getsockopt, d, e)

/* From one descriptor to another. */

#define FORWARDS(name, from, to)                                           \
    PREPARED_CALL(ssize_t, name, const void *channel = NULL;               \
                  REPORT(channel = channel_for_receiving((from).number),   \
                         channel_acquire(thread, channel),                 \
                         hand_over(thread, (to).number, buffer(NULL, 0))), \
                  result >= 0 && channel, event_acquire(thread, channel))

FORWARDS(splice, a, c)
FORWARDS(tee, a, b)
FORWARDS(sendfile, b, a)
FORWARDS(sendfile64, b, a)
