/* How resources and guards come to be, for permsan.h and for contract files. Every call comes from
 * a busy thread that has no sync object open. */
#ifndef PERMSAN_PERM_DECLARE_H
#define PERMSAN_PERM_DECLARE_H

#include "runtime/perm/protocol.h"
#include "runtime/race/thread.h"

struct resource;

/* What a contract file adds to a resource. It outlives the resource. */
struct resource_terms {
    /* Whether an access with this stack goes unchecked. It may be NULL. */
    bool (*exempts)(const struct resource_terms *, context_id stack);
    void (*first_touched)(const struct resource_terms *);
    bool touched;
};

/* The thread holds 1 of it, and a reference. Without terms the name is copied. */
struct resource *resource_declare(struct thread *thread, const char *name,
                                  struct resource_terms *terms);
/* Bytes that another resource has become this one's. */
void resource_extend(struct thread *thread, struct resource *resource, uintptr_t address,
                     size_t size);
/* Its bytes become ordinary memory. It also ends when the last of them is freed. */
void resource_end(struct thread *thread, struct resource *resource);
/* How many this process has declared so far. */
uint64_t resources_declared(void);
void resource_release(struct resource *resource);
const char *resource_name(const struct resource *resource);

struct fraction resource_held(struct thread *thread, struct resource *resource);
/* To the next thread that this one creates. */
void resource_pass(struct thread *thread, struct resource *resource, struct fraction amount);
/* To a child that is being created. */
void resource_pass_to(struct thread *parent, struct thread *child, struct resource *resource,
                      struct fraction amount);
/* Gives the caller, or a child that it is creating, its role now and not at its first use. */
void resource_seat(struct thread *caller, struct thread *seated, struct resource *resource,
                   uintptr_t guard, int role);

/* The first resource with these terms in the range, with a reference, or NULL. */
struct resource *resource_within(uintptr_t address, size_t size,
                                 const struct resource_terms *terms);
/* Visits those with these terms in which the thread has a part. */
void resources_held(struct thread *thread, const struct resource_terms *terms,
                    void (*visit)(struct resource *, void *), void *argument);

enum guard_kind { GUARD_IS_LOCK, GUARD_IS_SEMAPHORE, GUARD_IS_BARRIER, GUARD_IS_ATOMIC };

struct guard_terms {
    enum guard_kind kind; /* any lock may be taken for reading too */
    uintptr_t address;
    size_t width;    /* of an atomic: 1, 2, 4 or 8, and aligned */
    int64_t permits; /* of a semaphore */
    struct protocol protocol;

    /* The rest is for contract files. */
    const char *name; /* it is not copied */
    unsigned sharers; /* how many of the resource's locks have yet to be paid, this one included */
    bool lasting;     /* it starts anew if it is destroyed and set up again */
    bool dormant;     /* the declarer pays when it is first used */
    bool awaits_declarer; /* and what other threads do with it is no such use */
};

static inline bool is_atomic_width(size_t width)
{
    return width == 1 || width == 2 || width == 4 || width == 8;
}

void guard_declare(struct thread *thread, struct resource *resource,
                   const struct guard_terms *terms);
void guard_take_role(struct thread *thread, uintptr_t guard, int role);

/* For contracts on heap objects. It may be NULL. */
extern void (*perm_on_allocation)(struct thread *thread, uintptr_t block, size_t size);

#endif
