#include "interpose/rewrite/screen.h"

#include <sys/auxv.h>

#include "interpose/rewrite/tag_test.h"
#include "runtime/race/tag.h"

enum { LONGEST_COVER = 64 };

static bool is_screened_by_base(const struct operation *operation)
{
    return operation->checked && is_near_base(operation, SCREEN_MARGIN);
}

static bool is_screened_already(struct body *body, size_t index)
{
    struct operation *operation = &body->operations[index], *earlier = operation;
    do {
        if (!continues_run(body, earlier) || operation - earlier == LONGEST_COVER)
            return false;
        earlier--;
        if (earlier->writes & set_of(operation->operand.base))
            return false;
    } while (earlier->operand.base != operation->operand.base || !is_screened_by_base(earlier));
    lean_on(earlier, operation);
    return true;
}

/* Then one comparison rules out the heap, the stacks and the libraries. */
static bool only_globals_are_declared(void)
{
    const struct image *program = image_at(getauxval(AT_ENTRY));
    return program && check_tables->protected_below <= program->module->high + 2 * SCREEN_MARGIN;
}

uintptr_t emit_screen(struct emitter *emitter, size_t index, uintptr_t checked_copy)
{
    struct body *body = emitter->body;
    struct operation pointer = body->operations[index];
    struct code *hot = &emitter->hot;
    bool by_base = is_screened_by_base(&pointer);
    if (by_base && is_screened_already(body, index))
        return (uintptr_t)hot->at;
    if (by_base)
        pointer.operand.displacement = 0;

    bool fixed = pointer.elements.extent == EXTENT_WHOLE && is_fixed(pointer.operand);
    bool by_limit = !fixed && only_globals_are_declared();
    unsigned registers = fixed || (by_base && by_limit) ? 0 : registers_for_check(&pointer);
    struct scratch scratch = choose_scratch(body, index, registers, &emitter->kept);
    emit_borrow(hot, &scratch);
    if (by_limit) {
        if (!by_base)
            emit_address(hot, &pointer, &scratch);
        emit_memory(hot, OP_COMPARE, BITS_64, by_base ? pointer.operand.base : scratch.first,
                    based(NO_REGISTER, (intptr_t)&check_tables->protected_below));
        emit_jump(hot, IF_BELOW_OR_EQUAL, (uintptr_t)emitter->cold.at);
    } else {
        emit_page_filter(hot, &pointer, &scratch, (uintptr_t)emitter->cold.at);
    }
    uintptr_t resume = (uintptr_t)hot->at;
    emit_give_back(hot, body, &scratch);
    emit_give_back(&emitter->cold, body, &scratch);
    emit_jump(&emitter->cold, ALWAYS, checked_copy);
    return resume;
}
