#include "interpose/rewrite/assembler.h"

#include <cpuid.h>
#include <string.h>

#include "runtime/base/fatal.h"

enum { PREFIX_FS = 0x64, PREFIX_NARROW_ADDRESS = 0x67, REX = 0x40, ESCAPE = 0x0f };
enum { MODE_PLAIN, MODE_DISPLACED_8, MODE_DISPLACED_32, MODE_REGISTER };
enum { RM_WITH_SIB = 4, RM_RELATIVE = 5, SIB_NO_INDEX = 4, SIB_NO_BASE = 5 };
enum {
    OPCODE_ADD_AL = 0x04,
    OPCODE_SHORT_BRANCH = 0x70,
    OPCODE_BYTE_GROUP = 0x80,
    OPCODE_GROUP_32 = 0x81,
    OPCODE_GROUP_8 = 0x83,
    OPCODE_SAHF = 0x9e,
    OPCODE_LAHF = 0x9f,
    OPCODE_CONSTANT = 0xb8,
    OPCODE_SHIFT = 0xc1,
    OPCODE_STORE_IMMEDIATE = 0xc7,
    OPCODE_TRAP = 0xcc,
    OPCODE_JRCXZ = 0xe3,
    OPCODE_CALL = 0xe8,
    OPCODE_JUMP = 0xe9,
    OPCODE_SHORT_JUMP = 0xeb,
    OPCODE_TEST_IMMEDIATE = 0xf7,
    OPCODE_INDIRECT = 0xff,
    OPCODE_PREFETCH = 0x0f18,
    OPCODE_BRANCH = 0x0f80,
    OPCODE_SETO = 0x0f90,
};
enum { INDIRECT_CALL = 2, INDIRECT_JUMP = 4 };

struct address thread_variable(const void *of_this_thread)
{
    struct address address =
        based(NO_REGISTER, (const char *)of_this_thread - (const char *)__builtin_thread_pointer());
    address.thread_local = true;
    return address;
}

static void emit_number(struct code *code, uint64_t value, unsigned size)
{
    for (; size--; value >>= 8)
        *code->at++ = value;
}

static void emit_byte(struct code *code, unsigned value)
{
    *code->at++ = value;
}

void emit_bytes(struct code *code, const void *bytes, size_t size)
{
    memcpy(code->at, bytes, size);
    code->at += size;
}

void emit_padding(struct code *code, size_t size)
{
    while (size--)
        emit_byte(code, OPCODE_TRAP);
}

void emit_nops(struct code *code, size_t size)
{
    static const char nops[][8] = {"\x90",
                                   "\x66\x90",
                                   "\x0f\x1f\x00",
                                   "\x0f\x1f\x40\x00",
                                   "\x0f\x1f\x44\x00\x00",
                                   "\x66\x0f\x1f\x44\x00\x00",
                                   "\x0f\x1f\x80\x00\x00\x00\x00"};
    for (size_t step; size; size -= step) {
        step = size < COUNT_OF(nops) ? size : COUNT_OF(nops);
        emit_bytes(code, nops[step - 1], step);
    }
}

static unsigned high_bit(unsigned reg)
{
    return reg < REGISTERS && reg >= R8;
}

static void emit_opcode(struct code *code, unsigned opcode, enum width width, unsigned reg,
                        unsigned index, unsigned base)
{
    unsigned rex = width << 3 | high_bit(reg) << 2 | high_bit(index) << 1 | high_bit(base);
    if (rex)
        emit_byte(code, REX | rex);
    if (opcode > UINT8_MAX)
        emit_byte(code, ESCAPE);
    emit_byte(code, opcode);
}

/* The layout of both the ModRM and the SIB byte. */
static void emit_fields(struct code *code, unsigned high, unsigned middle, unsigned low)
{
    emit_byte(code, high << 6 | (middle & 7) << 3 | (low & 7));
}

static void emit_with_address(struct code *code, unsigned opcode, enum width width, unsigned reg,
                              struct address address, unsigned immediate_bytes)
{
    int64_t displacement = address.displacement;
    if (address.thread_local)
        emit_byte(code, PREFIX_FS);
    if (address.narrow)
        emit_byte(code, PREFIX_NARROW_ADDRESS);
    emit_opcode(code, opcode, width, reg, address.index, address.base);
    unsigned index = address.index == NO_REGISTER ? SIB_NO_INDEX : address.index;

    if (is_fixed(address) && displacement != (int32_t)displacement) {
        emit_fields(code, MODE_PLAIN, reg, RM_RELATIVE);
        invariant(within_reach((uintptr_t)code->at, displacement));
        emit_number(code, displacement - (intptr_t)(code->at + 4 + immediate_bytes), 4);
    } else if (address.base == NO_REGISTER) {
        emit_fields(code, MODE_PLAIN, reg, RM_WITH_SIB);
        emit_fields(code, address.scale_shift, index, SIB_NO_BASE);
        emit_number(code, displacement, 4);
    } else {
        unsigned mode = displacement == (int8_t)displacement ? MODE_DISPLACED_8 : MODE_DISPLACED_32;
        if (!displacement && (address.base & 7) != RM_RELATIVE)
            mode = MODE_PLAIN;
        bool with_sib = address.index != NO_REGISTER || (address.base & 7) == RM_WITH_SIB;
        emit_fields(code, mode, reg, with_sib ? RM_WITH_SIB : address.base);
        if (with_sib)
            emit_fields(code, address.scale_shift, index, address.base);
        emit_number(code, displacement, mode == MODE_DISPLACED_32 ? 4 : mode);
    }
}

static void emit_with_register(struct code *code, unsigned opcode, enum width width, unsigned reg,
                               unsigned other)
{
    emit_opcode(code, opcode, width, reg, NO_REGISTER, other);
    emit_fields(code, MODE_REGISTER, reg, other);
}

void emit_memory(struct code *code, enum binary op, enum width width, enum reg reg,
                 struct address address)
{
    emit_with_address(code, op, width, reg, address, 0);
}

void emit_registers(struct code *code, enum binary op, enum width width, enum reg to, enum reg from)
{
    emit_with_register(code, op, width, to, from);
}

void emit_immediate(struct code *code, enum binary op, enum width width, enum reg reg,
                    int32_t immediate)
{
    bool small = op != OP_TEST && immediate == (int8_t)immediate;
    if (op == OP_TEST)
        emit_with_register(code, OPCODE_TEST_IMMEDIATE, width, 0, reg);
    else
        emit_with_register(code, small ? OPCODE_GROUP_8 : OPCODE_GROUP_32, width, op >> 3, reg);
    emit_number(code, immediate, small ? 1 : 4);
}

void emit_shift(struct code *code, enum shift shift, enum reg reg, unsigned bits)
{
    emit_with_register(code, OPCODE_SHIFT, BITS_64, shift, reg);
    emit_byte(code, bits);
}

void emit_shift_32(struct code *code, enum reg reg, unsigned bits)
{
    emit_with_register(code, OPCODE_SHIFT, BITS_32, SHIFT_RIGHT, reg);
    emit_byte(code, bits);
}

void emit_constant(struct code *code, enum reg reg, uint64_t value)
{
    bool wide = value > UINT32_MAX;
    emit_opcode(code, OPCODE_CONSTANT | (reg & 7), wide ? BITS_64 : BITS_32, 0, NO_REGISTER, reg);
    emit_number(code, value, wide ? 8 : 4);
}

void emit_store_32(struct code *code, struct address address, uint32_t value)
{
    emit_with_address(code, OPCODE_STORE_IMMEDIATE, BITS_32, 0, address, 4);
    emit_number(code, value, 4);
}

void emit_prefetch(struct code *code, struct address address)
{
    enum { INTO_EVERY_CACHE = 1 };
    emit_with_address(code, OPCODE_PREFETCH, BITS_32, INTO_EVERY_CACHE, address, 0);
}

void emit_compare_byte(struct code *code, struct address address, uint8_t value)
{
    emit_with_address(code, OPCODE_BYTE_GROUP, BITS_32, OP_COMPARE >> 3, address, 1);
    emit_byte(code, value);
}

static bool has_rorx(void)
{
    static enum { UNASKED, ABSENT, PRESENT } answer;
    if (answer == UNASKED) {
        unsigned unused, features = 0;
        __get_cpuid_count(7, 0, &unused, &features, &unused, &unused);
        answer = features & bit_BMI2 ? PRESENT : ABSENT;
    }
    return answer == PRESENT;
}

void emit_high_half(struct code *code, enum reg to, enum reg from)
{
    enum { VEX = 0xc4, MAP_0F3A = 0x43, WIDE_WITH_F2 = 0xfb, OPCODE_RORX = 0xf0 };
    if (!has_rorx()) {
        emit_registers(code, OP_LOAD, BITS_64, to, from);
        emit_shift(code, SHIFT_RIGHT, to, 32);
        return;
    }
    emit_byte(code, VEX);
    emit_byte(code, !high_bit(to) << 7 | !high_bit(from) << 5 | MAP_0F3A);
    emit_byte(code, WIDE_WITH_F2);
    emit_byte(code, OPCODE_RORX);
    emit_fields(code, MODE_REGISTER, to, from);
    emit_byte(code, 32);
}

void emit_save_flags(struct code *code, bool with_overflow)
{
    emit_byte(code, OPCODE_LAHF);
    if (with_overflow)
        emit_with_register(code, OPCODE_SETO, BITS_32, 0, RAX);
}

void emit_restore_flags(struct code *code, bool with_overflow)
{
    if (with_overflow) {
        /* This overflows exactly if AL is 1. */
        emit_byte(code, OPCODE_ADD_AL);
        emit_byte(code, INT8_MAX);
    }
    emit_byte(code, OPCODE_SAHF);
}

bool within_reach(uintptr_t from, uintptr_t to)
{
    const intptr_t reach = INT32_MAX - PAGE_BYTES;
    return (intptr_t)(to - from) > -reach && (intptr_t)(to - from) < reach;
}

void aim(uint8_t *instruction_end, uintptr_t target)
{
    invariant(within_reach((uintptr_t)instruction_end, target));
    emit_number(&(struct code){instruction_end - 4}, target - (uintptr_t)instruction_end, 4);
}

uint8_t *emit_jump(struct code *code, enum condition condition, uintptr_t target)
{
    emit_opcode(code, condition == ALWAYS ? OPCODE_JUMP : OPCODE_BRANCH | condition, BITS_32, 0, 0,
                0);
    emit_number(code, 0, 4);
    if (target)
        aim(code->at, target);
    return code->at;
}

uint8_t *emit_short_jump(struct code *code, enum condition condition)
{
    emit_number(code, condition == ALWAYS ? OPCODE_SHORT_JUMP : OPCODE_SHORT_BRANCH | condition, 2);
    return code->at;
}

uint8_t *emit_short_jump_if_rcx_zero(struct code *code)
{
    emit_number(code, OPCODE_JRCXZ, 2);
    return code->at;
}

void aim_short(uint8_t *instruction_end, uintptr_t target)
{
    intptr_t distance = (intptr_t)(target - (uintptr_t)instruction_end);
    invariant(distance == (int8_t)distance);
    instruction_end[-1] = distance;
}

/* Through the pointer that lies `distance` bytes after the instruction. */
static void emit_relative_indirect(struct code *code, unsigned what, intptr_t distance)
{
    emit_byte(code, OPCODE_INDIRECT);
    emit_fields(code, MODE_PLAIN, what, RM_RELATIVE);
    emit_number(code, distance, 4);
}

void emit_far_jump(struct code *code, uintptr_t target)
{
    if (target && within_reach((uintptr_t)code->at, target)) {
        emit_jump(code, ALWAYS, target);
    } else {
        emit_relative_indirect(code, INDIRECT_JUMP, 0);
        emit_number(code, target, 8);
    }
}

void emit_jump_register(struct code *code, enum reg reg)
{
    emit_with_register(code, OPCODE_INDIRECT, BITS_32, INDIRECT_JUMP, reg);
}

void emit_jump_memory(struct code *code, struct address address)
{
    emit_with_address(code, OPCODE_INDIRECT, BITS_32, INDIRECT_JUMP, address, 0);
}

void emit_call_onward(struct code *code)
{
    emit_byte(code, OPCODE_CALL);
    emit_number(code, 1, 4);
    emit_padding(code, 1);
}

static void emit_step_over_red_zone(struct code *code)
{
    emit_memory(code, OP_LEA, BITS_64, RSP, based(RSP, -RED_ZONE));
}

void emit_call_below_red_zone(struct code *code, uintptr_t slot)
{
    emit_step_over_red_zone(code);
    emit_relative_indirect(code, INDIRECT_CALL, 0);
    aim(code->at, slot);
}

bool is_call_below_red_zone(uintptr_t pc)
{
    uint8_t expected[16];
    struct code code = {expected};
    emit_step_over_red_zone(&code);
    size_t before = code.at - expected;
    emit_relative_indirect(&code, INDIRECT_CALL, 0);
    return memcmp((const uint8_t *)pc - before, expected, code.at - expected - 4) == 0;
}

size_t encode_jump(uint8_t *bytes, uintptr_t place, uintptr_t target, bool is_short)
{
    struct code code = {bytes};
    size_t size = is_short ? SHORT_JUMP_BYTES : JUMP_BYTES;
    emit_byte(&code, is_short ? OPCODE_SHORT_JUMP : OPCODE_JUMP);
    emit_number(&code, target - place - size, size - 1);
    return size;
}

uintptr_t jump_target_at(uintptr_t address)
{
    int32_t distance;
    if (*(const uint8_t *)address != OPCODE_JUMP)
        return 0;
    memcpy(&distance, (const uint8_t *)address + 1, sizeof distance);
    return address + JUMP_BYTES + distance;
}
