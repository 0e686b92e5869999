// The optimiser loads the value and computes with it before it knows that the flag is set.
// expect: clean
// needs: debug-info
#include "case.h"
static atomic_bool ready;
static long scale;
NOINLINE long scale_or(long other)
{
    return atomic_load_explicit(&ready, memory_order_acquire) ? scale : other;
}
void *work(void *index)
{
    if (index) {
        keep(scale_or((long)index));
    } else {
        later();
        scale = 4;
        atomic_store_explicit(&ready, true, memory_order_release);
    }
    return NULL;
}
int main(void)
{
    many(3, work);
}
