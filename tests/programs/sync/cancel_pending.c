// A cancellation orders nothing until the thread acts on it.
// expect: data-race
#include "case.h"
long value;
void *work(void *unused)
{
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, NULL);
    later();
    keep(value); // HERE
    pthread_setcancelstate(PTHREAD_CANCEL_ENABLE, NULL);
    pause();
    return NULL;
}
int main(void)
{
    pthread_t worker = start(work, NULL);
    value = 1; // HERE
    pthread_cancel(worker);
    finish(worker);
}
