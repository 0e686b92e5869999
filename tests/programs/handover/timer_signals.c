// Arming a timer precedes the thread that gets its signal.
// expect: clean
#include "handover.h"
#include <signal.h>
#include <sys/time.h>
sigset_t awaited;
timer_t timer;
void by_ualarm(void)
{
    ualarm(1, 0);
}
void by_setitimer(void)
{
    assert(setitimer(ITIMER_REAL, &(struct itimerval){.it_value.tv_usec = 1}, NULL) == 0);
}
void by_timer_settime(void)
{
    assert(timer_settime(timer, 0, &(struct itimerspec){.it_value.tv_nsec = 1}, NULL) == 0);
}
void by_sigwait(void)
{
    assert(sigwait(&awaited, &(int){0}) == 0);
}
int main(void)
{
    sigaddset(&awaited, SIGALRM);
    sigaddset(&awaited, SIGUSR1);
    sigprocmask(SIG_BLOCK, &awaited, NULL);
    struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGUSR1};
    assert(timer_create(CLOCK_MONOTONIC, &event, &timer) == 0);
    hand_over(by_ualarm, by_sigwait);
    hand_over(by_setitimer, by_sigwait);
    hand_over(by_timer_settime, by_sigwait);
}
