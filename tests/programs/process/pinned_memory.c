// A real-time program pins all its memory. That must not pin the shadow.
// expect: data-race
#include "case.h"
#include <sys/mman.h>
long count;
void *add(void *index)
{
    count++; // HERE
    return index;
}
long pinned_kilobytes(void)
{
    long kilobytes = -1;
    char line[256];
    FILE *status = fopen("/proc/self/status", "r");
    while (fgets(line, sizeof line, status))
        if (strncmp(line, "VmLck:", strlen("VmLck:")) == 0)
            kilobytes = strtol(line + strlen("VmLck:"), NULL, 10);
    fclose(status);
    return kilobytes;
}
int main(void)
{
    /* With MCL_ONFAULT a failure of this test costs no memory. */
    mlockall(MCL_FUTURE | MCL_ONFAULT);
    many(2, add);
    assert(pinned_kilobytes() < 1 << 20);
    assert(mlockall(MCL_CURRENT | MCL_ONFAULT) == 0 && pinned_kilobytes() < 1 << 20);
    assert(mlockall(0) == -1 && errno == EINVAL);
}
