#include "runtime/race/clock.h"

#include <string.h>

#include "runtime/base/memory.h"

void clock_lengthen(struct vector_clock *clock, uint32_t length)
{
    if (length > clock->capacity) {
        uint32_t capacity = round_up(length + length / 4, 4);
        clock->times = memory_resize(clock->times, clock->capacity * sizeof *clock->times,
                                     capacity * sizeof *clock->times);
        clock->capacity = capacity;
    }
    clock->length = length;
}

void clock_join(struct vector_clock *into, const struct vector_clock *from)
{
    uint32_t length = from->length;
    if (unlikely(length > into->length))
        clock_lengthen(into, length);
    uint32_t *times = into->times;
    const uint32_t *other = from->times;
    for (uint32_t slot = 0; slot < length; slot++)
        times[slot] = other[slot] > times[slot] ? other[slot] : times[slot];
}

void clock_assign(struct vector_clock *into, const struct vector_clock *from)
{
    if (into->length)
        memset(into->times, 0, into->length * sizeof *into->times);
    clock_join(into, from);
}

void clock_clear(struct vector_clock *clock)
{
    memory_free(clock->times, clock->capacity * sizeof *clock->times);
    *clock = (struct vector_clock){0};
}
