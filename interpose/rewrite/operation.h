/* One of the program's instructions, reduced to what the rewriter needs. */
#ifndef PERMSAN_REWRITE_OPERATION_H
#define PERMSAN_REWRITE_OPERATION_H

#include "interpose/rewrite/assembler.h"
#include "runtime/instruction.h"

enum flow {
    FLOW_ONWARD,
    FLOW_JUMP,
    FLOW_BRANCH,
    FLOW_CALL,
    FLOW_RETURN,
    FLOW_STOP, /* ud2, hlt */
};

/* How the bytes that an instruction touches follow from its memory operand. */
enum extent {
    EXTENT_NONE,
    EXTENT_WHOLE,
    EXTENT_BIT,        /* moved by a bit number in a register */
    EXTENT_TABLE_BYTE, /* xlat */
    /* These are irregular: they have no inline check. */
    EXTENT_STRING,
    EXTENT_MASKED,    /* each element whose mask bit is set */
    EXTENT_IF_ANY,    /* all of it, if any mask bit is set */
    EXTENT_PACKED,    /* as many elements as the mask has bits */
    EXTENT_SCATTERED, /* a gather or a scatter */
    EXTENT_SYSTEM_CALL,
    EXTENT_CLIENT_REQUEST,
};

enum string_side { READS_SOURCE = 1, READS_DESTINATION = 2, WRITES_DESTINATION = 4, REPEATED = 8 };

/* The rest of what an irregular access needs at run time. */
struct elements {
    uint8_t extent, size, count;
    uint8_t mask;        /* the number of an opmask register, or of a vector register */
    bool mask_is_vector; /* whose elements' top bits count */
    uint8_t index, index_size, scale_shift;
    uint8_t string_sides;
};

/* What the operation is, where an analysis needs to know. */
enum role {
    ROLE_OTHER,
    ROLE_NOP,
    ROLE_MOVE,
    ROLE_ADDRESS,    /* lea */
    ROLE_COMPARISON, /* cmp, test */
    ROLE_ARITHMETIC, /* its zero and sign flags describe `result` */
    ROLE_PREFETCH,
    ROLE_BREAKPOINT,
    ROLE_SETS_DIRECTION,
};

enum status_flag { CARRY = 1, PARITY = 4, ADJUST = 16, ZERO = 64, SIGN = 128, OVERFLOW = 2048 };
enum { STATUS_FLAGS = CARRY | PARITY | ADJUST | ZERO | SIGN | OVERFLOW };

/* jrcxz and loop have only short forms; xbegin is copied with a new target. */
enum { CONDITION_SHORT_ONLY = ALWAYS + 1, CONDITION_TRANSACTION };

#define NO_OPERATION UINT32_MAX

struct operation {
    /* From decode.c. */
    uintptr_t address;
    uintptr_t target; /* of a direct jump or call */
    struct address operand;
    struct elements elements;
    uint16_t size; /* of the memory operand */
    uint8_t length, flow, role, condition, traits, form;
    uint8_t relative_at; /* where a displacement from the next instruction lies, or 0 */
    uint8_t result;      /* the register that it computes, exchanges or jumps through */
    uint8_t result_bytes;
    uint8_t bit_register;
    bool has_operand, is_fence;
    register_set reads, named_reads, writes, kills; /* `named_reads` are operands in themselves */
    uint16_t flags_read, flags_written, flags_killed;

    /* From the analyses. */
    uint32_t target_index; /* if the target lies in the same function */
    struct frame_rule rule;
    register_set live; /* just before it */
    uint16_t live_flags;
    uint8_t result_use;
    bool is_target;       /* reached otherwise than from the operation before it */
    bool leaves_sideways; /* for the middle of another function, or for anywhere */
    bool leaves_module;   /* through a linkage table */
    bool checked, prefetches_tags;
    bool base_is_aligned;   /* to a word, very probably */
    bool leans_on_previous; /* a check relies on what the operations before it left */

    /* From pins.c. */
    uintptr_t relay; /* where its short jump goes, or 0 */
    bool pinned;     /* control may arrive at its original address */
    bool stays;      /* it can run there */
    bool emulated;   /* a call that cannot stay */
};

/* Returns false for bytes that are no instruction, or one that cannot be moved. */
bool decode(const uint8_t *bytes, size_t available, uintptr_t address, struct operation *operation);

static inline uintptr_t end_of(const struct operation *operation)
{
    return operation->address + operation->length;
}

static inline bool falls_through(const struct operation *operation)
{
    return operation->flow == FLOW_ONWARD || operation->flow == FLOW_BRANCH ||
           operation->flow == FLOW_CALL;
}

/* Whether all that it touches lies within the margin of where its base register points. */
static inline bool is_near_base(const struct operation *operation, int64_t margin)
{
    struct address operand = operation->operand;
    return operation->elements.extent == EXTENT_WHOLE && operand.base != NO_REGISTER &&
           operand.index == NO_REGISTER && !operand.thread_local && !operand.narrow &&
           operand.displacement >= -margin && operand.displacement + operation->size <= margin;
}

static inline register_set address_registers(const struct operation *operation)
{
    return set_of(operation->operand.base) | set_of(operation->operand.index);
}

#endif
