/* Guards that have a protocol: roles, views, and the steps of atomics and barriers. All of it needs
 * the resource's lock. */
#ifndef PERMSAN_PERM_VIEW_H
#define PERMSAN_PERM_VIEW_H

#include "runtime/perm/guard.h"

/* A share that is no number counts as 0, after its finding. */
struct fraction view_share(struct step *step, struct binding *binding, int role, int64_t value);

struct seat *view_take_role(struct step *step, struct binding *binding, struct account *account,
                            int role);
/* The seat of the step's thread, taken now if this is its first use of the guard. */
struct seat *view_seat(struct step *step, struct binding *binding, struct account *account);

/* Called when the step's thread holds less than it is about to need. It takes a role that it has
 * not taken yet, or a loan that it is entitled to. A `needed` of 0 stands for any part. */
void claim_what_is_due(struct step *step, struct account *account, struct fraction needed);

void atomic_start(struct step *step, struct binding *binding);
void atomic_step(struct step *step, struct binding *binding, enum atomic_operation operation);
void barrier_step(struct step *step, struct binding *binding, enum guard_step what);

#endif
