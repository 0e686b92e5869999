/* Handing the shadow of memory that has gone back to the kernel. */
#ifndef PERMSAN_RACE_DISCARD_H
#define PERMSAN_RACE_DISCARD_H

#include "runtime/base/system.h"

bool discard_is_worthwhile(uintptr_t address, size_t size);

/* For whole pages, whose sync objects are gone. It leaves them blank, and with no flag. */
void discard_pages(uintptr_t low, uintptr_t high);

#endif
