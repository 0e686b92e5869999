/* For `c ? a : b` a compiler may load both, and choose with a conditional move. */
#ifndef PERMSAN_DEBUG_CHOICE_H
#define PERMSAN_DEBUG_CHOICE_H

#include "report/symbols/debug/code.h"

/* Whether the load on this line serves only as one side of such a choice. */
bool choice_may_discard(const struct code *code, size_t line);

#endif
