#include "report/symbols/debug/choice.h"

static ZydisRegister whole(ZydisRegister part)
{
    return ZydisRegisterGetLargestEnclosing(ZYDIS_MACHINE_MODE_LONG_64, part);
}

static bool is_register(const ZydisDecodedOperand *operand, ZydisRegister wanted)
{
    return operand->type == ZYDIS_OPERAND_TYPE_REGISTER && whole(operand->reg.value) == wanted;
}

static bool reads(const struct decoded *decoded, ZydisRegister wanted)
{
    for (size_t i = 0; i < decoded->instruction.operand_count; i++) {
        const ZydisDecodedOperand *operand = &decoded->operands[i];
        if (operand->type == ZYDIS_OPERAND_TYPE_MEMORY
                ? whole(operand->mem.base) == wanted || whole(operand->mem.index) == wanted
                : is_register(operand, wanted) && operand->actions & ZYDIS_OPERAND_ACTION_MASK_READ)
            return true;
    }
    return false;
}

/* As in `c ? 4 * a : b`. It changes nothing else but the flags, and cannot fault. */
static bool computes_in_place(const struct decoded *decoded, ZydisRegister holder)
{
    ZydisInstructionCategory category = decoded->instruction.meta.category;
    if (!is_register(&decoded->operands[0], holder) ||
        !(decoded->operands[0].actions & ZYDIS_OPERAND_ACTION_MASK_WRITE))
        return false;
    return decoded->instruction.mnemonic == ZYDIS_MNEMONIC_LEA ||
           (!code_memory_operand(decoded) &&
            (category == ZYDIS_CATEGORY_BINARY || category == ZYDIS_CATEGORY_LOGICAL ||
             category == ZYDIS_CATEGORY_SHIFT || category == ZYDIS_CATEGORY_DATAXFER));
}

/* It follows the value to the end of the basic block. */
bool choice_may_discard(const struct code *code, size_t line)
{
    struct decoded decoded;
    code_decode(code, line, &decoded);
    const ZydisDecodedOperand *to = &decoded.operands[0], *from = &decoded.operands[1];
    ZydisInstructionCategory category = decoded.instruction.meta.category;
    if (category != ZYDIS_CATEGORY_DATAXFER || to->type != ZYDIS_OPERAND_TYPE_REGISTER)
        return category == ZYDIS_CATEGORY_CMOV;

    ZydisRegister holder = whole(to->reg.value);
    bool offered = false, in_flags = false;
    while (++line < code->lines.count) {
        code_decode(code, line, &decoded);
        category = decoded.instruction.meta.category;
        const ZydisAccessedFlags *flags = decoded.instruction.cpu_flags;
        if (in_flags && flags->tested)
            return false;
        if (category == ZYDIS_CATEGORY_CMOV && is_register(to, holder))
            return !offered;
        bool is_read = reads(&decoded, holder);
        in_flags = flags->modified ? is_read : in_flags;
        if (category == ZYDIS_CATEGORY_CMOV && is_register(from, holder))
            offered = true;
        else if (is_read && (offered || !computes_in_place(&decoded, holder)))
            return false;
        else if ((!is_read && is_register(to, holder)) || decoded.instruction.meta.branch_type ||
                 !code->lines.items[line].falls_through)
            break;
    }
    return offered;
}
