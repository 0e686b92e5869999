// Only the holder of a ticket lock counts on, so its increment needs no lock prefix.
// expect: clean
// needs: machine-code
#include "case.h"
unsigned next_ticket;
volatile unsigned serving;
long count;
void *add(void *unused)
{
    for (int i = 0; i < 300; i++) {
        unsigned ticket = __sync_fetch_and_add(&next_ticket, 1);
        while (serving != ticket)
            sched_yield();
        keep(ticket);
        count++;
        __asm__ volatile("incl %0" : "+m"(serving) : : "memory");
    }
    return unused;
}
int main(void)
{
    many(3, add);
    assert(count == 900);
}
