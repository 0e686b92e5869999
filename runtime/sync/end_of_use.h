/* A lock that is destroyed, set up anew or freed must not be in use under another schedule. */
#ifndef PERMSAN_SYNC_END_OF_USE_H
#define PERMSAN_SYNC_END_OF_USE_H

#include "runtime/sync/state.h"

/* Reports a race unless the unlock precedes the thread. `what` is "write" or "free". No sync object
 * may be open. */
void check_end_of_use(struct thread *thread, uintptr_t address, struct last_unlock unlock,
                      const char *what);

#endif
