#include "report/format/finding_text.h"

#include <string.h>

#include "report/format/escape.h"
#include "report/format/file.h"
#include "report/format/format.h"
#include "report/format/terminal.h"
#include "runtime/base/options.h"

struct writer {
    struct buffer *out;
    const struct text_style *style;
};

static void paint(struct writer writer, enum colour colour)
{
    terminal_paint(writer.out, writer.style->colour, colour);
}

static void end_painted_line(struct writer writer)
{
    paint(writer, COLOUR_PLAIN);
    buffer_add(writer.out, "\n");
}

/* These two add nothing if the value is absent. */
static bool add_text(struct buffer *out, const char *before, const char *text, const char *after)
{
    if (!text)
        return false;
    buffer_add(out, before);
    escape_text(out, text);
    buffer_add(out, after);
    return true;
}

static bool add_number(struct buffer *out, const char *before, uint64_t number, const char *after)
{
    if (!number)
        return false;
    buffer_add(out, before);
    buffer_add_number(out, number);
    buffer_add(out, after);
    return true;
}

static bool has_text(const struct node *object, const char *key, const char *wanted)
{
    const char *text = node_text(object, key);
    return text && strcmp(text, wanted) == 0;
}

static bool is_race(const struct node *finding)
{
    return has_text(finding, "kind", format_kinds[FINDING_DATA_RACE].name);
}

static const struct node *top_frame(const struct node *owner)
{
    return node_first(node_member(owner, "stack"));
}

static bool add_file_and_line(struct writer writer, const struct node *frame)
{
    const char *file = node_text(frame, "file");
    if (!file)
        return false;
    const char *prefix = options.strip_path_prefix;
    const char *found = prefix ? strstr(file, prefix) : NULL;
    file = found ? found + strlen(prefix) : file_path_below(file, writer.style->folder);
    add_text(writer.out, " ", file, "");
    add_number(writer.out, ":", node_number(frame, "line"), "");
    return true;
}

static void add_module(struct buffer *out, const struct node *place)
{
    const char *module = node_text(place, "module"), *offset = node_text(place, "offset");
    if (module) {
        add_text(out, " (", file_base_name(module), "");
        add_text(out, "+", offset, "");
        buffer_add(out, ")");
    } else {
        add_text(out, " (", offset, ")");
    }
}

static void add_stack(struct writer writer, const struct node *owner)
{
    struct buffer *out = writer.out;
    uint64_t number = 0;
    FOR_EACH_NODE (frame, node_member(owner, "stack")) {
        buffer_add(out, "    #");
        buffer_add_number(out, number++);
        if (!add_text(out, " ", node_text(frame, "function"), ""))
            buffer_add(out, " <null>");
        if (!add_file_and_line(writer, frame))
            buffer_add(out, " <null>");
        else if (node_number(frame, "line"))
            add_number(out, ":", node_number(frame, "column"), "");
        add_module(out, frame);
        buffer_add(out, "\n");
    }
}

/* Ends a heading, and adds the stack that it introduces. */
static void end_with_stack(struct writer writer, const struct node *owner)
{
    struct buffer *out = writer.out;
    if (top_frame(owner) && buffer_text(out)[out->length - 1] != ':')
        buffer_add(out, ":");
    end_painted_line(writer);
    add_stack(writer, owner);
}

static void add_locks(struct buffer *out, const struct node *locks)
{
    FOR_EACH_NODE (lock, locks) {
        buffer_add(out, lock == node_first(locks) ? " (mutexes: " : ", ");
        buffer_add(out, node_flag(lock, "shared", false) ? "read " : "write ");
        if (!add_text(out, "'", node_text(lock, "name"), "'") &&
            !add_text(out, "", node_text(lock, "address"), ""))
            buffer_add(out, "unknown");
    }
    if (node_first(locks))
        buffer_add(out, ")");
}

void finding_text_event(struct buffer *out, const struct node *finding, const struct node *event)
{
    if (add_text(out, "", node_text(event, "text"), ""))
        return;
    const char *what = node_text(event, "what");
    bool previous = is_race(finding) && event != node_first(node_member(finding, "events"));
    format_operation(out, what ? what : "operation", node_number(event, "size"), previous);
    add_text(out, " at ", node_text(event, "address"), "");
    buffer_add(out, " by ");
    format_thread(out, node_number(event, "thread"));
    add_locks(out, node_member(event, "locks"));
}

static void begin_heading(struct writer writer, enum colour colour)
{
    buffer_add(writer.out, "  ");
    paint(writer, colour);
}

static void add_events(struct writer writer, const struct node *finding)
{
    const struct node *events = node_member(finding, "events");
    const char *message = node_text(finding, "message");
    /* A race's message says nothing that its two headings do not. */
    if (is_race(finding) && node_first(events))
        message = NULL;
    if (message) {
        begin_heading(writer, COLOUR_EVENT);
        escape_text(writer.out, message);
        end_painted_line(writer);
    }
    FOR_EACH_NODE (event, events) {
        if (message && event == node_first(events) && !node_text(event, "text")) {
            add_stack(writer, event);
            continue;
        }
        begin_heading(writer, COLOUR_EVENT);
        finding_text_event(writer.out, finding, event);
        end_with_stack(writer, event);
    }
    add_text(writer.out, "  ", node_text(finding, "epilogue"), "\n");
}

static void describe_global(struct buffer *out, const struct node *object)
{
    buffer_add(out, "global");
    add_text(out, " '", node_text(object, "name"), "'");
    add_number(out, " of size ", node_number(object, "size"), "");
    add_text(out, " at ", node_text(object, "address"), "");
    add_module(out, object);
}

static void describe_block(struct buffer *out, const struct node *object)
{
    uint64_t offset = node_number(object, "block_offset");
    buffer_add(out, "heap block");
    add_number(out, " of size ", node_number(object, "block_size"), "");
    add_text(out, " at ", node_text(object, "block_address"), "");
    if (add_text(out, " ('", node_text(object, "name"), offset ? "'" : "')"))
        add_number(out, ", offset ", offset, ")");
    else
        add_number(out, " (offset ", offset, ")");
    if (node_member(object, "thread")) {
        buffer_add(out, " allocated by ");
        format_thread(out, node_number(object, "thread"));
    }
}

static void add_location(struct writer writer, const struct node *finding)
{
    struct buffer *out = writer.out;
    const struct node *object = node_member(finding, "object");
    const char *name = node_text(object, "name");
    bool global = has_text(object, "kind", "global"), heap = has_text(object, "kind", "heap");
    bool stack = has_text(object, "kind", "stack");
    const char *message = node_text(finding, "message");
    bool named_above = !is_race(finding) && message && (!name || strstr(message, name));
    if (!heap && !stack && (named_above || (!global && !name)))
        return;
    begin_heading(writer, COLOUR_PLACE);
    buffer_add(out, "Location is ");
    if (global) {
        describe_global(out, object);
    } else if (heap) {
        describe_block(out, object);
    } else if (stack) {
        add_text(out, "'", name, "' on the ");
        buffer_add(out, "stack of ");
        format_thread(out, node_number(object, "thread"));
    } else {
        add_text(out, "'", name, "'");
        add_text(out, " at ", node_text(object, "address"), "");
    }
    end_with_stack(writer, object);
}

static void add_thread(struct writer writer, const struct node *thread)
{
    struct buffer *out = writer.out;
    begin_heading(writer, COLOUR_THREAD);
    add_number(out, "Thread T", node_number(thread, "thread"), "");
    add_text(out, " '", node_text(thread, "name"), "'");
    add_number(out, " (tid=", node_number(thread, "tid"), ")");
    if (node_member(thread, "parent")) {
        buffer_add(out, " created by ");
        format_thread(out, node_number(thread, "parent"));
        buffer_add(out, top_frame(thread) ? " at" : "");
    } else {
        buffer_add(out, " was not created by the program itself");
    }
    end_with_stack(writer, thread);
}

void finding_text_body(struct buffer *out, const struct node *finding, uint64_t pid,
                       const struct text_style *style)
{
    struct writer writer = {out, style};
    paint(writer, COLOUR_BAD);
    add_text(out, "WARNING: ", style->banner, ": ");
    add_text(out, "", node_text(finding, "kind"), "");
    add_number(out, " (pid=", pid, ")");
    end_painted_line(writer);
    add_events(writer, finding);
    add_location(writer, finding);
    FOR_EACH_NODE (thread, node_member(finding, "threads"))
        if (node_number(thread, "thread"))
            add_thread(writer, thread);
    if (node_flag(finding, "speculative", false))
        buffer_add(out, "  Uncertain: the read is one side of a conditional move, which may have "
                        "discarded it\n");
    else if (!node_flag(finding, "certain", true))
        buffer_add(out, "  Uncertain: nothing tells whether these accesses are atomic\n");
}

void finding_text_title(struct buffer *out, const struct node *finding,
                        const struct text_style *style)
{
    const struct node *site = finding_site(finding);
    add_text(out, "", node_text(finding, "kind"), "");
    if (!add_file_and_line((struct writer){out, style}, site))
        add_module(out, site);
    add_text(out, " in ", node_text(site, "function"), "");
}

void finding_text_last_line(struct buffer *out, const struct node *finding,
                            const struct text_style *style)
{
    struct writer writer = {out, style};
    paint(writer, COLOUR_STRONG);
    add_text(out, "SUMMARY: ", style->banner, ": ");
    finding_text_title(out, finding, style);
    end_painted_line(writer);
}

const struct node *event_site(const struct node *event)
{
    const struct node *site = node_member(event, "site");
    return site ? site : top_frame(event);
}

const struct node *finding_site(const struct node *finding)
{
    FOR_EACH_NODE (event, node_member(finding, "events"))
        if (event_site(event))
            return event_site(event);
    return NULL;
}
