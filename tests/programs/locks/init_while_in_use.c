// Nothing orders the last use of a lock before it is set up again.
// expect: data-race
// findings: 1
#include "case.h"
pthread_rwlock_t lock = PTHREAD_RWLOCK_INITIALIZER;
void *use(void *unused)
{
    pthread_rwlock_rdlock(&lock);
    pthread_rwlock_unlock(&lock); // HERE
    return NULL;
}
void *set_up(void *unused)
{
    later();
    pthread_rwlock_init(&lock, NULL); // HERE
    return NULL;
}
int main(void)
{
    both(use, set_up, NULL);
}
