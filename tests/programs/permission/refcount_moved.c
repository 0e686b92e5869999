// The sole owner writes, and then hands its only reference on.
// expect: clean
#include "counted.h"
void *consume(void *p)
{
    struct counted *object = p;
    keep(object->value);
    drop(object);
    return NULL;
}
void *share(void *p)
{
    struct counted *object = p;
    object->references++;
    both(consume, consume, object);
    return NULL;
}
void hand_to(task_fn task)
{
    struct counted *object = counted_new();
    object->value = 1;
    finish(start(task, object));
}
int main(void)
{
    hand_to(consume);
    hand_to(share);
}
