/* The events of atomic operations that state their memory order, as compiled-in calls do. */
#ifndef PERMSAN_MEMORY_ORDER_H
#define PERMSAN_MEMORY_ORDER_H

#include "runtime/instruction.h"

/* Sequential consistency orders no more plain accesses than both bits do. */
enum ordering { ORDER_RELAXED = 0, ORDER_ACQUIRE = 1 << 0, ORDER_RELEASE = 1 << 1 };

/* Before the operation. True means that the thread stays busy, and that others wait for the object,
 * until event_atomic_done(). The instruction must last as long, and is changed. */
bool event_atomic(struct instruction *instruction, uintptr_t address, const struct frame *frame,
                  enum ordering ordering);

/* `traits` says what the operation did after all: a compare-and-swap that failed only read. */
void event_atomic_done(unsigned traits, enum ordering ordering);

/* Tries a load of at most eight bytes that leaves the object open to others. Unless that is `done`,
 * load again between the two calls above. */
struct loaded {
    uint64_t value;
    bool done;
};

struct loaded event_atomic_load(const struct instruction *instruction, uintptr_t address,
                                uintptr_t sp, uintptr_t fp, enum ordering ordering);

void event_fence(enum ordering ordering);

#endif
