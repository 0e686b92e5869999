// Before its first thread, main() tells DRD of one race. The other is still found.
// expect: data-race
// findings: 1
// needs: machine-code
#include "case.h"
#include <valgrind/drd.h>
long statistic, total;
void *count(void *index)
{
    if (index)
        later();
    total++; // HERE
    keep(index);
    statistic++;
    return NULL;
}
int main(void)
{
    DRD_IGNORE_VAR(statistic);
    many(2, count);
}
