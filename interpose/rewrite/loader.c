/* Follows the loader's list of modules, and decides which of them are rewritten. */
#include <gnu/libc-version.h>
#include <string.h>
#include <sys/auxv.h>

#include "interpose/rewrite/cache.h"
#include "interpose/rewrite/decode.h"
#include "interpose/rewrite/dispatch.h"
#include "interpose/rewrite/patch.h"
#include "interpose/rewrite/rewrite.h"
#include "interpose/rewrite/translator.h"
#include "runtime/base/address_space.h"
#include "runtime/base/fatal.h"
#include "runtime/base/service.h"
#include "runtime/base/spinlock.h"
#include "runtime/contract/events.h"
#include "runtime/event.h"
#include "runtime/finding.h"
#include "runtime/race/gate.h"
#include "runtime/race/thread.h"

static uintptr_t allocator_code;
static uintptr_t hook_stub;
static bool started;
static struct spinlock list_lock; /* taken before the translator's */

static bool holds(const struct image *image, uintptr_t address)
{
    return image->module->low <= address && address < image->module->high;
}

static bool is_modelled(const struct image *image)
{
    const uintptr_t inside[] = {(uintptr_t)gnu_get_libc_version(), _r_debug.r_brk,
                                getauxval(AT_SYSINFO_EHDR),        (uintptr_t)is_modelled,
                                (uintptr_t)ZydisDecoderInit,       allocator_code};
    for (size_t i = 0; i < COUNT_OF(inside); i++)
        if (holds(image, inside[i]))
            return true;
    /* Zydis's base library; and iconv's modules, which run under locks inside libc. */
    return strstr(image->module->path, "/libZycore.") || strstr(image->module->path, "/gconv/") ||
           image_names_symbol(image, "__tsan_init");
}

static void describe_memory(const struct image *image)
{
    const struct module *module = image->module;
    if (started && gate.thread)
        event_mapped(gate.thread, (void *)module->low, module->high - module->low);
    for (size_t i = 0; i < image->header_count; i++) {
        const Elf64_Phdr *header = &image->headers[i];
        uintptr_t start = module->bias + header->p_vaddr, end = start + header->p_memsz;
        if (header->p_type == PT_GNU_RELRO)
            event_constant(round_down(start, PAGE_BYTES), end - round_down(start, PAGE_BYTES));
        if (header->p_type == PT_LOAD && !(header->p_flags & PF_W))
            event_constant(round_down(start, PAGE_BYTES),
                           round_up(end, PAGE_BYTES) - round_down(start, PAGE_BYTES));
    }
}

static void take_on(struct image *image)
{
    describe_memory(image);
    if (is_modelled(image))
        return;
    if (started &&
        (image_has_tag(image, DT_TEXTREL, 0) || image_has_tag(image, DT_FLAGS, DF_TEXTREL))) {
        reporter_unchecked(image->module, 0, "the loader changes its code; build it with -fPIC");
        return;
    }
    image->all_atomic = strstr(image->module->path, "/libatomic.so");
    size_t uncovered = image_find_functions(image);
    if (uncovered && !image->function_count)
        reporter_unchecked(image->module, 0, "it has neither unwind tables nor symbols");
    else if (uncovered)
        reporter_unchecked(image->module, image->widest_gap,
                           "code from here on, and perhaps elsewhere, has no unwind table");
    bool is_program = holds(image, getauxval(AT_ENTRY));
    if (is_program && uncovered && !image->function_count)
        fail_run("cannot check %s: it has neither unwind tables nor symbols", image->module->path);
    if (image->function_count)
        arm_image(image);
}

static int note_module(struct dl_phdr_info *info, size_t size, void *changed)
{
    (void)size;
    translator_lock();
    struct image *image = images;
    while (image && (image->headers != info->dlpi_phdr || image->module->bias != info->dlpi_addr))
        image = image->next;
    if (!image) {
        image = image_add(info);
        take_on(image);
        *(bool *)changed = true;
    }
    image->still_there = true;
    translator_unlock();
    return 0;
}

static void catch_up(void *unused)
{
    (void)unused;
    bool changed = false;
    spinlock_lock(&list_lock);
    dl_iterate_phdr(note_module, &changed);
    translator_lock();
    for (struct image *image = images; image; image = image->next) {
        if (!image->still_there) {
            image_remove(image);
            changed = true;
        }
        image->still_there = false;
    }
    if (changed && started) {
        dispatch_forget_all();
        walk_forget_rules();
    }
    translator_unlock();
    spinlock_unlock(&list_lock);
    if (changed && started && gate.thread)
        contracts_modules_changed(gate.thread);
}

/* In place of the empty function that the loader calls for debuggers. A new module is mapped by
 * then, and none of its code has run. */
static void loader_changed(void)
{
    if (_r_debug.r_state != RT_CONSISTENT)
        return;
    struct thread *thread = EVENT_BEGIN();
    service_call(catch_up, NULL);
    if (thread)
        event_end(thread);
}

static bool is_empty_function(uintptr_t start)
{
    struct operation operation;
    size_t returns = 0;
    for (uintptr_t at = start; at < start + JUMP_BYTES; at = end_of(&operation)) {
        if (!decode((const uint8_t *)at, ZYDIS_MAX_INSTRUCTION_LENGTH, at, &operation))
            return false;
        returns += operation.flow == FLOW_RETURN;
        if (operation.flow != FLOW_RETURN && operation.role != ROLE_NOP)
            return false;
    }
    return returns == 1;
}

static void hook_loader(void)
{
    uintptr_t hook = _r_debug.r_brk;
    struct image *loader = image_at(hook);
    if (!loader || !is_empty_function(hook))
        return;
    struct chunk *chunk = cache_room(&loader->chunks, CHUNK_HOOK, ENTRY_STUB_BYTES, hook, hook);
    if (!chunk || !text_open(loader, hook, JUMP_BYTES))
        return;
    uint8_t jump[JUMP_BYTES];
    hook_stub = chunk->cursor;
    emit_far_jump(&(struct code){(uint8_t *)hook_stub}, (uintptr_t)loader_changed);
    patch_function(hook, jump, encode_jump(jump, hook, hook_stub, false));
    text_close(loader, hook, JUMP_BYTES);
}

/* Functions that are running will not pass their entry again. Any word on the stack that looks like
 * a return address counts, since some frames have no unwind table. */
static void translate_running_functions(const uintptr_t *sp)
{
    const size_t deepest_scan = 64 << 20;
    uintptr_t frames[256];
    size_t count = context_frames(thread_stack(gate.thread), frames, COUNT_OF(frames));
    while (count)
        translate_around(frames[--count]);
    if ((uintptr_t)initial_stack - (uintptr_t)sp < deepest_scan)
        for (; sp < (const uintptr_t *)initial_stack; sp++)
            translate_around(*sp - 1);
}

static void start(void *sp)
{
    catch_up(NULL);
    translator_lock();
    translate_running_functions(sp);
    hook_loader();
    started = true;
    translator_unlock();
}

void rewrite_start(uintptr_t allocator)
{
    allocator_code = allocator;
    service_call(start, __builtin_frame_address(0));
}

void rewrite_new_modules(void)
{
    if (!hook_stub || jump_target_at(_r_debug.r_brk) != hook_stub)
        service_call(catch_up, NULL);
}
