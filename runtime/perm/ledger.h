/* Who holds what.
 *
 * The model is one table for each resource, from holder to fraction, whose sum is exactly 1.
 * Nothing changes it but a move from one holder to another. Holders are threads, guards, and one
 * account for repairs: it lends what a holder lacked at a finding, and so goes below 0, and it
 * keeps what has leaked. The program then goes on as if its step had been right, and one bug is one
 * finding.
 *
 * All that is here needs the resource's lock, which comes after a sync object's. */
#ifndef PERMSAN_PERM_LEDGER_H
#define PERMSAN_PERM_LEDGER_H

#include "runtime/base/hash_table.h"
#include "runtime/base/spinlock.h"
#include "runtime/memory_order.h"
#include "runtime/perm/declare.h"

/* A guard's address, a thread's number with a flag, or the account for repairs. */
typedef uint64_t party;
#define PARTY_REPAIR ((party)0)
#define PARTY_THREAD ((party)1 << 63)

enum deed { DEED_DECLARE, DEED_GUARD, DEED_ATOMIC, DEED_ROLE, DEED_PASS, DEED_JOIN, DEED_REPAIR };

struct transfer {
    party from, to;
    struct fraction amount;
    int64_t before, after; /* of the atomic */
    context_id stack;
    uint32_t thread; /* whose stack it is */
    enum deed deed;
};

struct holder {
    party party;
    struct fraction held;
    struct transfer latest; /* in either direction; all zeros before the first */
};

/* An operation that took a fraction, or a claim to one, without acquiring. */
struct weak_take {
    context_id stack; /* CONTEXT_NONE if there is none, or an acquire has followed */
    uint32_t at_fence;
    party guard;
    bool may_read; /* the thread had that right before */
};

/* A thread's part in a resource. It holds a reference. */
struct account {
    struct holder holder;
    struct resource *resource;
    struct account *prev, *next; /* in the resource */
    struct seat *seats;
    UT_hash_handle hh; /* in the thread's own table */

    /* For carriage.c. */
    struct weak_take unacquired;
    uint32_t used_at_fence;
    bool released; /* since its last use */
};

/* A thread's standing with one guard of a resource. */
struct seat {
    struct seat *next;
    struct binding *binding;
    int role;
    int64_t view;
    struct fraction given;   /* by its view, its lock or a loan, and to be returned */
    struct fraction forgone; /* what its last store would have taken, had it been a swap */
    context_id stored_at;
    bool moved;   /* it has used the guard since it took its role */
    bool settled; /* `given` goes with the view, so the same view again changes nothing */

    /* For lending.c. */
    bool entitled;
    bool opened;         /* a latch, and has not looked at it since */
    bool keeps;          /* a reference that it took, and it has dropped none since */
    bool dropped;        /* the last reference that it is known to have had */
    uint64_t references; /* taken less dropped */
    uint64_t knowledge;  /* its thread's, at that drop */
};

struct span {
    uintptr_t low, high;
};

struct attempt {
    enum { ATTEMPT_READ, ATTEMPT_WRITE, ATTEMPT_FREE } kind;
    uintptr_t address;
    size_t size;
    struct span declared; /* the part of it that is being judged */
};

/* An access that was let pass, and that a later step may show to be wrong: by the thread that
 * opened a latch, or by one that has dropped a reference. */
struct doubt {
    struct attempt attempt;
    context_id stack; /* none if there was no such access */
    uint32_t thread;
    uint64_t epoch;
};

/* One guard of one resource. It holds a reference. */
struct binding {
    struct holder holder;
    struct resource *resource;
    struct binding *next_of_resource;
    struct binding *next_of_guard; /* needs the sync object instead */
    struct guard_terms terms;
    uint64_t serial;          /* of the guard */
    struct account *declarer; /* or its heir; NULL once it has leaked */
    int64_t first_value, value;
    struct fraction stake;     /* all that a lock or a latch has to hand out */
    struct fraction promised;  /* at the start, to the guard and to roles */
    struct fraction handed[2]; /* by a barrier, after its latest odd and even rounds */
    uint64_t arrivals;
    context_id changed_at; /* where an atomic got its value, and in which thread */
    uint32_t changed_by;
    struct doubt doubt;
    uint64_t owned_since; /* the epoch in which a sole owner last took it all */
};

enum { TRANSFERS_KEPT = 16 };

struct resource {
    struct spinlock lock;
    uint32_t references; /* atomic */
    const char *name;
    struct resource_terms *terms;
    struct resource *prev, *next; /* among all */
    bool ended;                   /* nothing is checked any more; it may be read without the lock */
    bool damaged;                 /* a guard's balance may be off, for a reason that was reported */

    struct span *spans; /* as declared: some of these bytes may have gone since */
    uint32_t span_count, span_capacity;
    size_t bytes; /* that it still has */

    struct account *accounts;
    struct binding *bindings;
    struct holder repair;
    struct transfer *log; /* a ring */
    uint64_t log_count;
    uint32_t log_capacity;
};

/* One thing that a thread does to one resource. It makes one finding at most. */
struct step {
    struct thread *thread;
    struct resource *resource;
    enum deed deed;
    int64_t before, after;
    context_id stack;              /* worked out when it is first needed */
    const struct attempt *attempt; /* if it is an access */
    bool faulted;
    enum ordering ordering; /* of an atomic operation */
};

context_id step_stack(struct step *step);

/* Moves the amount, whether or not it is there. One below 0 moves the other way. */
void ledger_move(struct step *step, struct holder *from, struct holder *to, struct fraction amount);
/* The same, but what the giver lacks is a finding first, and is then lent to it. */
void ledger_pay(struct step *step, struct holder *from, struct holder *to, struct fraction amount);
/* The same with no finding, for a repair. */
void ledger_force(struct step *step, struct holder *from, struct holder *to,
                  struct fraction amount);

/* Whether the holder has the amount, if what has leaked is counted as its own. */
bool ledger_affords(const struct resource *resource, const struct holder *holder,
                    struct fraction amount);

/* Ends the resource with an error, for a fraction that does not fit. */
void ledger_overflow(struct resource *resource);

struct fraction ledger_sum(const struct resource *resource);

#endif
