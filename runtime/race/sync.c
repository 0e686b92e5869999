#include "runtime/race/sync.h"

#include "runtime/base/memory.h"
#include "runtime/event.h"
#include "runtime/perm/perm.h"
#include "runtime/race/conflict.h"
#include "runtime/race/watcher.h"
#include "runtime/race/word.h"

/* Lookups take no lock until they have found the object, so one that goes stays a sync object, with
 * no address, and a late finder sees that. */
static struct {
    struct spinlock lock;
    struct sync *first;
} spare;

static struct sync *new_sync(void)
{
    spinlock_lock(&spare.lock);
    struct sync *sync = spare.first;
    if (sync)
        spare.first = sync->next;
    spinlock_unlock(&spare.lock);
    return sync ? sync : memory_allocate(sizeof *sync);
}

/* Needs the word's lock. */
static struct sync *find_in_word(struct word word, uintptr_t address)
{
    struct sync *sync = first_sync_of(word);
    while (sync && sync->address != address)
        sync = sync->next;
    return sync;
}

struct sync *sync_in_locked_word(struct word *word, uintptr_t address)
{
    struct sync *sync = find_in_word(*word, address);
    if (!sync) {
        sync = new_sync();
        sync->next = first_sync_of(*word);
        sync->atomic_bytes = 0;
        sync->wide = sync->only_grows = false;
        sync->releaser = 0;
        __atomic_store_n(&sync->address, address, __ATOMIC_RELEASE);
        __atomic_store_n(older_in(word->cell), (uintptr_t)sync, __ATOMIC_RELEASE);
        word->tag |= TAG_HAS_OLDER;
    }
    return sync;
}

static NEVER_INLINE struct sync *open_under_word_lock(uintptr_t address, bool create)
{
    struct cell cell = cell_of(address);
    struct sync *sync;
    do {
        struct word word = word_lock(cell);
        if (create)
            word_extend(&word);
        sync = create ? sync_in_locked_word(&word, address) : find_in_word(word, address);
        word_unlock(word);
    } while (sync && !sync_lock_if_at(sync, address));
    return sync;
}

struct sync *sync_open(uintptr_t address)
{
    struct sync *sync = first_sync(cell_of(address));
    return likely(sync && sync_lock_if_at(sync, address)) ? sync
                                                          : open_under_word_lock(address, true);
}

struct sync *sync_open_if_known(uintptr_t address)
{
    struct sync *sync = first_sync(cell_of(address));
    return !sync || sync_lock_if_at(sync, address) ? sync : open_under_word_lock(address, false);
}

/* Needs it open. */
static void empty(struct sync *sync)
{
    if (sync->state)
        sync_state_dispose(sync);
    clock_clear(&sync->clock);
}

void sync_dispose_chain(struct thread *thread, struct sync *first, bool freed)
{
    for (struct sync *sync = first, *next; sync; sync = next) {
        next = sync->next;
        spinlock_lock(&sync->lock);
        if (freed && sync->state)
            sync_state_freeing(thread, sync);
        if (sync->guard)
            perm_guard_gone(thread, sync->guard);
        sync->guard = NULL;
        empty(sync);
        sync->address = 0;
        spinlock_unlock(&sync->lock);

        spinlock_lock(&spare.lock);
        sync->next = spare.first;
        __atomic_store_n(&spare.first, sync, __ATOMIC_RELEASE);
        spinlock_unlock(&spare.lock);
    }
}

void sync_record_setup(struct thread *thread, uintptr_t address)
{
    /* A lock is no part of the data that a contract speaks of, even if it lies among them. */
    if (options.check_races && !access_watcher && !(*page_flags(cell_of(address)) & PAGE_PROTECTED))
        event_write(thread, (const void *)address, 1);
}

void sync_check_first_use(struct thread *thread, uintptr_t address)
{
    if (!options.check_races || thread->ignoring_accesses)
        return;
    uint64_t use = thread->epoch | RECORD_ATOMIC | 1U << address % WORD_BYTES;
    struct record earlier;
    struct word word = word_lock(cell_of(address));
    word_extend(&word);
    bool conflicts = list_find_conflict(thread, list_in(*sites_in(word.cell)), use, &earlier);
    word_unlock(word);
    if (conflicts)
        conflict_is_synchronisation(
            &(struct access){thread, address, 1, 0, site_here(thread, 0, 0)},
            round_down(address, WORD_BYTES), earlier);
}

void event_release(struct thread *thread, const void *key)
{
    struct sync *sync = sync_open((uintptr_t)key);
    sync->only_grows = true;
    thread_release(thread, &sync->clock);
    sync_close(sync);
}

void event_acquire(struct thread *thread, const void *key)
{
    struct sync *sync = sync_open_if_known((uintptr_t)key);
    if (sync) {
        thread_acquire(thread, &sync->clock);
        sync_close(sync);
    }
}

void event_forget(struct thread *thread, const void *key)
{
    struct sync *sync = sync_open_if_known((uintptr_t)key);
    if (sync) {
        if (sync->guard)
            sync->guard = perm_guard_destroyed(thread, sync->guard);
        empty(sync);
        sync_close(sync);
    }
}
