/* The events of single machine instructions, which carry their own position and so need no
 * event_begin(). They do nothing in a thread that is busy. With race/tag.h and race/gate.h, this is
 * all that rewritten code knows of the runtime. */
#ifndef PERMSAN_INSTRUCTION_H
#define PERMSAN_INSTRUCTION_H

#include "runtime/shapes.h"
#include "runtime/stack/walk.h"

struct thread;

/* What is known about an access. Reports keep these, so they fit in eight bits. */
enum access_trait {
    ACCESS_WRITE = 1 << 0,
    ACCESS_UPDATE = 1 << 1, /* reads too */
    ACCESS_FREE = 1 << 2,
    ACCESS_SCALAR = 1 << 3,  /* one aligned load or store, such as an atomic one would be */
    ACCESS_POLLING = 1 << 4, /* a load in a loop that waits for it to change */
    ACCESS_ATOMIC = 1 << 5,
};

/* What becomes of the value that an atomic instruction found. */
enum result_use {
    RESULT_USED,
    RESULT_UNUSED,
    RESULT_PROBABLY_UNUSED, /* unless the code breaks the calling convention */
    RESULT_RETURNED,        /* the caller decides */
};

enum atomic_form { FORM_OTHER, FORM_EXCHANGE, FORM_COMPARE_AND_SWAP };

struct instruction {
    uintptr_t pc;
    struct frame_rule rule;
    uint16_t size;
    uint8_t traits;
    uint8_t form : 2, result : 2;
};

/* Before the instruction runs, if its inline check failed or it is a locked one. True means that it
 * is an atomic operation: the thread then stays busy, and others wait for the object, until the
 * instruction has run and one of the next two is called. */
typedef bool instruction_event(const struct instruction *instruction, uintptr_t address,
                               uintptr_t sp, uintptr_t fp);
instruction_event event_instruction;
/* `swapped` matters for a compare-and-swap only. */
void event_instruction_done(bool swapped);
/* The instruction faulted. Returns false, and does nothing, if no such step was open. */
bool event_instruction_abandoned(void);

/* Shorter ways to do event_instruction() for one that is not locked, while races are checked.
 * They are in the order of shape_of(). */
#define DECLARE_EVENT(name) instruction_event event_##name;
ACCESS_SHAPES(DECLARE_EVENT)

static inline unsigned shape_of(unsigned size, unsigned traits)
{
    bool is_scalar = size <= sizeof(uint64_t) && !(size & (size - 1));
    return 2 * (is_scalar ? 1 + __builtin_ctz(size) : 0) + !!(traits & ACCESS_WRITE);
}

static inline instruction_event *event_for(unsigned size, unsigned traits)
{
#define ADDRESS_OF_EVENT(name) event_##name,
    static instruction_event *const events[] = {ACCESS_SHAPES(ADDRESS_OF_EVENT)};
    return events[shape_of(size, traits)];
}

/* For an instruction with many accesses: follow it with event_read() and event_write(). */
struct thread *event_begin_at(const struct frame *frame);

/* A module's memory that cannot be written, and so needs no checks. */
void event_constant(uintptr_t address, size_t size);

/* Defined by the front end: whether the code at a return address uses the returned value. */
bool returned_value_is_used(uintptr_t return_address);

/* Defined by the front end: where the call before a return address leads, or 0 if it is indirect.
 */
uintptr_t callee_before(uintptr_t return_address);

#endif
