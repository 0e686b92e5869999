/* Every built-in suppression, with its reason. Each is a real race inside a system library, on the
 * library's own memory, which its users cannot mend. docs/atomics.md lists them too. */
#include "report/emit/library_races.h"

#include <string.h>

#include "report/emit/frames.h"
#include "report/format/pattern.h"

/* CPython's threads free their last block after they count as joined, while the interpreter's exit
 * may already be putting the default allocator in place. Meson and other test drivers end so. */
static bool is_python_exit(const struct finding *finding)
{
    for (size_t i = 0; i < finding->event_count; i++) {
        struct frame_walk walk;
        struct frame top;
        frames_begin(&walk, finding->events[i].stack);
        if (!frames_next(&walk, &top) ||
            !pattern_matches("^PyMem_SetAllocator$", top.source.function))
            continue;
        for (struct frame caller; frames_next(&walk, &caller);) {
            if (pattern_matches("^_PyEval_EvalFrame", caller.source.function))
                break;
            if (pattern_matches("^Py_FinalizeEx$", caller.source.function) ||
                pattern_matches("^Py_RunMain$", caller.source.function))
                return true;
        }
    }
    return false;
}

/* libstdc++'s ctype<char> fills its tables on first use with no lock, and every thread writes the
 * same values. Two threads that first use std::endl or std::regex can meet there. */
static bool fills_ctype_table(const struct finding_event *event)
{
    struct frame_walk walk;
    struct frame frame;
    size_t depth = 0;
    for (frames_begin(&walk, event->stack); frames_next(&walk, &frame); depth++) {
        const char *function = frame.source.function;
        if (pattern_matches("^std::ctype<char>::_M_widen_init(", function) ||
            pattern_matches("^std::ctype<char>::_M_narrow_init(", function) ||
            (!depth && pattern_matches("^std::ctype<char>::narrow(char, char)", function)) ||
            (!depth && pattern_matches("^narrow$", function) &&
             pattern_matches("/bits/locale_facets.h$", frame.source.file)))
            return strstr(event->what, "write");
    }
    return false;
}

static bool made_by(context_id stack, const char *library)
{
    struct frame_walk walk;
    struct frame frame;
    for (frames_begin(&walk, stack); frames_next(&walk, &frame);)
        if (!frame.interposer)
            return frame.module && pattern_matches(library, frame.module->path);
    return false;
}

static bool is_called_from(context_id stack, const char *function)
{
    enum { NEARBY_FRAMES = 8 };
    struct frame_walk walk;
    struct frame frame;
    size_t depth = 0;
    for (frames_begin(&walk, stack); depth <= NEARBY_FRAMES && frames_next(&walk, &frame); depth++)
        if (pattern_matches(function, frame.source.function))
            return true;
    return false;
}

/* libstdc++ 12.2 ends a load of an atomic<shared_ptr> with a relaxed unlock, so by the stated
 * orders its read of the pointer races with the next store. */
static bool loads_atomic_shared_pointer(const struct finding *finding)
{
    for (size_t i = 0; i < 2; i++) {
        struct frame_walk walk;
        struct frame top;
        frames_begin(&walk, finding->events[i].stack);
        if (frames_next(&walk, &top) &&
            pattern_matches("^std::_Sp_atomic<*>::load", top.source.function) &&
            is_called_from(finding->events[1 - i].stack, "^std::_Sp_atomic<"))
            return true;
    }
    return false;
}

static bool sets_stream_format(const struct finding_event *event)
{
    static const char *const setters[] = {"ios_base::*setf(", "ios_base::flags(",
                                          "ios_base::precision(", "basic_ios<*>::rdbuf("};
    for (size_t i = 0; strstr(event->what, "write") && i < COUNT_OF(setters); i++)
        if (is_called_from(event->stack, setters[i]))
            return true;
    return false;
}

/* C++ lets threads print to one standard stream, yet each insertion resets its field width. What
 * the program itself sets, as with std::hex, does race. */
static bool only_uses_standard_stream(const struct finding *finding, const struct object *object)
{
    return object->symbol && symbols_is_standard_stream(object->symbol->variable) &&
           !sets_stream_format(&finding->events[0]) && !sets_stream_format(&finding->events[1]);
}

/* x264 starts each frame's thread from a copy of the whole context of the previous one, which is
 * still encoding. It copies a reference frame's record, with its progress, in the same way. */
static bool copies_x264_context(const struct finding *finding, const struct object *object)
{
    for (size_t i = 0; i < finding->event_count; i++) {
        const struct finding_event *event = &finding->events[i];
        if (!strcmp(event->what, "read") && made_by(event->stack, "/libx264.so.") &&
            frames_are_of_bulk_access(event) &&
            is_called_from(event->stack, "^x264_*encoder_encode$"))
            return is_called_from(object->block.allocated_at, "^x264_*encoder_");
    }
    return false;
}

/* After a parallel region's last barrier each of libgomp's workers still reads its task, while the
 * main thread may already be setting that task up for the next region. Blocks that the
 * program asked for are not libgomp's own. */
static bool reuses_libgomp_team(const struct finding *finding, const struct object *object)
{
    const char *library = "/libgomp.so.";
    return made_by(finding->events[0].stack, library) &&
           made_by(finding->events[1].stack, library) &&
           made_by(object->block.allocated_at, library) &&
           !is_called_from(object->block.allocated_at, "^omp_*alloc") &&
           !is_called_from(object->block.allocated_at, "^GOMP_alloc");
}

bool library_races_include(const struct finding *finding, const struct object *object)
{
    if (finding->kind != FINDING_DATA_RACE)
        return false;
    if (fills_ctype_table(&finding->events[0]) || fills_ctype_table(&finding->events[1]) ||
        loads_atomic_shared_pointer(finding))
        return true;
    if (object->kind == OBJECT_GLOBAL)
        return only_uses_standard_stream(finding, object) || is_python_exit(finding);
    return object->kind == OBJECT_HEAP &&
           (reuses_libgomp_team(finding, object) || copies_x264_context(finding, object));
}
