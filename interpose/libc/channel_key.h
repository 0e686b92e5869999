/* How channel.c and socket_key.c name a channel. */
#ifndef PERMSAN_LIBC_CHANNEL_KEY_H
#define PERMSAN_LIBC_CHANNEL_KEY_H

#include "interpose/libc/channel.h"
#include "runtime/base/hash.h"

/* Channels are hashed onto a fixed number of keys, since the end of one cannot be seen. Two that
 * collide can hide a race, but never invent one. */
typedef uint32_t key_number;
enum { NOT_ASKED = 0, NO_CHANNEL = 1, FIRST_KEY = 2, KEY_BITS = 18 };

enum name_space {
    BY_INODE = 1,
    BY_IDENTITY,
    BY_CONNECTION,
    BY_DATAGRAM_ADDRESS,
    BY_SYSTEM_V_ID,
    BY_SOCKET_NUMBER,
    BY_TERMINAL,
    BY_FIFO_END,
    BY_FILE_NAME
};

static inline uint64_t mix(uint64_t hash, uint64_t value)
{
    hash = (hash * GOLDEN_RATIO + value) * GOLDEN_RATIO;
    return (hash ^ (hash >> 32)) * GOLDEN_RATIO;
}

static inline key_number key_for(uint64_t space, uint64_t name)
{
    return FIRST_KEY + (mix(space, name) >> (64 - KEY_BITS));
}

key_number key_of_socket(int descriptor, uint32_t inode, struct channel_use use);

#endif
