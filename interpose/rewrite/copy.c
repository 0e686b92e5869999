/* Lays a function out anew, with its checks. */
#include <string.h>

#include "interpose/rewrite/check.h"
#include "interpose/rewrite/dispatch.h"
#include "interpose/rewrite/screen.h"
#include "interpose/rewrite/translation.h"
#include "runtime/base/memory.h"
#include "runtime/race/gate.h"

enum { LONGEST_UNCHECKED = 80, COPY_ALIGNMENT = 16 };

/* See runtime/stack/walk.h. */
static void emit_entry_mark(struct code *code)
{
    emit_memory(code, OP_COMPARE, BITS_64, RSP, thread_variable(&gate.entry_mark));
    uint8_t *skip = emit_short_jump(code, IF_BELOW_OR_EQUAL);
    emit_memory(code, OP_STORE, BITS_64, RSP, thread_variable(&gate.entry_mark));
    aim_short(skip, (uintptr_t)code->at);
}

static void emit_emulated_call(struct code *code, const struct operation *operation)
{
    struct operation jump = *operation;
    emit_call_onward(code);
    emit_store_32(code, based(RSP, 0), (uint32_t)end_of(operation));
    emit_store_32(code, based(RSP, sizeof(uint32_t)), end_of(operation) >> 32);
    if (jump.operand.base == RSP)
        jump.operand.displacement += sizeof(uintptr_t);
    if (jump.leaves_sideways)
        emit_dispatch(code, &jump);
    else if (jump.target)
        emit_jump(code, ALWAYS, jump.target);
    else if (jump.has_operand)
        emit_jump_memory(code, jump.operand);
    else
        emit_jump_register(code, jump.result);
}

/* Goes on just after itself if the branch is taken. Returns the short jump for the other case. */
static uint8_t *emit_detour(struct code *code, const struct body *body,
                            const struct operation *operation)
{
    if (operation->condition < ALWAYS)
        return emit_short_jump(code, operation->condition ^ 1);
    emit_bytes(code, bytes_of_operation(body, operation), operation->length);
    uint8_t *taken = code->at, *not_taken = emit_short_jump(code, ALWAYS);
    (operation->condition == CONDITION_TRANSACTION ? aim : aim_short)(taken, (uintptr_t)code->at);
    return not_taken;
}

/* Returns the end of a jump within the function, which is still to be aimed. */
static uint8_t *emit_branch(struct code *code, const struct body *body,
                            const struct operation *operation)
{
    bool inside = operation->target_index != NO_OPERATION;
    uint8_t *not_taken = NULL, *end = NULL;
    if (operation->flow == FLOW_BRANCH &&
        (operation->condition > ALWAYS || operation->leaves_sideways))
        not_taken = emit_detour(code, body, operation);
    if (operation->leaves_sideways)
        emit_dispatch(code, operation);
    else
        end = emit_jump(code, not_taken ? ALWAYS : operation->condition,
                        inside ? 0 : operation->target);
    if (not_taken)
        aim_short(not_taken, (uintptr_t)code->at);
    return inside ? end : NULL;
}

static uint8_t *emit_operation(struct code *code, const struct body *body,
                               const struct operation *operation)
{
    if (operation->flow == FLOW_JUMP || operation->flow == FLOW_BRANCH)
        return emit_branch(code, body, operation);
    if (operation->emulated)
        emit_emulated_call(code, operation);
    else if (operation->flow == FLOW_CALL)
        emit_jump(code, ALWAYS, operation->address);
    else if (operation->role != ROLE_NOP)
        emit_moved(code, body, operation);
    return NULL;
}

static void emit_operations(struct emitter *emitter, const struct translation *translation,
                            struct placement *placements)
{
    const struct body *body = emitter->body;
    uint8_t **jumps = memory_allocate(body->count * sizeof *jumps);
    for (size_t i = 0; i < body->count; i++) {
        const struct operation *operation = &body->operations[i];
        uintptr_t start = (uintptr_t)emitter->hot.at;
        struct check check = {.resume = start};
        placements[i] = (struct placement){.original = operation->address - translation->start,
                                           .patched = operation->pinned && !operation->stays,
                                           .emulated = operation->emulated,
                                           .hot = start - translation->hot,
                                           .cold = (uintptr_t)emitter->cold.at - translation->cold};
        const struct translation *other = body->checked_copy;
        bool screened = operation->checked && other && operation->elements.extent < EXTENT_STRING;
        if (screened)
            check.resume = emit_screen(emitter, i, other->hot + other->placements[i].hot);
        else if (operation->checked)
            emit_check_before(emitter, i, &check);
        else if (operation->prefetches_tags)
            check.resume = emit_prefetch_before(emitter, i);
        placements[i].resume = check.resume - start;
        placements[i].moved = (uintptr_t)emitter->hot.at - start;
        jumps[i] = emit_operation(&emitter->hot, body, operation);
        if (operation->checked && !screened)
            emit_check_after(emitter, i, &check);
    }
    const struct operation *last = &body->operations[body->count - 1];
    if (falls_through(last))
        emit_jump(&emitter->hot, ALWAYS, end_of(last));
    for (size_t i = 0; i < body->count; i++) {
        placements[i].enterable = !body->operations[i].leans_on_previous;
        if (jumps[i])
            aim(jumps[i], translation->hot + placements[body->operations[i].target_index].hot);
    }
    memory_free(jumps, body->count * sizeof *jumps);
}

void write_patches(const struct body *body, const struct translation *translation, uint8_t *patched)
{
    memcpy(patched, body->bytes, body->span);
    for (size_t i = 0; i < body->count; i++) {
        const struct operation *pin = &body->operations[i];
        if (!translation->placements[i].patched)
            continue;
        uintptr_t copy = translation->hot + (i ? translation->placements[i].hot : 0);
        uintptr_t place = pin->relay ? pin->relay : pin->address;
        encode_jump(patched + (place - translation->start), place, copy, false);
        if (pin->relay)
            encode_jump(patched + (pin->address - translation->start), pin->address, place, true);
    }
}

static void *take_bytes(struct code *code, size_t size)
{
    void *start = code->at;
    code->at += round_up(size, COPY_ALIGNMENT);
    return start;
}

static void close_piece(struct chunk *chunk, const struct translation *translation,
                        const struct code *code)
{
    uintptr_t end = round_up((uintptr_t)code->at, COPY_ALIGNMENT);
    *(struct piece *)chunk->cursor = (struct piece){translation, end - chunk->cursor};
    __atomic_store_n(&chunk->cursor, end, __ATOMIC_RELEASE);
}

const struct translation *emit_copy(struct body *body)
{
    struct image *image = body->image;
    size_t checks = (body->accesses + body->prefetches) * LONGEST_CHECK + PAGE_BYTES / 8;
    size_t tables = body->count * sizeof(struct placement) + body->span;
    struct chunk *hot =
        cache_room(&image->chunks, CHUNK_COPIES, checks + body->count * LONGEST_UNCHECKED,
                   image->module->low, image->module->high);
    if (!hot)
        return NULL;
    struct chunk *cold =
        cache_room(&image->chunks, CHUNK_COLD_PARTS, checks + tables,
                   hot->low < image->module->low ? hot->low : image->module->low,
                   hot->high > image->module->high ? hot->high : image->module->high);
    if (!cold)
        return NULL;

    struct emitter emitter = {body,
                              {(uint8_t *)hot->cursor + sizeof(struct piece)},
                              {(uint8_t *)cold->cursor + sizeof(struct piece)},
                              cold,
                              {0}};
    struct translation *translation = take_bytes(&emitter.cold, sizeof *translation);
    struct placement *placements = take_bytes(&emitter.cold, body->count * sizeof *placements);
    uint8_t *original = memcpy(take_bytes(&emitter.cold, body->span), body->bytes, body->span);
    *translation = (struct translation){.start = body->function->start,
                                        .hot = (uintptr_t)emitter.hot.at,
                                        .cold = (uintptr_t)emitter.cold.at,
                                        .placements = placements,
                                        .original = original,
                                        .count = body->count,
                                        .span = body->span};
    if (body->marks_entry)
        emit_entry_mark(&emitter.hot);
    emit_operations(&emitter, translation, placements);
    close_piece(hot, translation, &emitter.hot);
    close_piece(cold, translation, &emitter.cold);
    return translation;
}
