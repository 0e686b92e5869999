/* The ways from rewritten code into C. Each is called below the red zone, keeps every register,
 * and steps back over the red zone as it returns. Its data follows the call: at once for the entry
 * thunk, and after THUNK_DATA_OFFSET bytes of code for the others. The data begins with the
 * original program counter, which the thunks' unwind tables give as the caller. */
#ifndef PERMSAN_REWRITE_THUNKS_H
#define PERMSAN_REWRITE_THUNKS_H

#define THUNK_DATA_OFFSET 8

#ifndef __ASSEMBLER__

#include "interpose/rewrite/operation.h"

enum thunk {
    THUNK_ENTRY,
    THUNK_CHECK,          /* leaves ZF clear if an atomic step is open, and spoils the flags */
    THUNK_CHECK_BACKWARD, /* the same, where the direction flag may be set */
    THUNK_DONE,
    THUNK_DONE_BACKWARD,
    THUNK_IRREGULAR,
    THUNK_DISPATCH_MISS, /* jumped to, with the target in RDX */
    THUNK_CHECK_SHAPE,   /* the first of those that do THUNK_CHECK for one shape */
    THUNK_COUNT = THUNK_CHECK_SHAPE + ACCESS_SHAPE_COUNT
};

extern const uintptr_t thunks[THUNK_COUNT];

/* The program's state, as the thunks leave it on the stack. */
struct saved_state {
    uintptr_t r11, r10, r9, r8, rdi, rsi, rdx, rcx, rax, flags;
};

struct irregular_access {
    struct instruction instruction;
    struct elements elements;
};

/* What the thunks call. The first two return where to go on. */
uintptr_t destination_for(uintptr_t address);
uintptr_t dispatch_missed(uintptr_t target, struct saved_state *state);
void check_irregular(const struct irregular_access *access, const struct saved_state *state,
                     uintptr_t sp, uintptr_t fp);

/* What they offer. */
uint64_t read_opmask(unsigned number, bool wide);
/* `bytes` is 16, 32 or 64, and `to` has room for 64. */
void read_vector(unsigned number, unsigned bytes, void *to);

#endif

#endif
