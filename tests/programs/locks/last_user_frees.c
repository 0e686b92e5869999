// The lock itself orders its other users before the one that frees it, or sets it up again.
// expect: clean
#include "case.h"
struct shared {
    pthread_mutex_t lock;
    int users;
};
void *leave(void *argument)
{
    struct shared *shared = argument;
    pthread_mutex_lock(&shared->lock);
    bool last = --shared->users == 0;
    pthread_mutex_unlock(&shared->lock);
    if (last) {
        pthread_mutex_init(&shared->lock, NULL);
        free(shared);
    }
    return NULL;
}
int main(void)
{
    for (int round = 0; round < 200; round++) {
        struct shared *shared = malloc(sizeof *shared);
        pthread_mutex_init(&shared->lock, NULL);
        shared->users = 2;
        both(leave, leave, shared);
    }
}
