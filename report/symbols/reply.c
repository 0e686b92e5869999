#include "report/symbols/reply.h"

#include "report/symbols/lookup/lookup.h"
#include "report/symbols/nature.h"
#include "report/symbols/sources.h"

/* These keep an answer within ANSWER_BYTES. */
enum { LONGEST_TEXT = 4096, MOST_FRAMES = 64, MOST_RANGES = 30000 };

struct writer {
    char *next, *end;
};

static void put_bytes(struct writer *out, const void *bytes, size_t size)
{
    if (size > (size_t)(out->end - out->next))
        out->end = out->next;
    else
        out->next = mempcpy(out->next, bytes, size);
}

static void put_number(struct writer *out, uint64_t number)
{
    put_bytes(out, &number, sizeof number);
}

static void put_text(struct writer *out, const char *text)
{
    if (text)
        put_bytes(out, text, strnlen(text, LONGEST_TEXT));
    put_bytes(out, "", 1);
}

static void reply_code(struct writer *out, struct image *image, const struct question *question)
{
    struct positions positions = positions_of(image, question->offset);
    if (positions.count > MOST_FRAMES) {
        positions.items[MOST_FRAMES - 1] = positions.items[positions.count - 1];
        positions.count = MOST_FRAMES;
    }
    put_number(out, image->dwarf != NULL);
    put_number(out, positions.count);
    FOR_EACH (position, positions) {
        const struct source_file *file = sources_file(image, position);
        put_text(out, position->function);
        put_text(out, position->file);
        put_text(out, file ? source_line(file, position->line) : NULL);
        put_number(out, position->line);
        put_number(out, position->column);
        put_number(out, position->function_line);
    }
}

static void reply_data(struct writer *out, struct image *image, const struct question *question)
{
    const struct symbol *symbol = image_symbol_at(image, question->offset, STT_OBJECT);
    if (!symbol)
        return;
    struct place place = place_in_global(image, question->offset, question->size, NULL);
    put_text(out, place.variable);
    put_text(out, scratch_format("%s%s", place.variable, place_path(&place, true)));
    put_number(out, symbol->start);
    put_number(out, symbol->size);
}

static void reply_access(struct writer *out, struct image *image, const struct question *question)
{
    struct image *data = *question->name ? image_open(question->name) : NULL;
    struct site site = site_at(image, question->offset, data, question->data_offset);
    struct nature nature = nature_of_site(&site);
    bool is_undecided = nature.nature == NATURE_UNKNOWN || nature.nature == NATURE_SEQUENTIAL;
    put_text(out, is_undecided ? image_trouble(image) : NULL);
    put_number(out, nature.nature);
    put_text(out, nature.reason);
    put_text(out, site_field(&site));

    const struct place *place = &site.place;
    const char *type = place_type_name(place), *member = place_path(place, false);
    if (type && *member && !place->is_global) {
        put_text(out, type);
        put_text(out, member);
        put_number(out, place->offset);
        put_number(out, place->steps.items[0].type.size);
    }
}

static void put_outcome(struct writer *out, const struct name_outcome *outcome)
{
    put_number(out, outcome->status);
    put_text(out, outcome->problem);
    put_text(out, outcome->nearest);
}

static void reply_object(struct writer *out, struct image *image, const struct question *question)
{
    struct named_object object = question->topic == TOPIC_GLOBAL
                                     ? lookup_global(image, question->name)
                                     : lookup_member(image, question->name, question->path);
    put_outcome(out, &object.outcome);
    put_number(out, object.offset);
    put_number(out, object.size);
    put_text(out, object.type);
    put_text(out, object.base_type);
    put_number(out, object.is_pointer);
    put_number(out, object.is_atomic);
}

static void reply_member_at(struct writer *out, struct image *image,
                            const struct question *question)
{
    put_text(out, lookup_member_at(image, question->name, question->offset, question->size));
}

static void reply_function(struct writer *out, struct image *image, const struct question *question)
{
    struct named_function *function = lookup_function(image, question->name);
    if (function->count > MOST_RANGES) {
        function->count = 0;
        function->outcome.status = NAME_REFUSED;
        function->outcome.problem =
            scratch_format("'%s' is in more than %d pieces of code", question->name, MOST_RANGES);
    }
    put_outcome(out, &function->outcome);
    put_number(out, function->count);
    for (size_t i = 0; i < function->count; i++) {
        put_number(out, function->ranges[i].low);
        put_number(out, function->ranges[i].high);
        put_number(out, function->ranges[i].inlined);
        put_number(out, function->ranges[i].is_entry);
    }
}

size_t reply(const struct question *question, char answer[ANSWER_BYTES])
{
    static void (*const replies[])(struct writer *, struct image *, const struct question *) = {
        [TOPIC_CODE] = reply_code,           [TOPIC_DATA] = reply_data,
        [TOPIC_ACCESS] = reply_access,       [TOPIC_GLOBAL] = reply_object,
        [TOPIC_MEMBER] = reply_object,       [TOPIC_FUNCTION] = reply_function,
        [TOPIC_MEMBER_AT] = reply_member_at,
    };
    scratch_clear();
    struct writer out = {answer, answer + ANSWER_BYTES};
    if (question->topic < COUNT_OF(replies))
        replies[question->topic](&out, image_open(question->module), question);
    return out.next - answer;
}
