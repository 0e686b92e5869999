/* A channel is what threads can hand data over through: a pipe, a connection, a datagram address, a
 * pseudo-terminal or an eventfd. Sending releases its key, and receiving acquires it.
 *
 * The kernel is asked each time what a descriptor stands for. So nothing depends on having seen it
 * opened, duplicated or closed, which libc and raw system calls do unseen. None of these functions
 * changes errno; those that return a key are for a busy thread. */
#ifndef PERMSAN_LIBC_CHANNEL_H
#define PERMSAN_LIBC_CHANNEL_H

#include <stdio.h>
#include <sys/socket.h>

#include "runtime/event.h"

/* The key, or NULL if the descriptor is no channel. `destination` may be NULL, or a bad pointer. */
const void *channel_for_sending(int descriptor, const struct sockaddr *destination, socklen_t size);
const void *channel_for_receiving(int descriptor);

struct channel_use {
    bool sending;
    const struct sockaddr *destination;
    socklen_t destination_size;
};

/* A regular file has a key too, for those who write and read its data. `is_file` is only set. */
const void *channel_or_file(int descriptor, struct channel_use use, bool *is_file);
const void *channel_of_file(int descriptor);
const void *channel_of_system_v(int id);
const void *channel_of_file_name(uint64_t hash);

/* Opening a FIFO announces one end or both, and may wait for the other. Any key may be NULL. */
struct fifo_meeting {
    const void *as_reader, *as_writer, *awaited;
};

struct fifo_meeting channel_of_fifo_opening(int folder, const char *path, int flags);

/* Servers keep each connection's state in a table by descriptor, and the next socket with that
 * number takes the entry over. Other kinds of file have no such key: it would hide races. */
const void *channel_of_socket_number(int descriptor);

/* These two take NULL for "no channel". */
void channel_release(struct thread *thread, const void *channel);
void channel_acquire(struct thread *thread, const void *channel);

/* A key for one registration with an epoll instance. */
const void *channel_for_registration(uint64_t instance, uint64_t data);

/* Both ends of a connection share a key, and so do both directions: a reply may be the work of
 * another process. */
void channel_pair_sockets(int first, int second);

/* Eventfds, timerfds and epoll instances all share one inode, so they go by an identity that
 * follows their descriptors. Its low half is the number of the first of those. */
uint64_t descriptor_identity(int descriptor);
void descriptor_created(int descriptor);
void descriptor_duplicated(int original, int copy);
/* All signalfds are one channel, to which sending any signal writes. */
void descriptor_reads_signals(int descriptor);
const void *channel_of_signals(void);
/* The program chose this very number for another file. */
void descriptor_redirected(int descriptor);

/* Negative if it has none, or is NULL. */
int descriptor_of_stream(const FILE *stream);
/* The same key for a stream. This is cheap, and needs no busy thread unless it gives true. */
bool stream_may_be_channel(const FILE *stream);
const void *channel_of_stream(const FILE *stream);
void stream_closing(const FILE *stream);

#endif
