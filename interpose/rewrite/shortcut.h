/* An instrumented module reaches permsan through its PLT, which costs as much as the check itself.
 * A call that runs often is aimed at a few instructions beside the module instead. */
#ifndef PERMSAN_REWRITE_SHORTCUT_H
#define PERMSAN_REWRITE_SHORTCUT_H

#include "runtime/base/system.h"

/* What the function that is called does. */
struct shortcut {
    enum { SHORTCUT_TESTS_TAGS, SHORTCUT_MARKS_ENTRY, SHORTCUT_DOES_NOTHING } kind;
    uintptr_t function;
    /* For a test of the bytes at the first argument: 1, 2, 4, 8 or 16 of them. */
    unsigned size;
    bool write;
    void (*on_miss)(uintptr_t address);
};

/* Does nothing unless a plain call of that function precedes the address. Call it outside any
 * event, once checking has started. */
void shortcut_take(uintptr_t return_address, struct shortcut shortcut);

/* An empty function, which stands for a shortcut's code in a stack. */
void shortcut_place(void);

#endif
