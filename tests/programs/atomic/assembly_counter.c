// An increment in inline assembly lacks its lock prefix.
// expect: data-race
// needs: machine-code
// findings: 1
#include "case.h"
long count;
void *add(void *index)
{
    if (index)
        later();
    __asm__ volatile("incq %0" : "+m"(count)); // HERE
    return NULL;
}
int main(void)
{
    many(2, add);
}
