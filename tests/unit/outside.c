#include "tests/unit/outside.h"

#include <stdio.h>
#include <stdlib.h>

#include "runtime/base/fatal.h"
#include "runtime/instruction.h"
#include "runtime/race/sync.h"

unsigned findings_told;
enum finding_kind latest_kind;
struct finding_event latest_events[2];
char latest_failure[256];

static unsigned short random_state[3];

void random_seed(uint64_t seed)
{
    for (size_t i = 0; i < COUNT_OF(random_state); i++)
        random_state[i] = seed * (i + 1);
}

int random_below(int limit)
{
    return (int)(nrand48(random_state) % limit);
}

void reporter_take(const struct finding *finding)
{
    findings_told++;
    latest_kind = finding->kind;
    for (size_t i = 0; i < finding->event_count && i < COUNT_OF(latest_events); i++)
        latest_events[i] = finding->events[i];
}

enum access_nature reporter_classify(context_id access, uintptr_t address)
{
    (void)access, (void)address;
    return NATURE_PLAIN;
}

__attribute__((weak)) bool returned_value_is_used(uintptr_t return_address)
{
    (void)return_address;
    return true;
}

void fail_run(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(latest_failure, sizeof latest_failure, format, arguments);
    va_end(arguments);
}

void fatal(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    abort();
}
