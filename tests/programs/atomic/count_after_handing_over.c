// A count in a fresh block orders only what came before it, once another thread can find the block.
// expect: data-race
// findings: 2
#include "case.h"
struct counted {
    atomic_int references;
};
_Atomic(struct counted *) through_atomic;
struct counted *through_lock;
pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
long early, late_for_atomic, late_for_lock;
NOINLINE struct counted *create(void)
{
    struct counted *block = calloc(1, sizeof *block);
    keep(block);
    keep(atomic_fetch_add(&block->references, 1));
    return block;
}
void *give(void *p)
{
    struct counted *first = create();
    keep(atomic_exchange(&through_atomic, first));
    early = 1;
    keep(atomic_fetch_add(&first->references, 1));
    late_for_atomic = 1; // HERE
    keep(0);

    struct counted *second = create();
    pthread_mutex_lock(&lock);
    through_lock = second;
    pthread_mutex_unlock(&lock);
    keep(atomic_fetch_add(&second->references, 1));
    late_for_lock = 1;
    return p;
}
void await_second_reference(struct counted *block)
{
    while (atomic_load(&block->references) < 2)
        sched_yield();
}
void *take(void *p)
{
    struct counted *block;
    while (!(block = atomic_load(&through_atomic)))
        sched_yield();
    await_second_reference(block);
    later();
    keep(early);
    keep(late_for_atomic); // HERE
    for (block = NULL; !block; sched_yield()) {
        pthread_mutex_lock(&lock);
        block = through_lock;
        pthread_mutex_unlock(&lock);
    }
    await_second_reference(block);
    keep(late_for_lock);
    return p;
}
int main(void)
{
    both(give, take, NULL);
}
