/* A function while it is being translated, and the analyses, in the order in which they run. */
#ifndef PERMSAN_REWRITE_BODY_H
#define PERMSAN_REWRITE_BODY_H

#include "interpose/rewrite/image.h"
#include "interpose/rewrite/operation.h"

struct body {
    struct image *image;
    const struct function *function;
    uint8_t *bytes; /* as they were before any patch */
    size_t span;    /* of those: the function, and the padding after it that is free to use */
    struct operation *operations;
    size_t count, capacity;
    uintptr_t *strays; /* places elsewhere that the unwinder enters on its behalf */
    size_t stray_count, stray_capacity;

    const struct translation *checked_copy; /* if this one only screens; see screen.h */
    const char *refusal;                    /* why it cannot be moved, or NULL */
    size_t accesses;                        /* that are checked */
    size_t prefetches;                      /* of tags */
    bool sets_direction, marks_entry, has_exception_table;
    bool red_zone_is_free;
    bool enterable_anywhere; /* no check may rely on the instructions before it */
};

/* Decodes as much as it can, and connects the branches. */
void body_read(struct body *body, struct image *image, const struct function *function);
void body_dispose(struct body *body);
uint32_t body_index_of(const struct body *body, uintptr_t address);

/* Pins the landing pads. */
void find_landing_pads(struct body *body, uintptr_t exception_table);

void select_accesses(struct body *body);
void find_liveness(struct body *body);
void find_idioms(struct body *body);
void find_red_zone_use(struct body *body);

/* Whether it could run as it is with nothing missed. */
bool body_needs_copy(const struct body *body);

/* Decides what becomes of each address at which control may arrive. */
void place_pins(struct body *body);

static inline const uint8_t *bytes_of_operation(const struct body *body,
                                                const struct operation *operation)
{
    return body->bytes + (operation->address - body->function->start);
}

/* Whether control comes to the operation only from the one before, and not by way of a call. Jumps
 * that no analysis sees may arrive anywhere, so whoever relies on this calls lean_on(). */
static inline bool continues_run(const struct body *body, const struct operation *operation)
{
    return operation > body->operations && !operation->is_target && !operation->pinned &&
           !body->enterable_anywhere &&
           (operation[-1].flow == FLOW_ONWARD || operation[-1].flow == FLOW_BRANCH);
}

static inline void lean_on(const struct operation *earlier, struct operation *later)
{
    for (; later > earlier; later--)
        later->leans_on_previous = true;
}

/* As at a function's first instruction. */
static inline bool has_bare_frame(const struct operation *operation)
{
    return operation->rule.top == TOP_UNKNOWN ||
           (operation->rule.top == TOP_FROM_SP && operation->rule.top_words == 1);
}

static inline bool has_frame_pointer(const struct operation *operation)
{
    return operation->rule.top == TOP_FROM_FP || operation->rule.top == TOP_STORED_AT_FP;
}

/* Whether it is addressed from the stack pointer or the frame pointer. */
bool is_in_own_frame(const struct operation *operation);

#endif
