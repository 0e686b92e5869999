// Threads use a block in every way while it is freed and allocated again. Natively that is
// harmless, since glibc keeps the block in its cache and uses only the first two words.
// expect: data-race
#include "case.h"
enum { WORDS = 12, USERS = 3, ROUNDS = 200000 };
long *volatile block;
atomic_int finished, releases[1 + USERS];
void use(long *words, unsigned choice)
{
    long *word = &words[2 + choice / 8 % (WORDS - 4)], copy[2];
    switch (choice % 8) {
    case 0:
        *word = 1;
        break;
    case 1:
        ((volatile char *)word)[choice / 256 % 8] = 1;
        break;
    case 2:
        keep(__atomic_fetch_add(word, 1, __ATOMIC_ACQ_REL));
        break;
    case 3:
        keep(__atomic_load_n(word, __ATOMIC_ACQUIRE));
        break;
    case 4:
        memcpy(copy, word, sizeof copy);
        keep(copy);
        break;
    default:
        keep(*word);
    }
}
void *run(void *index)
{
    while (!index && finished < USERS) {
        free(block);
        block = malloc(WORDS * sizeof(long));
    }
    /* Reads alone leave the words in the form that a free handles fastest. */
    for (unsigned round = 0, state = (uintptr_t)index; index && round < ROUNDS; round++) {
        state = state * 1664525 + 1013904223;
        use(block, state >> 16 | (round < ROUNDS / 4 * 3 ? 7 : 0));
        if (round < ROUNDS / 4 * 3)
            keep(atomic_fetch_add(&releases[(uintptr_t)index], 1));
    }
    finished++;
    return NULL;
}
int main(void)
{
    block = calloc(WORDS, sizeof(long));
    many(1 + USERS, run);
}
