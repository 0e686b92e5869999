#include "runtime/sync/kernel.h"

#include <errno.h>
#include <linux/futex.h>
#include <linux/membarrier.h>

#include "runtime/base/address_space.h"
#include "runtime/event.h"

enum { FUTEX_WORD = 0, FUTEX_OPERATION = 1, FUTEX_SECOND_WORD = 4 };

static int futex_command(const struct kernel_call *call)
{
    return (int)call->arguments[FUTEX_OPERATION] & FUTEX_CMD_MASK;
}

/* The kernel refuses any other. */
static bool is_futex_word(uintptr_t address)
{
    return address >= PAGE_BYTES && address < END_OF_USER_SPACE && address % sizeof(int) == 0;
}

static void make_atomic(struct thread *thread, uintptr_t word)
{
    if (is_futex_word(word))
        event_atomic_object(thread, (const void *)word, sizeof(int));
}

static void release_word(struct thread *thread, uintptr_t word)
{
    if (is_futex_word(word))
        event_release(thread, (const void *)word);
}

static void acquire_word(struct thread *thread, uintptr_t word)
{
    if (is_futex_word(word))
        event_acquire(thread, (const void *)word);
}

void kernel_call_entering(struct thread *thread, const struct kernel_call *call)
{
    if (call->number != SYS_futex)
        return;
    uintptr_t word = call->arguments[FUTEX_WORD], second = call->arguments[FUTEX_SECOND_WORD];
    make_atomic(thread, word);
    switch (futex_command(call)) {
    case FUTEX_WAKE_OP:
    case FUTEX_REQUEUE:
    case FUTEX_CMP_REQUEUE:
    case FUTEX_CMP_REQUEUE_PI:
        make_atomic(thread, second);
        release_word(thread, second);
        release_word(thread, word);
        break;
    case FUTEX_WAKE:
    case FUTEX_WAKE_BITSET:
    case FUTEX_UNLOCK_PI:
        release_word(thread, word);
        break;
    default:
        break;
    }
}

static void futex_returned(struct thread *thread, const struct kernel_call *call, long result)
{
    /* With EAGAIN the kernel loaded the word, and found it changed. */
    if (result != 0 && result != -EAGAIN)
        return;
    switch (futex_command(call)) {
    case FUTEX_WAIT_REQUEUE_PI:
        acquire_word(thread, call->arguments[FUTEX_SECOND_WORD]);
        acquire_word(thread, call->arguments[FUTEX_WORD]);
        break;
    case FUTEX_WAIT:
    case FUTEX_WAIT_BITSET:
    case FUTEX_LOCK_PI:
    case FUTEX_LOCK_PI2:
    case FUTEX_TRYLOCK_PI:
        acquire_word(thread, call->arguments[FUTEX_WORD]);
        break;
    default:
        break;
    }
}

static bool is_barrier(int command)
{
    return command == MEMBARRIER_CMD_GLOBAL || command == MEMBARRIER_CMD_GLOBAL_EXPEDITED ||
           command == MEMBARRIER_CMD_PRIVATE_EXPEDITED ||
           command == MEMBARRIER_CMD_PRIVATE_EXPEDITED_SYNC_CORE ||
           command == MEMBARRIER_CMD_PRIVATE_EXPEDITED_RSEQ;
}

void kernel_call_returned(struct thread *thread, const struct kernel_call *call, long result)
{
    if (call->number == SYS_futex) {
        futex_returned(thread, call, result);
    } else if (call->number == SYS_futex_waitv && result >= 0) {
        uintptr_t word = ((const struct futex_waitv *)call->arguments[0])[result].uaddr;
        make_atomic(thread, word);
        acquire_word(thread, word);
    } else if (call->number == SYS_membarrier && !result && is_barrier((int)call->arguments[0])) {
        event_acquire_everything(thread);
    }
}
