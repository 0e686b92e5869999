#include "interpose/rewrite/check.h"

#include "interpose/rewrite/tag_test.h"
#include "runtime/base/fatal.h"
#include "runtime/base/options.h"
#include "runtime/base/service.h"

static bool is_irregular(const struct operation *operation)
{
    return operation->elements.extent >= EXTENT_STRING;
}

static void emit_spill_address(struct code *code, const struct scratch *scratch)
{
    emit_memory(code, OP_STORE, BITS_64, scratch->first, thread_variable(&spills.operand));
}

static struct instruction describe(const struct operation *operation)
{
    return (struct instruction){operation->address, operation->rule, operation->size,
                                operation->traits,  operation->form, operation->result_use};
}

/* Goes on at `next`, or with `on_zero` only if ZF is set, and else just after the data. */
static void emit_thunk_call(struct emitter *emitter, enum thunk thunk, uintptr_t next, bool on_zero,
                            const void *data, size_t size)
{
    struct code *cold = &emitter->cold;
    emit_call_below_red_zone(cold, thunk_slot(emitter->thunk_chunk, thunk));
    uint8_t *data_at = cold->at + THUNK_DATA_OFFSET;
    emit_jump(cold, on_zero ? IF_ZERO : ALWAYS, next);
    if (on_zero)
        aim_short(emit_short_jump(cold, ALWAYS), (uintptr_t)data_at + size);
    emit_padding(cold, data_at - cold->at);
    emit_bytes(cold, data, size);
}

static void emit_irregular_call(struct emitter *emitter, const struct operation *operation)
{
    struct irregular_access access = {describe(operation), operation->elements};
    emit_jump(&emitter->hot, ALWAYS, (uintptr_t)emitter->cold.at);
    emit_thunk_call(emitter, THUNK_IRREGULAR, (uintptr_t)emitter->hot.at, false, &access,
                    sizeof access);
}

void emit_moved(struct code *code, const struct body *body, const struct operation *operation)
{
    uint8_t *start = code->at;
    emit_bytes(code, bytes_of_operation(body, operation), operation->length);
    if (operation->relative_at) {
        uint8_t *field_end = start + operation->relative_at + sizeof(int32_t);
        aim(field_end, operation->operand.displacement - (code->at - field_end));
    }
}

void emit_check_before(struct emitter *emitter, size_t index, struct check *check)
{
    const struct operation *operation = &emitter->body->operations[index];
    struct code *hot = &emitter->hot;
    if (!operation->has_operand) {
        if (operation->elements.extent == EXTENT_STRING)
            emit_memory(hot, OP_STORE, BITS_64, RCX, thread_variable(&spills.operand));
        else
            emit_irregular_call(emitter, operation);
        check->resume = (uintptr_t)hot->at;
        return;
    }
    check->scratch =
        choose_scratch(emitter->body, index, registers_for_check(operation), &emitter->kept);
    emit_borrow(hot, &check->scratch);
    if (is_irregular(operation)) {
        emit_address(hot, operation, &check->scratch);
        emit_spill_address(hot, &check->scratch);
        emit_irregular_call(emitter, operation);
    } else if (!options.check_races) {
        emit_page_filter(hot, operation, &check->scratch, (uintptr_t)emitter->cold.at);
    } else if (has_tag_test(operation)) {
        emit_first_test(hot, operation, &check->scratch, (uintptr_t)emitter->cold.at);
    } else {
        emit_jump(hot, ALWAYS, (uintptr_t)emitter->cold.at);
    }
    check->resume = (uintptr_t)hot->at;
    emit_give_back(hot, emitter->body, &check->scratch);
}

uintptr_t emit_prefetch_before(struct emitter *emitter, size_t index)
{
    struct scratch scratch = choose_scratch(emitter->body, index, 2, &emitter->kept);
    emit_borrow(&emitter->hot, &scratch);
    emit_tag_prefetch(&emitter->hot, &emitter->body->operations[index], &scratch);
    uintptr_t resume = (uintptr_t)emitter->hot.at;
    emit_give_back(&emitter->hot, emitter->body, &scratch);
    return resume;
}

/* An atomic operation runs as a second copy, which tells the runtime when it is done. */
static void emit_atomic_step(struct emitter *emitter, const struct operation *operation,
                             const struct check *check)
{
    uintptr_t next = check->resume;
    if (operation->flow == FLOW_ONWARD && !(operation->writes & set_of(RSP))) {
        emit_give_back(&emitter->cold, emitter->body, &check->scratch);
        emit_moved(&emitter->cold, emitter->body, operation);
        next = (uintptr_t)emitter->hot.at;
    }
    emit_thunk_call(emitter, emitter->body->sets_direction ? THUNK_DONE_BACKWARD : THUNK_DONE, next,
                    false, &operation->address, sizeof(uintptr_t));
}

static enum thunk thunk_for(const struct body *body, const struct instruction *instruction)
{
    if (body->sets_direction)
        return THUNK_CHECK_BACKWARD;
    return instruction->traits & ACCESS_ATOMIC || !options.check_races
               ? THUNK_CHECK
               : THUNK_CHECK_SHAPE + shape_of(instruction->size, instruction->traits);
}

void emit_check_after(struct emitter *emitter, size_t index, const struct check *check)
{
    const struct operation *operation = &emitter->body->operations[index];
    struct code *cold = &emitter->cold;
    const uint8_t *start = cold->at;
    if (operation->elements.extent == EXTENT_STRING)
        emit_irregular_call(emitter, operation);
    if (is_irregular(operation))
        return;
    struct second_tests turns = {0};
    if (has_tag_test(operation) && options.check_races) {
        turns = emit_turns_to_second_tests(cold, operation, &check->scratch, check->resume);
    } else {
        if (has_tag_test(operation))
            emit_late_test(cold, operation, &check->scratch, check->resume);
        emit_address(cold, operation, &check->scratch);
    }

    struct instruction instruction = describe(operation);
    bool may_be_atomic = operation->traits & (ACCESS_SCALAR | ACCESS_ATOMIC);
    emit_spill_address(cold, &check->scratch);
    emit_thunk_call(emitter, thunk_for(emitter->body, &instruction), check->resume, may_be_atomic,
                    &instruction, sizeof instruction);
    if (may_be_atomic)
        emit_atomic_step(emitter, operation, check);
    emit_second_tests(cold, operation, &check->scratch, turns, check->resume);
    invariant(cold->at - start <= LONGEST_CHECK);
}
