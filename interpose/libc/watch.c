#include "interpose/libc/watch.h"

#include <limits.h>
#include <string.h>
#include <sys/inotify.h>

#include "interpose/libc/call.h"
#include "interpose/libc/channel_key.h"

_Atomic bool watches_exist;

/* An event about the watched file itself has no name. These are hashes of the names, by instance
 * and watch. Two watches that collide lose the earlier one's hand-over. */
enum { WATCH_BITS = 16 };
static uint64_t watched_names[1 << WATCH_BITS];

static uint64_t *name_of_watch(int instance, int watch)
{
    uint64_t first = mix(0, descriptor_identity(instance)) >> (64 - WATCH_BITS);
    return &watched_names[(first + (unsigned)watch) % COUNT_OF(watched_names)];
}

static uint64_t hash_of_last_part(const char *path, size_t limit)
{
    uint64_t hash = 0;
    for (size_t i = 0; i < limit && path[i]; i++)
        if (path[i] != '/')
            hash = mix(i && path[i - 1] == '/' ? 0 : hash, (unsigned char)path[i]);
    return hash;
}

/* How much of a path can be looked at. */
static size_t readable_part(const char *path)
{
    size_t size = 0;
    while (size < PATH_MAX && is_readable(path + size, 1)) {
        size_t rest_of_page = PAGE_BYTES - (uintptr_t)(path + size) % PAGE_BYTES;
        size_t length = text_length(path + size, rest_of_page, NARROW);
        size += length;
        if (length < rest_of_page)
            break;
    }
    return size;
}

void watch_path_changing(struct thread *thread, const char *path)
{
    event_release(thread, channel_of_file_name(hash_of_last_part(path, readable_part(path))));
}

/* Returns the length of what the kernel calls the file, or less than 1. */
static long path_of_descriptor(int descriptor, char *path, size_t capacity)
{
    static const char folder[] = "/proc/thread-self/fd/";
    char link[sizeof folder + sizeof "4294967295"], *start = &link[sizeof link - 1];
    *start = 0;
    unsigned rest = descriptor;
    do
        *--start = (char)('0' + rest % 10);
    while (rest /= 10);
    start = memcpy(start - (sizeof folder - 1), folder, sizeof folder - 1);
    return system_call(SYS_readlink, start, path, capacity);
}

void watch_descriptor_changing(struct thread *thread, int descriptor)
{
    char path[1024] = ""; /* less than PATH_MAX, for the sake of small stacks */
    long length =
        channel_of_file(descriptor) ? path_of_descriptor(descriptor, path, sizeof path) : 0;
    if (length > 0)
        event_release(thread, channel_of_file_name(hash_of_last_part(path, length)));
}

static bool is_instance(int descriptor)
{
    static const char name[] = "anon_inode:inotify";
    char path[sizeof name] = "";
    return path_of_descriptor(descriptor, path, sizeof path) == sizeof name - 1 &&
           memcmp(path, name, sizeof name) == 0;
}

void watch_events_read(struct thread *thread, int descriptor, const void *events, size_t size)
{
    struct inotify_event event;
    if (size < sizeof event || size % sizeof event || !is_instance(descriptor))
        return;
    for (size_t at = 0; at + sizeof event <= size; at += event.len) {
        memcpy(&event, (const char *)events + at, sizeof event);
        at += sizeof event;
        uint64_t name =
            event.len ? hash_of_last_part((const char *)events + at, smaller(event.len, size - at))
                      : __atomic_load_n(name_of_watch(descriptor, event.wd), __ATOMIC_RELAXED);
        event_acquire(thread, channel_of_file_name(name));
    }
}

INTERPOSER(int, inotify_add_watch, int instance, const char *path, uint32_t mask)
{
    watches_exist = true;
    int watch = NEXT(inotify_add_watch)(instance, path, mask);
    if (watch >= 0)
        __atomic_store_n(name_of_watch(instance, watch), hash_of_last_part(path, PATH_MAX),
                         __ATOMIC_RELAXED);
    return watch;
}
