#include "runtime/contract/places.h"

#include "runtime/base/memory.h"
#include "runtime/inspect.h"
#include "runtime/instruction.h"

enum { USUAL_DEPTH = 32, WRAPPER_WORDS = 16 };

static bool holds_code(const struct name *functions, uintptr_t address, bool as_entry)
{
    for (const struct name *function = functions; function; function = function->next) {
        for (const struct code_span *span = function->code; span && span->high; span++) {
            if (as_entry ? span->is_entry && span->low == address
                         : span->low <= address && address < span->high)
                return true;
        }
    }
    return false;
}

static bool any_frame_in(const uintptr_t *frames, size_t count, const struct name *functions)
{
    for (size_t i = 0; i < count; i++)
        /* A function that ends in a jump, to malloc() say, has left no frame but the call to it. */
        if (holds_code(functions, frames[i], false) ||
            (i > 0 && holds_code(functions, callee_before(frames[i] + 1), true)))
            return true;
    return false;
}

bool stack_is_under(context_id stack, const struct name *functions)
{
    for (size_t capacity = USUAL_DEPTH;; capacity *= 4) {
        uintptr_t *frames = memory_allocate(capacity * sizeof *frames);
        size_t count = context_frames(stack, frames, capacity);
        bool found = any_frame_in(frames, count, functions);
        memory_free(frames, capacity * sizeof *frames);
        if (found || count < capacity)
            return found;
    }
}

/* std::thread and its kin start in a routine of their own, and find the user's in a heap block. */
static bool wraps(uintptr_t argument, const struct name *functions)
{
    struct heap_block block;
    if (!argument || argument % sizeof(uintptr_t) || !inspect_heap(argument, &block) ||
        block.start != argument)
        return false;
    const uintptr_t *words = (const uintptr_t *)argument;
    for (size_t i = 0; i < block.size / sizeof *words && i < WRAPPER_WORDS; i++)
        if (holds_code(functions, words[i], true))
            return true;
    return false;
}

bool thread_starts_in(const struct thread *thread, uintptr_t argument, const struct name *functions)
{
    for (const struct name *function = functions; function; function = function->next)
        if (thread->number == 0 && name_is_main(function))
            return true;
    return holds_code(functions, thread->routine, true) || wraps(argument, functions);
}
