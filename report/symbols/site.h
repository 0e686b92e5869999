/* All that the files say about one instruction's access to memory. */
#ifndef PERMSAN_SYMBOLS_SITE_H
#define PERMSAN_SYMBOLS_SITE_H

#include "report/symbols/debug/trace.h"

struct site {
    struct image *image;
    struct positions positions;
    /* None of these holds if the instruction is not known. */
    bool reads, writes, is_locked;
    bool is_move;           /* and no arithmetic or comparison */
    bool only_feeds_choice; /* a load whose value a conditional move may discard unseen */
    bool touches_module;    /* and not the heap or a stack */
    struct sightings sightings;
    struct place place; /* the best of them; no steps if there is none */
    bool has_indices;   /* the touched address gave them */
};

/* `data` is the module in which the touched address lies, or NULL. */
struct site site_at(struct image *image, uint64_t address, struct image *data, uint64_t touched);

/* "config.retries" for a variable, and "queue.tail" for some object of a type; or NULL. */
const char *site_field(const struct site *site);

/* The variable or member that the source would mention last, or NULL. */
const char *site_name(const struct site *site);

#endif
