// A prefetch is no access: it races with nothing, and never faults.
// expect: clean
#include "case.h"
long written;
NOINLINE void fetch(uintptr_t address)
{
    __builtin_prefetch((const void *)address);
    __builtin_prefetch((const char *)address + 64, 1);
}
void *fetch_everywhere(void *p)
{
    for (int bit = 0; bit < 64; bit++) {
        fetch((uintptr_t)1 << bit);
        fetch(UINTPTR_MAX << bit);
        fetch(UINTPTR_MAX >> bit);
    }
    fetch((uintptr_t)&written);
    return p;
}
void *store(void *p)
{
    written = 1;
    return p;
}
int main(void)
{
    both(fetch_everywhere, store, NULL);
}
