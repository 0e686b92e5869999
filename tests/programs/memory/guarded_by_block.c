// A condition guards each read from another line, and the optimiser loads in spite of it.
// expect: clean
// needs: debug-info
#include "case.h"
long limit;
NOINLINE long in_a_block(long wanted, long result)
{
    if (wanted) {
        result = limit;
    }
    return result;
}
NOINLINE long after_a_return(long wanted, long other)
{
    if (!wanted)
        return other + 1;
    return limit;
}
static inline long get_limit(void)
{
    return limit;
}
NOINLINE long through_a_call(long wanted, long other)
{
    return wanted ? get_limit() : other + 2;
}
long (*const readers[])(long, long) = {in_a_block, after_a_return, through_a_call};
void *work(void *index)
{
    if (index) {
        later();
        keep(readers[(long)index - 1](0, 5));
    } else {
        limit = 7;
    }
    return NULL;
}
int main(void)
{
    many(4, work);
}
