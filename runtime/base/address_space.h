/* What the kernel and libc know about the process's memory. */
#ifndef PERMSAN_BASE_ADDRESS_SPACE_H
#define PERMSAN_BASE_ADDRESS_SPACE_H

#include "runtime/base/system.h"

#define END_OF_USER_SPACE ((uintptr_t)1 << 47)

/* The main thread's stack pointer when the program started. All its frames lie below. */
extern void *initial_stack __asm__("__libc_stack_end");

/* The kernel copies the signal set in before it looks at the operation, and then refuses that. */
static inline bool is_page_readable(uintptr_t page)
{
    const int no_such_operation = -1;
    return page &&
           system_call(SYS_rt_sigprocmask, no_such_operation, page, 0, sizeof(uint64_t)) != -EFAULT;
}

#endif
