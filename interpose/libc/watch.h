/* Hand-over through inotify: whoever reads an event follows those who changed a file of that name.
 * Only the last part of a path counts, since that is all that an event gives. */
#ifndef PERMSAN_LIBC_WATCH_H
#define PERMSAN_LIBC_WATCH_H

#include "runtime/event.h"

/* Until this is true, none of the functions need be called. */
extern HIDDEN _Atomic bool watches_exist;

/* Before the change. The path may be a bad pointer, and the descriptor of any kind. */
void watch_path_changing(struct thread *thread, const char *path);
void watch_descriptor_changing(struct thread *thread, int descriptor);

/* After a read from a descriptor of any kind. */
void watch_events_read(struct thread *thread, int descriptor, const void *events, size_t size);

#endif
