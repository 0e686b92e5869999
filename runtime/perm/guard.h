/* A guard, and its bindings to resources. */
#ifndef PERMSAN_PERM_GUARD_H
#define PERMSAN_PERM_GUARD_H

#include "runtime/perm/account.h"
#include "runtime/perm/perm.h"

/* It needs its sync object open. */
struct guard {
    uintptr_t address;
    uint64_t serial;
    size_t width; /* 0 unless it is an atomic */
    struct binding *bindings;
    struct guard *prev, *next; /* among all */
};

void guards_forked(struct thread *survivor);

/* The rest need the resource's lock. */

/* The account that pays for what the binding hands out at its start. */
static inline struct holder *declarer_of(struct binding *binding)
{
    return binding->declarer ? &binding->declarer->holder : &binding->resource->repair;
}

/* Starts a dormant reference count: a thread that was handed a reference reads with no step. */
void guard_wake_for_reader(struct step *step, struct binding *binding);

/* lock.c: mutexes, spin locks, read-write locks and semaphores. */
void lock_start(struct step *step, struct binding *binding);
void lock_step(struct step *step, struct binding *binding, enum guard_step what);
/* The seat's thread has ended, perhaps with the lock held. */
void lock_inherit(struct seat *seat, struct account *heir);
void semaphore_start(struct step *step, struct binding *binding);
void semaphore_step(struct step *step, struct binding *binding, enum guard_step what);

/* Takes back all that the binding has lent, except to one account, which may be NULL. */
void guard_recall(struct step *step, struct binding *binding, const struct account *spared);

#endif
