// A thread that is handed two references drops one, reads, and then drops or hands on the other.
// expect: clean
#include "counted.h"
struct counted *outbox;
sem_t sent;
void *drop_both(void *p)
{
    struct counted *object = p;
    object->references--;
    keep(object->value);
    drop(object);
    return NULL;
}
void *copy_and_drop(void *p)
{
    struct counted *object = p;
    object->references++;
    return drop_both(object);
}
void *write_when_sole(void *p)
{
    struct counted *object = p;
    if (--object->references == 1)
        object->value++;
    drop(object);
    return NULL;
}
void *forward(void *p)
{
    struct counted *object = p;
    object->references--;
    keep(object->value);
    outbox = object;
    sem_post(&sent);
    return NULL;
}
void *receive(void *p)
{
    sem_wait(&sent);
    keep(outbox->value);
    drop(outbox);
    return p;
}
struct counted *with_references(int count)
{
    struct counted *object = counted_new();
    object->references += count - 1;
    return object;
}
int main(void)
{
    struct counted *object = with_references(5);
    both(drop_both, drop_both, object);
    drop(object);
    both(copy_and_drop, copy_and_drop, with_references(2));
    finish(start(write_when_sole, with_references(2)));
    sem_init(&sent, 0, 0);
    both(forward, receive, with_references(2));
}
