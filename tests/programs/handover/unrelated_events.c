// An event about another file, another terminal and a FIFO that nobody waits at order nothing.
// expect: data-race
#include "case.h"
#include <fcntl.h>
#include <pty.h>
#include <sys/inotify.h>
#include <sys/stat.h>
long value;
int instance;
void use_terminal(void)
{
    int master, slave;
    assert(openpty(&master, &slave, NULL, NULL, NULL) == 0);
    assert(write(master, "\n", 1) == 1 && read(slave, &(char){0}, 1) == 1);
}
void *first(void *unused)
{
    value = 1; // HERE
    assert(mkdir("unwatched", 0700) == 0 && open("fifo", O_RDWR) >= 0);
    use_terminal();
    return NULL;
}
void *second(void *unused)
{
    char events[1024];
    later();
    assert(mkdir("watched/new", 0700) == 0 && read(instance, events, sizeof events) > 0);
    assert(open("fifo", O_RDONLY | O_NONBLOCK) >= 0);
    use_terminal();
    keep(value); // HERE
    return NULL;
}
int main(void)
{
    assert(mkdir("watched", 0700) == 0 && mkfifo("fifo", 0600) == 0);
    instance = inotify_init();
    assert(inotify_add_watch(instance, "watched", IN_CREATE) >= 0);
    both(first, second, NULL);
}
