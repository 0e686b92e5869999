/* Whether a statement runs on a condition. Both answers err towards yes, but a loop's body counts
 * as running: no conditional move stands for a loop. */
#ifndef PERMSAN_SOURCE_FLOW_H
#define PERMSAN_SOURCE_FLOW_H

#include "report/symbols/source/token.h"

bool flow_has_condition(struct tokens statement);

/* Whether the function that starts on this line can go past the statement, a slice of `code`. */
bool flow_may_skip(const struct tokens *code, struct tokens statement, unsigned function_line);

#endif
