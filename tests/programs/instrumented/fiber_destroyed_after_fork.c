// A child that destroys its parent's fibers still knows whether it has other threads.
// expect: permission
// findings: 1
#include "case.h"
#include <permsan.h>
#include <sanitizer/tsan_interface.h>
#include <sys/wait.h>
pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
long total;
void *peek(void *unused)
{
    keep(total); // HERE
    return NULL;
}
int main(void)
{
    void *fiber = __tsan_create_fiber(0);
    permsan_guard_mutex(permsan_protect(&total, sizeof total, "total"), &lock);
    if (fork() == 0) {
        __tsan_destroy_fiber(fiber);
        total = 1;
        finish(start(peek, NULL));
        exit(0);
    }
    int status;
    wait(&status);
    return WEXITSTATUS(status);
}
