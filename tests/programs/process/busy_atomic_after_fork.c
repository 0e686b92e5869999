// An atomic that was used often before a fork still orders the child's threads.
// expect: clean
#include "case.h"
#include <sys/wait.h>
atomic_long turn;
long data;
void take_turns(long mine)
{
    for (int round = 0; round < 2000; round++) {
        while (atomic_load(&turn) % 2 != mine)
            sched_yield();
        data++;
        atomic_fetch_add(&turn, 1);
    }
}
void *take_odd_turns(void *p)
{
    take_turns(1);
    return p;
}
void play(void)
{
    pthread_t other = start(take_odd_turns, NULL);
    take_turns(0);
    finish(other);
}
int main(void)
{
    play();
    pid_t child = fork();
    play();
    int status = 0;
    if (child)
        waitpid(child, &status, 0);
    assert(data == 8000 && status == 0);
}
