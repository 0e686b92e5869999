#include "interpose/libc/heap.h"

#include <malloc.h>

#include "interpose/libc/size_table.h"
#include "runtime/inspect.h"

/* The blocks whose allocator cannot be asked. */
static struct size_table sized_blocks;

static size_t take_remembered_size(void *block)
{
    size_t size = 0;
    if (size_table_take(&sized_blocks, block, &size))
        return size;
    /* It may be older than the first thread. */
    struct heap_block early;
    return inspect_heap((uintptr_t)block, &early) && early.start == (uintptr_t)block ? early.size
                                                                                     : 0;
}

/* Reads the chunk's header. malloc_usable_size() also follows it, and so crashes on a bad pointer
 * that free() would have diagnosed. */
static size_t glibc_usable_size(const void *block)
{
    enum { CHUNK_ALIGNMENT = 16, CHUNK_FLAGS = 7, CHUNK_IS_MAPPED = 2 };
    const size_t largest_arena_chunk = (size_t)1 << 36;
    if ((uintptr_t)block % CHUNK_ALIGNMENT)
        return 0;
    const size_t *header = (const size_t *)block - 2;
    size_t size = header[1] & ~(size_t)CHUNK_FLAGS;
    if (size < 2 * (size_t)CHUNK_ALIGNMENT || !is_user_range(block, size))
        return 0;
    if (header[1] & CHUNK_IS_MAPPED)
        return ((uintptr_t)header + size) % PAGE_BYTES ? 0 : size - 2 * sizeof(size_t);
    return size < largest_arena_chunk ? size - sizeof(size_t) : 0;
}

/* False if the allocator has no way to tell. */
static inline bool ask_usable_size(const struct heap_call *call, void *block, size_t *usable)
{
    if (likely(span_holds(&unseen()->libc, call->callee))) {
        *usable = glibc_usable_size(block);
        return true;
    }
    __auto_type ask = NEXT_DECLARED(malloc_usable_size);
    if (!span_holds(&unseen()->allocator, ask))
        return false;
    *usable = ask(block);
    return true;
}

void heap_report_allocated(const struct heap_call *call, void *block, size_t size)
{
    size_t usable = size;
    if (!ask_usable_size(call, block, &usable))
        size_table_set(&sized_blocks, block, size);
    event_allocated(call->thread, block, size, usable);
}

void heap_report_copy(struct thread *thread, const void *function, void *block, size_t size)
{
    if (span_holds(&unseen()->allocator, function))
        heap_report_allocated(&(struct heap_call){.thread = thread, .callee = function}, block,
                              size);
}

size_t heap_report_freeing(const struct heap_call *call, void *block)
{
    size_t usable = 0;
    if (!ask_usable_size(call, block, &usable))
        usable = take_remembered_size(block);
    /* glibc frees what other threads used, such as stream buffers and thread-local storage, under
     * locks of its own. Such a block gets a clean past first. */
    if (unlikely(is_in_glibc(call->caller)))
        event_allocated(call->thread, block, usable, usable);
    event_freeing(call->thread, block, usable);
    return usable;
}

/* As in C, the result is a new object even where it stays in place. */
void *heap_resize(const struct heap_call *call, size_t size, union argument block, union argument b,
                  union argument c)
{
    heap_function *resize = (heap_function *)call->callee;
    bool bound_to_fail = !is_user_range(NULL, size);
    size_t old_size = bound_to_fail ? 0 : heap_freeing(call, block.pointer);
    void *resized = resize(block, b, c);
    if (resized)
        heap_allocated(call, resized, size);
    else if (size && !bound_to_fail)
        heap_allocated(call, block.pointer, old_size);
    return resized;
}
