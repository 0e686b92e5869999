// Clean-up follows the call that cancelled the thread, whether that was blocked or running.
// expect: clean
#include "case.h"
long reason;
pthread_key_t key;
void tidy(void *unused)
{
    reason++;
}
void *block(void *unused)
{
    pthread_cleanup_push(tidy, NULL);
    pause();
    pthread_cleanup_pop(0);
    return NULL;
}
void *run(void *unused)
{
    pthread_cleanup_push(tidy, NULL);
    for (;;)
        pthread_testcancel();
    pthread_cleanup_pop(0);
}
void *own_a_key(void *unused)
{
    pthread_setspecific(key, &key);
    pause();
    return NULL;
}
void *idle(void *unused)
{
    pause();
    return NULL;
}
void *cancel(void *victim)
{
    later();
    reason++;
    pthread_cancel(*(pthread_t *)victim);
    return NULL;
}
int main(void)
{
    pthread_key_create(&key, tidy);
    task_fn tasks[] = {block, run, own_a_key, idle};
    for (size_t i = 0; i < sizeof tasks / sizeof *tasks; i++) {
        pthread_t victim = start(tasks[i], NULL), canceller = start(cancel, &victim);
        finish(victim);
        reason++;
        finish(canceller);
    }
}
