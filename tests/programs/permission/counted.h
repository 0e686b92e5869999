/* An object whose value is guarded by its reference count. */
#ifndef COUNTED_H
#define COUNTED_H
#include "case.h"
#include <permsan.h>

struct counted {
    atomic_int references;
    long value;
};

static inline struct counted *counted_new(void)
{
    struct counted *object = calloc(1, sizeof *object);
    object->references = 1;
    permsan_guard_as_refcount(permsan_protect(&object->value, sizeof object->value, "value"),
                              &object->references, sizeof object->references);
    return object;
}

static inline void drop(struct counted *object)
{
    if (--object->references == 0)
        free(object);
}
#endif
