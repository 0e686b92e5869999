/* The findings. Each needs the resource's lock, comes before its repair, and is left out if the
 * step has had one already. */
#ifndef PERMSAN_PERM_EXPLAIN_H
#define PERMSAN_PERM_EXPLAIN_H

#include "runtime/perm/ledger.h"

/* `stored` may be NULL. Otherwise the thread has stored there as if that took something. */
void explain_permission(struct step *step, const struct account *account,
                        const struct attempt *attempt, const struct seat *stored);

/* For an access that a latch or a reference count let pass, once it turns out to be wrong. */
void explain_no_waiter(struct step *step, const struct doubt *doubt);
void explain_no_reference(struct step *step, const struct doubt *doubt);

/* `promised_at` may be CONTEXT_NONE. */
void explain_transfer(struct step *step, const struct holder *from, const struct holder *to,
                      struct fraction amount, context_id promised_at);

/* Two more of the kind `transfer`, for an operation whose order is too weak. The second is for the
 * access that relies on it. */
void explain_weak_payment(struct step *step, const struct account *account);
void explain_weak_take(struct step *step, const struct account *account);

void explain_transition(struct step *step, const struct seat *seat, int64_t from, bool store);
void explain_stale_view(struct step *step, const struct seat *seat);

/* Four of the kind `contract`. */
void explain_overdraft(struct step *step, const struct holder *from, const struct holder *to,
                       struct fraction amount);
void explain_bad_share(struct step *step, const struct binding *binding, int role, int64_t value,
                       struct fraction share);
void explain_round(struct step *step, const struct binding *binding, int64_t round,
                   struct fraction handed);
void explain_bad_pass(struct step *step, struct fraction amount);

void explain_leak(struct step *step, const struct holder *holder);

#endif
