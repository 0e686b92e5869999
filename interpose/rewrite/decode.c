/* Zydis's view of an instruction, turned into ours: control flow, registers and flags. */
#include "interpose/rewrite/decode.h"

enum reg general_register(ZydisRegister reg)
{
    if (reg >= ZYDIS_REGISTER_RAX && reg <= ZYDIS_REGISTER_R15)
        return reg - ZYDIS_REGISTER_RAX;
    if (reg >= ZYDIS_REGISTER_EAX && reg <= ZYDIS_REGISTER_R15D)
        return reg - ZYDIS_REGISTER_EAX;
    if (reg >= ZYDIS_REGISTER_AX && reg <= ZYDIS_REGISTER_R15W)
        return reg - ZYDIS_REGISTER_AX;
    if (reg >= ZYDIS_REGISTER_AL && reg <= ZYDIS_REGISTER_BL)
        return reg - ZYDIS_REGISTER_AL;
    if (reg >= ZYDIS_REGISTER_AH && reg <= ZYDIS_REGISTER_R15B)
        return reg - ZYDIS_REGISTER_AH;
    return NO_REGISTER;
}

static bool zeroes_register(const struct decoded *decoded)
{
    const ZydisDecodedOperand *operands = decoded->operands;
    return (decoded->instruction.mnemonic == ZYDIS_MNEMONIC_XOR ||
            decoded->instruction.mnemonic == ZYDIS_MNEMONIC_SUB) &&
           operands[0].type == ZYDIS_OPERAND_TYPE_REGISTER && operands[0].size >= 32 &&
           operands[1].type == ZYDIS_OPERAND_TYPE_REGISTER &&
           operands[0].reg.value == operands[1].reg.value;
}

/* Instructions that may leave their destination, or their flags, as they were. */
static bool may_keep_result(const ZydisDecodedInstruction *instruction)
{
    switch (instruction->mnemonic) {
    case ZYDIS_MNEMONIC_BSF:
    case ZYDIS_MNEMONIC_BSR:
    case ZYDIS_MNEMONIC_TZCNT:
    case ZYDIS_MNEMONIC_LZCNT:
    case ZYDIS_MNEMONIC_LAR:
    case ZYDIS_MNEMONIC_LSL:
    case ZYDIS_MNEMONIC_RDSSPD:
    case ZYDIS_MNEMONIC_RDSSPQ:
    case ZYDIS_MNEMONIC_XBEGIN:
        return true;
    default:
        return false;
    }
}

static bool may_keep_flags(const struct decoded *decoded)
{
    const ZydisDecodedInstruction *instruction = &decoded->instruction;
    if (instruction->meta.category != ZYDIS_CATEGORY_SHIFT &&
        instruction->meta.category != ZYDIS_CATEGORY_ROTATE)
        return instruction->meta.category == ZYDIS_CATEGORY_STRINGOP;
    const ZydisDecodedOperand *count = &decoded->operands[instruction->operand_count_visible - 1];
    unsigned bits = instruction->operand_width == 64 ? 64 : 32;
    return count->type != ZYDIS_OPERAND_TYPE_IMMEDIATE || count->imm.value.u % bits == 0;
}

static void note_registers(const struct decoded *decoded, struct operation *operation)
{
    for (size_t i = 0; i < decoded->instruction.operand_count; i++) {
        const ZydisDecodedOperand *operand = &decoded->operands[i];
        if (operand->type == ZYDIS_OPERAND_TYPE_MEMORY)
            operation->reads |= set_of(general_register(operand->mem.base)) |
                                set_of(general_register(operand->mem.index));
        if (operand->type != ZYDIS_OPERAND_TYPE_REGISTER)
            continue;
        register_set reg = set_of(general_register(operand->reg.value));
        if (operand->actions & ZYDIS_OPERAND_ACTION_MASK_READ) {
            operation->reads |= reg;
            operation->named_reads |= i < decoded->instruction.operand_count_visible ? reg : 0;
        }
        if (operand->actions & ZYDIS_OPERAND_ACTION_MASK_WRITE)
            operation->writes |= reg;
        if (operand->actions & ZYDIS_OPERAND_ACTION_WRITE &&
            operand->reg.value >= ZYDIS_REGISTER_EAX)
            operation->kills |= reg;
    }
    if (zeroes_register(decoded))
        operation->reads = operation->named_reads = 0;
    if (may_keep_result(&decoded->instruction))
        operation->kills = 0;

    const ZydisAccessedFlags *flags = decoded->instruction.cpu_flags;
    if (flags) {
        operation->flags_read = flags->tested & STATUS_FLAGS;
        operation->flags_written =
            (flags->modified | flags->set_0 | flags->set_1 | flags->undefined) & STATUS_FLAGS;
        operation->flags_killed = may_keep_flags(decoded) ? 0 : operation->flags_written;
    }
}

/* The kernel, or a hypervisor, may read any register and promises to keep the flags. */
static void assume_everything_is_read(struct operation *operation)
{
    operation->reads = operation->writes = ALL_REGISTERS;
    operation->flags_read = operation->flags_killed = 0;
}

static enum role role_of(const ZydisDecodedInstruction *instruction)
{
    switch (instruction->mnemonic) {
    case ZYDIS_MNEMONIC_NOP:
    case ZYDIS_MNEMONIC_ENDBR64:
        return ROLE_NOP;
    case ZYDIS_MNEMONIC_MOV:
    case ZYDIS_MNEMONIC_MOVZX:
    case ZYDIS_MNEMONIC_MOVSX:
    case ZYDIS_MNEMONIC_MOVSXD:
        return ROLE_MOVE;
    case ZYDIS_MNEMONIC_LEA:
        return ROLE_ADDRESS;
    case ZYDIS_MNEMONIC_CMP:
    case ZYDIS_MNEMONIC_TEST:
        return ROLE_COMPARISON;
    case ZYDIS_MNEMONIC_ADD:
    case ZYDIS_MNEMONIC_SUB:
    case ZYDIS_MNEMONIC_AND:
    case ZYDIS_MNEMONIC_OR:
    case ZYDIS_MNEMONIC_XOR:
    case ZYDIS_MNEMONIC_INC:
    case ZYDIS_MNEMONIC_DEC:
    case ZYDIS_MNEMONIC_NEG:
        return ROLE_ARITHMETIC;
    case ZYDIS_MNEMONIC_INT3:
        return ROLE_BREAKPOINT;
    case ZYDIS_MNEMONIC_STD:
        return ROLE_SETS_DIRECTION;
    default:
        return instruction->meta.category == ZYDIS_CATEGORY_PREFETCH ? ROLE_PREFETCH : ROLE_OTHER;
    }
}

static unsigned condition_of(const ZydisDecodedInstruction *instruction)
{
    enum { FIRST_COUNTING_OPCODE = 0xe0, CONDITION_BITS = 0x0f };
    if (instruction->mnemonic == ZYDIS_MNEMONIC_XBEGIN)
        return CONDITION_TRANSACTION;
    return instruction->opcode >= FIRST_COUNTING_OPCODE ? CONDITION_SHORT_ONLY
                                                        : instruction->opcode & CONDITION_BITS;
}

static bool note_flow(const struct decoded *decoded, struct operation *operation)
{
    const ZydisDecodedInstruction *instruction = &decoded->instruction;
    bool relative = instruction->raw.imm[0].is_relative;
    if (relative)
        operation->target = end_of(operation) + instruction->raw.imm[0].value.s;
    operation->condition = ALWAYS;
    switch (instruction->mnemonic) {
    case ZYDIS_MNEMONIC_JMP:
        operation->flow = FLOW_JUMP;
        break;
    case ZYDIS_MNEMONIC_CALL:
        operation->flow = FLOW_CALL;
        break;
    case ZYDIS_MNEMONIC_RET:
        operation->flow = FLOW_RETURN;
        break;
    case ZYDIS_MNEMONIC_UD0:
    case ZYDIS_MNEMONIC_UD1:
    case ZYDIS_MNEMONIC_UD2:
    case ZYDIS_MNEMONIC_HLT:
        operation->flow = FLOW_STOP;
        return true;
    default:
        if (relative) {
            operation->flow = FLOW_BRANCH;
            operation->condition = condition_of(instruction);
        }
    }
    /* No compiler writes these, so they are probably data. */
    bool strange =
        instruction->meta.branch_type == ZYDIS_BRANCH_TYPE_FAR ||
        instruction->attributes & ZYDIS_ATTRIB_IS_PRIVILEGED ||
        instruction->meta.category == ZYDIS_CATEGORY_IOSTRINGOP ||
        (instruction->meta.category == ZYDIS_CATEGORY_RET && operation->flow != FLOW_RETURN) ||
        (relative && (instruction->raw.imm[0].size == 16 || !operation->target));
    return !strange;
}

static void note_result(const struct decoded *decoded, struct operation *operation)
{
    operation->result = NO_REGISTER;
    for (size_t i = 0; i < decoded->instruction.operand_count_visible; i++) {
        const ZydisDecodedOperand *operand = &decoded->operands[i];
        if (operand->type == ZYDIS_OPERAND_TYPE_REGISTER &&
            (operand->actions & ZYDIS_OPERAND_ACTION_MASK_WRITE || operation->flow)) {
            operation->result = general_register(operand->reg.value);
            operation->result_bytes = operand->size / 8;
            return;
        }
    }
}

bool decode(const uint8_t *bytes, size_t available, uintptr_t address, struct operation *operation)
{
    ZydisDecoder decoder;
    ZydisDecoderContext context;
    struct decoded decoded;
    ZydisDecodedInstruction *instruction = &decoded.instruction;
    ZydisDecoderInit(&decoder, ZYDIS_MACHINE_MODE_LONG_64, ZYDIS_STACK_WIDTH_64);
    if (ZYAN_FAILED(
            ZydisDecoderDecodeInstruction(&decoder, &context, bytes, available, instruction)))
        return false;
    *operation = (struct operation){.address = address,
                                    .length = instruction->length,
                                    .role = role_of(instruction),
                                    .operand = based(NO_REGISTER, 0),
                                    .result = NO_REGISTER,
                                    .target_index = NO_OPERATION};
    if (operation->role == ROLE_NOP)
        return true;
    if (ZYAN_FAILED(ZydisDecoderDecodeOperands(&decoder, &context, instruction, decoded.operands,
                                               instruction->operand_count)) ||
        !note_flow(&decoded, operation))
        return false;
    note_registers(&decoded, operation);
    note_result(&decoded, operation);
    if (instruction->meta.category == ZYDIS_CATEGORY_SYSCALL ||
        instruction->meta.category == ZYDIS_CATEGORY_INTERRUPT ||
        instruction->meta.category == ZYDIS_CATEGORY_SYSTEM ||
        instruction->meta.category == ZYDIS_CATEGORY_IO ||
        instruction->meta.category == ZYDIS_CATEGORY_VTX ||
        instruction->meta.category == ZYDIS_CATEGORY_SGX ||
        instruction->mnemonic == ZYDIS_MNEMONIC_CPUID)
        assume_everything_is_read(operation);
    return note_memory(&decoded, operation);
}
