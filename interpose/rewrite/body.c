#include "interpose/rewrite/body.h"

#include <string.h>

#include "interpose/rewrite/translation.h"
#include "runtime/base/memory.h"

enum { FUNCTION_ALIGNMENT = 16, ENDBR_FIRST_BYTE = 0xf3 };

static bool holds(const struct body *body, uintptr_t address)
{
    return address - body->function->start < body->function->size;
}

uint32_t body_index_of(const struct body *body, uintptr_t address)
{
    size_t below = 0, above = body->count;
    while (below < above) {
        size_t middle = (below + above) / 2;
        if (body->operations[middle].address == address)
            return middle;
        if (body->operations[middle].address < address)
            below = middle + 1;
        else
            above = middle;
    }
    return NO_OPERATION;
}

static size_t gap_after(const struct image *image, const struct function *function)
{
    uintptr_t end = function->start + function->size, limit = round_up(end, FUNCTION_ALIGNMENT);
    if (function + 1 < image->functions + image->function_count && function[1].start < limit)
        limit = function[1].start;
    return limit - end;
}

static bool gap_is_padding(const struct body *body)
{
    struct operation operation;
    for (size_t at = body->function->size; at < body->span; at += operation.length)
        if (body->bytes[at] == ENDBR_FIRST_BYTE ||
            !decode(body->bytes + at, body->span - at, 0, &operation) ||
            (operation.role != ROLE_NOP && operation.role != ROLE_BREAKPOINT))
            return false;
    return true;
}

static void decode_all(struct body *body)
{
    const struct function *function = body->function;
    for (size_t at = 0; at < function->size;) {
        ARRAY_MAKE_ROOM(body->operations, body->count, body->capacity);
        struct operation *operation = &body->operations[body->count];
        if (decode(body->bytes + at, function->size - at, function->start + at, operation)) {
            operation->rule = (struct frame_rule){.top = TOP_UNKNOWN};
            at += operation->length;
            body->count++;
        } else {
            /* The rest still says which other functions it jumps into. */
            body->refusal = "it holds data, or an instruction that cannot be moved";
            at++;
        }
    }
}

static void read_unwind_data(struct body *body)
{
    struct frame_description description;
    if (body->function->unwind_row == NO_UNWIND_ROW ||
        !eh_index_row(&body->image->unwind, body->function->unwind_row, &description))
        return;
    struct frame_rows rows;
    frame_rows_start(&rows, &description);
    for (size_t i = 0; i < body->count; i++) {
        body->operations[i].rule = frame_rows_at(&rows, body->operations[i].address);
        body->operations[i].rule.watched = true;
    }
    body->has_exception_table = description.exception_table;
    if (description.exception_table)
        find_landing_pads(body, description.exception_table);
}

static void connect(struct body *body, struct operation *operation)
{
    if (!holds(body, operation->target)) {
        const struct function *other = function_at(body->image, operation->target);
        operation->leaves_sideways = other && other->start != operation->target;
        return;
    }
    uint32_t index = body_index_of(body, operation->target);
    if (index == NO_OPERATION) {
        body->refusal = "it jumps into the middle of an instruction";
        return;
    }
    struct operation *target = &body->operations[index];
    if (operation->flow == FLOW_CALL) {
        target->pinned = true;
    } else {
        operation->target_index = index;
    }
    target->is_target = true;
}

/* Compilers write one too, before an instruction that traps or as filling after a call. */
static bool is_debuggers_breakpoint(const struct body *body, size_t index)
{
    const struct operation *operation = &body->operations[index];
    return operation->role == ROLE_BREAKPOINT && index + 1 < body->count &&
           operation[1].flow != FLOW_STOP && operation[1].role != ROLE_BREAKPOINT &&
           (!index || falls_through(operation - 1));
}

static void look_for_hazards(struct body *body)
{
    bool takes_label = false, jumps_anywhere = false;
    for (size_t i = 0; i < body->count; i++) {
        struct operation *operation = &body->operations[i];
        uintptr_t named = is_fixed(operation->operand) ? operation->operand.displacement : 0;
        if (holds(body, named) && operation->role != ROLE_ADDRESS)
            body->refusal = "it reads or writes its own code";
        takes_label |= holds(body, named) && named != body->function->start;
        if (is_debuggers_breakpoint(body, i))
            body->refusal = "it has a breakpoint";
        body->sets_direction |= operation->role == ROLE_SETS_DIRECTION;
        if (operation->flow == FLOW_JUMP && !operation->target)
            jumps_anywhere = operation->leaves_sideways = true;
    }
    if (takes_label && !jumps_anywhere)
        body->refusal = "it hands out an address inside itself";
}

void body_read(struct body *body, struct image *image, const struct function *function)
{
    *body = (struct body){.image = image, .function = function};
    body->span = function->size + gap_after(image, function);
    body->bytes = memory_allocate(function->size + FUNCTION_ALIGNMENT);
    memcpy(body->bytes, (const void *)function->start, body->span);
    if (function->translation)
        memcpy(body->bytes, function->translation->original, function->translation->span);
    else if (function->state == FUNCTION_ARMED)
        memcpy(body->bytes, function->entry, sizeof function->entry);
    decode_all(body);
    if (!body->count || falls_through(&body->operations[body->count - 1]) || !gap_is_padding(body))
        body->span = function->size;
    read_unwind_data(body);
    for (size_t i = 0; i < body->count; i++)
        if (body->operations[i].target)
            connect(body, &body->operations[i]);
    look_for_hazards(body);
}

void body_dispose(struct body *body)
{
    memory_free(body->bytes, body->function->size + FUNCTION_ALIGNMENT);
    memory_free(body->operations, body->capacity * sizeof *body->operations);
    memory_free(body->strays, body->stray_capacity * sizeof *body->strays);
}

bool body_needs_copy(const struct body *body)
{
    for (size_t i = 0; i < body->count; i++) {
        const struct operation *operation = &body->operations[i];
        if (operation->checked || operation->flow == FLOW_CALL || operation->leaves_sideways)
            return true;
    }
    return false;
}
