// The thread with the last reference has not heard from the writer, and is not blamed for its read.
// expect: permission
// findings: 1
#include "counted.h"
void *write_late(void *p)
{
    struct counted *object = p;
    object->references--;
    object->value = 1; // HERE
    return NULL;
}
void *read_last(void *p)
{
    struct counted *object = p;
    while (object->references > 1)
        sched_yield();
    later();
    keep(object->value);
    object->references--;
    return NULL;
}
int main(void)
{
    struct counted *object = counted_new();
    object->references++;
    both(write_late, read_last, object);
    free(object);
}
