// Before its first thread, main() tells Helgrind of one race. The other is still found.
// expect: data-race
// findings: 1
// needs: machine-code
#include "case.h"
#include <valgrind/helgrind.h>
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
    ANNOTATE_BENIGN_RACE_SIZED(&statistic, sizeof statistic, "only a hint");
    many(2, count);
}
