/* The code that checks one access. What runs each time goes to `hot`, and the way into the runtime
 * to `cold`. */
#ifndef PERMSAN_REWRITE_CHECK_H
#define PERMSAN_REWRITE_CHECK_H

#include "interpose/rewrite/cache.h"
#include "interpose/rewrite/scratch.h"

/* No instruction's copy and check are longer than this, in either place. */
enum { LONGEST_CHECK = 1024 };

struct emitter {
    struct body *body;
    struct code hot, cold;
    const struct chunk *thunk_chunk; /* within reach of both */
    struct kept_region kept;
};

struct check {
    struct scratch scratch;
    uintptr_t resume; /* where a check that has passed goes on */
};

/* The instruction's own copy goes between the two. */
void emit_check_before(struct emitter *emitter, size_t index, struct check *check);
void emit_check_after(struct emitter *emitter, size_t index, const struct check *check);

/* A program that fetches its data ahead would otherwise wait for the tags. Returns where the
 * borrowed registers are given back. */
uintptr_t emit_prefetch_before(struct emitter *emitter, size_t index);

/* The instruction as it is, with a relative address corrected. */
void emit_moved(struct code *code, const struct body *body, const struct operation *operation);

#endif
