#include "report/emit/record.h"

#include <string.h>

#include "report/emit/frames.h"
#include "report/emit/wording.h"
#include "report/format/format.h"
#include "report/format/json.h"

enum { MOST_LOCKS_SHOWN = 64 };

static void add_expanded(struct buffer *out, const char *key, const char *text)
{
    if (!text)
        return;
    struct buffer expanded = {0};
    object_add_expanded(&expanded, text);
    json_text(out, key, buffer_text(&expanded));
    buffer_release(&expanded);
}

static void add_nonzero(struct buffer *out, const char *key, uint64_t number)
{
    if (number)
        json_number(out, key, number);
}

static void add_frame(struct buffer *out, const char *key, const struct frame *frame)
{
    json_begin_object(out, key);
    json_text(out, "function", frame->source.function);
    json_text(out, "file", frame->source.file);
    add_nonzero(out, "line", frame->source.line);
    add_nonzero(out, "column", frame->source.column);
    json_text(out, "module", frame->module ? frame->module->path : NULL);
    json_address(out, "offset", frame->offset);
    json_end_object(out);
}

static void add_stack(struct buffer *out, context_id stack)
{
    struct frame_walk walk;
    struct frame frame;
    json_begin_array(out, "stack");
    for (frames_begin(&walk, stack); frames_next(&walk, &frame);)
        add_frame(out, NULL, &frame);
    json_end_array(out);
}

static void add_locks(struct buffer *out, context_id stack)
{
    struct held_lock locks[MOST_LOCKS_SHOWN];
    size_t count = context_locks(stack, locks, COUNT_OF(locks));
    json_begin_array(out, "locks");
    while (count--) {
        json_begin_object(out, NULL);
        if (locks[count].address) {
            json_text(out, "name", object_guard_name(locks[count].address));
            json_address(out, "address", locks[count].address);
        }
        json_flag(out, "shared", locks[count].shared);
        json_end_object(out);
    }
    json_end_array(out);
}

static void add_event(struct buffer *out, const struct finding_event *event)
{
    json_begin_object(out, NULL);
    json_text(out, "what", event->what);
    json_number(out, "thread", event->thread);
    json_text(out, "needed", event->needed);
    json_text(out, "held", event->held);
    add_expanded(out, "text", event->text);
    if (event->address)
        json_address(out, "address", event->address);
    add_nonzero(out, "size", event->size);
    add_locks(out, event->stack);
    struct frame site;
    if (frames_site(event->stack, &site))
        add_frame(out, "site", &site);
    add_stack(out, event->stack);
    json_end_object(out);
}

static void add_object(struct buffer *out, const struct object *object, size_t size)
{
    static const char *const kinds[] = {
        [OBJECT_UNKNOWN] = "unknown",
        [OBJECT_GLOBAL] = "global",
        [OBJECT_HEAP] = "heap",
        [OBJECT_STACK] = "stack",
    };
    json_begin_object(out, "object");
    json_text(out, "kind", kinds[object->kind]);
    json_text(out, "name", object->name);
    add_nonzero(out, "size", size);
    if (object->address)
        json_address(out, "address", object->address);
    if (object->kind == OBJECT_GLOBAL) {
        json_text(out, "module", object->module->path);
        json_address(out, "offset", object->address - object->module->bias);
    } else if (object->kind != OBJECT_UNKNOWN) {
        json_number(out, "thread", object->thread);
    }
    if (object->kind == OBJECT_HEAP) {
        json_address(out, "block_address", object->block.start);
        json_number(out, "block_size", object->block.size);
        json_number(out, "block_offset", object->address - object->block.start);
        add_stack(out, object->block.allocated_at);
    }
    json_end_object(out);
}

static void add_thread(struct buffer *out, uint32_t thread)
{
    struct thread_origin origin;
    char name[THREAD_NAME_BYTES + 1] = "";
    inspect_thread(thread, &origin);
    memcpy(name, origin.name, THREAD_NAME_BYTES);
    json_begin_object(out, NULL);
    json_number(out, "thread", thread);
    json_text(out, "name", name[0] ? name : NULL);
    add_nonzero(out, "tid", origin.system_id);
    if (origin.created_at != CONTEXT_NONE) {
        json_number(out, "parent", origin.parent);
        add_stack(out, origin.created_at);
    }
    json_end_object(out);
}

static bool acts_before(const struct finding *finding, size_t end, uint32_t thread)
{
    for (size_t i = 0; i < end; i++)
        if (finding->events[i].thread == thread)
            return true;
    return false;
}

static void add_threads(struct buffer *out, const struct finding *finding,
                        const struct object *object)
{
    json_begin_array(out, "threads");
    for (size_t i = 0; i < finding->event_count; i++)
        if (!acts_before(finding, i, finding->events[i].thread))
            add_thread(out, finding->events[i].thread);
    if ((object->kind == OBJECT_HEAP || object->kind == OBJECT_STACK) &&
        !acts_before(finding, finding->event_count, object->thread))
        add_thread(out, object->thread);
    json_end_array(out);
}

static void add_ledger(struct buffer *out, const struct finding_ledger *ledger)
{
    json_begin_object(out, "ledger");
    json_begin_array(out, "transfers");
    for (size_t i = 0; i < ledger->transfer_count; i++) {
        const struct finding_transfer *transfer = &ledger->transfers[i];
        json_begin_object(out, NULL);
        add_expanded(out, "from", transfer->from);
        add_expanded(out, "to", transfer->to);
        json_text(out, "amount", transfer->amount);
        add_expanded(out, "text", transfer->text);
        add_stack(out, transfer->stack);
        json_end_object(out);
    }
    json_end_array(out);
    json_begin_array(out, "holders");
    for (size_t i = 0; i < ledger->holder_count; i++) {
        const struct finding_holder *holder = &ledger->holders[i];
        json_begin_object(out, NULL);
        add_expanded(out, "name", holder->name);
        json_text(out, "held", holder->held);
        if (holder->role)
            json_signed(out, "view", holder->view);
        json_text(out, "role", holder->role);
        json_end_object(out);
    }
    json_end_array(out);
    json_end_object(out);
}

static void add_missing_debug_info(struct buffer *out, const struct finding *finding)
{
    const struct module *listed = NULL;
    json_begin_array(out, "missing_debug_info");
    for (size_t i = 0; i < finding->event_count; i++) {
        struct frame_walk walk;
        struct frame top;
        frames_begin(&walk, finding->events[i].stack);
        if (frames_next(&walk, &top) && top.module && top.module != listed && !top.interposer &&
            !top.has_debug_info) {
            json_text(out, NULL, top.module->path);
            listed = top.module;
        }
    }
    json_end_array(out);
}

void record_begin_finding(struct buffer *out, const struct finding *finding,
                          const struct object *object, const char *fingerprint)
{
    struct buffer message = {0};
    wording_add_message(&message, finding, object);

    json_begin_record(out, "finding");
    json_text(out, "kind", format_kinds[finding->kind].name);
    json_flag(out, "certain", finding->certain);
    json_text(out, "fingerprint", fingerprint);
    json_text(out, "message", buffer_text(&message));
    json_text(out, "resource", finding->resource);
    add_object(out, object, finding->size);
    json_begin_array(out, "events");
    for (size_t i = 0; i < finding->event_count; i++)
        add_event(out, &finding->events[i]);
    json_end_array(out);
    add_expanded(out, "epilogue", finding->epilogue);
    if (finding->ledger)
        add_ledger(out, finding->ledger);
    add_threads(out, finding, object);
    if (finding->speculative)
        json_flag(out, "speculative", true);
    else if (!finding->certain)
        add_missing_debug_info(out, finding);
    buffer_release(&message);
}
