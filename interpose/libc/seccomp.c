#include "interpose/libc/seccomp.h"

#include <linux/seccomp.h>
#include <sys/prctl.h>

#include "interpose/libc/inherited_filters.h"
#include "interpose/libc/interpose.h"
#include "report/emit/emit.h"
#include "runtime/race/gate.h"

const struct sock_fprog *seccomp_coming(long number, long a, long b, long c)
{
    bool installs = number == SYS_prctl
                        ? (int)a == PR_SET_SECCOMP && b == SECCOMP_MODE_FILTER
                        : number == SYS_seccomp && (int)a == SECCOMP_SET_MODE_FILTER;
    if (!installs || !c)
        return NULL;
    struct thread *thread = EVENT_BEGIN();
    emit_before_sandbox();
    if (thread)
        event_end(thread);
    return (const struct sock_fprog *)c;
}

void seccomp_done(const struct sock_fprog *filter, long result)
{
    if (!filter || result < 0)
        return;
    bool entered = gate_enter();
    filters_add(filter);
    if (entered)
        gate_leave();
}
