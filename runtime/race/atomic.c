#include "runtime/race/atomic.h"

#include "runtime/base/options.h"
#include "runtime/event.h"
#include "runtime/perm/perm.h"
#include "runtime/race/atomic_load.h"
#include "runtime/race/watcher.h"

/* The moves that these bytes have seen were atomic operations all along. Their releases are made
 * up for in `sync`. A load that was checked a moment ago may yet see what the caller is about to
 * store, so its thread is sent the caller's clock. Needs the word's lock. */
static void reinterpret_records(struct thread *thread, struct record_list *list, uint8_t bytes,
                                bool storing, struct sync *sync)
{
    for (size_t index = 0; index < list_length(list); index++) {
        struct record record = list->items[index];
        uint8_t shared = record.key & bytes;
        if (!shared || record.key & RECORD_ATOMIC)
            continue;
        unsigned traits = site_traits(context_unblend(record.site, shared));
        bool ordered = epoch_precedes(record.key, thread);
        if (!(traits & ACCESS_SCALAR))
            continue;
        if (record.key & RECORD_WRITE && !(ordered && storing))
            clock_join_past(&sync->clock, record.key, thread);
        if (!ordered && storing)
            slot_send_clock(record.key, thread, sync->address);
        /* Whether an unlocked update was atomic is for the source to say. */
        if (!(traits & ACCESS_UPDATE) && shared == (uint8_t)record.key)
            list->items[index].key |= RECORD_ATOMIC;
    }
}

void atomic_mark(struct thread *thread, uintptr_t address, size_t size, bool storing)
{
    struct cell cell = cell_of(address);
    uint8_t bytes = bytes_of(round_down(address, WORD_BYTES), address, address + size);
    if (!(bytes & ~atomic_bytes_of(word_glimpse(cell))))
        return;
    /* It is open before the mark shows, so that nobody acquires it without the missed releases. */
    struct sync *sync = sync_open(address);
    struct word word = word_lock(cell);
    word_extend(&word);
    standing_recall(word);
    sync->atomic_bytes |= bytes;
    reinterpret_records(thread, list_in(*sites_in(cell)), bytes & ~atomic_bytes_of(word), storing,
                        sync);
    *sites_in(cell) |= bytes;
    word.tag &= ~(uint64_t)(bytes | bytes << TAG_WRITE_SHIFT);
    word_unlock(word);
    sync_close(sync);
}

void sync_make_atomic(struct thread *thread, uintptr_t address, size_t size)
{
    atomic_mark(thread, address, size, false);
    /* So that under check=contracts, too, its loads and stores leave the inline check. */
    if (!options.check_races)
        page_protect(address, size);
}

void event_atomic_object(struct thread *thread, const void *address, size_t size)
{
    if (options.check_races)
        atomic_mark(thread, (uintptr_t)address, size, false);
}

bool atomic_is_wide(uintptr_t address)
{
    const struct sync *sync = first_sync(cell_of(address));
    return sync && sync->wide;
}

/* The atomic objects that an operation overlaps. There is more than one when a program uses a word
 * both whole and in parts. */
struct overlap {
    uintptr_t addresses[2 * WORD_BYTES];
    size_t count;
};

static NEVER_INLINE struct overlap find_overlap(uintptr_t address, size_t size)
{
    struct overlap overlap = {.count = 0};
    for (uintptr_t word = round_down(address, WORD_BYTES); word < address + size;
         word += WORD_BYTES) {
        struct word locked = word_lock(cell_of(word));
        for (const struct sync *sync = first_sync_of(locked); sync; sync = sync->next) {
            if (!(sync->atomic_bytes & bytes_of(word, address, address + size)) ||
                overlap.count == COUNT_OF(overlap.addresses))
                continue;
            /* A guard goes first: only the first is held open across the instruction. */
            size_t place = sync->guard ? 0 : overlap.count;
            overlap.addresses[overlap.count++] = overlap.addresses[0];
            overlap.addresses[place] = sync->address;
        }
        word_unlock(locked);
    }
    return overlap;
}

static NEVER_INLINE struct sync *open_among_others(struct thread *thread, uintptr_t address,
                                                   const struct instruction *instruction)
{
    struct overlap overlap = find_overlap(address, instruction->size);
    thread->step.among_others = overlap.count > 1;
    for (size_t i = 1; i < overlap.count && instruction->traits & ACCESS_WRITE; i++) {
        struct sync *other = sync_open(overlap.addresses[i]);
        clock_join(&other->clock, &thread->clock);
        sync_close(other);
    }
    return sync_open(overlap.count ? overlap.addresses[0] : address);
}

NEVER_INLINE void atomic_acquire_others(struct thread *thread, uintptr_t address, size_t size)
{
    struct overlap overlap = find_overlap(address, size);
    for (size_t i = 1; i < overlap.count; i++)
        event_acquire(thread, (const void *)overlap.addresses[i]);
}

static void mark_locked_operand(struct thread *thread, uintptr_t address, size_t size, bool storing)
{
    atomic_mark(thread, address, size, storing);
    uintptr_t next_word = round_down(address, WORD_BYTES) + WORD_BYTES;
    if (unlikely(address + size > next_word)) {
        atomic_mark(thread, next_word, address + size - next_word, storing);
        struct sync *sync = sync_open(address);
        sync->wide = size > WORD_BYTES;
        sync_close(sync);
    }
}

static NEVER_INLINE struct sync *
open_slowly(struct thread *thread, const struct instruction *instruction, uintptr_t address)
{
    if (instruction->traits & ACCESS_ATOMIC)
        mark_locked_operand(thread, address, instruction->size, instruction->traits & ACCESS_WRITE);
    struct sync *sync = first_sync(cell_of(address));
    if (sync && sync->address == address && !sync->next && instruction->size <= WORD_BYTES)
        return sync_open(address);
    return open_among_others(thread, address, instruction);
}

bool atomic_begin(struct thread *thread, const struct instruction *instruction, uintptr_t address)
{
    if (!options.check_races && !(*page_flags(cell_or_blank(address)) & PAGE_PROTECTED))
        return false;
    /* Another processor probably has these lines, and the waits may as well overlap. */
    prefetch_to_write((const void *)address);
    thread->step = (struct open_step){.instruction = instruction, .address = address};
    const struct standing *standing = atomic_standing(thread, address, instruction->size, true);
    struct sync *sync = standing ? standing->sync : atomic_sole_object(address, instruction->size);
    if (likely(sync))
        prefetch_to_write(sync->clock.times);
    if (unlikely(!sync || !sync_lock_if_at(sync, address)))
        sync = open_slowly(thread, instruction, address);
    thread->step.sync = sync;
    if (sync->guard)
        thread->step.before = perm_guard_value(sync->guard);
    return true;
}

bool atomic_begin_load(struct thread *thread, const struct instruction *instruction,
                       uintptr_t address)
{
    struct sighting seen = atomic_sight(thread, address, instruction->size);
    if (unlikely(!seen.sync))
        return atomic_begin(thread, instruction, address);
    atomic_open_load(thread, instruction, address, seen);
    return true;
}

static NEVER_INLINE void finish_load(struct thread *thread)
{
    struct sighting seen = {thread->step.sync, thread->step.standing};
    uintptr_t address = thread->step.address;
    thread->step.sync = NULL;
    if (!atomic_has_nothing_new(&thread->clock, seen.sync, address) &&
        sync_lock_if_at(seen.sync, address)) {
        thread_acquire(thread, &seen.sync->clock);
        sync_close(seen.sync);
    }
    atomic_record_load(thread, address, thread->step.instruction->size, seen);
    gate_leave();
}

static bool caller_uses_result(struct thread *thread)
{
    uintptr_t frames[2];
    return context_frames(thread_stack(thread), frames, 2) < 2 ||
           returned_value_is_used(frames[1] + 1);
}

static enum atomic_operation operation_of(struct thread *thread,
                                          const struct instruction *instruction, bool wrote)
{
    if (!wrote)
        return ATOMIC_LOAD;
    if (instruction->form != FORM_EXCHANGE)
        return instruction->traits & ACCESS_UPDATE ? ATOMIC_UPDATE : ATOMIC_STORE;
    /* A sequentially consistent store is an exchange whose result is unused. */
    bool used = instruction->result == RESULT_USED ||
                (instruction->result == RESULT_RETURNED && caller_uses_result(thread));
    return used ? ATOMIC_UPDATE : ATOMIC_STORE;
}

static NEVER_INLINE void finish_step(struct thread *thread, bool swapped)
{
    struct open_step step = thread->step;
    const struct instruction *instruction = step.instruction;
    thread->step.sync = NULL;
    bool wrote = instruction->traits & ACCESS_WRITE &&
                 (swapped || instruction->form != FORM_COMPARE_AND_SWAP);
    bool read = !(instruction->traits & ACCESS_WRITE) || instruction->traits & ACCESS_UPDATE;
    /* A thread that never looks at the old value learns nothing, so a counter orders nothing. */
    bool acquires = read && (instruction->result != RESULT_UNUSED || step.sync->guard);

    if (acquires)
        thread_acquire(thread, &step.sync->clock);
    if (wrote)
        clock_join(&step.sync->clock, &thread->clock);
    /* Before the ledger moves, and before others learn of the store and free the object. */
    if (!step.among_others || wrote)
        atomic_record(thread, &step, wrote);
    if (unlikely(access_watcher))
        watcher_tell_atomic(thread, &step, wrote,
                            operation_of(thread, instruction, wrote) == ATOMIC_UPDATE &&
                                (instruction->form != FORM_OTHER || acquires));
    if (step.sync->guard)
        perm_atomic_step(thread, step.sync->guard, operation_of(thread, instruction, wrote),
                         step.before, ORDER_ACQUIRE | ORDER_RELEASE);
    bool is_private = wrote &&
                      unpublished_write(&thread->unpublished, step.address,
                                        read && instruction->form == FORM_OTHER) &&
                      !step.sync->guard;
    sync_close(step.sync);
    if (unlikely(step.among_others) && acquires)
        atomic_acquire_others(thread, step.address, instruction->size);
    if (wrote && !is_private)
        thread_new_epoch(thread);
    gate_leave();
}

void event_instruction_done(bool swapped)
{
    struct thread *thread = gate.thread;
    if (thread->step.unlocked)
        finish_load(thread);
    else
        finish_step(thread, swapped);
}

bool event_instruction_abandoned(void)
{
    struct thread *thread = gate.thread;
    if (!thread || !thread->step.sync)
        return false;
    if (!thread->step.unlocked)
        sync_close(thread->step.sync);
    thread->step.sync = NULL;
    gate_leave();
    return true;
}
