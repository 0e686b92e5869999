// The source reads the value before it decides, though only a conditional move uses it.
// expect: data-race
// compiler: gcc
#include "case.h"
long limit;
NOINLINE long limit_unless(long overridden, long other)
{
    long result = limit; // HERE
    if (overridden)
        result = other;
    return result;
}
void *work(void *index)
{
    if (index) {
        later();
        keep(limit_unless((long)index - 1, (long)index));
    } else {
        limit = 7;
    }
    return NULL;
}
int main(void)
{
    many(2, work);
}
