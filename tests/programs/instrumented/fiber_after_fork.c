// A forked child goes on with its parent's fibers.
// expect: clean
#include "case.h"
#include <sanitizer/tsan_interface.h>
#include <sys/wait.h>
long count;
void *count_alone(void *unused)
{
    count++;
    return unused;
}
int main(void)
{
    void *first = __tsan_get_current_fiber(), *second = __tsan_create_fiber(0);
    if (fork() == 0) {
        __tsan_switch_to_fiber(second, 0);
        count++;
        __tsan_switch_to_fiber(first, 0);
        __tsan_destroy_fiber(second);
        finish(start(count_alone, NULL));
        finish(start(count_alone, NULL));
        return 0;
    }
    int status;
    assert(wait(&status) > 0 && status == 0);
}
