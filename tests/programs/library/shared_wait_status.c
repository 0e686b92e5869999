// Two threads collect their children's statuses in one variable.
// expect: data-race
#include "case.h"
#include <sys/wait.h>
int status;
void *run_child(void *index)
{
    if (index)
        later();
    pid_t child = vfork();
    if (!child)
        _exit(0);
    waitpid(child, &status, 0); // HERE
    return NULL;
}
int main(void)
{
    many(2, run_child);
}
