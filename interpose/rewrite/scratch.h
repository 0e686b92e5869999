/* The registers and flags that a check borrows from the program. */
#ifndef PERMSAN_REWRITE_SCRATCH_H
#define PERMSAN_REWRITE_SCRATCH_H

#include "interpose/rewrite/body.h"

struct scratch {
    enum reg first, second; /* neither is part of the address */
    enum reg third;         /* whoever uses it saves it, unless it is dead */
    bool third_is_dead;
    bool has_region; /* `second` holds that of the base register already */
    register_set spilled;
    bool spills_to_stack, saves_overflow;
    const struct operation *flag_source; /* whose flags can be made again, or NULL */
    enum { FLAGS_UNSAVED, FLAGS_IN_RAX, FLAGS_IN_MEMORY } flags;
};

/* A dead register in which one check has left a region for the next ones. */
struct kept_region {
    enum reg reg, base;
    size_t from, until; /* the operations that made it, and that last use it */
};

struct scratch choose_scratch(struct body *body, size_t index, unsigned registers,
                              struct kept_region *kept);
void emit_borrow(struct code *code, const struct scratch *scratch);
void emit_give_back(struct code *code, const struct body *body, const struct scratch *scratch);

#endif
