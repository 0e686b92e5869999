// The creator keeps a reference past the join, so the worker cannot have had the last.
// expect: permission
// findings: 1
// says: T1 had dropped its reference, and T0 had the last
#include "counted.h"
void *work(void *p)
{
    struct counted *object = p;
    object->references--;
    keep(object->value); // HERE
    return NULL;
}
int main(void)
{
    struct counted *object = counted_new();
    object->references++;
    finish(start(work, object));
    drop(object);
}
