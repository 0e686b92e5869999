// Calls that go round libc's wrappers hand over too.
// expect: clean
#include "handover.h"
#include <signal.h>
#include <sys/syscall.h>
#include <sys/uio.h>
sigset_t awaited;
pid_t waiter;
void by_bare_write(void)
{
    assert(syscall(SYS_write, sender, "x", 1) == 1);
}
void by_bare_read(void)
{
    assert(syscall(SYS_read, receiver, &(char){0}, 1) == 1);
}
void by_vmsplice(void)
{
    assert(vmsplice(sender, &(struct iovec){"x", 1}, 1, 0) == 1);
}
void by_bare_kill(void)
{
    assert(syscall(SYS_kill, getpid(), SIGUSR1) == 0);
}
void by_tgkill(void)
{
    assert(tgkill(getpid(), waiter, SIGUSR1) == 0);
}
void by_bare_tgkill(void)
{
    assert(syscall(SYS_tgkill, getpid(), waiter, SIGUSR1) == 0);
}
void by_sigwait(void)
{
    assert(sigwait(&awaited, &(int){0}) == 0);
}
void hand_over_to_main(void (*signal)(void))
{
    signal_step = signal;
    wait_step = by_sigwait;
    pthread_t producer = start(produce, NULL);
    consume(NULL);
    finish(producer);
}
int main(void)
{
    open_pipe();
    hand_over(by_bare_write, by_read);
    hand_over(by_vmsplice, by_bare_read);

    waiter = gettid();
    sigaddset(&awaited, SIGUSR1);
    sigprocmask(SIG_BLOCK, &awaited, NULL);
    hand_over_to_main(by_bare_kill);
    hand_over_to_main(by_tgkill);
    hand_over_to_main(by_bare_tgkill);
}
