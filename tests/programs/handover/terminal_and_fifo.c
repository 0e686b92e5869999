// A pseudo-terminal orders threads both ways and by its echo, and so does meeting at a FIFO.
// expect: clean
#include "handover.h"
#include <pty.h>
#include <sys/stat.h>
void by_line(void)
{
    assert(write(sender, "x\n", 2) == 2);
}
void through_terminal(int from, int to)
{
    int ends[2];
    assert(openpty(&ends[0], &ends[1], NULL, NULL, NULL) == 0);
    sender = ends[from];
    receiver = ends[to];
    hand_over(by_line, by_read);
}
void by_opening_to_write(void)
{
    assert((sender = open("fifo", O_WRONLY)) >= 0);
}
void by_opening_to_read(void)
{
    FILE *stream = fopen("fifo", "r");
    receiver = dup(fileno(stream));
    fclose(stream);
}
void meet(void (*signal)(void), void (*wait)(void))
{
    assert(mkfifo("fifo", 0600) == 0);
    hand_over(signal, wait);
    close(sender);
    close(receiver);
    unlink("fifo");
}
int main(void)
{
    enum { MASTER, SLAVE };
    through_terminal(MASTER, SLAVE);
    through_terminal(SLAVE, MASTER);
    through_terminal(MASTER, MASTER);
    meet(by_opening_to_write, by_opening_to_read);
    meet(by_opening_to_read, by_opening_to_write);
}
