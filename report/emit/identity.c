#include "report/emit/identity.h"

#include <string.h>

#include "report/emit/canonical.h"
#include "report/emit/digest.h"
#include "report/emit/frames.h"
#include "report/format/file.h"
#include "report/format/format.h"
#include "runtime/base/memory.h"

enum { LARGEST_SOURCE_FILE = 64 << 20 };

typedef uint64_t site_digest(const struct frame *site, const struct finding *finding);

static bool has_line(const struct frame *site)
{
    return site->source.file && site->source.line;
}

static const char *module_name(const struct frame *site)
{
    return site->module ? file_base_name(site->module->path) : NULL;
}

static uint64_t digest_function(const struct frame *site)
{
    struct buffer name = {0};
    canonical_function(&name, site->source.function ? site->source.function : "");
    uint64_t digest = digest_text(DIGEST_EMPTY, buffer_text(&name));
    buffer_release(&name);
    return digest;
}

/* With symbols but no lines, a function and a global's name are the best that outlives a build. */
static uint64_t site_without_line(const struct frame *site, const struct finding *finding)
{
    if (site->source.function) {
        struct object object = object_at(finding->address, finding->size);
        if (object.symbol)
            return digest_text(digest_function(site), object.symbol->variable);
    }
    uint64_t digest = site->source.function ? digest_function(site)
                                            : digest_text(DIGEST_EMPTY, module_name(site));
    return site->module ? digest_number(digest, site->offset) : digest;
}

static uint64_t site_by_code(const struct frame *site, const struct finding *finding)
{
    if (!has_line(site))
        return site_without_line(site, finding);
    /* Two translation units may reach one header by different paths. */
    uint64_t digest = digest_text(digest_function(site), file_base_name(site->source.file));
    return digest_number(digest, site->source.line);
}

/* Nothing else tells that the load and the store of a stripped x++ belong together. */
static uint64_t site_by_data(const struct frame *site, const struct finding *finding)
{
    if (has_line(site) || !finding->address)
        return site_by_code(site, finding);
    struct heap_block block = {0};
    if (!inspect_heap(finding->address, &block))
        block.allocated_at = CONTEXT_NONE;
    uint64_t digest = digest_text(digest_function(site), module_name(site));
    return digest_number(digest_number(digest, finding->address), block.allocated_at);
}

static uint64_t digest_line(const char *line)
{
    struct buffer code = {0};
    canonical_line(&code, line);
    uint64_t digest = digest_text(DIGEST_EMPTY, buffer_text(&code));
    buffer_release(&code);
    return digest;
}

/* How many earlier lines of the function read the same. */
static size_t twins_above(const struct source_frame *source)
{
    struct buffer file = {0};
    size_t twins = 0;
    if (source->function_line && file_read(source->file, LARGEST_SOURCE_FILE, &file) == 0) {
        uint64_t wanted = digest_line(source->text);
        const char *line = buffer_text(&file);
        for (unsigned number = 1; line && number < source->line; number++) {
            twins += number >= source->function_line && digest_line(line) == wanted;
            line = strchr(line, '\n');
            line = line ? line + 1 : NULL;
        }
    }
    buffer_release(&file);
    return twins;
}

static uint64_t site_for_good(const struct frame *site, const struct finding *finding)
{
    if (!has_line(site))
        return site_without_line(site, finding);
    const struct source_frame *source = &site->source;
    uint64_t digest = digest_text(digest_function(site), file_base_name(source->file));
    if (!source->text)
        return digest_number(digest, source->line - source->function_line);
    return digest_number(digest_number(digest, digest_line(source->text)), twins_above(source));
}

static bool identifies(const struct finding *finding, size_t index)
{
    for (size_t i = 0; i < finding->event_count; i++)
        if (finding->events[i].identifies)
            return finding->events[index].identifies;
    return index == 0;
}

/* Returns the new count. */
static size_t insert_in_set(uint64_t *sorted, size_t count, uint64_t member)
{
    size_t at = 0;
    while (at < count && sorted[at] < member)
        at++;
    if (at < count && sorted[at] == member)
        return count;
    memmove(sorted + at + 1, sorted + at, (count - at) * sizeof *sorted);
    sorted[at] = member;
    return count + 1;
}

static uint64_t digest_sites(const struct finding *finding, site_digest *digest_site)
{
    size_t size = finding->event_count * sizeof(uint64_t);
    uint64_t *sites = memory_allocate(size);
    size_t count = 0;
    for (size_t i = 0; i < finding->event_count; i++) {
        struct frame site;
        if (identifies(finding, i) && frames_site(finding->events[i].stack, &site))
            count = insert_in_set(sites, count, digest_site(&site, finding));
    }
    uint64_t digest = digest_text(DIGEST_EMPTY, format_kinds[finding->kind].name);
    for (size_t i = 0; i < count; i++)
        digest = digest_number(digest, sites[i]);
    memory_free(sites, size);
    return count ? digest : digest_text(digest, finding->resource);
}

uint64_t identity_of_stacks(const struct finding *finding)
{
    uint64_t digest = digest_text(digest_byte(DIGEST_EMPTY, finding->kind), finding->resource);
    for (size_t i = 0; i < finding->event_count; i++)
        if (identifies(finding, i))
            digest = digest_number(digest, finding->events[i].stack);
    return digest;
}

/* One copy or free of a structure meets every instruction that touches a field. Without lines,
 * those tell the reader nothing more. Returns 0 for any other finding. */
static uint64_t digest_bulk_access(const struct finding *finding)
{
    for (size_t i = 0; finding->kind == FINDING_DATA_RACE && i < 2; i++) {
        const struct finding_event *bulk = &finding->events[i], *other = &finding->events[1 - i];
        struct frame site, other_site;
        if (!frames_are_of_bulk_access(bulk) || frames_are_of_bulk_access(other) ||
            !frames_site(bulk->stack, &site) || !frames_site(other->stack, &other_site) ||
            has_line(&other_site))
            continue;
        struct heap_block block = {0};
        if (!inspect_heap(finding->address, &block))
            block.allocated_at = CONTEXT_NONE;
        uint64_t digest = digest_number(DIGEST_EMPTY, bulk->stack);
        return digest_number(digest_text(digest, module_name(&other_site)), block.allocated_at);
    }
    return 0;
}

struct bug_keys identity_in_process(const struct finding *finding)
{
    uint64_t by_bulk = digest_bulk_access(finding);
    return (struct bug_keys){digest_sites(finding, site_by_code),
                             by_bulk ? by_bulk : digest_sites(finding, site_by_data)};
}

uint64_t identity_fingerprint(const struct finding *finding)
{
    return digest_sites(finding, site_for_good);
}
