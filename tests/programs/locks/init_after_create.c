// The mutex is set up after its user has been started.
// expect: data-race
// findings: 1
#include "case.h"
pthread_mutex_t lock;
void *use(void *unused)
{
    later();
    pthread_mutex_lock(&lock); // HERE
    pthread_mutex_unlock(&lock);
    return NULL;
}
int main(void)
{
    pthread_t user = start(use, NULL);
    pthread_mutex_init(&lock, NULL); // HERE
    finish(user);
}
