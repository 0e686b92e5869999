/* A stack as users see it: inlined calls are frames, while permsan's own frames and libc's start-up
 * code are gone. Every form of report, and suppressions, read stacks through this. */
#ifndef PERMSAN_EMIT_FRAMES_H
#define PERMSAN_EMIT_FRAMES_H

#include "report/symbols/symbols.h"

enum { DEEPEST_STACK = 256 };

struct frame {
    struct source_frame source;
    const struct module *module; /* NULL in generated code; the offset is then the address */
    uintptr_t offset;
    bool has_debug_info; /* its module does */
    bool interposer;     /* the libc function that the program called, such as memcpy */
};

struct frame_walk {
    uintptr_t addresses[DEEPEST_STACK];
    size_t count, next, next_inlined;
};

void frames_begin(struct frame_walk *walk, context_id stack);
/* Innermost first. Returns false after the last. */
bool frames_next(struct frame_walk *walk, struct frame *frame);

/* The frame that stands for the stack: the innermost in the user's own code, as opposed to
 * std::vector or memcpy, or else the innermost. Returns false if the stack is empty. */
bool frames_site(context_id stack, struct frame *site);

/* Whether a library call or a string instruction made the access. */
bool frames_are_of_bulk_access(const struct finding_event *event);

#endif
