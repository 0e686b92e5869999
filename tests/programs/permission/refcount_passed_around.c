// Threads take, drop and exchange references at random, and read only while they have one.
// expect: clean
#include "counted.h"
enum { THREADS = 4, ROUNDS = 40, STEPS = 30 };
pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
struct counted *object;
int in_transit, round_number;
int exchange(int given, bool takes)
{
    pthread_mutex_lock(&lock);
    int taken = takes ? in_transit : 0;
    in_transit += given - taken;
    pthread_mutex_unlock(&lock);
    return taken - given;
}
void *work(void *index)
{
    unsigned seed = round_number * THREADS + (long)index;
    int own = 2;
    for (int step = 0; step < STEPS && own; step++) {
        int choice = rand_r(&seed) % 6;
        keep(object->value);
        if (choice == 0) {
            object->references++;
            own++;
        } else if (choice < 3) {
            object->references--;
            own--;
        } else if (choice < 5) {
            own += exchange(choice == 3, choice == 4);
        }
    }
    exchange(own, false);
    return NULL;
}
int main(void)
{
    for (; round_number < ROUNDS; round_number++) {
        object = counted_new();
        object->references += 2 * THREADS;
        many(THREADS, work);
        for (; in_transit; in_transit--)
            object->references--;
        object->value++;
        drop(object);
    }
}
