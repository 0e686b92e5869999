// An exempt access borrows nothing from a latch, so the waiter does not go short.
// expect: clean
#include "case.h"
atomic_int pending = 1;
long result;
sem_t logged;
NOINLINE void log_result(void)
{
    keep(result);
}
void *work(void *p)
{
    result = 1;
    pending--;
    log_result();
    sem_post(&logged);
    return p;
}
int main(void)
{
    sem_init(&logged, 0, 0);
    pthread_t worker = start(work, NULL);
    sem_wait(&logged);
    assert(pending == 0);
    result++;
    finish(worker);
}
