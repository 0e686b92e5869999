// A load that is compared before a conditional move is no speculation.
// expect: data-race
#include "case.h"
long highest;
NOINLINE long at_least(long floor)
{
    return highest > floor ? highest : floor; // HERE
}
void *work(void *index)
{
    if (index) {
        later();
        keep(at_least((long)index));
    } else {
        highest = 7;
    }
    return NULL;
}
int main(void)
{
    many(2, work);
}
