/* The ready protocols in which the value does not say who holds what: latch, ticket, once and
 * refcount. A thread that has seen the right value is entitled to a part, and borrows it when it
 * first needs it. All of it needs the resource's lock. */
#ifndef PERMSAN_PERM_LENDING_H
#define PERMSAN_PERM_LENDING_H

#include "runtime/perm/guard.h"

void lending_start(struct step *step, struct binding *binding);

/* What the operation counts as. */
enum atomic_operation lending_operation(const struct step *step, enum atomic_operation operation);
void lending_step(struct step *step, struct account *account, struct seat *seat,
                  enum atomic_operation operation);

/* A `needed` of 0 stands for any part. */
void lending_claim(struct step *step, struct binding *binding, struct account *account,
                   struct fraction needed);

/* The account's thread frees or destroys the guard. */
void lending_end(struct step *step, struct binding *binding, struct account *account);

/* At the end of the seat's thread, without an heir or with one. */
void lending_return(struct step *step, struct account *account, struct seat *seat);
void lending_inherit(struct step *step, struct account *account, struct seat *seat,
                     struct account *heir);

#endif
