// A C++ runtime may guard a local static with a mutex and plain stores, as libc++abi does.
// expect: clean
// needs: machine-code
#include "case.h"
static pthread_mutex_t guards = PTHREAD_MUTEX_INITIALIZER;
extern "C" NOINLINE int __cxa_guard_acquire(long long *guard)
{
    pthread_mutex_lock(&guards);
    if (!*(char *)guard)
        return 1;
    pthread_mutex_unlock(&guards);
    return 0;
}
extern "C" NOINLINE void __cxa_guard_release(long long *guard) noexcept
{
    *(char *)guard = 1;
    pthread_mutex_unlock(&guards);
}
void *use(void *index)
{
    if (index)
        later();
    static long process = getpid();
    keep(process);
    return nullptr;
}
int main()
{
    many(2, use);
}
