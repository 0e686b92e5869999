// An exempt function covers what is called under it, however deep.
// expect: clean
#include "case.h"
pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
long total;
NOINLINE void descend(int depth)
{
    if (depth)
        descend(depth - 1);
    else
        keep(total);
    keep(depth);
}
NOINLINE void *dump(void *p)
{
    descend(700);
    keep(p);
    return p;
}
int main(void)
{
    finish(start(dump, NULL));
}
