/* Whether a check may put registers aside just below the stack pointer. Processors pass a value
 * through the stack at no cost, and through a thread's variable at that of a store and a load.
 *
 * A function may keep data there only between calls, and compilers do so only if it makes none. */
#include <string.h>

#include "interpose/rewrite/body.h"

/* How far an operation of the prologue lowers the stack pointer. */
static int64_t lowering(const struct body *body, const struct operation *operation)
{
    const uint8_t *bytes = bytes_of_operation(body, operation);
    int32_t amount = 0;
    if (operation->length == 4 && !memcmp(bytes, "\x48\x83\xec", 3))
        return (int8_t)bytes[3];
    if (operation->length == 7 && !memcmp(bytes, "\x48\x81\xec", 3))
        memcpy(&amount, bytes + 3, sizeof amount);
    bool pushes = operation->length <= 2 && (bytes[operation->length - 1] & ~7) == 0x50 &&
                  operation->writes == set_of(RSP);
    return pushes ? (int64_t)sizeof(uintptr_t) : amount;
}

/* How far below the frame pointer the stack pointer lies at least, once the frame is made. */
static int64_t depth_of_frame(const struct body *body)
{
    int64_t depth = 0;
    for (size_t i = 0; i < body->count && !body->operations[i].flow; i++)
        if (has_frame_pointer(&body->operations[i]))
            depth += lowering(body, &body->operations[i]);
    return depth;
}

void find_red_zone_use(struct body *body)
{
    int64_t depth = depth_of_frame(body);
    bool calls = false, has_no_frame = has_bare_frame(body->operations);
    for (size_t i = 0; i < body->count; i++) {
        const struct operation *operation = &body->operations[i];
        if (operation->rule.top == TOP_UNKNOWN)
            return;
        bool in_frame = is_in_own_frame(operation);
        if (in_frame &&
            operation->operand.displacement < (operation->operand.base == RSP ? 0 : -depth))
            return;
        /* A profiler's call comes before the frame, even in a function that makes no other. */
        calls |= operation->flow == FLOW_CALL && !has_bare_frame(operation);
        has_no_frame &= !in_frame && !has_frame_pointer(operation) &&
                        !(operation->named_reads & set_of(RSP)) && !operation->leaves_sideways;
    }
    body->red_zone_is_free =
        calls || (has_no_frame && !falls_through(&body->operations[body->count - 1]));
}
