/* What the shape of the code says about its accesses: which loads poll, which results of atomics
 * are unused, and which pointers are aligned. */
#include "interpose/rewrite/body.h"
#include "interpose/rewrite/translation.h"
#include "runtime/base/service.h"

enum { LONGEST_POLLING_LOOP = 24, MOST_STEPS_FOLLOWED = 96, FIELDS_APART = 64 };

/* How values flow through one round of a loop. */
struct round {
    register_set steady; /* the same in each round */
    register_set polled; /* loaded from a steady address */
    bool polled_in_frame, compares;
    uint32_t loads; /* a bit for each operation */
};

static void follow(struct round *round, const struct operation *operation, size_t position)
{
    bool loads = operation->elements.extent && !(operation->traits & ACCESS_WRITE);
    bool from_frame = loads && is_in_own_frame(operation) && !operation->checked;
    bool polls = loads && operation->checked && !(address_registers(operation) & ~round->steady);
    bool polled =
        polls || operation->named_reads & round->polled || (from_frame && round->polled_in_frame);
    bool varies = operation->reads & ~(round->steady | round->polled);
    round->loads |= (uint32_t)polls << position;
    round->compares |= polled && !varies && operation->flags_written;
    round->polled_in_frame |= polled && operation->traits & ACCESS_WRITE;

    register_set written = operation->flow == FLOW_CALL ? CALLER_SAVED : operation->writes;
    round->steady &= ~written;
    round->polled &= ~written;
    if (varies || operation->flow == FLOW_CALL)
        return;
    round->polled |= polled ? written : 0;
    /* A pointer that is loaded afresh in each round may still lead to the flag. */
    round->steady |= !polled || operation->size == sizeof(void *) ? written : 0;
}

/* A loop that changes nothing, and tests what it loads, can only be waiting for another thread. */
static uint32_t polling_loads(const struct operation *head, size_t length)
{
    struct round round = {.steady = ALL_REGISTERS};
    for (size_t i = 0; i < length; i++)
        round.steady &= ~(head[i].flow == FLOW_CALL ? CALLER_SAVED : head[i].writes);
    round.steady |= set_of(RSP);
    for (size_t i = 0; i < length; i++) {
        bool stores = head[i].traits & ACCESS_WRITE;
        if (stores && (head[i].checked || !(head[i].named_reads & round.polled)))
            return 0;
        follow(&round, &head[i], i);
    }
    return round.compares ? round.loads : 0;
}

static bool same_place(const struct operation *a, const struct operation *b)
{
    return a->size == b->size && a->operand.displacement == b->operand.displacement &&
           a->operand.index == b->operand.index && is_fixed(a->operand) == is_fixed(b->operand);
}

static void mark_polling(struct body *body, size_t head, size_t end)
{
    struct operation *operations = body->operations;
    for (uint32_t loads = polling_loads(&operations[head], end - head); loads; loads &= loads - 1) {
        const struct operation *load = &operations[head + __builtin_ctz(loads)];
        /* Compilers peel the first round off. */
        size_t first = head > LONGEST_POLLING_LOOP / 2 ? head - LONGEST_POLLING_LOOP / 2 : 0;
        for (size_t i = first; i < end; i++)
            if (operations[i].checked && !(operations[i].traits & ACCESS_WRITE) &&
                same_place(&operations[i], load))
                operations[i].traits |= ACCESS_POLLING;
    }
}

struct search {
    const struct body *body; /* NULL for a function that is translated already */
    unsigned steps;
};

static bool fetch(const struct search *search, uintptr_t address, struct operation *operation)
{
    if (!search->body)
        return decode_original(address, operation);
    uint32_t index = body_index_of(search->body, address);
    if (index != NO_OPERATION)
        *operation = search->body->operations[index];
    return index != NO_OPERATION;
}

static enum result_use more_used(enum result_use a, enum result_use b)
{
    static const uint8_t rank[] = {[RESULT_UNUSED] = 0,
                                   [RESULT_PROBABLY_UNUSED] = 1,
                                   [RESULT_RETURNED] = 2,
                                   [RESULT_USED] = 3};
    return rank[a] > rank[b] ? a : b;
}

static enum result_use use_at_exit(enum flow flow, enum reg reg)
{
    if (flow == FLOW_RETURN)
        return reg == RAX ? RESULT_RETURNED : RESULT_PROBABLY_UNUSED;
    return reg == RDI || !(set_of(reg) & CALLER_SAVED) ? RESULT_USED : RESULT_PROBABLY_UNUSED;
}

/* NOLINTNEXTLINE(misc-no-recursion): bounded by the steps */
static enum result_use use_from(struct search *search, uintptr_t address, enum reg reg)
{
    enum result_use use = RESULT_UNUSED;
    for (struct operation operation; use != RESULT_USED;) {
        if (!search->steps || !fetch(search, address, &operation))
            return more_used(use, use_at_exit(FLOW_CALL, reg));
        search->steps--;
        if (operation.reads & set_of(reg))
            return RESULT_USED;
        if (operation.kills & set_of(reg) || operation.flow == FLOW_STOP)
            break;
        bool preserved = operation.flow == FLOW_CALL && !(set_of(reg) & CALLER_SAVED);
        if (!preserved && (operation.flow == FLOW_CALL || operation.flow == FLOW_RETURN))
            return more_used(use, use_at_exit(operation.flow, reg));
        if (operation.flow == FLOW_BRANCH)
            use = more_used(use, use_from(search, operation.target, reg));
        address = operation.flow == FLOW_JUMP ? operation.target : end_of(&operation);
    }
    return use;
}

static enum result_use use_of_result(const struct body *body, size_t index)
{
    const struct operation *operation = &body->operations[index];
    if (operation->form == FORM_COMPARE_AND_SWAP || index + 1 == body->count ||
        operation[1].live_flags & operation->flags_written)
        return RESULT_USED;
    if (!(operation[1].live & set_of(operation->result)))
        return RESULT_UNUSED;
    return use_from(&(struct search){body, MOST_STEPS_FOLLOWED}, end_of(operation),
                    operation->result);
}

/* A pointer through which whole words are accessed is that of a structure. It is only a guess, and
 * a wrong one costs time. */
static bool base_reaches_words(const struct body *body, size_t index, int direction)
{
    enum reg base = body->operations[index].operand.base;
    for (size_t i = index, steps = 0; i < body->count && steps < FIELDS_APART;
         i += direction, steps++) {
        const struct operation *other = &body->operations[i];
        bool changes = other->writes & set_of(base) ||
                       (other->flow == FLOW_CALL && set_of(base) & CALLER_SAVED);
        if (changes && direction < 0 && i != index)
            return false;
        if (other->elements.extent && other->size == sizeof(uintptr_t) &&
            other->operand.base == base && other->operand.index == NO_REGISTER &&
            other->operand.displacement % other->size == 0)
            return true;
        if (changes && direction > 0)
            return false;
    }
    return false;
}

/* So is one that is used with an offset, unless it is stepped through an array nearby. */
static bool base_names_field(const struct body *body, size_t index)
{
    const struct operation *operation = &body->operations[index];
    register_set base = set_of(operation->operand.base);
    if (operation->operand.displacement < (operation->size == 1 ? (int)sizeof(uintptr_t) : 1))
        return false;
    for (size_t i = index < FIELDS_APART ? 0 : index - FIELDS_APART;
         i < body->count && i < index + FIELDS_APART; i++) {
        const struct operation *other = &body->operations[i];
        if (other->writes & other->reads & base && other->role != ROLE_MOVE && !other->flow)
            return false;
    }
    return true;
}

void find_idioms(struct body *body)
{
    for (size_t i = 0; i < body->count; i++) {
        struct operation *operation = &body->operations[i];
        if (operation->target_index <= i && i - operation->target_index < LONGEST_POLLING_LOOP)
            mark_polling(body, operation->target_index, i + 1);
        if (operation->checked && operation->size < sizeof(uintptr_t))
            operation->base_is_aligned = is_in_own_frame(operation) || base_names_field(body, i) ||
                                         base_reaches_words(body, i, -1) ||
                                         base_reaches_words(body, i, 1);
        if (operation->checked && operation->traits & ACCESS_UPDATE)
            operation->result_use = use_of_result(body, i);
    }
}

static void follow_returned_value(void *argument)
{
    uintptr_t *address_then_use = argument;
    *address_then_use =
        use_from(&(struct search){NULL, MOST_STEPS_FOLLOWED}, *address_then_use, RAX);
}

bool returned_value_is_used(uintptr_t return_address)
{
    service_call(follow_returned_value, &return_address);
    return return_address == RESULT_USED || return_address == RESULT_RETURNED;
}

uintptr_t callee_before(uintptr_t return_address)
{
    const uint8_t direct_call = 0xe8;
    int32_t distance;
    uintptr_t start = return_address - sizeof distance - 1;
    const struct module *module = module_at(start);
    if (!module || !module->loaded)
        return 0;
    /* A patch may lie over the call. */
    const struct translation *translation = translation_around(start);
    const uint8_t *call = translation && return_address - translation->start <= translation->span
                              ? translation->original + (start - translation->start)
                              : (const uint8_t *)start;
    __builtin_memcpy(&distance, call + 1, sizeof distance);
    return *call == direct_call ? return_address + distance : 0;
}
