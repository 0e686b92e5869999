/* The atomic operations that a piece of C or C++ spells out. nature.c says which words count. */
#ifndef PERMSAN_SOURCE_OPERATION_H
#define PERMSAN_SOURCE_OPERATION_H

#include "report/symbols/source/token.h"

struct operation {
    const struct token *first, *last; /* of the whole call */
    const char *target; /* the variable or member: "slots" in `&q->slots[i]`; or NULL */
    bool by_pointer;    /* the target only points to the object */
    bool may_read, may_write, is_assembly;
};

struct operations {
    struct operation *items;
    size_t count, capacity;
};

/* A call whose first argument is the object, or its address. The name is at `at`. */
struct operation operation_of_call(const struct tokens *code, size_t at, bool takes_address);

/* `(volatile T *)&object`, with its opening bracket at `at`. */
bool operation_of_volatile_cast(const struct tokens *code, size_t at, struct operation *operation);

/* An `asm` statement that has operands. */
bool operation_of_assembly(const struct tokens *code, size_t at, struct operation *operation);

/* The target, if there is an ampersand at `at`; or NULL. */
const char *operation_address_taken(const struct tokens *code, size_t at);

#endif
