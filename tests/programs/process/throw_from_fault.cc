// A handler turns a fault into an exception, which lands in the function that faulted.
// expect: data-race
// findings: 1
// compiler: gcc
// flags: -fnon-call-exceptions
#include "case.h"
#include <signal.h>
int *volatile nowhere;
int caught;
void on_fault(int)
{
    throw 7;
}
static inline __attribute__((always_inline)) int add_one()
{
#ifdef __SANITIZE_THREAD__
    return ++*nowhere; /* gcc promises that the call for an atomic does not throw */
#else
    return __atomic_add_fetch(nowhere, 1, __ATOMIC_SEQ_CST);
#endif
}
void *work(void *index)
{
    int sum = 0;
    if (index)
        later();
    for (int i = 0; i < 10; i++) {
        try {
            sum += i % 2 ? *nowhere : add_one();
        } catch (int value) {
            sum += value;
        }
    }
    assert(sum == 70);
    caught++; // HERE
    return NULL;
}
int main()
{
    struct sigaction action = {};
    action.sa_handler = on_fault;
    action.sa_flags = SA_NODEFER;
    sigaction(SIGSEGV, &action, NULL);
    many(2, work);
}
