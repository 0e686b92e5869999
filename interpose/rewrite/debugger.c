/* Debuggers take object files from memory through gdb's JIT interface. Each pool gets one, whose
 * only unwind rule names the original instruction as the caller, as a signal's frame would. The
 * rule is locate_in_copy() as a DWARF expression, so a new copy costs nothing here. */
#include "interpose/rewrite/debugger.h"

#include <dwarf.h>
#include <elf.h>
#include <string.h>

#include "interpose/rewrite/translation.h"
#include "runtime/base/memory.h"

enum { DWARF_RSP = 7, DWARF_RIP = 16, DW_OP_pc = DW_OP_breg0 + DWARF_RIP };

#define EMIT(code, ...) \
    emit_bytes(code, (const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__}))
#define PC DW_OP_pc, 0
#define FIELD(type, name) \
    DW_OP_plus_uconst, offsetof(type, name), DW_OP_deref_size, sizeof(__typeof__(((type *)0)->name))

static void push(struct code *code, uint64_t value)
{
    EMIT(code, DW_OP_const8u);
    emit_bytes(code, &value, sizeof value);
}

/* Returns the end of the jump, for land(). */
static uint8_t *jump(struct code *code, uint8_t operation)
{
    EMIT(code, operation, 0, 0);
    return code->at;
}

static void land(uint8_t *jump_end, const uint8_t *target)
{
    int16_t distance = (int16_t)(target - jump_end);
    memcpy(jump_end - sizeof distance, &distance, sizeof distance);
}

/* chunk -> translation */
static void find_translation(struct code *code)
{
    EMIT(code, FIELD(struct chunk, low), DW_OP_const1u, CHUNK_HEADER_BYTES, DW_OP_plus, DW_OP_dup);
    const uint8_t *next_piece = code->at;
    EMIT(code, DW_OP_swap, DW_OP_drop, DW_OP_dup, DW_OP_dup, FIELD(struct piece, size), DW_OP_plus);
    EMIT(code, DW_OP_dup, PC, DW_OP_le);
    land(jump(code, DW_OP_bra), next_piece);
    EMIT(code, DW_OP_drop, FIELD(struct piece, translation));
}

/* translation -> original address. The offsets are those of `hot`, or of `cold`, in each type. */
static void find_original(struct code *code, uint8_t in_translation, uint8_t in_placement)
{
    const uint8_t stride = sizeof(struct placement);
    EMIT(code, DW_OP_dup, FIELD(struct translation, placements), DW_OP_over,
         FIELD(struct translation, count), DW_OP_const1u, stride, DW_OP_mul, DW_OP_plus);
    const uint8_t *previous_placement = code->at;
    EMIT(code, DW_OP_const1u, stride, DW_OP_minus);
    EMIT(code, DW_OP_over, DW_OP_plus_uconst, in_translation, DW_OP_deref, DW_OP_over,
         DW_OP_plus_uconst, in_placement, DW_OP_deref_size, sizeof(uint32_t), DW_OP_plus, PC,
         DW_OP_gt);
    EMIT(code, DW_OP_pick, 2, FIELD(struct translation, placements), DW_OP_pick, 2, DW_OP_ne,
         DW_OP_and);
    land(jump(code, DW_OP_bra), previous_placement);
    EMIT(code, DW_OP_deref_size, sizeof(uint32_t));
    push(code, (1 << PLACEMENT_OFFSET_BITS) - 1);
    EMIT(code, DW_OP_and, DW_OP_swap, FIELD(struct translation, start), DW_OP_plus);
}

/* Returns the jump to the expression's end. With another kind, it goes on with the chunk. */
static uint8_t *search_if(struct code *code, enum chunk_kind kind, uint8_t in_translation,
                          uint8_t in_placement)
{
    EMIT(code, DW_OP_dup, FIELD(struct chunk, kind), DW_OP_lit0 + kind, DW_OP_ne);
    uint8_t *other_kind = jump(code, DW_OP_bra);
    find_translation(code);
    find_original(code, in_translation, in_placement);
    uint8_t *found = jump(code, DW_OP_skip);
    land(other_kind, code->at);
    return found;
}

static void emit_rule_for_pc(struct code *code, struct pool_map pool)
{
    EMIT(code, DW_CFA_val_expression, DWARF_RIP, 0, 0);
    uint8_t *start = code->at;
    EMIT(code, PC);
    push(code, pool.low);
    EMIT(code, DW_OP_minus);
    push(code, pool.unit_bytes);
    EMIT(code, DW_OP_div, DW_OP_lit0 + sizeof(void *), DW_OP_mul);
    push(code, (uintptr_t)pool.by_unit);
    EMIT(code, DW_OP_plus, DW_OP_deref);
    uint8_t *hot = search_if(code, CHUNK_COPIES, offsetof(struct translation, hot),
                             offsetof(struct placement, hot));
    uint8_t *cold = search_if(code, CHUNK_COLD_PARTS, offsetof(struct translation, cold),
                              offsetof(struct placement, cold));
    EMIT(code, DW_OP_lit0); /* a stub of a few instructions: the backtrace ends */
    land(hot, code->at);
    land(cold, code->at);
    size_t length = code->at - start; /* as a LEB128 of two bytes */
    start[-2] = length % 128 + 128;
    start[-1] = length / 128;
}

/* The stack pointer is the program's, except at a thunk's call: no other call lies in the cache. */
static void emit_rule_for_sp(struct code *code)
{
    uint8_t sample[CALL_BELOW_RED_ZONE_BYTES];
    emit_call_below_red_zone(&(struct code){sample}, (uintptr_t)sample);
    const uint8_t *opcode = sample + sizeof sample - sizeof(int32_t) - sizeof(uint16_t);
    EMIT(code, DW_CFA_def_cfa_expression, 0);
    uint8_t *start = code->at;
    EMIT(code, PC, DW_OP_deref_size, sizeof(uint16_t), DW_OP_const2u, opcode[0], opcode[1],
         DW_OP_eq, DW_OP_const1u, RED_ZONE, DW_OP_mul, DW_OP_breg0 + DWARF_RSP, 0, DW_OP_plus);
    start[-1] = code->at - start;
}

enum section { SECTION_NONE, SECTION_NAMES, SECTION_CODE, SECTION_FRAMES, SECTION_COUNT };

struct __attribute__((packed)) frame_table {
    uint32_t common_length, common_id;
    uint8_t version;
    char augmentation[3];
    uint8_t code_alignment, data_alignment, return_column, common_data_length;
    uint32_t length, common_distance;
    uint64_t low, size;
    uint8_t data_length, rules[511];
    uint32_t terminator;
};

struct section_names {
    char none[1], names[10], code[6], frames[10];
};

struct object_file {
    Elf64_Ehdr header;
    Elf64_Shdr sections[SECTION_COUNT];
    struct frame_table frames;
    struct section_names names;
};

static void write_frames(struct frame_table *frames, struct pool_map pool)
{
    size_t common_end = offsetof(struct frame_table, length);
    *frames = (struct frame_table){.common_length = common_end - sizeof frames->common_length,
                                   .version = 1,
                                   .augmentation = "zS",
                                   .code_alignment = 1,
                                   .data_alignment = 1,
                                   .return_column = DWARF_RIP,
                                   .length = offsetof(struct frame_table, terminator) - common_end -
                                             sizeof frames->length,
                                   .common_distance = offsetof(struct frame_table, common_distance),
                                   .low = pool.low,
                                   .size = pool.high - pool.low};
    struct code code = {frames->rules};
    emit_rule_for_sp(&code);
    emit_rule_for_pc(&code, pool);
}

static void write_object(struct object_file *file, struct pool_map pool)
{
    file->header = (Elf64_Ehdr){
        .e_ident = {ELFMAG0, ELFMAG1, ELFMAG2, ELFMAG3, ELFCLASS64, ELFDATA2LSB, EV_CURRENT},
        .e_type = ET_REL,
        .e_machine = EM_X86_64,
        .e_version = EV_CURRENT,
        .e_shoff = offsetof(struct object_file, sections),
        .e_ehsize = sizeof file->header,
        .e_shentsize = sizeof *file->sections,
        .e_shnum = SECTION_COUNT,
        .e_shstrndx = SECTION_NAMES};
    file->names = (struct section_names){"", ".shstrtab", ".text", ".eh_frame"};
    file->sections[SECTION_NAMES] = (Elf64_Shdr){.sh_name = offsetof(struct section_names, names),
                                                 .sh_type = SHT_STRTAB,
                                                 .sh_offset = offsetof(struct object_file, names),
                                                 .sh_size = sizeof file->names};
    file->sections[SECTION_CODE] = (Elf64_Shdr){.sh_name = offsetof(struct section_names, code),
                                                .sh_type = SHT_NOBITS,
                                                .sh_flags = SHF_ALLOC | SHF_EXECINSTR,
                                                .sh_addr = pool.low,
                                                .sh_size = pool.high - pool.low};
    file->sections[SECTION_FRAMES] = (Elf64_Shdr){.sh_name = offsetof(struct section_names, frames),
                                                  .sh_type = SHT_PROGBITS,
                                                  .sh_offset = offsetof(struct object_file, frames),
                                                  .sh_size = sizeof file->frames};
    write_frames(&file->frames, pool);
}

/* The interface fixes these two layouts, and the two symbols' names. */
struct object_entry {
    struct object_entry *next, *previous;
    const struct object_file *file;
    uint64_t size;
};

enum { ACTION_NONE, ACTION_ADD };

struct object_list {
    uint32_t version, action;
    struct object_entry *changed, *first;
};

/* gdb wants them global. A version that is not the default keeps a JIT compiler's own uses of the
 * names from binding to them. */
EXPORTED struct object_list interposed_object_list = {.version = 1};
__asm__(".symver interposed_object_list, __jit_debug_descriptor@PERMSAN_PRIVATE");

EXPORTED NEVER_INLINE void interposed_list_changed(void);
__asm__(".symver interposed_list_changed, __jit_debug_register_code@PERMSAN_PRIVATE");

void interposed_list_changed(void)
{
    __asm__ volatile("" : : : "memory");
}

void debugger_describe(struct pool_map pool)
{
    struct object_list *list = &interposed_object_list;
    struct object_file *file = memory_allocate(sizeof *file);
    struct object_entry *entry = memory_allocate(sizeof *entry);
    write_object(file, pool);
    *entry = (struct object_entry){list->first, NULL, file, sizeof *file};
    if (list->first)
        list->first->previous = entry;
    list->first = list->changed = entry;
    list->action = ACTION_ADD;
    interposed_list_changed();
    list->action = ACTION_NONE;
}
