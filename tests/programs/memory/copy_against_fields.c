// One copy races with a store to each field. Without lines, that is one finding.
// expect: data-race
// findings: 1
// needs: machine-code
// flags: -g0 -fno-builtin
#include "case.h"
volatile long fields[64];
void *set_fields(void *unused)
{
    later();
    fields[0] = 1;
    fields[9] = 2;
    fields[30] = 3;
    fields[63] = 4;
    return unused;
}
void *take_snapshot(void *unused)
{
    long snapshot[64];
    memcpy(snapshot, (const void *)fields, sizeof snapshot);
    keep(snapshot);
    return unused;
}
int main(void)
{
    both(take_snapshot, set_fields, NULL);
}
