/* Whether an ordinary load or store was an atomic one in the source. Every rule and guess about
 * that is in nature.c, for types and functions, nature_text.c or nature_module.c. */
#ifndef PERMSAN_SYMBOLS_NATURE_H
#define PERMSAN_SYMBOLS_NATURE_H

#include "report/symbols/site.h"
#include "runtime/finding.h"

struct nature {
    enum access_nature nature;
    const char *reason;
};

struct nature nature_of_site(const struct site *site);
struct nature nature_from_text(const struct site *site);
/* For a load that a conditional move may discard: whether the source reads it all the same. */
bool nature_load_is_asked_for(const struct site *site);

/* Whether the place is an atomic object, or a part of one. */
bool nature_is_atomic(const struct place *place);

/* Whether nothing in the module shows that its authors thought of threads. */
bool nature_is_sequential(const struct image *image);

/* "READ_ONCE", "my_atomic_get", "load_acquire" */
bool nature_sounds_atomic(const char *name);

#endif
