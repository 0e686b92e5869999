// Much memory is replaced again and again, in two ways, while other threads use it.
// expect: data-race
#include "case.h"
#include <sys/mman.h>
enum { BYTES = 2 << 20, USERS = 4, ROUNDS = 80 };
char *memory;
atomic_int stop, releases[1 + USERS];
void replace(int round)
{
    for (size_t offset = 0; offset < BYTES; offset += 4096)
        memory[offset] = 1;
    if (round % 4 == 0)
        madvise(memory, BYTES, MADV_DONTNEED);
    else
        keep(mmap(memory, BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED,
                  -1, 0));
}
void *run(void *index)
{
    for (int round = 0; !index && round < ROUNDS; round++)
        replace(round);
    if (!index)
        stop = 1;
    for (unsigned state = (uintptr_t)index; !stop;) {
        state = state * 1664525 + 1013904223;
        long *word = (long *)memory + (state >> 12) % (state >> 31 ? 6 : 600);
        if (state >> 8 & 7)
            keep(*word);
        else
            ((volatile char *)word)[state >> 28 & 7] = 1;
        keep(atomic_fetch_add(&releases[(uintptr_t)index], 1));
    }
    return NULL;
}
int main(void)
{
    memory = mmap(NULL, BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    many(1 + USERS, run);
}
