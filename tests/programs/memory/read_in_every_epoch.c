// Two threads read a word between all their releases, and only the very last read races.
// expect: data-race
// findings: 1
#include "case.h"
enum { ROUNDS = 5000 };
long setting;
sem_t turns[2], almost_done;
NOINLINE long read_setting(void)
{
    return *(volatile long *)&setting; // HERE
}
NOINLINE void read_once_more(void)
{
    keep(read_setting()); // HERE
}
void *read_in_turn(void *index)
{
    for (int round = 0; round < ROUNDS; round++) {
        sem_wait(&turns[(long)index]);
        keep(read_setting());
        sem_post(&turns[!index]);
    }
    sem_post(&almost_done);
    if (index)
        read_once_more();
    later();
    later();
    return NULL;
}
int main(void)
{
    sem_init(&turns[0], 0, 1);
    sem_init(&turns[1], 0, 0);
    sem_init(&almost_done, 0, 0);
    pthread_t first = start(read_in_turn, NULL), second = start(read_in_turn, (void *)1);
    sem_wait(&almost_done);
    sem_wait(&almost_done);
    later();
    setting = 1; // HERE
    finish(first);
    finish(second);
}
