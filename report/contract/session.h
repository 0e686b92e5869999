/* The contract file in the life of a checked process. */
#ifndef PERMSAN_REPORT_CONTRACT_SESSION_H
#define PERMSAN_REPORT_CONTRACT_SESSION_H

#include "runtime/event.h"

/* From the constructor. A mistake in the file ends the process with status 2. Returns whether
 * checking must start now, for objects that are allocated before the first thread. */
bool contracts_prepare(void);

/* When checking starts, in a busy thread, once the modules are known. */
void contracts_start(struct thread *thread);

/* On every way out, in a busy thread, before the status is settled. */
void contracts_finish(void);

#endif
