#include "interpose/rewrite/translator.h"

#include <string.h>

#include "interpose/rewrite/cache.h"
#include "interpose/rewrite/dispatch.h"
#include "interpose/rewrite/patch.h"
#include "interpose/rewrite/rewrite.h"
#include "runtime/base/fatal.h"
#include "runtime/base/memory.h"
#include "runtime/base/options.h"
#include "runtime/base/service.h"
#include "runtime/base/spinlock.h"
#include "runtime/finding.h"
#include "runtime/race/gate.h"

enum { BREAKPOINT = 0xcc, LARGEST_FUNCTION = 16 << 20 };

static struct spinlock lock;
static _Thread_local bool holds_lock;
static struct coverage coverage;
static const struct image *open_image; /* all its code is writable */

void translator_lock(void)
{
    spinlock_lock(&lock);
    holds_lock = true;
}

void translator_unlock(void)
{
    holds_lock = false;
    spinlock_unlock(&lock);
}

struct coverage rewrite_coverage(void)
{
    return coverage;
}

static void open_code(const struct image *image, uintptr_t address, size_t size)
{
    if (image != open_image && !text_open(image, address, size))
        fatal("the system no longer lets the code of %s be changed", image->module->path);
}

static void close_code(const struct image *image, uintptr_t address, size_t size)
{
    if (image != open_image)
        text_close(image, address, size);
}

static void replace_code(const struct image *image, uintptr_t address, const uint8_t *bytes,
                         size_t size)
{
    open_code(image, address, size);
    patch_function(address, bytes, size);
    close_code(image, address, size);
}

static void disarm(const struct image *image, const struct function *function)
{
    if (function->state == FUNCTION_ARMED)
        replace_code(image, function->start, function->entry, sizeof function->entry);
}

static void count_as_left(const struct image *image, struct function *function, const char *reason)
{
    if (function->state == FUNCTION_TRANSLATED)
        coverage.checked--;
    else
        coverage.seen++;
    function->state = FUNCTION_LEFT;
    reporter_unchecked(image->module, function->start, reason);
}

static void leave(struct image *image, struct function *function, const char *reason);

/* Code that runs as it is jumps to original addresses, where no patch may lie in the way. */
static void leave_jump_targets(const struct body *body) /* NOLINT(misc-no-recursion) */
{
    const char *reason = "unchecked code jumps into it";
    for (size_t i = 0; i < body->count; i++)
        if (body->operations[i].leaves_sideways)
            leave(body->image, function_at(body->image, body->operations[i].target), reason);
    for (size_t i = 0; i < body->stray_count; i++)
        leave(body->image, function_at(body->image, body->strays[i]), reason);
}

/* NOLINTNEXTLINE(misc-no-recursion): each function is left once */
static void leave(struct image *image, struct function *function, const char *reason)
{
    if (!function || function->state == FUNCTION_LEFT)
        return;
    const struct translation *translation = function->translation;
    struct function before = *function;
    struct body body;
    body_read(&body, image, function);
    count_as_left(image, function, reason);
    leave_jump_targets(&body);
    body_dispose(&body);
    disarm(image, &before);
    if (translation) {
        open_code(image, translation->start, translation->span);
        unpatch_function(translation);
        close_code(image, translation->start, translation->span);
    }
}

static void leave_dependants(const struct body *body)
{
    for (size_t i = 0; i < body->stray_count; i++)
        leave(body->image, function_at(body->image, body->strays[i]),
              "another function's exceptions land in it");
    for (size_t i = 0; i + 1 < body->count; i++) {
        const struct operation *call = &body->operations[i];
        struct function *callee =
            call->flow == FLOW_CALL && call[1].flags_read && !call[1].is_target
                ? function_at(body->image, call->target)
                : NULL;
        if (callee != body->function)
            leave(body->image, callee, "it returns its result in the flags");
    }
}

static void install_copy(struct body *body, struct function *function)
{
    find_idioms(body);
    find_red_zone_use(body);
    place_pins(body);
    if (body->refusal)
        return;
    if (!options.check_races && body->accesses) {
        body->enterable_anywhere = true;
        body->checked_copy = function->spare_copy = emit_copy(body);
        body->enterable_anywhere = false;
    }
    uint8_t *patched = memory_allocate(body->span);
    const struct translation *translation = emit_copy(body);
    if (translation) {
        write_patches(body, translation, patched);
        __atomic_store_n(&function->translation, translation, __ATOMIC_RELEASE);
        replace_code(body->image, function->start, patched, body->span);
    } else {
        body->refusal = "there is no room for its copy";
    }
    memory_free(patched, body->span);
}

static void translate(struct image *image, struct function *function)
{
    if (!function || function->state >= FUNCTION_TRANSLATED)
        return;
    struct body body;
    body_read(&body, image, function);
    if (function->size > LARGEST_FUNCTION)
        body.refusal = "it is larger than 16 MiB";
    if (!body.refusal) {
        select_accesses(&body);
        find_liveness(&body);
        leave_dependants(&body);
    }
    if (!body.refusal && function->state != FUNCTION_LEFT) {
        if (body_needs_copy(&body))
            install_copy(&body, function);
        else
            disarm(image, function);
    }
    if (body.refusal) {
        leave(image, function, body.refusal);
    } else if (function->state != FUNCTION_LEFT) {
        function->state = FUNCTION_TRANSLATED;
        coverage.seen++;
        coverage.checked++;
        coverage.accesses += body.accesses;
    }
    body_dispose(&body);
}

void translate_around(uintptr_t address)
{
    struct image *image = image_at(address);
    translate(image, function_at(image, address));
}

static void arm(struct function *function, struct chunk *chunk)
{
    /* A debugger would later write its own copy of a byte over our jump. */
    const uint8_t *entry = (const uint8_t *)function->start;
    for (size_t i = 0; i < JUMP_BYTES; i++)
        if (i == function->size || entry[i] == BREAKPOINT)
            return;
    struct code stub = {(uint8_t *)chunk->cursor};
    emit_call_below_red_zone(&stub, thunk_slot(chunk, THUNK_ENTRY));
    emit_bytes(&stub, &function->start, sizeof function->start);
    memcpy(function->entry, entry, JUMP_BYTES);
    encode_jump((uint8_t *)function->start, function->start, chunk->cursor, false);
    chunk->cursor += ENTRY_STUB_BYTES;
    function->state = FUNCTION_ARMED;
}

uintptr_t entry_stub_owner(uintptr_t stub)
{
    uintptr_t owner;
    memcpy(&owner, (const uint8_t *)stub + CALL_BELOW_RED_ZONE_BYTES, sizeof owner);
    return owner;
}

static bool set_all_code(const struct image *image, bool writable)
{
    bool done = true;
    for (size_t i = 0; i < image->header_count; i++) {
        const Elf64_Phdr *header = &image->headers[i];
        uintptr_t start = image->module->bias + header->p_vaddr;
        if (header->p_type != PT_LOAD || !(header->p_flags & PF_X) || !header->p_memsz)
            continue;
        if (writable)
            done &= text_open(image, start, header->p_memsz);
        else
            text_close(image, start, header->p_memsz);
    }
    return done;
}

void arm_image(struct image *image)
{
    struct chunk *chunk =
        cache_room(&image->chunks, CHUNK_ENTRIES, image->function_count * ENTRY_STUB_BYTES,
                   image->module->low, image->module->high);
    if (!chunk || !set_all_code(image, true)) {
        const char *reason = chunk ? "the system does not let its code be changed"
                                   : "the system gives no executable memory near it";
        reporter_unchecked(image->module, 0, reason);
        static bool told;
        if (!told)
            fail_run("cannot check %s: %s", image->module->path, reason);
        told = true;
        set_all_code(image, false);
        return;
    }
    coverage.modules++;
    coverage.found += image->function_count;
    image->rewritten = true;
    open_image = image;
    memory_populate(chunk->cursor, image->function_count * ENTRY_STUB_BYTES);
    if (image->function_count) {
        uintptr_t first = image->functions->start;
        memory_populate(first, image->functions[image->function_count - 1].start - first);
    }
    for (size_t i = 0; i < image->function_count; i++)
        arm(&image->functions[i], chunk);
    for (size_t i = 0; i < image->function_count; i++)
        if (image->functions[i].state == FUNCTION_UNTOUCHED)
            translate(image, &image->functions[i]);
    open_image = NULL;
    set_all_code(image, false);
}

struct arrival {
    uintptr_t address;
    bool dispatched;
};

static const struct translation *spare_copy_of(struct image *image, struct function *function)
{
    if (!function->spare_copy) {
        struct body body;
        body_read(&body, image, function);
        body.enterable_anywhere = true;
        select_accesses(&body);
        find_liveness(&body);
        find_idioms(&body);
        place_pins(&body);
        function->spare_copy = emit_copy(&body);
        body_dispose(&body);
    }
    return function->spare_copy;
}

static uintptr_t find_destination(uintptr_t address)
{
    struct image *image = image_at(address);
    struct function *function = function_at(image, address);
    translate(image, function);
    if (!function || address == function->start || function->state == FUNCTION_LEFT ||
        !function->translation)
        return address;
    const struct placement *placement = placement_at(function->translation, address);
    const struct translation *copy = NULL;
    if (placement)
        copy = placement->enterable ? function->translation : spare_copy_of(image, function);
    if (copy)
        return copy->hot + placement_at(copy, address)->hot;
    leave(image, function, "it is entered in the middle of an instruction");
    return address;
}

static void arrive(void *argument)
{
    struct arrival *arrival = argument;
    uintptr_t target = arrival->address;
    if (holds_lock) {
        /* The program has its own version of a libc function that the decoder calls. */
        struct image *image = image_at(target);
        struct function *function = function_at(image, target);
        if (function && function->state == FUNCTION_ARMED) {
            disarm(image, function);
            count_as_left(image, function, "permsan itself calls it");
        } else if (function && function->translation && function->start != target) {
            arrival->address = find_destination(target);
        }
        return;
    }
    translator_lock();
    arrival->address = find_destination(target);
    if (arrival->dispatched)
        dispatch_learn(target, arrival->address);
    translator_unlock();
}

static uintptr_t arrive_at(uintptr_t address, bool dispatched)
{
    struct arrival arrival = {address, dispatched};
    bool entered = gate_enter();
    service_call(arrive, &arrival);
    if (entered)
        gate_leave();
    return arrival.address;
}

uintptr_t destination_for(uintptr_t address)
{
    return arrive_at(address, false);
}

uintptr_t dispatch_missed(uintptr_t target, struct saved_state *state)
{
    state->rcx = spills.registers[0];
    state->rdx = spills.registers[1];
    return arrive_at(target, true);
}
