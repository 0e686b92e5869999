// Nothing orders the last use of a mutex before the freeing of its memory.
// expect: data-race
// findings: 1
#include "case.h"
void *use(void *lock)
{
    pthread_mutex_lock(lock);
    pthread_mutex_unlock(lock); // HERE
    return NULL;
}
void *give_up(void *lock)
{
    later();
    free(lock); // HERE
    return NULL;
}
int main(void)
{
    both(use, give_up, calloc(1, sizeof(pthread_mutex_t)));
}
