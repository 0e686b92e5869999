/* Which accesses need a check. Every reason to leave one out is in this file. */
#include <string.h>

#include "interpose/rewrite/body.h"
#include "runtime/base/options.h"

enum { NEARBY = 16 };

/* Another thread can reach a local only through its address, and an object extends upwards from
 * the address that was taken. Where the frame was realigned, its two pointers are no known distance
 * apart, and each has its own lowest offset. */
struct leaks {
    int64_t from_top, from_sp;
};

static register_set frame_registers(const struct operation *operation)
{
    return set_of(RSP) | (has_frame_pointer(operation) ? set_of(RBP) : 0);
}

bool is_in_own_frame(const struct operation *operation)
{
    return !operation->operand.thread_local &&
           set_of(operation->operand.base) & frame_registers(operation);
}

/* Finds the lowest leak that an offset from the register is compared with, and rebases it. */
static int64_t *measure(struct leaks *leaks, const struct operation *operation, enum reg base,
                        int64_t *offset)
{
    struct frame_rule rule = operation->rule;
    if (rule.top == TOP_UNKNOWN)
        *offset = 0;
    if (base == RSP && rule.top != TOP_FROM_SP)
        return &leaks->from_sp;
    if (rule.top != TOP_STORED_AT_FP)
        *offset -= (int64_t)rule.top_words * (int64_t)sizeof(uintptr_t);
    return &leaks->from_top;
}

static void note_leak(struct leaks *leaks, const struct operation *operation, enum reg base,
                      int64_t offset)
{
    int64_t *lowest = measure(leaks, operation, base, &offset);
    *lowest = offset < *lowest ? offset : *lowest;
}

static struct leaks find_leaks(const struct body *body)
{
    /* A part that was split off shares the frame of a function that we do not see. */
    if (!has_bare_frame(body->operations))
        return (struct leaks){INT64_MIN, INT64_MIN};
    struct leaks leaks = {INT64_MAX, INT64_MAX};
    for (size_t i = 0; i + 1 < body->count; i++) {
        const struct operation *operation = &body->operations[i];
        if (set_of(operation->result) & frame_registers(operation + 1))
            continue;
        if (operation->role == ROLE_ADDRESS && is_in_own_frame(operation))
            note_leak(&leaks, operation, operation->operand.base, operation->operand.displacement);
        register_set named = operation->named_reads & frame_registers(operation);
        if (named & set_of(RSP))
            note_leak(&leaks, operation, RSP, 0);
        /* Locals lie below it, and their offset is added afterwards. */
        if (named & set_of(RBP))
            leaks.from_top = INT64_MIN;
    }
    return leaks;
}

static bool is_private_local(struct leaks *leaks, const struct operation *operation)
{
    if (!is_in_own_frame(operation) || operation->traits & ACCESS_ATOMIC)
        return false;
    /* A pop computes its address from the stack pointer that it leaves. */
    if (operation->operand.base == RSP && operation->writes & set_of(RSP))
        return true;
    int64_t offset = operation->operand.displacement;
    int64_t lowest = *measure(leaks, operation, operation->operand.base, &offset);
    if (operation->operand.index != NO_REGISTER)
        return lowest == INT64_MAX;
    return offset + operation->size <= lowest;
}

static bool names_constant(const struct body *body, const struct operation *operation)
{
    return operation->role == ROLE_ADDRESS && is_fixed(operation->operand) &&
           operation->result_bytes == sizeof(uintptr_t) &&
           image_is_constant(body->image, operation->operand.displacement);
}

/* Callee-saved registers that hold nothing but the addresses of constant tables. */
static register_set find_table_registers(const struct body *body)
{
    register_set tables = 0, others = CALLER_SAVED;
    if (!has_bare_frame(body->operations))
        return 0;
    for (size_t i = 0; i < body->count; i++) {
        const struct operation *operation = &body->operations[i];
        bool pops = operation->writes & set_of(RSP) && !operation->has_operand;
        if (names_constant(body, operation))
            tables |= operation->writes;
        else if (!pops)
            others |= operation->writes;
    }
    return tables & ~others;
}

static bool base_is_table(const struct body *body, struct operation *operation)
{
    const struct operation *earlier = operation;
    do {
        if (!continues_run(body, earlier) || operation - earlier == NEARBY)
            return false;
        earlier--;
    } while (!(earlier->writes & set_of(operation->operand.base)));
    if (!names_constant(body, earlier))
        return false;
    lean_on(earlier, operation);
    return true;
}

/* A switch: the offset is loaded, added to the table's address, and jumped to. */
static bool reads_jump_table(const struct body *body, const struct operation *operation)
{
    return operation + 2 < body->operations + body->count && operation->size == sizeof(int32_t) &&
           operation->operand.scale_shift == 2 && operation[1].result == operation->result &&
           operation[1].named_reads & set_of(operation->operand.base) &&
           operation[2].flow == FLOW_JUMP && operation[2].result == operation->result;
}

static bool is_constant(register_set tables, const struct body *body, struct operation *operation)
{
    struct address operand = operation->operand;
    if (operand.thread_local || operation->traits & ACCESS_WRITE)
        return false;
    /* With only an index, the displacement is where a table lies. */
    if (operand.base == NO_REGISTER)
        return image_is_constant(body->image, operand.displacement);
    return set_of(operand.base) & tables || base_is_table(body, operation) ||
           reads_jump_table(body, operation);
}

/* The thread's own address and the stack protector's value. */
static bool is_in_control_block(const struct operation *operation)
{
    return operation->operand.thread_local && !address_registers(operation) &&
           operation->operand.displacement >= 0;
}

/* Four rotations of RDI that add up to none, then an exchange of RBX with itself. */
static bool is_client_request(const struct body *body, const struct operation *operation)
{
    static const char marker[] = "\x48\xc1\xc7\x03\x48\xc1\xc7\x0d\x48\xc1\xc7\x3d\x48\xc1\xc7\x33"
                                 "\x48\x87\xdb";
    size_t size = sizeof marker - 1, end = end_of(operation) - body->function->start;
    return operation->result == RBX && end >= size &&
           memcmp(body->bytes + end - size, marker, size) == 0;
}

/* One that runs a fixed distance ahead of a pointer is a stream, which the processor follows in the
 * tags by itself. */
static bool is_worth_prefetching(const struct operation *operation)
{
    const int64_t cache_line = 64;
    return operation->role == ROLE_PREFETCH && operation->has_operand && options.check_races &&
           operation->operand.base != NO_REGISTER && operation->operand.displacement <= cache_line;
}

void select_accesses(struct body *body)
{
    struct leaks leaks = find_leaks(body);
    register_set tables = find_table_registers(body);
    for (size_t i = 0; i < body->count; i++) {
        struct operation *operation = &body->operations[i];
        if (is_client_request(body, operation)) {
            operation->elements.extent = EXTENT_CLIENT_REQUEST;
            operation->reads |= set_of(RAX);
        }
        operation->prefetches_tags = is_worth_prefetching(operation);
        body->prefetches += operation->prefetches_tags;
        if (!operation->elements.extent)
            continue;
        if (operation->has_operand &&
            (operation->is_fence || is_private_local(&leaks, operation) ||
             is_constant(tables, body, operation) || is_in_control_block(operation)))
            continue;
        if (body->image->all_atomic && operation->traits & ACCESS_SCALAR &&
            operation->operand.base == RDI)
            operation->traits = (operation->traits & ~ACCESS_SCALAR) | ACCESS_ATOMIC;
        operation->checked = true;
        body->accesses++;
    }
}
