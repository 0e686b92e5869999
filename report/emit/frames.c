#include "report/emit/frames.h"

#include <string.h>

#include "report/format/file.h"

static bool begins_with_any(const char *text, const char *const *prefixes)
{
    for (; *prefixes; prefixes++)
        if (strncmp(text, *prefixes, strlen(*prefixes)) == 0)
            return true;
    return false;
}

static bool is_ours(uintptr_t address)
{
    /* The linker's names for the two ends of this module's code. */
    extern const char __ehdr_start[] __attribute__((visibility("hidden")));
    extern const char __etext[] __attribute__((visibility("hidden")));
    return address >= (uintptr_t)__ehdr_start && address < (uintptr_t)__etext;
}

static bool in_libc(uintptr_t address)
{
    static const char *const names[] = {"libc.so.", NULL};
    const struct module *module = module_at(address);
    return module && begins_with_any(file_base_name(module->path), names);
}

/* Of our frames, only the function that the program called is of use to the reader. */
static void drop_our_frames(struct frame_walk *walk)
{
    size_t kept = 0;
    bool innermost = true;
    for (size_t i = 0; i < walk->count; i++) {
        if (!is_ours(walk->addresses[i]))
            innermost = false;
        else if (innermost)
            kept = 0;
        else
            continue;
        walk->addresses[kept++] = walk->addresses[i];
    }
    walk->count = kept;
}

/* A thread's stack ends in libc, and the main thread's in libc and the executable's _start. */
static void drop_start_up_frames(struct frame_walk *walk)
{
    const uintptr_t *addresses = walk->addresses;
    size_t count = walk->count;
    if (count > 2 && count < DEEPEST_STACK && !in_libc(addresses[count - 1]) &&
        in_libc(addresses[count - 2])) {
        const struct module *libc = module_at(addresses[count - 2]);
        const struct code_symbols *code = symbols_of_code(libc, addresses[count - 2] - libc->bias);
        const char *function = code->frames[code->count - 1].function;
        if (function && strstr(function, "__libc_start_main"))
            count--;
    }
    while (count > 1 && in_libc(addresses[count - 1]))
        count--;
    walk->count = count;
}

static void begin_untrimmed(struct frame_walk *walk, context_id stack)
{
    walk->count = context_frames(stack, walk->addresses, DEEPEST_STACK);
    walk->next = walk->next_inlined = 0;
    drop_our_frames(walk);
}

void frames_begin(struct frame_walk *walk, context_id stack)
{
    begin_untrimmed(walk, stack);
    drop_start_up_frames(walk);
}

/* An interposer's C name is libc's with a prefix, and with another if it is for an old version. */
static const char *public_name(const char *function)
{
    static const char *const prefixes[] = {"interposed_", "old_", "earlier_", "first_"};
    for (size_t i = 0; function && i < COUNT_OF(prefixes); i++)
        if (strncmp(function, prefixes[i], strlen(prefixes[i])) == 0)
            function += strlen(prefixes[i]);
    return function;
}

bool frames_next(struct frame_walk *walk, struct frame *frame)
{
    if (walk->next == walk->count)
        return false;
    uintptr_t address = walk->addresses[walk->next];
    *frame = (struct frame){
        .module = module_at(address), .offset = address, .interposer = is_ours(address)};
    if (frame->module) {
        frame->offset -= frame->module->bias;
        const struct code_symbols *code = symbols_of_code(frame->module, frame->offset);
        frame->has_debug_info = code->has_debug_info;
        if (frame->interposer) {
            frame->source.function = public_name(code->frames[code->count - 1].function);
        } else {
            frame->source = code->frames[walk->next_inlined];
            if (++walk->next_inlined < code->count)
                return true;
        }
    }
    walk->next++;
    walk->next_inlined = 0;
    /* The function of permsan.h that comes next is the name that users know. */
    bool behind_header = frame->interposer && frame->source.function &&
                         strncmp(frame->source.function, "api_", strlen("api_")) == 0;
    return !behind_header || frames_next(walk, frame);
}

/* The language's own library is never where a bug is mended. */
static bool is_language_support(const struct frame *frame)
{
    static const char *const libraries[] = {"libc.so.",   "ld-linux",      "libstdc++.so.",
                                            "libc++.so.", "libc++abi.so.", "libgcc_s.so.",
                                            NULL};
    static const char *const folders[] = {"/usr/include/", "/usr/lib/gcc/", "/usr/lib/llvm",
                                          "/rustc/", NULL};
    const char *file = frame->source.file;
    return frame->interposer ||
           (frame->module && begins_with_any(file_base_name(frame->module->path), libraries)) ||
           (file && (begins_with_any(file, folders) || strstr(file, "/include/c++/") ||
                     strcmp(file_base_name(file), "permsan.h") == 0));
}

static bool is_opaque_system_library(const struct frame *frame)
{
    static const char *const folders[] = {"/usr/lib/", "/usr/lib64/", "/lib/", "/lib64/", NULL};
    return frame->module && !frame->source.file && begins_with_any(frame->module->path, folders);
}

bool frames_site(context_id stack, struct frame *site)
{
    /* Sharing one z_stream races at hundreds of instructions inside zlib, and is one bug in its
     * caller. But a caller with no source lines says less than the library does. */
    enum { NONE, INTERPOSER, LANGUAGE_SUPPORT, SYSTEM_LIBRARY } best = NONE;
    struct frame_walk walk;
    struct frame frame;
    for (begin_untrimmed(&walk, stack); frames_next(&walk, &frame);) {
        unsigned rank = frame.interposer ? INTERPOSER : LANGUAGE_SUPPORT;
        if (!is_language_support(&frame)) {
            if (!is_opaque_system_library(&frame)) {
                if (frame.source.file || best < SYSTEM_LIBRARY)
                    *site = frame;
                return true;
            }
            rank = SYSTEM_LIBRARY;
        }
        if (rank > best) {
            best = rank;
            *site = frame;
        }
    }
    return best != NONE;
}

bool frames_are_of_bulk_access(const struct finding_event *event)
{
    enum { LARGEST_VECTOR = 64 };
    struct frame_walk walk;
    struct frame top;
    frames_begin(&walk, event->stack);
    return !event->size || event->size > LARGEST_VECTOR ||
           (frames_next(&walk, &top) && top.interposer);
}
