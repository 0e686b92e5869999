/* Finds the library that was installed with this command. */
#ifndef PERMSAN_CLI_PRELOAD_H
#define PERMSAN_CLI_PRELOAD_H

#include <stdbool.h>

/* Puts it first in LD_PRELOAD, or second, after the stand-in for libtsan.so.2. */
void preload_library(bool with_stand_in);

#endif
