// All threads are alive at once, and all have read the word that the last one writes.
// expect: data-race
// findings: 1
#include "load.h"
pthread_barrier_t all_here;
pthread_mutex_t lock;
long threads, count, table[64], planted;
void *work(void *index)
{
    for (int round = 0; round < 3; round++) {
        for (int i = 0; i < 64; i++)
            keep(table[i]);
        pthread_mutex_lock(&lock);
        count++;
        pthread_mutex_unlock(&lock);
        pthread_barrier_wait(&all_here);
    }
    keep(planted); // HERE
    if ((long)index == threads - 1) {
        planted = 1; // HERE
    }
    return NULL;
}
int main(void)
{
    threads = sized(300, 2000);
    pthread_t *ids = calloc(threads, sizeof *ids);
    pthread_barrier_init(&all_here, NULL, threads + 1);
    long before = resident_at_start();
    for (long i = 0; i < threads; i++)
        ids[i] = start(work, (void *)i);
    pthread_barrier_wait(&all_here);
    pthread_barrier_wait(&all_here);
    // Each thread has a clock, with a time for every thread. If the schedule queues them all at
    // the lock, each also holds its table of moves, and a few lists of all the readers.
    expect_growth("with all alive", before, 4 * MIB + threads * (48 * KIB + 32 * threads));
    pthread_barrier_wait(&all_here);
    for (long i = 0; i < threads; i++)
        finish(ids[i]);
    assert(count == 3 * threads);
}
