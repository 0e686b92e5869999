#include "runtime/stack/walk.h"

#include <dlfcn.h>
#include <gnu/libc-version.h>
#include <sys/auxv.h>
#include <ucontext.h>

#include "runtime/base/address_space.h"
#include "runtime/base/hash.h"
#include "runtime/base/memory.h"
#include "runtime/base/service.h"
#include "runtime/base/spinlock.h"
#include "runtime/stack/context_tree.h"

enum { RED_ZONE = 128, WORD = sizeof(uintptr_t), MOST_SIGNAL_FRAMES = 64 };
enum { WALKS_BEFORE_FAMILIARITY = 256, FAMILIAR_DEPTH = 8 };

static struct {
    struct spinlock lock;
    struct intern_map by_address;
    uint32_t generation;
} rules;

union packed_rule {
    struct frame_rule rule;
    uint32_t bits;
};

struct rule_search {
    uintptr_t address;
    union packed_rule found;
};

static bool holds(const struct dl_find_object *object, uintptr_t address)
{
    return (uintptr_t)object->dlfo_map_start <= address &&
           address < (uintptr_t)object->dlfo_map_end;
}

static bool describe(uintptr_t address, struct dl_find_object *object,
                     struct frame_description *description)
{
    struct eh_index index;
    if (_dl_find_object((void *)address, object) != 0 || !object->dlfo_eh_frame)
        return false;
    /* For an executable with holes the loader gives one segment, and the tables lie in another. */
    bool whole = holds(object, (uintptr_t)object->dlfo_eh_frame);
    return eh_index_open(&index, object->dlfo_eh_frame,
                         whole ? (uintptr_t)object->dlfo_map_start : 0,
                         whole ? (uintptr_t)object->dlfo_map_end : INTPTR_MAX) &&
           eh_index_find(&index, address, description);
}

uintptr_t function_start_at(uintptr_t address)
{
    struct dl_find_object object;
    struct frame_description description;
    return describe(address, &object, &description) ? description.start : 0;
}

static void search_rule(void *argument)
{
    struct rule_search *search = argument;
    struct dl_find_object object;
    struct frame_description description;
    search->found.rule = (struct frame_rule){.top = TOP_UNKNOWN};
    if (!describe(search->address, &object, &description))
        return;
    struct frame_rows rows;
    frame_rows_start(&rows, &description);
    search->found.rule = frame_rows_at(&rows, search->address);
    search->found.rule.watched = !holds(&object, (uintptr_t)gnu_get_libc_version()) &&
                                 !holds(&object, getauxval(AT_BASE)) &&
                                 !holds(&object, (uintptr_t)search_rule);
}

static NEVER_INLINE union packed_rule learn_rule(uintptr_t address)
{
    struct rule_search search = {.address = address};
    service_call(search_rule, &search);
    spinlock_lock(&rules.lock);
    intern_set(&rules.by_address, address, rules.generation, search.found.bits);
    spinlock_unlock(&rules.lock);
    return search.found;
}

static struct frame_rule rule_at(uintptr_t address)
{
    union packed_rule known = {.bits = intern_find(&rules.by_address, address, rules.generation)};
    return likely(known.bits) ? known.rule : learn_rule(address).rule;
}

struct frame_rule walk_rule_at(uintptr_t address)
{
    return rule_at(address);
}

void walk_forget_rules(void)
{
    __atomic_add_fetch(&rules.generation, 1, __ATOMIC_RELAXED);
}

/* Wrong unwind tables must not crash the program, so off the thread's own stack we ask first. */
static NEVER_INLINE bool probe(struct walker *walker, uintptr_t address)
{
    uintptr_t page = round_down(address, PAGE_BYTES);
    uintptr_t *probed = &walker->probed[page / PAGE_BYTES % WALKER_PROBED_PAGES];
    if (!page || address % WORD)
        return false;
    if (*probed != page && !is_page_readable(page))
        return false;
    *probed = page;
    return true;
}

/* The part of the thread's own stack that is in use. */
struct live_stack {
    uintptr_t low, size;
};

static inline bool load(struct walker *walker, struct live_stack live, uintptr_t address,
                        uintptr_t *value)
{
    if (unlikely(address - live.low >= live.size) && !probe(walker, address))
        return false;
    *value = *(const uintptr_t *)address;
    return true;
}

static bool step_over_signal(struct walker *walker, struct live_stack live, struct frame *frame,
                             uintptr_t *top)
{
    const greg_t *registers = ((const ucontext_t *)frame->sp)->uc_mcontext.gregs;
    *top = (uintptr_t)&registers[REG_RIP + 1];
    return load(walker, live, (uintptr_t)&registers[REG_RIP], &frame->pc) &&
           load(walker, live, (uintptr_t)&registers[REG_RSP], &frame->sp) &&
           load(walker, live, (uintptr_t)&registers[REG_RBP], &frame->fp);
}

/* Moves the frame to its caller, except for the rule. */
static inline bool step(struct walker *walker, struct live_stack live, struct frame *frame,
                        uintptr_t *top)
{
    struct frame_rule rule = frame->rule;
    if (unlikely(rule.top == TOP_UNKNOWN))
        return false;
    if (unlikely(rule.top == TOP_IN_SIGNAL_CONTEXT))
        return step_over_signal(walker, live, frame, top);
    *top = (rule.top == TOP_FROM_SP ? frame->sp : frame->fp) + (intptr_t)rule.top_words * WORD;
    if (unlikely(rule.top == TOP_STORED_AT_FP) && !load(walker, live, *top, top))
        return false;
    if (*top <= frame->sp || !load(walker, live, *top - WORD, &frame->pc))
        return false;
    uintptr_t fp_base = rule.fp == FP_STORED_AT_TOP ? *top : frame->fp;
    if (rule.fp != FP_UNCHANGED &&
        !load(walker, live, fp_base + (intptr_t)rule.fp_words * WORD, &frame->fp))
        return false;
    frame->pc--;
    frame->sp = *top;
    return true;
}

/* Leaves in `known` the frames that still hold, and returns how many new ones are in `fresh`. */
static size_t collect(struct walker *walker, struct frame frame, uintptr_t entry_mark)
{
    struct live_stack live = {frame.sp - RED_ZONE, 0};
    if (walker->stack_low <= live.low && frame.sp < walker->stack_high)
        live.size = walker->stack_high - WORD - live.low;

    size_t count = 0, signal_frames = 0;
    uintptr_t top;
    while (step(walker, live, &frame, &top) && frame.pc >> LABEL_VALUE_BITS == 0) {
        for (; walker->last > walker->known && walker->last->top <= top; walker->last--)
            if (walker->last->top == top &&
                frame_is_same_call(walker->last, frame.pc, frame.rule.watched, entry_mark))
                return count;
        if (frame.rule.top == TOP_IN_SIGNAL_CONTEXT && ++signal_frames > MOST_SIGNAL_FRAMES)
            break;
        frame.rule = rule_at(frame.pc);
        ARRAY_MAKE_ROOM(walker->fresh, count, walker->fresh_capacity);
        walker->fresh[count++] = (struct known_frame){
            top, frame.pc, CONTEXT_NONE, frame.rule.watched, frame.rule.top == TOP_FROM_SP};
    }
    walker->last = walker->known;
    return count;
}

static ALWAYS_INLINE struct familiar_frame *familiar_place(const struct walker *walker,
                                                           uintptr_t top, uintptr_t call)
{
    return &walker->familiar[(call + (top << 16)) * GOLDEN_RATIO >> (64 - FAMILIAR_BITS)];
}

static void get_familiar(struct walker *walker, const struct known_frame *frame)
{
    if (!walker->familiar && ++walker->walks > WALKS_BEFORE_FAMILIARITY)
        walker->familiar = memory_allocate(sizeof *walker->familiar << FAMILIAR_BITS);
    if (walker->familiar && walker->stack_low < frame->top && frame->top < frame[-1].top &&
        frame[-1].top < walker->stack_high)
        *familiar_place(walker, frame->top, frame->call) =
            (struct familiar_frame){*frame, frame[-1].top, frame[-1].callers, rules.generation};
}

/* Leaves room for the familiar frames that one walk may add, too. */
static void make_room(struct walker *walker, size_t frames)
{
    size_t depth = walker->last - walker->known;
    while (depth + frames + FAMILIAR_DEPTH >= walker->known_capacity)
        ARRAY_MAKE_ROOM(walker->known, walker->known_capacity, walker->known_capacity);
    walker->known->top = UINTPTR_MAX;
    walker->last = walker->known + depth;
}

NEVER_INLINE context_id walk_by_rules(struct walker *walker, const struct frame *innermost,
                                      uintptr_t *entry_mark)
{
    if (innermost->rule.top == TOP_UNKNOWN)
        return CONTEXT_NONE;
    size_t count = collect(walker, *innermost, *entry_mark);
    *entry_mark = 0;
    make_room(walker, count);
    while (count--) {
        struct known_frame frame = walker->fresh[count];
        frame.callers = context_child(walker->last->callers, node_label(NODE_FRAME, 0, frame.call));
        *++walker->last = frame;
        if (frame.caller_fixed)
            get_familiar(walker, walker->last);
    }
    return walker->last->callers;
}

static NEVER_INLINE void continue_from(struct familiar_frame *familiar, context_id above)
{
    familiar->above = above;
    familiar->frame.callers = context_child(above, node_label(NODE_FRAME, 0, familiar->frame.call));
}

context_id walk_unknown_frames(struct walker *walker, const struct frame *innermost,
                               uintptr_t *entry_mark, uintptr_t top)
{
    struct familiar_frame *met[FAMILIAR_DEPTH];
    size_t count = 0;
    if (unlikely(top <= innermost->sp || innermost->sp <= walker->stack_low ||
                 top >= walker->stack_high))
        return walk_by_rules(walker, innermost, entry_mark);

    struct known_frame *last = walker->last;
    for (bool watched = innermost->rule.watched;;) {
        uintptr_t call = ((const uintptr_t *)top)[-1] - 1;
        while (last->top < top)
            last--;
        if (last->top == top && frame_is_same_call(last, call, watched, *entry_mark))
            break;
        struct familiar_frame *familiar =
            walker->familiar ? familiar_place(walker, top, call) : NULL;
        if (unlikely(!familiar || familiar->frame.top != top || familiar->frame.call != call ||
                     familiar->generation != rules.generation || count == FAMILIAR_DEPTH))
            return walk_by_rules(walker, innermost, entry_mark);
        met[count++] = familiar;
        top = familiar->callers_top;
        watched = familiar->frame.caller_watched;
    }
    if (unlikely(last + count >= walker->known + walker->known_capacity))
        return walk_by_rules(walker, innermost, entry_mark);
    *entry_mark = 0;
    while (count--) {
        if (unlikely(met[count]->above != last->callers))
            continue_from(met[count], last->callers);
        *++last = met[count]->frame;
    }
    walker->last = last;
    return last->callers;
}

void walker_dispose(struct walker *walker)
{
    memory_free(walker->known, walker->known_capacity * sizeof *walker->known);
    memory_free(walker->fresh, walker->fresh_capacity * sizeof *walker->fresh);
    memory_free(walker->familiar, sizeof *walker->familiar << FAMILIAR_BITS);
    *walker = (struct walker){0};
}
