#include "report/cli/merge.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "report/cli/command.h"
#include "report/cli/resolve.h"
#include "report/format/file.h"
#include "report/format/finding_text.h"
#include "report/format/format.h"
#include "report/format/user_file.h"

enum { LONGEST_TEST_NAME = 200, LONGEST_FINGERPRINT = 128 };

static const char *text_or(const struct node *record, const char *key, const char *otherwise)
{
    const char *text = node_text(record, key);
    return text ? text : otherwise;
}

void merge_add_error(struct merge *merge, const char *format, ...)
{
    struct buffer message = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_format_list(&message, format, arguments);
    va_end(arguments);
    census_add(&merge->errors, buffer_text(&message), NULL, 1);
    buffer_release(&message);
}

void merge_begin_file(struct merge *merge, const char *path)
{
    merge->process = (struct process){
        .test = census_add(&merge->tests, file_base_name(path), NULL, 0)->name,
        .ignored = merge->only_run != NULL,
    };
}

/* The program and its arguments, since one binary often holds many tests. */
static void add_command_line(struct buffer *out, const struct node *run)
{
    const struct node *argv = node_member(run, "argv");
    buffer_add(out, file_base_name(text_or(run, "program", "unknown")));
    FOR_EACH_NODE (argument, argv) {
        if (argument == node_first(argv) || argument->type != NODE_STRING)
            continue;
        if (out->length + strlen(argument->text) >= LONGEST_TEST_NAME) {
            buffer_add(out, " ...");
            return;
        }
        buffer_format(out, " %s", argument->text);
    }
}

static void add_run(struct merge *merge, const struct node *run, const struct origin *origin)
{
    merge->process = (struct process){
        .pid = node_number(run, "pid"),
        .ignored = merge->only_run && strcmp(merge->only_run, text_or(run, "run_id", "")) != 0,
        .counts_uncertain = node_flag(run, "uncertain", false),
    };
    if (merge->process.ignored)
        return;
    if (node_number(run, "format") > REPORT_FORMAT)
        fatal("'%s' is in report format %" PRIu64 ", and this permsan reads format %d; use a newer "
              "one",
              origin->path, node_number(run, "format"), REPORT_FORMAT);

    struct buffer command_line = {0};
    add_command_line(&command_line, run);
    const char *test = text_or(run, "test", buffer_text(&command_line));
    merge->process.test = census_add(&merge->tests, test, NULL, 0)->name;
    buffer_release(&command_line);
    if (node_text(run, "skipped"))
        census_add(&merge->skipped, text_or(run, "program", "unknown"), node_text(run, "skipped"),
                   1);
    else if (!node_flag(run, "continued", false))
        merge->processes++;
}

/* It must be able to stand as the first word of a baseline's line. */
static bool is_fingerprint(const char *text)
{
    size_t length = 0;
    while (text[length] > ' ' && text[length] <= '~')
        length++;
    return length && !text[length] && length <= LONGEST_FINGERPRINT && *text != '#';
}

static struct bug *bug_with(struct merge *merge, const char *fingerprint)
{
    char key[LONGEST_FINGERPRINT + 1];
    memcpy(key, fingerprint, strlen(fingerprint) + 1);
    user_file_lower_case(key);
    struct bug *bug;
    HASH_FIND_STR(merge->by_fingerprint, key, bug);
    if (!bug) {
        bug = memory_allocate(sizeof *bug);
        bug->fingerprint = memory_copy_text(key);
        bug->known = baseline_find(merge->baseline, key);
        HASH_ADD_KEYPTR(hh, merge->by_fingerprint, bug->fingerprint, strlen(key), bug);
    }
    return bug;
}

static void keep_record(struct bug *bug, const char *text, size_t length)
{
    /* Not memory_allocate(): it rounds up to a power of two, and these are most of the memory. */
    free(bug->record);
    bug->record = strndup(text, length);
    bug->record_length = length;
    if (!bug->record)
        fatal("out of memory");
}

static void represent(struct merge *merge, struct bug *bug, const struct node *finding,
                      const struct origin *origin)
{
    if (node_flag(finding, "unresolved", false)) {
        struct buffer resolved = {0};
        resolve_finding(&resolved, finding, origin->written_at);
        if (!resolved.incomplete)
            keep_record(bug, buffer_text(&resolved), resolved.length);
        buffer_release(&resolved);
    }
    const struct node *site = finding_site(finding);
    bug->file = census_add(&merge->files, text_or(site, "file", ""), NULL, 0)->name;
    bug->line = node_number(site, "line");
    bug->pid = merge->process.pid;
    bug->written_at = origin->written_at;
}

static void add_finding(struct merge *merge, const struct node *finding, const char *text,
                        size_t length, const struct origin *origin)
{
    const char *fingerprint = text_or(finding, "fingerprint", "");
    if (!is_fingerprint(fingerprint) || !node_text(finding, "kind")) {
        merge_add_error(merge,
                        "%s:%zu: this finding lacks a kind or a fingerprint, and is left out",
                        origin->path, origin->line);
        return;
    }
    struct bug *bug = bug_with(merge, fingerprint);
    bool certain = node_flag(finding, "certain", true);
    if (!bug->record || (certain && !bug->certain)) {
        keep_record(bug, text, length);
        represent(merge, bug, finding, origin);
    }
    bug->count++;
    bug->certain |= certain;
    bug->counts |= certain || merge->counts_uncertain || merge->process.counts_uncertain;
    bug->printed |= merge->standard_error &&
                    strcmp(merge->standard_error, text_or(finding, "printed_to", "none")) == 0;
    if (!bug->test_count || bug->tests[bug->test_count - 1] != merge->process.test) {
        ARRAY_MAKE_ROOM(bug->tests, bug->test_count, bug->test_capacity);
        bug->tests[bug->test_count++] = merge->process.test;
    }
}

void merge_add_suppression(struct merge *merge, const char *type, const char *pattern,
                           uint64_t hits)
{
    struct buffer line = {0};
    buffer_format(&line, "%s:%s", type, pattern);
    census_add(&merge->suppressions, buffer_text(&line), NULL, hits);
    buffer_release(&line);
}

static void add_summary(struct merge *merge, const struct node *summary)
{
    const struct node *functions = node_member(summary, "functions");
    merge->finished_processes++;
    merge->suppressed += node_number(summary, "suppressed");
    merge->functions_seen += node_number(functions, "seen");
    merge->functions_checked += node_number(functions, "checked");
    FOR_EACH_NODE (rule, node_member(summary, "suppressions"))
        merge_add_suppression(merge, text_or(rule, "type", ""), text_or(rule, "pattern", ""),
                              node_number(rule, "hits"));
}

static void add_resource(struct merge *merge, const struct node *record)
{
    struct census *resource = census_add(&merge->resources, text_or(record, "name", ""), NULL, 0);
    const char *state = text_or(record, "state", ""), *problem = node_text(record, "problem");
    if (strcmp(state, "touched") == 0)
        resource->count = RESOURCE_TOUCHED;
    else if (strcmp(state, "resolved") == 0 && resource->count == RESOURCE_UNRESOLVED)
        resource->count = RESOURCE_RESOLVED;
    if (problem && (!resource->detail || node_flag(record, "partly", false)))
        resource->detail = memory_copy_text(problem);
}

static void name_unresolved_resources(struct merge *merge)
{
    /* An error may have stopped the process before it came to the other resources. */
    bool stopped = merge->errors;
    FOR_EACH_ENTRY (resource, merge->resources) {
        const char *problem = resource->detail;
        bool told = problem ? census_find(merge->errors, problem) != NULL : stopped;
        if (resource->count == RESOURCE_UNRESOLVED && !told)
            merge_add_error(merge, "no process resolved the resource '%s': %s", resource->name,
                            problem ? problem : "none that has its names started a thread");
    }
}

void merge_add_record(struct merge *merge, const struct node *record, const char *text,
                      size_t length, const struct origin *origin)
{
    const char *type = text_or(record, "type", "");
    if (strcmp(type, "run") == 0)
        add_run(merge, record, origin);
    else if (merge->process.ignored)
        return;
    else if (strcmp(type, "finding") == 0)
        add_finding(merge, record, text, length, origin);
    else if (strcmp(type, "summary") == 0)
        add_summary(merge, record);
    else if (strcmp(type, "error") == 0)
        merge_add_error(merge, "%s", text_or(record, "message", "an error without a message"));
    else if (strcmp(type, "unchecked") == 0 && !node_member(record, "offset"))
        census_add(&merge->unchecked, text_or(record, "module", "unknown"),
                   text_or(record, "reason", "no reason is given"), 1);
    else if (strcmp(type, "resource") == 0)
        add_resource(merge, record);
    else if (strcmp(type, "declared") == 0)
        merge->declares = true;
    else if (merge->also_tell)
        merge->also_tell(merge->listener, record);
}

const struct node *merge_finding(struct merge *merge, const struct bug *bug)
{
    const struct node *finding = node_read(&merge->reader, bug->record, bug->record_length);
    if (!finding)
        fatal("out of memory");
    return finding;
}

static int by_text(const void *left, const void *right)
{
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

static void sort_tests(struct bug *bug)
{
    qsort(bug->tests, bug->test_count, sizeof *bug->tests, by_text);
    size_t kept = 1;
    for (size_t i = 1; i < bug->test_count; i++)
        if (bug->tests[i] != bug->tests[kept - 1])
            bug->tests[kept++] = bug->tests[i];
    bug->test_count = kept;
}

static int urgency(const struct bug *bug)
{
    return 2 * bug->counts + !bug->known;
}

static int by_urgency_and_place(const void *left_slot, const void *right_slot)
{
    const struct bug *left = *(struct bug *const *)left_slot;
    const struct bug *right = *(struct bug *const *)right_slot;
    if (urgency(left) != urgency(right))
        return urgency(right) - urgency(left);
    if (left->file != right->file)
        return strcmp(left->file, right->file);
    if (left->line != right->line)
        return left->line < right->line ? -1 : 1;
    return strcmp(left->fingerprint, right->fingerprint);
}

static void list_bugs(struct merge *merge)
{
    merge->bugs = memory_allocate(HASH_COUNT(merge->by_fingerprint) * sizeof(void *));
    for (struct bug *bug = merge->by_fingerprint; bug; bug = bug->hh.next) {
        sort_tests(bug);
        merge->bugs[merge->bug_count++] = bug;
        merge->new_count += bug_fails(bug);
        merge->known_count += bug->known;
        if (bug->counts || bug->known)
            continue;
        merge->uncertain_count++;
        FOR_EACH_NODE (module, node_member(merge_finding(merge, bug), "missing_debug_info"))
            if (module->type == NODE_STRING)
                census_add(&merge->missing_debug_info, module->text, NULL, 1);
    }
    qsort(merge->bugs, merge->bug_count, sizeof(void *), by_urgency_and_place);
}

static void list_gone(struct merge *merge)
{
    merge->gone = memory_allocate(HASH_COUNT(merge->baseline) * sizeof(void *));
    for (const struct accepted *entry = merge->baseline; entry; entry = entry->hh.next) {
        struct bug *bug;
        HASH_FIND_STR(merge->by_fingerprint, entry->fingerprint, bug);
        if (!bug)
            merge->gone[merge->gone_count++] = entry;
    }
}

void merge_finish(struct merge *merge)
{
    name_unresolved_resources(merge);
    list_bugs(merge);
    list_gone(merge);
    if (!merge->processes && !merge->bug_count && merge->skipped)
        merge_add_error(merge, "nothing was checked");
    census_sort(&merge->skipped);
    census_sort(&merge->unchecked);
    census_sort(&merge->missing_debug_info);
}

int merge_status(const struct merge *merge)
{
    if (merge->new_count)
        return STATUS_FINDINGS;
    return merge->errors ? STATUS_ERROR : STATUS_CLEAN;
}
