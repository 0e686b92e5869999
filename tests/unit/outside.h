/* Stands in for the reporter and the front end, and keeps what the runtime tells them. */
#ifndef PERMSAN_TESTS_UNIT_OUTSIDE_H
#define PERMSAN_TESTS_UNIT_OUTSIDE_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "runtime/finding.h"

extern unsigned findings_told;
extern enum finding_kind latest_kind;
extern struct finding_event latest_events[2];
extern char latest_failure[256];

/* Below the limit. The same seed gives the same numbers. */
void random_seed(uint64_t seed);
int random_below(int limit);

#endif
