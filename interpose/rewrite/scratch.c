#include "interpose/rewrite/scratch.h"

#include "interpose/rewrite/tag_test.h"
#include "runtime/base/options.h"
#include "runtime/base/service.h"

enum { FLAG_SOURCE_DISTANCE = 12, LONGEST_KEEPING = 48, SOON = 8 };

static register_set inputs_for_flags(const struct operation *source, uint16_t needed)
{
    if (source->role == ROLE_COMPARISON && !source->has_operand)
        return source->reads;
    if (source->role == ROLE_ARITHMETIC && source->result_bytes >= sizeof(uint32_t) &&
        !(needed & ~(ZERO | SIGN | PARITY)))
        return set_of(source->result);
    return 0;
}

/* Comparing again is cheaper than saving the flags. Whatever holds here holds for every check since
 * the source, so none of those has borrowed its inputs for good. */
static const struct operation *find_flag_source(struct body *body, size_t index,
                                                register_set *inputs)
{
    struct operation *operation = &body->operations[index], *source = operation;
    register_set written = 0;
    uint16_t needed = 0;
    do {
        if (!continues_run(body, source) || operation - source == FLAG_SOURCE_DISTANCE)
            return NULL;
        needed |= source->live_flags;
        written |= source != operation ? source->writes : 0;
        source--;
    } while (!source->flags_written);
    *inputs = inputs_for_flags(source, needed);
    if (!*inputs || *inputs & written || needed & ~source->flags_killed)
        return NULL;
    lean_on(source, operation);
    return source;
}

/* Whatever reads a register that was put aside must wait for it to come back. */
static register_set read_soon(const struct body *body, size_t index)
{
    register_set read = 0;
    for (size_t i = index; i < body->count && i < index + SOON; i++)
        read |= body->operations[i].reads;
    return read;
}

static enum reg take(struct scratch *scratch, register_set *usable, register_set live,
                     register_set busy)
{
    register_set choice = *usable & ~live ? *usable & ~live : *usable & ~busy;
    enum reg reg = 31 - __builtin_clz(choice ? choice : *usable);
    scratch->spilled |= set_of(reg) & live;
    *usable &= ~set_of(reg);
    return reg;
}

/* An exception from a fault may land where a callee-saved register is needed, though it seems dead.
 * The frame pointer is for the stack walk. */
static register_set dead_callee_saved(const struct body *body, const struct operation *operation)
{
    bool trusted = !body->has_exception_table && operation->rule.top != TOP_UNKNOWN;
    return trusted ? ~(operation->live | CALLER_SAVED | set_of(RSP) | set_of(RBP)) : 0;
}

/* The last operation that could use the region of this one's base from the register. */
static size_t last_use_of_region(const struct body *body, size_t index, enum reg reg)
{
    enum reg base = body->operations[index].operand.base;
    size_t last = index;
    for (size_t i = index + 1; i < body->count && i < index + LONGEST_KEEPING; i++) {
        const struct operation *operation = &body->operations[i], *previous = operation - 1;
        if (!continues_run(body, operation) || previous->writes & (set_of(base) | set_of(reg)))
            break;
        if (operation->checked && operation->operand.base == base && has_tags_by_base(operation))
            last = i;
    }
    return last;
}

static void keep_region(struct body *body, size_t index, register_set dead,
                        struct kept_region *kept)
{
    *kept = (struct kept_region){NO_REGISTER, body->operations[index].operand.base, index, index};
    for (dead &= ~set_of(RAX); dead; dead &= dead - 1) {
        size_t until = last_use_of_region(body, index, __builtin_ctz(dead));
        if (until > kept->until) {
            kept->reg = __builtin_ctz(dead);
            kept->until = until;
        }
    }
    lean_on(&body->operations[index], &body->operations[kept->until]);
}

struct scratch choose_scratch(struct body *body, size_t index, unsigned registers,
                              struct kept_region *kept)
{
    const struct operation *operation = &body->operations[index];
    struct scratch scratch = {.first = NO_REGISTER,
                              .second = NO_REGISTER,
                              .spills_to_stack = body->red_zone_is_free,
                              .saves_overflow = operation->live_flags & OVERFLOW};
    register_set live = operation->live, inputs = 0, in_address = address_registers(operation);
    if (operation->elements.extent == EXTENT_BIT || operation->elements.extent == EXTENT_TABLE_BYTE)
        in_address |= set_of(operation->bit_register);
    register_set usable = (CALLER_SAVED | dead_callee_saved(body, operation)) & ~in_address;

    if (operation->live_flags) {
        scratch.flag_source = find_flag_source(body, index, &inputs);
        if (scratch.flag_source) {
            live |= inputs;
        } else {
            scratch.flags = in_address & set_of(RAX) ? FLAGS_IN_MEMORY : FLAGS_IN_RAX;
            scratch.spilled = live & set_of(RAX);
            usable &= ~set_of(RAX);
        }
    }
    bool by_base = has_tags_by_base(operation) && options.check_races;
    bool keeping = kept->from < index && index <= kept->until;
    /* It must not cost the only dead register, since a spill is as dear as finding the region. */
    register_set dead = usable & ~live;
    if (by_base && !keeping && dead & (dead - 1)) {
        keep_region(body, index, dead, kept);
        keeping = kept->until > index;
    }
    if (keeping) {
        usable &= ~set_of(kept->reg);
        if (by_base && operation->operand.base == kept->base) {
            scratch.second = kept->reg;
            scratch.has_region = kept->from < index;
        }
    }
    register_set busy = read_soon(body, index);
    if (registers)
        scratch.first = take(&scratch, &usable, live, busy);
    if (registers > 1 && scratch.second == NO_REGISTER)
        scratch.second = take(&scratch, &usable, live, busy);
    scratch.third_is_dead = usable & ~live;
    scratch.third = __builtin_ctz(scratch.third_is_dead ? usable & ~live : usable);
    return scratch;
}

static struct address spill_place(const struct scratch *scratch, size_t slot)
{
    return scratch->spills_to_stack ? based(RSP, (int64_t)(slot * sizeof(uintptr_t)) - RED_ZONE)
                                    : thread_variable(&spills.registers[slot]);
}

static void move_spills(struct code *code, enum binary op, const struct scratch *scratch)
{
    size_t slot = 0;
    for (register_set left = scratch->spilled; left; left &= left - 1)
        emit_memory(code, op, BITS_64, __builtin_ctz(left), spill_place(scratch, slot++));
}

void emit_borrow(struct code *code, const struct scratch *scratch)
{
    move_spills(code, OP_STORE, scratch);
    if (scratch->flags != FLAGS_UNSAVED)
        emit_save_flags(code, scratch->saves_overflow);
    if (scratch->flags == FLAGS_IN_MEMORY) {
        emit_memory(code, OP_STORE, BITS_64, RAX, thread_variable(&spills.flags));
        emit_memory(code, OP_LOAD, BITS_64, RAX, spill_place(scratch, 0));
    }
}

void emit_give_back(struct code *code, const struct body *body, const struct scratch *scratch)
{
    if (scratch->flags == FLAGS_IN_MEMORY)
        emit_memory(code, OP_LOAD, BITS_64, RAX, thread_variable(&spills.flags));
    if (scratch->flags != FLAGS_UNSAVED)
        emit_restore_flags(code, scratch->saves_overflow);
    move_spills(code, OP_LOAD, scratch);

    const struct operation *source = scratch->flag_source;
    if (source && source->role == ROLE_COMPARISON)
        emit_bytes(code, bytes_of_operation(body, source), source->length);
    else if (source)
        emit_registers(code, OP_TEST, source->result_bytes == 8 ? BITS_64 : BITS_32, source->result,
                       source->result);
}
