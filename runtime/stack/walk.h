/* Turns the live stack into a context, fast enough to do so for each access that is recorded.
 *
 * The model is to unwind every frame, and look each up in the tree. The walker instead remembers
 * the frames that it saw last time, and stops at the first one that is still the same call. It can
 * tell, because every rewritten function notes its entry in one word: the highest stack pointer at
 * any entry since the last walk. Frames above that mark cannot have been left and entered again.
 * So a function's exit costs nothing, and longjmp, exceptions and coroutines need no help. */
#ifndef PERMSAN_STACK_WALK_H
#define PERMSAN_STACK_WALK_H

#include "runtime/stack/context.h"
#include "runtime/stack/frame_rule.h"

struct frame {
    uintptr_t pc, sp, fp;
    struct frame_rule rule;
};

struct known_frame {
    uintptr_t top, call; /* `call` lies in the instruction that made the frame */
    context_id callers;
    bool caller_watched;
    bool caller_fixed; /* the size of the caller's frame follows from `call` */
};

/* A frame as it was once found. The same call at the same depth has the same caller's frame, so a
 * walk that meets it again needs no unwind rule, and mostly no lookup in the tree. */
struct familiar_frame {
    struct known_frame frame;
    uintptr_t callers_top;
    context_id above; /* the context that `frame.callers` continues */
    uint32_t generation;
};

enum { WALKER_PROBED_PAGES = 32, FAMILIAR_BITS = 10 };

/* Belongs to one thread. All zeros is a walker that knows nothing. */
struct walker {
    struct known_frame *known, *last; /* outermost first, below one that is above any stack */
    struct known_frame *fresh;        /* innermost first, during a walk */
    size_t known_capacity, fresh_capacity;
    struct familiar_frame *familiar;
    size_t walks;
    uintptr_t stack_low, stack_high;
    uintptr_t probed[WALKER_PROBED_PAGES]; /* readable pages of other stacks */
};

/* The frame of a function that took __builtin_frame_address(0). */
static inline struct frame frame_with_pointer(uintptr_t pc, void *frame_pointer)
{
    return (struct frame){
        pc,
        (uintptr_t)frame_pointer,
        (uintptr_t)frame_pointer,
        {.top = TOP_FROM_FP, .top_words = 2, .fp = FP_STORED_AT_TOP, .fp_words = -2}};
}

/* These two are parts of walk_callers(). The second needs the top of the innermost frame. */
context_id walk_by_rules(struct walker *walker, const struct frame *innermost,
                         uintptr_t *entry_mark);
context_id walk_unknown_frames(struct walker *walker, const struct frame *innermost,
                               uintptr_t *entry_mark, uintptr_t top);

static inline bool frame_is_same_call(const struct known_frame *known, uintptr_t call, bool watched,
                                      uintptr_t entry_mark)
{
    uintptr_t entered_at = known->top - sizeof(uintptr_t);
    return known->call == call &&
           (likely(known->caller_watched) ? entered_at >= entry_mark
                                          : watched && entered_at > entry_mark);
}

/* The context of the frame's callers. A walk that finds new frames resets the mark. */
static ALWAYS_INLINE context_id walk_callers(struct walker *walker, const struct frame *innermost,
                                             uintptr_t *entry_mark)
{
    struct frame_rule rule = innermost->rule;
    const struct known_frame *last = walker->last;
    if (unlikely(!last || (unsigned)rule.top - TOP_FROM_SP >= 2))
        return walk_by_rules(walker, innermost, entry_mark);
    const uintptr_t *top =
        (const uintptr_t *)(rule.top == TOP_FROM_SP ? innermost->sp : innermost->fp) +
        rule.top_words;
    if (likely(last->top == (uintptr_t)top &&
               frame_is_same_call(last, top[-1] - 1, rule.watched, *entry_mark)))
        return last->callers;
    return walk_unknown_frames(walker, innermost, entry_mark, (uintptr_t)top);
}

void walker_dispose(struct walker *walker);

/* From the unwind tables. Call it in a busy thread. */
struct frame_rule walk_rule_at(uintptr_t address);

/* A module went away, and other code may take its addresses. */
void walk_forget_rules(void);

/* By the unwind tables, or 0. It calls libc. */
uintptr_t function_start_at(uintptr_t address);

#endif
