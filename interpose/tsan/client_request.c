/* What stock binaries ask of Helgrind and DRD. Requests made before checking starts are not seen,
 * so a lock that they describe only orders threads, and is not checked for misuse. Nothing is
 * forgotten on request, since the same address may be a real lock or an atomic too. */
#include "interpose/rewrite/client_request.h"

#include "interpose/tsan/request.h"
#include "runtime/annotation.h"
#include "runtime/event.h"
#include "runtime/instruction.h"

static void serve(struct thread *thread, uintptr_t request, uintptr_t first, uintptr_t second)
{
    const void *object = (const void *)first;
    switch (request) {
    case HAPPENS_BEFORE:
    case MUTEX_UNLOCKING:
    case RWLOCK_UNLOCKING:
    case SEMAPHORE_POSTING:
    case DRD_SEMAPHORE_POSTING:
        event_release(thread, object);
        break;
    case HAPPENS_AFTER:
    case MUTEX_LOCKED:
    case RWLOCK_LOCKED:
    case SEMAPHORE_TAKEN:
    case DRD_SEMAPHORE_TAKEN:
        event_acquire(thread, object);
        break;
    case CLEAN_MEMORY:
        event_recycled(first, second);
        break;
    case DISABLE_CHECKING:
    case DRD_START_SUPPRESSION:
        event_races_benign(first, second);
        break;
    case ENABLE_CHECKING:
    case DRD_FINISH_SUPPRESSION:
        event_races_matter(first, second);
        event_recycled(first, second);
        break;
    case DRD_RECORD_LOADS:
    case DRD_RECORD_STORES:
        event_ignore_accesses(thread, !first);
        break;
    case DRD_THREAD_NAME:
        if (object)
            event_thread_named(thread, object);
        break;
    default:
        break;
    }
}

void client_request(const uintptr_t arguments[6], const struct frame *frame)
{
    struct thread *thread = event_begin_at(frame);
    if (thread) {
        serve(thread, arguments[0], arguments[1], arguments[2]);
        event_end(thread);
    }
}
