#include "interpose/libc/channel.h"

#include <fcntl.h>
#include <pthread.h>
#include <stdio_ext.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "interpose/libc/channel_key.h"
#include "report/emit/emit.h"

enum { DESCRIPTOR_LIMIT = 1 << 20 };

static uint64_t keys[FIRST_KEY + (1 << KEY_BITS)];

static const void *key_address(key_number key)
{
    return key >= FIRST_KEY ? &keys[key] : NULL;
}

/* Descriptors. */

#define IDENTITY_UNSEEN ((uint64_t)1 << 63)

static uint64_t identities[DESCRIPTOR_LIMIT]; /* 0 until one is created or duplicated there */
static key_number stream_keys[DESCRIPTOR_LIMIT];

static size_t index_of(int descriptor)
{
    return (unsigned)descriptor % DESCRIPTOR_LIMIT;
}

uint64_t descriptor_identity(int descriptor)
{
    uint64_t identity = __atomic_load_n(&identities[index_of(descriptor)], __ATOMIC_RELAXED);
    return identity ? identity : IDENTITY_UNSEEN | index_of(descriptor);
}

/* It has descriptors of its own but its parent's memory, and so libc knows it by the parent's id.
 */
static bool is_vfork_child(void)
{
    const int id_shift = 3;
    clockid_t clock = 0;
    pthread_getcpuclockid(pthread_self(), &clock);
    return ~(clock >> id_shift) != system_call(SYS_gettid);
}

static void set_identity(int descriptor, uint64_t identity)
{
    if (is_vfork_child())
        return;
    __atomic_store_n(&identities[index_of(descriptor)], identity, __ATOMIC_RELAXED);
    __atomic_store_n(&stream_keys[index_of(descriptor)], NOT_ASKED, __ATOMIC_RELAXED);
}

void descriptor_created(int descriptor)
{
    static uint32_t created;
    uint64_t serial = __atomic_add_fetch(&created, 1, __ATOMIC_RELAXED);
    set_identity(descriptor, serial << 32 | index_of(descriptor));
}

void descriptor_duplicated(int original, int copy)
{
    set_identity(copy, descriptor_identity(original));
}

static const uint64_t identity_of_signals = UINT64_MAX;

void descriptor_reads_signals(int descriptor)
{
    set_identity(descriptor, identity_of_signals);
}

const void *channel_of_signals(void)
{
    return key_address(key_for(BY_IDENTITY, identity_of_signals));
}

void descriptor_redirected(int descriptor)
{
    if (descriptor == STDERR_FILENO && !is_vfork_child())
        emit_stderr_redirected();
}

/* Or a duplicate of one. It leads out of the process. */
static bool is_inherited_standard_stream(int descriptor)
{
    return descriptor_identity(descriptor) - IDENTITY_UNSEEN <= STDERR_FILENO;
}

/* Both sides and both directions share a key, since input comes back as an echo or a reply. */
static key_number key_of_terminal(int descriptor, dev_t device)
{
    const unsigned slave_major = 136, master_major = 5, master_minor = 2;
    unsigned number = minor(device);
    bool is_master = major(device) == master_major && number == master_minor;
    if (is_master ? system_call(SYS_ioctl, descriptor, TIOCGPTN, &number) != 0
                  : major(device) != slave_major || is_inherited_standard_stream(descriptor))
        return NO_CHANNEL;
    return key_for(BY_TERMINAL, number);
}

static key_number key_of_descriptor(int descriptor, struct channel_use use, bool *is_file)
{
    struct stat status = {0};
    if (system_call(SYS_fstat, descriptor, &status) != 0)
        return NO_CHANNEL;
    switch (status.st_mode & S_IFMT) {
    case S_IFREG:
        if (!is_file)
            return NO_CHANNEL;
        *is_file = true;
        __attribute__((fallthrough));
    case S_IFIFO:
        return key_for(mix(BY_INODE, status.st_dev), status.st_ino);
    case S_IFSOCK:
        return key_of_socket(descriptor, status.st_ino, use);
    case S_IFCHR:
        return key_of_terminal(descriptor, status.st_rdev);
    case 0: /* the anonymous inode */
        return key_for(BY_IDENTITY, descriptor_identity(descriptor));
    default:
        return NO_CHANNEL;
    }
}

const void *channel_for_sending(int descriptor, const struct sockaddr *destination, socklen_t size)
{
    return key_address(
        key_of_descriptor(descriptor, (struct channel_use){true, destination, size}, NULL));
}

const void *channel_for_receiving(int descriptor)
{
    return key_address(key_of_descriptor(descriptor, (struct channel_use){0}, NULL));
}

const void *channel_or_file(int descriptor, struct channel_use use, bool *is_file)
{
    return key_address(key_of_descriptor(descriptor, use, is_file));
}

const void *channel_of_file(int descriptor)
{
    bool is_file = false;
    const void *channel = channel_or_file(descriptor, (struct channel_use){0}, &is_file);
    return is_file ? channel : NULL;
}

struct fifo_meeting channel_of_fifo_opening(int folder, const char *path, int flags)
{
    struct stat status = {0};
    if (flags & (O_DIRECTORY | O_EXCL | O_PATH) ||
        system_call(SYS_newfstatat, folder, path, &status, 0) != 0 || !S_ISFIFO(status.st_mode))
        return (struct fifo_meeting){0};
    uint64_t fifo = mix(mix(BY_FIFO_END, status.st_dev), status.st_ino);
    const void *reader = key_address(key_for(fifo, O_RDONLY));
    const void *writer = key_address(key_for(fifo, O_WRONLY));
    int mode = flags & O_ACCMODE;
    /* A reader that does not wait learns nothing, but such a writer fails if it is alone. */
    return (struct fifo_meeting){.as_reader = mode != O_WRONLY ? reader : NULL,
                                 .as_writer = mode != O_RDONLY ? writer : NULL,
                                 .awaited = mode == O_WRONLY                            ? reader
                                            : mode == O_RDONLY && !(flags & O_NONBLOCK) ? writer
                                                                                        : NULL};
}

const void *channel_of_file_name(uint64_t hash)
{
    return key_address(key_for(BY_FILE_NAME, hash));
}

const void *channel_of_system_v(int id)
{
    return key_address(key_for(BY_SYSTEM_V_ID, id));
}

const void *channel_of_socket_number(int descriptor)
{
    struct stat status = {0};
    bool is_socket = system_call(SYS_fstat, descriptor, &status) == 0 && S_ISSOCK(status.st_mode);
    return is_socket ? key_address(key_for(BY_SOCKET_NUMBER, descriptor)) : NULL;
}

const void *channel_for_registration(uint64_t instance, uint64_t data)
{
    return key_address(key_for(mix(BY_IDENTITY, instance), data));
}

void channel_release(struct thread *thread, const void *channel)
{
    if (channel)
        event_release(thread, channel);
}

void channel_acquire(struct thread *thread, const void *channel)
{
    if (channel)
        event_acquire(thread, channel);
}

/* Streams. Most of their calls make no system call, so the answer is kept until they are closed. */

int descriptor_of_stream(const FILE *stream)
{
    const int is_file_buffer = 0x2000; /* _IO_IS_FILEBUF: others leave _fileno unset */
    return stream && stream->_flags & is_file_buffer ? stream->_fileno : -1;
}

static key_number *key_of_stream(const FILE *stream)
{
    int descriptor = descriptor_of_stream(stream);
    return descriptor >= 0 ? &stream_keys[index_of(descriptor)] : NULL;
}

bool stream_may_be_channel(const FILE *stream)
{
    const key_number *key = key_of_stream(stream);
    return key && __atomic_load_n(key, __ATOMIC_RELAXED) != NO_CHANNEL;
}

const void *channel_of_stream(const FILE *stream)
{
    key_number *kept = key_of_stream(stream);
    key_number key = kept ? __atomic_load_n(kept, __ATOMIC_RELAXED) : NO_CHANNEL;
    if (key != NOT_ASKED)
        return key_address(key);
    /* An inherited standard stream leads out of the process, and a release is not free. */
    int descriptor = stream->_fileno;
    bool inherited =
        descriptor <= STDERR_FILENO && !__atomic_load_n(&identities[descriptor], __ATOMIC_RELAXED);
    struct channel_use use = {.sending = !__freading((FILE *)stream)};
    key = inherited ? NO_CHANNEL : key_of_descriptor(descriptor, use, NULL);
    __atomic_store_n(kept, key, __ATOMIC_RELAXED);
    return key_address(key);
}

void stream_closing(const FILE *stream)
{
    key_number *kept = key_of_stream(stream);
    if (kept)
        __atomic_store_n(kept, NOT_ASKED, __ATOMIC_RELAXED);
}
