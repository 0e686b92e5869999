/* Holds the rewriter's own encoder to Zydis's decoder, and the hot path to its length. */
#include <stdio.h>
#include <string.h>

#include "interpose/rewrite/check.h"
#include "interpose/rewrite/decode.h"
#include "runtime/base/options.h"
#include "runtime/event.h"
#include "tests/unit/outside.h"

static uint8_t buffer[4 * LONGEST_CHECK];

void reporter_unchecked(const struct module *module, uintptr_t address, const char *reason)
{
    (void)module, (void)address;
    fail_msg("%s", reason);
}

static struct decoded decoded_at(const uint8_t *at)
{
    ZydisDecoder decoder;
    struct decoded decoded;
    ZydisDecoderInit(&decoder, ZYDIS_MACHINE_MODE_LONG_64, ZYDIS_STACK_WIDTH_64);
    assert_true(ZYAN_SUCCESS(ZydisDecoderDecodeFull(&decoder, at, ZYDIS_MAX_INSTRUCTION_LENGTH,
                                                    &decoded.instruction, decoded.operands)));
    return decoded;
}

static void encodes_every_address(void **state)
{
    static const int32_t displacements[] = {0, 1, -128, 127, 128, -129, INT32_MIN, INT32_MAX};
    (void)state;
    random_seed(1);
    for (int i = 0; i < 50000; i++) {
        enum reg reg = random_below(REGISTERS), base = random_below(REGISTERS + 3);
        enum reg index = random_below(REGISTERS + 8);
        base = base < REGISTERS ? base : NO_REGISTER;
        index = index < REGISTERS && index != RSP ? index : NO_REGISTER;
        struct address address = indexed(base, index, index == NO_REGISTER ? 0 : random_below(4),
                                         displacements[random_below(COUNT_OF(displacements))]);
        address.thread_local = !random_below(4);
        address.narrow = !random_below(8);
        enum width width = random_below(2);
        struct code code = {buffer};
        emit_memory(&code, OP_LOAD, width, reg, address);

        struct operation found;
        assert_true(decode(buffer, sizeof buffer, (uintptr_t)buffer, &found));
        assert_int_equal(found.length, code.at - buffer);
        assert_int_equal(found.role, ROLE_MOVE);
        assert_int_equal(found.result, reg);
        assert_int_equal(found.size, width == BITS_64 ? 8 : 4);
        assert_int_equal(found.operand.base, base);
        assert_int_equal(found.operand.index, index);
        assert_int_equal(found.operand.scale_shift, address.scale_shift);
        assert_int_equal(found.operand.displacement, address.displacement);
        assert_int_equal(found.operand.thread_local, address.thread_local);
        assert_int_equal(found.operand.narrow, address.narrow);
    }
}

static void assert_last(struct code *code, ZydisMnemonic mnemonic, enum reg reg, uint64_t immediate)
{
    struct decoded decoded = decoded_at(buffer);
    assert_int_equal(decoded.instruction.length, code->at - buffer);
    assert_int_equal(decoded.instruction.mnemonic, mnemonic);
    assert_int_equal(general_register(decoded.operands[0].reg.value), reg);
    assert_int_equal(decoded.operands[1].imm.value.u, immediate);
    code->at = buffer;
}

static void encodes_immediates(void **state)
{
    struct code code = {buffer};
    (void)state;
    for (enum reg reg = RAX; reg < REGISTERS; reg++) {
        emit_immediate(&code, OP_COMPARE, BITS_64, reg, -8);
        assert_last(&code, ZYDIS_MNEMONIC_CMP, reg, -8);
        emit_immediate(&code, OP_AND, BITS_32, reg, 4096);
        assert_last(&code, ZYDIS_MNEMONIC_AND, reg, 4096);
        emit_immediate(&code, OP_TEST, BITS_64, reg, 1);
        assert_last(&code, ZYDIS_MNEMONIC_TEST, reg, 1);
        emit_shift(&code, SHIFT_RIGHT_SIGNED, reg, 49);
        assert_last(&code, ZYDIS_MNEMONIC_SAR, reg, 49);
        emit_constant(&code, reg, 0x123456789abc);
        assert_last(&code, ZYDIS_MNEMONIC_MOV, reg, 0x123456789abc);
    }
}

static void takes_the_high_half(void **state)
{
    (void)state;
    for (enum reg to = RAX; to < REGISTERS; to++) {
        for (enum reg from = RAX; from < REGISTERS; from++) {
            struct code code = {buffer};
            emit_high_half(&code, to, from);
            struct decoded decoded = decoded_at(buffer);
            assert_int_equal(general_register(decoded.operands[0].reg.value), to);
            assert_int_equal(general_register(decoded.operands[1].reg.value), from);
            assert_int_equal(code.at[-1], 32);
        }
    }
}

/* The instructions that run before the access when its check passes. None may store or call. */
static unsigned hot_length(enum binary op, enum width width, struct address address)
{
    uint8_t original[ZYDIS_MAX_INSTRUCTION_LENGTH];
    struct operation operation;
    emit_memory(&(struct code){original}, op, width, RAX, address);
    assert_true(decode(original, sizeof original, PAGE_BYTES, &operation));
    operation.live = (register_set) ~(set_of(R10) | set_of(R11));
    struct function function = {.start = PAGE_BYTES, .size = operation.length};
    struct body body = {.function = &function, .bytes = original, .operations = &operation};
    struct emitter emitter = {&body, {buffer}, {buffer + LONGEST_CHECK}, NULL, {0}};
    struct check check;
    emit_check_before(&emitter, 0, &check);

    unsigned length = 0;
    for (uint8_t *at = buffer; at < emitter.hot.at; at += operation.length, length++) {
        assert_true(decode(at, ZYDIS_MAX_INSTRUCTION_LENGTH, (uintptr_t)at, &operation));
        assert_false(operation.traits & (ACCESS_WRITE | ACCESS_ATOMIC));
        assert_true(operation.flow == FLOW_ONWARD || operation.flow == FLOW_BRANCH);
    }
    return length;
}

static void the_check_is_short(void **state)
{
    (void)state;
    event_start_checking();
    unsigned region = __builtin_cpu_supports("bmi2") ? 2 : 3;
    assert_int_equal(hot_length(OP_LOAD, BITS_64, based(RDI, 16)), region + 4);
    assert_int_equal(hot_length(OP_STORE, BITS_64, indexed(RDI, RSI, 3, 0)), region + 5);
    assert_int_equal(hot_length(OP_LOAD, BITS_32, based(RDI, 4)), region + 8);
    assert_int_equal(hot_length(OP_STORE, BITS_32, based(NO_REGISTER, 0x404004)), 5);
    options.check_races = false;
    assert_int_equal(hot_length(OP_LOAD, BITS_32, based(RDI, 4)), 4);
    assert_int_equal(hot_length(OP_LOAD, BITS_32, based(NO_REGISTER, 0x404004)), 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(encodes_every_address), cmocka_unit_test(encodes_immediates),
        cmocka_unit_test(takes_the_high_half), cmocka_unit_test(the_check_is_short)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
