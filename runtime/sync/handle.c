#include "runtime/sync/handle.h"

#include "runtime/base/hash_table.h"
#include "runtime/base/spinlock.h"
#include "runtime/event.h"
#include "runtime/race/sync.h"
#include "runtime/sync/misuse.h"

/* So many threads that are over stay known, until their ids are reused, to catch a late join. */
enum { REMEMBERED_HANDLES = 1024 };

enum claim { JOINABLE, JOINED, DETACHED };

/* All under the table's lock. */
struct thread_handle {
    uintptr_t id;
    struct thread *thread; /* gone once it has ended and is not joinable */
    uint32_t number;
    unsigned references;
    enum claim claim;
    uint32_t claimed_by;
    context_id claimed_at;
    struct vector_clock cancellers;
    bool ended, listed;
    UT_hash_handle hh;
};

static struct {
    struct spinlock lock;
    struct thread_handle *by_id; /* holds a reference to each, as `remembered` does */
    struct thread_handle *remembered[REMEMBERED_HANDLES];
    size_t next_remembered;
} table;

/* NULL until some thread is cancelled. */
static cancellation_test *acts_on_cancellation;

static void unreference(struct thread_handle *handle)
{
    if (--handle->references)
        return;
    clock_clear(&handle->cancellers);
    memory_free(handle, sizeof *handle);
}

static struct thread_handle *find(uintptr_t id)
{
    struct thread_handle *handle;
    HASH_FIND(hh, table.by_id, &id, sizeof id, handle);
    return handle;
}

static void unlist(struct thread_handle *handle)
{
    HASH_DELETE(hh, table.by_id, handle);
    handle->listed = false;
    unreference(handle);
}

static void remember_if_over(struct thread_handle *handle)
{
    if (!handle->ended || handle->claim == JOINABLE)
        return;
    struct thread_handle **slot = &table.remembered[table.next_remembered++ % REMEMBERED_HANDLES];
    struct thread_handle *oldest = *slot;
    *slot = handle;
    handle->references++;
    if (oldest && oldest->listed)
        unlist(oldest);
    if (oldest)
        unreference(oldest);
}

struct thread_handle *handle_create(struct thread *thread, bool detached)
{
    struct thread_handle *handle = memory_allocate(sizeof *handle);
    handle->thread = thread;
    handle->number = thread->number;
    handle->references = 2;
    handle->claim = detached ? DETACHED : JOINABLE;
    return handle;
}

void handle_drop(struct thread_handle *handle)
{
    spinlock_lock(&table.lock);
    unreference(handle);
    spinlock_unlock(&table.lock);
}

void handle_publish(struct thread_handle *handle, uintptr_t id, uintptr_t *place)
{
    spinlock_lock(&table.lock);
    if (!handle->id) {
        struct thread_handle *earlier = find(id);
        if (earlier)
            unlist(earlier);
        if (place)
            *place = id;
        handle->id = id;
        handle->listed = true;
        handle->references++;
        HASH_ADD(hh, table.by_id, id, sizeof id, handle);
    }
    spinlock_unlock(&table.lock);
}

void handle_ending(struct thread_handle *handle)
{
    spinlock_lock(&table.lock);
    handle->ended = true;
    remember_if_over(handle);
    unreference(handle);
    spinlock_unlock(&table.lock);
}

/* Returns whether the thread was still joinable, and so is now the caller's to give up. */
static bool claim(struct thread_handle *handle, enum claim claim, uint32_t caller, context_id stack)
{
    if (handle->claim != JOINABLE)
        return false;
    handle->claim = claim;
    handle->claimed_by = caller;
    handle->claimed_at = stack;
    remember_if_over(handle);
    return true;
}

static struct misuse late_claim(const struct thread_handle *handle, const char *what,
                                const char *deed)
{
    bool joined = handle->claim == JOINED;
    return (struct misuse){.what = what,
                           .deed = deed,
                           .other = handle->number,
                           .circumstance = joined ? "was joined already" : "is detached",
                           .earlier_what = joined ? "join" : "detach",
                           .earlier_deed = joined ? "joined" : "detached",
                           .earlier_thread = handle->claimed_by,
                           .earlier_stack = handle->claimed_at};
}

struct thread_handle *handle_joining(struct thread *joiner, uintptr_t id, bool waits)
{
    struct misuse misuse = {0};
    spinlock_lock(&table.lock);
    struct thread_handle *handle = find(id);
    if (handle && handle->claim != JOINABLE) {
        misuse = late_claim(handle, "join", "joins");
        handle = NULL;
    }
    if (handle)
        handle->references++;
    if (handle && waits && handle->number != joiner->number)
        __atomic_store_n(&joiner->awaited, handle->number + 1, __ATOMIC_RELAXED);
    spinlock_unlock(&table.lock);
    if (misuse.what)
        misuse_report(joiner, &misuse);
    return handle;
}

void handle_joined(struct thread *joiner, struct thread_handle *handle)
{
    struct thread *child = NULL;
    if (handle) {
        context_id stack = thread_stack(joiner);
        spinlock_lock(&table.lock);
        if (claim(handle, JOINED, joiner->number, stack) && handle->ended)
            child = handle->thread;
        spinlock_unlock(&table.lock);
    }
    if (child)
        event_thread_joined(joiner, child);
    else /* We missed its start or its end, but all that it did is over. */
        event_acquire_everything(joiner);
}

void handle_join_refused(struct thread *joiner, const struct thread_handle *handle)
{
    misuse_report(joiner, &(struct misuse){.what = "join",
                                           .deed = "joins",
                                           .other = handle->number,
                                           .circumstance = "another thread is joining"});
}

/* Detaching twice is common, and harmless while the thread runs, so it is no finding. */
void handle_detaching(struct thread *caller, uintptr_t id)
{
    context_id stack = thread_stack(caller);
    struct misuse misuse = {0};
    struct thread *child = NULL;
    spinlock_lock(&table.lock);
    struct thread_handle *handle = find(id);
    if (handle && handle->claim == JOINED)
        misuse = late_claim(handle, "detach", "detaches");
    else if (handle && claim(handle, DETACHED, caller->number, stack))
        child = handle->thread;
    spinlock_unlock(&table.lock);
    if (child)
        event_thread_detached(caller, child);
    if (misuse.what)
        misuse_report(caller, &misuse);
}

void handle_cancelling(struct thread *caller, uintptr_t id, cancellation_test *test)
{
    __atomic_store_n(&acts_on_cancellation, test, __ATOMIC_RELEASE);
    spinlock_lock(&table.lock);
    struct thread_handle *handle = find(id);
    if (handle)
        clock_join(&handle->cancellers, &caller->clock);
    spinlock_unlock(&table.lock);
    thread_new_epoch(caller);
}

bool follow_cancellers(struct thread *thread)
{
    cancellation_test *test = __atomic_load_n(&acts_on_cancellation, __ATOMIC_ACQUIRE);
    uintptr_t id = test ? test() : 0;
    if (!id)
        return false;
    spinlock_lock(&table.lock);
    const struct thread_handle *handle = find(id);
    if (handle)
        thread_acquire(thread, &handle->cancellers);
    spinlock_unlock(&table.lock);
    return handle;
}

void handle_named(uintptr_t id, const char *name)
{
    spinlock_lock(&table.lock);
    const struct thread_handle *handle = find(id);
    if (handle && (!handle->ended || handle->claim == JOINABLE))
        event_thread_named(handle->thread, name);
    spinlock_unlock(&table.lock);
}

/* It frees nothing, since a thread that vanished in the fork may have been changing the table. */
void handles_forget_all(void)
{
    table.by_id = NULL;
    for (size_t i = 0; i < REMEMBERED_HANDLES && i < table.next_remembered; i++)
        table.remembered[i] = NULL;
    table.next_remembered = 0;
}
