/* Calls that go through syscall(), round libc's own wrappers. Their buffers are not checked, but
 * they hand over and renew memory as the wrappers do, or false alarms would follow. */
#ifndef PERMSAN_LIBC_BARE_CALL_H
#define PERMSAN_LIBC_BARE_CALL_H

#include "runtime/sync/kernel.h"

bool bare_call_matters(long number);
void bare_call_entering(struct thread *thread, const struct kernel_call *call);
/* The result is the kernel's: -errno on failure. */
void bare_call_returned(struct thread *thread, const struct kernel_call *call, long result);

#endif
