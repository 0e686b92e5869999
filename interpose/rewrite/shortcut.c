#include "interpose/rewrite/shortcut.h"

#include "interpose/rewrite/cache.h"
#include "interpose/rewrite/decode.h"
#include "interpose/rewrite/patch.h"
#include "interpose/rewrite/tag_test.h"
#include "interpose/rewrite/translator.h"
#include "runtime/base/fatal.h"
#include "runtime/base/service.h"
#include "runtime/race/gate.h"

enum { CALL_OPCODE = 0xe8, RETURN_OPCODE = 0xc3, LONGEST_SHORTCUT = 640, CACHE_LINE = 64 };

struct request {
    struct image *image;
    uintptr_t call;
    struct shortcut shortcut;
};

void shortcut_place(void)
{
}

static void emit_return(struct code *code)
{
    emit_bytes(code, &(uint8_t){RETURN_OPCODE}, 1);
}

/* As for an instruction that accesses what the first argument points to. */
static void emit_tag_test(struct code *code, const struct shortcut *shortcut)
{
    const struct scratch scratch = {
        .first = RAX, .second = RCX, .third = RDX, .third_is_dead = true};
    const struct operation operation = {.operand = based(RDI, 0),
                                        .elements.extent = EXTENT_WHOLE,
                                        .size = shortcut->size,
                                        .traits = shortcut->write ? ACCESS_WRITE : 0};
    uint8_t *miss = code->at + CACHE_LINE;
    emit_first_test(code, &operation, &scratch, (uintptr_t)miss);
    uintptr_t allowed = (uintptr_t)code->at;
    emit_return(code);
    invariant(code->at <= miss);
    emit_padding(code, miss - code->at);
    struct second_tests turns = emit_turns_to_second_tests(code, &operation, &scratch, allowed);
    emit_far_jump(code, (uintptr_t)shortcut->on_miss);
    emit_second_tests(code, &operation, &scratch, turns, allowed);
}

static void emit_entry_mark(struct code *code)
{
    emit_memory(code, OP_LEA, BITS_64, RAX, based(RSP, sizeof(uintptr_t)));
    emit_memory(code, OP_COMPARE, BITS_64, RAX, thread_variable(&gate.entry_mark));
    uint8_t *lower = emit_short_jump(code, IF_BELOW_OR_EQUAL);
    emit_memory(code, OP_STORE, BITS_64, RAX, thread_variable(&gate.entry_mark));
    aim_short(lower, (uintptr_t)code->at);
    emit_return(code);
}

/* Returns 0 if there is no room. */
static uintptr_t code_for(struct image *image, const struct shortcut *shortcut)
{
    bool tests = shortcut->kind == SHORTCUT_TESTS_TAGS;
    uintptr_t *known =
        &image->shortcuts[tests ? 1 + 2 * __builtin_ctz(shortcut->size) + shortcut->write : 0];
    struct chunk *chunk = *known ? NULL
                                 : cache_room(&image->chunks, CHUNK_SHORTCUTS, LONGEST_SHORTCUT,
                                              image->module->low, image->module->high);
    if (chunk) {
        struct code code = {(uint8_t *)chunk->cursor};
        if (tests)
            emit_tag_test(&code, shortcut);
        else
            emit_entry_mark(&code);
        *known = chunk->cursor;
        __atomic_store_n(&chunk->cursor, round_up((uintptr_t)code.at, CACHE_LINE),
                         __ATOMIC_RELEASE);
    }
    return *known;
}

static bool decode_in(const struct image *image, uintptr_t address, struct operation *operation)
{
    const Elf64_Phdr *segment = segment_at(image, address);
    return segment && segment->p_flags & PF_X &&
           decode((const uint8_t *)address,
                  image->module->bias + segment->p_vaddr + segment->p_memsz - address, address,
                  operation);
}

/* Where an entry of the PLT leads, or 0 if the address has none. */
static uintptr_t bound_function(const struct image *image, uintptr_t entry)
{
    struct operation jump;
    if (!decode_in(image, entry, &jump) ||
        (jump.role == ROLE_NOP && !decode_in(image, end_of(&jump), &jump)))
        return 0;
    bool through_table = jump.flow == FLOW_JUMP && jump.has_operand && is_fixed(jump.operand) &&
                         segment_at(image, jump.operand.displacement);
    return through_table ? *(const uintptr_t *)jump.operand.displacement : 0;
}

static void redirect(const struct request *request)
{
    uint8_t bytes[JUMP_BYTES];
    if (request->shortcut.kind == SHORTCUT_DOES_NOTHING) {
        emit_nops(&(struct code){bytes}, sizeof bytes);
    } else {
        uintptr_t target = code_for(request->image, &request->shortcut);
        if (!target)
            return;
        encode_jump(bytes, request->call, target, false);
        bytes[0] = CALL_OPCODE;
    }
    if (text_open(request->image, request->call, sizeof bytes)) {
        patch_function(request->call, bytes, sizeof bytes);
        text_close(request->image, request->call, sizeof bytes);
    }
}

static void take(void *argument)
{
    const struct request *request = argument;
    struct operation call;
    translator_lock();
    if (decode_in(request->image, request->call, &call) && call.flow == FLOW_CALL &&
        bound_function(request->image, call.target) == request->shortcut.function)
        redirect(request);
    translator_unlock();
}

void shortcut_take(uintptr_t return_address, struct shortcut shortcut)
{
    uintptr_t call = return_address - JUMP_BYTES;
    if (!gate_enter())
        return;
    struct image *image = image_at(call);
    if (image && !image->rewritten && *(const uint8_t *)call == CALL_OPCODE)
        service_call(take, &(struct request){image, call, shortcut});
    gate_leave();
}
