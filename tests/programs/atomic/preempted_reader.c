// A reader is preempted in its polling loop, and the writer publishes twice before it goes on.
// expect: clean
#include "case.h"
enum { ROUNDS = 300 };
struct {
    atomic_long count;
    long items[2];
} queues[ROUNDS];
atomic_int round_begun;
void *produce(void *unused)
{
    for (int round = 0; round < ROUNDS; round++) {
        do
            usleep(200);
        while (atomic_load(&round_begun) <= round);
        for (long i = 0; i < 2; i++) {
            queues[round].items[i] = 1;
            atomic_store_explicit(&queues[round].count, i + 1, memory_order_release);
        }
    }
    return unused;
}
void *consume(void *unused)
{
    for (int round = 0; round < ROUNDS; round++) {
        long count;
        atomic_store(&round_begun, round + 1);
        while (!(count = atomic_load_explicit(&queues[round].count, memory_order_acquire)))
            continue;
        keep(queues[round].items[count - 1]);
    }
    return unused;
}
int main(void)
{
    cpu_set_t one = {0};
    CPU_SET(sched_getcpu(), &one);
    sched_setaffinity(0, sizeof one, &one);
    both(produce, consume, NULL);
}
