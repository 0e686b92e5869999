/* The lists of shared words. Each has a number, which is the tag of all its words, and never
 * changes. Equal lists mostly get one number: otherwise threads that overtake each other in an
 * array would split it into ever more histories. */
#ifndef PERMSAN_RACE_HISTORY_H
#define PERMSAN_RACE_HISTORY_H

#include "runtime/race/records.h"

enum { MOST_HISTORIES = 1 << 26 };

struct history {
    int64_t count; /* of words; 0 while it is free */
    struct record_list *list;
    uint32_t number; /* while it is free, that of the next free one */
    bool is_short;   /* so that the list stays readable after it is freed */
};

extern HIDDEN struct history *histories;

static inline struct history *history_of(uint64_t tag)
{
    return &histories[epoch_time(tag) % MOST_HISTORIES];
}

/* Takes the list over, and returns a tag that is good for so many words; or refuses with 0. */
uint64_t history_from(struct record_list *list, int64_t words);

/* The caller must hold a share of the count, or the lock of a word that has the tag. */
void history_count(uint64_t tag, int64_t more_words);

#endif
