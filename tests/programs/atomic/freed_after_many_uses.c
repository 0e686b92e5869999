// Counters are used many times, freed and allocated again. Only the last free is too early.
// expect: data-race
// findings: 1
#include "case.h"
enum { BLOCKS = 4, ROUNDS = 3000 };
atomic_long *counter;
sem_t ready, used;
void *count(void *p)
{
    atomic_long *mine = NULL;
    for (int block = 0; block < BLOCKS; block++) {
        sem_wait(&ready);
        mine = counter;
        for (int round = 0; round < ROUNDS; round++)
            keep(atomic_fetch_add(mine, 1) + atomic_load(mine));
        sem_post(&used);
    }
    keep(atomic_load(mine)); // HERE
    later();
    later();
    return p;
}
int main(void)
{
    sem_init(&ready, 0, 0);
    sem_init(&used, 0, 0);
    pthread_t thread = start(count, NULL);
    for (int block = 0; block < BLOCKS; block++) {
        free(counter);
        counter = calloc(1, sizeof *counter);
        sem_post(&ready);
        sem_wait(&used);
    }
    later();
    free(counter); // HERE
    finish(thread);
}
