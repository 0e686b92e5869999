/* Builtins and macros make an access to a plain type atomic, and leave no trace but in the text. */
#include <ctype.h>

#include "report/symbols/nature.h"
#include "report/symbols/source/flow.h"
#include "report/symbols/source/operation.h"
#include "report/symbols/sources.h"

struct reading {
    const struct site *site;
    const struct position *position;
    const struct macros *macros;
    const char *name; /* of what was touched, or NULL */
    struct tokens code;
    struct operations operations; /* those that could have become this instruction */
};

/* <stdatomic.h> makes macros of some, whose bodies only hide the operand. */
static bool is_builtin(const char *word)
{
    return any(word, begins,
               WORDS("__atomic_", "__c11_atomic_", "__sync_", "atomic_compare_exchange_")) ||
           any(word, same,
               WORDS("atomic_load_explicit", "atomic_store_explicit", "atomic_load", "atomic_store",
                     "atomic_flag_clear", "atomic_flag_clear_explicit"));
}

static bool touches_volatile(const struct site *site)
{
    FOR_EACH (sighting, site->sightings)
        FOR_EACH (step, sighting->place.steps)
            if (step->type.is_volatile)
                return true;
    return false;
}

/* A call to something that no file declares, so to a macro from a header that was not found. */
static bool is_unknown_call(const struct reading *reading, size_t at)
{
    const struct tokens *code = &reading->code;
    const char *word = code->items[at].text;
    return code->items[at].kind == TOKEN_WORD && token_is(code, at + 1, "(") &&
           !token_is(code, at - 1, ".") && !token_is(code, at - 1, "->") &&
           !token_is(code, at - 1, "::") && !macros_rule_out(reading->macros, word) &&
           !macros_define(reading->macros, word) && !begins(word, "_") &&
           !any(word, same,
                WORDS("if", "while", "for", "switch", "return", "sizeof", "typeof", "alignof",
                      "asm", "catch", "decltype", "noexcept", "offsetof", "typeid", "va_arg"));
}

static bool read_operation(const struct reading *reading, size_t at, struct operation *operation)
{
    const struct tokens *code = &reading->code;
    const struct token *token = &code->items[at];
    const char *word = token->text;
    if (is_builtin(word) && token_is(code, at + 1, "(")) {
        *operation = operation_of_call(code, at, true);
        operation->may_read = !any(word, holds, WORDS("store", "clear", "lock_release"));
        operation->may_write = !holds(word, "load");
        return !any(word, holds, WORDS("fence", "synchronize", "lock_free"));
    }
    if (is_unknown_call(reading, at) && nature_sounds_atomic(word)) {
        *operation = operation_of_call(code, at, token_is(code, at + 2, "&"));
        return true;
    }
    /* A cast that is written out says no more than a volatile variable does. */
    if (token->from_body && operation_of_volatile_cast(code, at, operation))
        return true;
    return operation_of_assembly(code, at, operation);
}

static bool read_code(struct reading *reading, struct tokens code)
{
    reading->operations = (struct operations){0};
    if (!code.count || !macros_expand(reading->macros, &code, is_builtin, &reading->code))
        return false;
    for (size_t at = 0; at < reading->code.count; at++) {
        struct operation operation;
        if (read_operation(reading, at, &operation) &&
            ((operation.may_read && reading->site->reads) ||
             (operation.may_write && reading->site->writes)))
            SCRATCH_ADD(reading->operations, operation);
    }
    return true;
}

static bool mentions(const struct reading *reading, const char *word)
{
    FOR_EACH (token, reading->code)
        if (same(token->text, word))
            return true;
    return false;
}

static bool is_openmp_atomic(const struct reading *reading)
{
    const struct tokens *code = &reading->code;
    for (size_t at = 0; at < code->count; at++)
        if (token_is(code, at, "_Pragma"))
            for (size_t end = tokens_group_end(code, at + 1); at < end; at++)
                if (holds(code->items[at].text, "atomic"))
                    return true;
    return mentions(reading, OPENMP_ATOMIC);
}

static int compare_position(const struct token *token, const struct position *position)
{
    if (token->line != position->line)
        return token->line < position->line ? -1 : 1;
    return position->column ? (int)token->column - (int)position->column : 0;
}

/* Whether the instruction's position lies within the operation. */
static bool is_here(const struct reading *reading, const struct operation *operation)
{
    bool begun = false, unfinished = false;
    for (const struct token *token = operation->first; token <= operation->last; token++) {
        begun |= compare_position(token, reading->position) <= 0;
        unfinished |= compare_position(token, reading->position) >= 0;
    }
    return begun && unfinished;
}

/* In `__atomic_load_n(p, ...)` the load of p itself is a plain one. */
static bool only_loads_pointer(const struct reading *reading, const struct operation *operation)
{
    const struct place *place = &reading->site->place;
    return operation->by_pointer && same(operation->target, reading->name) && place->steps.count &&
           type_is_pointer(&place_end(place)->type) && !place_end(place)->is_element &&
           place->is_global;
}

static bool is_named_operand(const struct reading *reading)
{
    FOR_EACH (operation, reading->operations)
        if (same(operation->target, reading->name) && !only_loads_pointer(reading, operation))
            return true;
    return false;
}

static bool is_operand_by_position(const struct reading *reading)
{
    FOR_EACH (operation, reading->operations)
        if (is_here(reading, operation) && !only_loads_pointer(reading, operation) &&
            (operation->by_pointer || !mentions(reading, reading->name)))
            return true;
    return false;
}

/* A restartable sequence needs no lock, since its data belongs to one processor. */
static bool is_update_in_assembly(const struct reading *reading)
{
    FOR_EACH (token, reading->code)
        if (holds(token->text, "rseq"))
            return false;
    FOR_EACH (operation, reading->operations)
        if (!operation->is_assembly)
            return false;
    return reading->operations.count && reading->site->reads && reading->site->writes;
}

/* Before C11, atomics were volatile accesses with a telling name around them. */
static bool is_wrapped_volatile(const struct reading *reading)
{
    bool wrapped = nature_sounds_atomic(reading->position->short_name);
    FOR_EACH (token, reading->code)
        wrapped |=
            compare_position(token, reading->position) == 0 && nature_sounds_atomic(token->macro);
    return wrapped && (touches_volatile(reading->site) || mentions(reading, "volatile"));
}

static bool is_shouted(const char *word)
{
    size_t length = strlen(word);
    return length > 2 && isupper((unsigned char)*word) &&
           strspn(word, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_") == length;
}

static bool is_argument(const struct reading *reading, size_t call)
{
    for (size_t at = tokens_group_end(&reading->code, call + 1); at > call; at--)
        if (token_is(&reading->code, at, reading->name))
            return true;
    return false;
}

static bool is_at_unknown_macro(const struct reading *reading)
{
    bool is_visible = mentions(reading, reading->name);
    for (size_t at = 0; at < reading->code.count; at++) {
        const struct token *token = &reading->code.items[at];
        if (compare_position(token, reading->position) != 0)
            continue;
        if (is_unknown_call(reading, at) ? !is_visible || is_argument(reading, at)
                                         : !is_visible && !token->macro && is_shouted(token->text))
            return true;
    }
    return false;
}

static bool may_be_pointed_to(const struct reading *reading)
{
    if (place_end(&reading->site->place)->is_element)
        return true;
    for (size_t at = 0; at < reading->code.count; at++)
        if (same(operation_address_taken(&reading->code, at), reading->name))
            return true;
    return false;
}

/* For an instruction whose line is lost, or may be that of another statement. */
static struct nature from_whole_file(struct reading *reading, struct source_file *file)
{
    if (!read_code(reading, source_split(file)->code))
        return (struct nature){NATURE_UNKNOWN, "source that is too large"};
    if (is_named_operand(reading))
        return (struct nature){NATURE_ATOMIC, "an atomic operand elsewhere in the file"};
    bool is_known = reading->name && reading->site->place.steps.count;
    bool has_aliases = !is_known || may_be_pointed_to(reading);
    FOR_EACH (operation, reading->operations)
        if (!is_known || (operation->by_pointer && has_aliases))
            return (struct nature){NATURE_UNKNOWN, "an inexact position near atomics"};
    return (struct nature){NATURE_PLAIN, "no atomic operand in the file"};
}

struct nature nature_from_text(const struct site *site)
{
    const struct position *position = site->positions.items;
    struct source_file *file = sources_file(site->image, position);
    if (!file)
        return (struct nature){NATURE_UNKNOWN, "no source file"};
    struct reading reading = {site, position, sources_macros(site->positions.unit),
                              .name = site_name(site)};
    if (!read_code(&reading, source_statement(file, position->line, position->column)))
        return from_whole_file(&reading, file);

    if (is_openmp_atomic(&reading))
        return (struct nature){NATURE_ATOMIC, "an OpenMP atomic"};
    if (is_named_operand(&reading) || is_operand_by_position(&reading))
        return is_update_in_assembly(&reading)
                   ? (struct nature){NATURE_ASSEMBLY, "an unlocked update in assembly"}
                   : (struct nature){NATURE_ATOMIC, "an atomic builtin or macro"};
    if (is_wrapped_volatile(&reading))
        return (struct nature){NATURE_ATOMIC, "a volatile access in an atomic wrapper"};
    if (is_at_unknown_macro(&reading))
        return (struct nature){NATURE_UNKNOWN, "a macro whose definition was not found"};

    bool may_be_folded = !site->is_move && !site->writes && !site->positions.unit->by_gcc;
    if (!mentions(&reading, reading.name) &&
        (may_be_folded || sources_changed_since_build(site->image, file)))
        return from_whole_file(&reading, file);
    return (struct nature){NATURE_PLAIN, "a plain access in the source"};
}

/* A compiler adds no volatile load. Moved code may have a neighbour's line, so the statement must
 * name what was read. */
bool nature_load_is_asked_for(const struct site *site)
{
    if (touches_volatile(site))
        return true;
    FOR_EACH (position, site->positions) {
        struct source_file *file = sources_file(site->image, position);
        if (!file || !position->line || !same(position->file, position->function_file) ||
            sources_changed_since_build(site->image, file))
            return false;
        struct tokens statement = source_statement(file, position->line, position->column);
        struct reading reading = {site, position, sources_macros(site->positions.unit),
                                  .name = site_name(site)};
        if (!read_code(&reading, statement) || flow_has_condition(reading.code) ||
            flow_may_skip(&file->code, statement, position->function_line) ||
            (position == site->positions.items && !mentions(&reading, reading.name)))
            return false;
    }
    return true;
}
