/* The few instructions that the rewriter writes. Zydis's encoder would take ten times as long as
 * all the rest of a translation; tests hold these helpers to its decoder instead. */
#ifndef PERMSAN_REWRITE_ASSEMBLER_H
#define PERMSAN_REWRITE_ASSEMBLER_H

#include "runtime/base/system.h"

enum reg { RAX, RCX, RDX, RBX, RSP, RBP, RSI, RDI, R8, R9, R10, R11, REGISTERS = 16, NO_REGISTER };

typedef uint16_t register_set;
enum { ALL_REGISTERS = 0xffff, CALLER_SAVED = 0x0fc7 };

static inline register_set set_of(enum reg reg)
{
    return reg < REGISTERS ? 1U << reg : 0;
}

enum { RED_ZONE = 128, JUMP_BYTES = 5, SHORT_JUMP_BYTES = 2, CALL_BELOW_RED_ZONE_BYTES = 11 };

struct address {
    int64_t displacement; /* the whole address, if there is no register */
    uint8_t base, index, scale_shift;
    bool thread_local; /* from the FS base */
    bool narrow;       /* computed in 32 bits */
};

static inline struct address indexed(enum reg base, enum reg index, unsigned scale_shift,
                                     int64_t displacement)
{
    return (struct address){displacement, base, index, scale_shift, false, false};
}

static inline struct address based(enum reg base, int64_t displacement)
{
    return indexed(base, NO_REGISTER, 0, displacement);
}

static inline bool is_fixed(struct address address)
{
    return address.base == NO_REGISTER && address.index == NO_REGISTER && !address.thread_local;
}

/* The same variable in whichever thread runs the code. */
struct address thread_variable(const void *of_this_thread);

/* Code is written where it will run. */
struct code {
    uint8_t *at;
};

enum width { BITS_32, BITS_64 };

/* The values are the opcodes of the forms "register, register or memory". */
enum binary {
    OP_ADD = 0x03,
    OP_OR = 0x0b,
    OP_AND = 0x23,
    OP_XOR = 0x33,
    OP_COMPARE = 0x3b,
    OP_TEST = 0x85,
    OP_STORE = 0x89,
    OP_LOAD = 0x8b,
    OP_LEA = 0x8d,
    OP_SIGN_EXTEND_32 = 0x63,
    OP_SIGN_EXTEND_16 = 0x0fbf,
    OP_ZERO_EXTEND_8 = 0x0fb6,
    OP_ZERO_EXTEND_16 = 0x0fb7,
};

enum shift { SHIFT_RIGHT = 5, SHIFT_RIGHT_SIGNED = 7 };
enum condition { IF_ZERO = 4, IF_NOT_ZERO = 5, IF_BELOW_OR_EQUAL = 6, ALWAYS = 16 };

void emit_bytes(struct code *code, const void *bytes, size_t size);
void emit_padding(struct code *code, size_t size);
void emit_nops(struct code *code, size_t size);

void emit_memory(struct code *code, enum binary op, enum width width, enum reg reg,
                 struct address address);
void emit_registers(struct code *code, enum binary op, enum width width, enum reg to,
                    enum reg from);
/* For OP_ADD to OP_TEST. The immediate is sign-extended. */
void emit_immediate(struct code *code, enum binary op, enum width width, enum reg reg,
                    int32_t immediate);
void emit_shift(struct code *code, enum shift shift, enum reg reg, unsigned bits);
void emit_shift_32(struct code *code, enum reg reg, unsigned bits);
void emit_constant(struct code *code, enum reg reg, uint64_t value);
void emit_store_32(struct code *code, struct address address, uint32_t value);
void emit_prefetch(struct code *code, struct address address);
void emit_compare_byte(struct code *code, struct address address, uint8_t value);

/* Leaves bits 32 to 63 of one register in the low half of another, and anything in its high half.
 */
void emit_high_half(struct code *code, enum reg to, enum reg from);

/* Both go through AX. */
void emit_save_flags(struct code *code, bool with_overflow);
void emit_restore_flags(struct code *code, bool with_overflow);

/* Returns the end of the instruction, for aim(). The target may be 0 until then. */
uint8_t *emit_jump(struct code *code, enum condition condition, uintptr_t target);
void aim(uint8_t *instruction_end, uintptr_t target);
uint8_t *emit_short_jump(struct code *code, enum condition condition);
uint8_t *emit_short_jump_if_rcx_zero(struct code *code);
void aim_short(uint8_t *instruction_end, uintptr_t target);
/* Direct if it is within reach. */
void emit_far_jump(struct code *code, uintptr_t target);
void emit_jump_register(struct code *code, enum reg reg);
void emit_jump_memory(struct code *code, struct address address);
/* A call to just after itself, which the processor still takes for a call. */
void emit_call_onward(struct code *code);

/* Steps over the red zone and calls the address stored at `slot`. The callee steps back. */
void emit_call_below_red_zone(struct code *code, uintptr_t slot);
/* Whether the stack pointer is still lowered at this instruction. */
bool is_call_below_red_zone(uintptr_t pc);

/* For patches, which are built away from where they will run. Returns the size. */
size_t encode_jump(uint8_t *bytes, uintptr_t place, uintptr_t target, bool is_short);

/* Where the long jump at the address goes, or 0 if there is none. */
uintptr_t jump_target_at(uintptr_t address);

bool within_reach(uintptr_t from, uintptr_t to);

#endif
