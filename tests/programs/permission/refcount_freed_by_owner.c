// The owner sees that its reference is the last, and frees the object without dropping it.
// expect: permission
// findings: 1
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
    assert(object->references == 1);
    free(object);
}
