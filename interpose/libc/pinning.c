/* mlockall() would pin the shadow too, which is many gigabytes of reserved addresses. So a process
 * that is being checked pins nothing that way. */
#include <sys/mman.h>

#include "interpose/libc/interpose.h"
#include "interpose/libc/process.h"

static bool pinned;

INTERPOSER(int, mlockall, int flags)
{
    bool is_valid =
        flags & (MCL_CURRENT | MCL_FUTURE) && !(flags & ~(MCL_CURRENT | MCL_FUTURE | MCL_ONFAULT));
    if (checking_started && is_valid)
        return 0;
    pinned |= is_valid;
    return NEXT(mlockall)(flags);
}

void unpin_memory(void)
{
    if (pinned)
        system_call(SYS_munlockall);
}
