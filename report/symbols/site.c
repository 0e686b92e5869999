#include "report/symbols/site.h"

#include "report/symbols/debug/choice.h"
#include "report/symbols/sources.h"

static bool is_move(const ZydisDecodedInstruction *instruction)
{
    return instruction->meta.category == ZYDIS_CATEGORY_DATAXFER;
}

static const char *last_name(const struct place *place)
{
    for (size_t i = place->steps.count; i--;)
        if (place->steps.items[i].name)
            return place->steps.items[i].name;
    return NULL;
}

static bool selects_member(const struct tokens *statement, const char *name)
{
    for (size_t at = 1; at < statement->count; at++)
        if (token_is(statement, at, name) &&
            (token_is(statement, at - 1, "->") || token_is(statement, at - 1, ".")))
            return true;
    return false;
}

struct cast {
    const struct tokens *statement;
    const char *type;
    uint64_t offset, size;
};

/* Returns whether the unit has a type of that name. */
static bool sight_cast(struct site *site, struct unit *unit, const struct cast *cast)
{
    bool has_type = false;
    FOR_EACH (type, unit_indexed(unit)->types) {
        if (!same(dwarf_diename(type), cast->type))
            continue;
        has_type = true;
        struct place place = place_in(type_bare(type), cast->offset, cast->size);
        if (place.is_exact && selects_member(cast->statement, last_name(&place)))
            SCRATCH_ADD(site->sightings, (struct sighting){.place = place});
    }
    return has_type;
}

/* In `((struct job *)argument)->state` no variable has the type, but the text names it. */
static void sight_casts(struct site *site, uint64_t offset, uint64_t size)
{
    const struct position *here = site->positions.items;
    struct source_file *file = sources_file(site->image, here);
    if (!file)
        return;
    struct tokens statement = source_statement(file, here->line, here->column);
    for (size_t at = 0; at < statement.count; at++) {
        struct cast cast = {&statement, statement.items[at].text, offset, size};
        if (!token_is(&statement, at + 1, "*") ||
            (!token_is(&statement, at + 2, ")") && !token_is(&statement, at + 2, ">")) ||
            sight_cast(site, site->positions.unit, &cast))
            continue;
        /* dwz and link-time optimisation keep types apart from code. */
        FOR_EACH (unit, site->image->units)
            if (sight_cast(site, *unit, &cast))
                break;
    }
}

/* Unoptimised code may add a member's offset in an instruction of its own. */
static uint64_t constant_offset(const struct code *code, size_t line,
                                const ZydisDecodedOperand *operand)
{
    uint64_t offset = operand->mem.disp.value;
    if (!line)
        return offset;
    struct decoded before;
    code_decode(code, line - 1, &before);
    const ZydisDecodedOperand *to = &before.operands[0], *from = &before.operands[1];
    bool adds = before.instruction.mnemonic == ZYDIS_MNEMONIC_ADD &&
                to->type == ZYDIS_OPERAND_TYPE_REGISTER && to->reg.value == operand->mem.base &&
                from->type == ZYDIS_OPERAND_TYPE_IMMEDIATE;
    return adds ? offset + from->imm.value.u : offset;
}

/* Returns the size of the access, or 0. */
static size_t read_instruction(struct site *site, uint64_t address)
{
    struct code code = code_around(site->image, &site->positions, address);
    size_t line = code_find(&code, address);
    if (line == code.lines.count)
        return 0;
    struct decoded decoded;
    code_decode(&code, line, &decoded);
    const ZydisDecodedOperand *operand = code_memory_operand(&decoded);
    if (!operand)
        return 0;
    site->reads = operand->actions & ZYDIS_OPERAND_ACTION_MASK_READ;
    site->writes = operand->actions & ZYDIS_OPERAND_ACTION_MASK_WRITE;
    site->is_locked = code_is_locked(&decoded);
    site->is_move = is_move(&decoded.instruction);
    site->only_feeds_choice = !site->writes && choice_may_discard(&code, line);
    site->sightings = trace_operand(&code, &site->positions, line);
    if (!site->sightings.count && site->positions.unit && !site->touches_module)
        sight_casts(site, constant_offset(&code, line, operand), operand->size / 8);
    return operand->size / 8;
}

struct site site_at(struct image *image, uint64_t address, struct image *data, uint64_t touched)
{
    struct site site = {
        .image = image, .touches_module = data, .positions = positions_of(image, address)};
    size_t size = read_instruction(&site, address);
    const struct sighting *best = trace_best(&site.sightings);
    if (best)
        site.place = best->place;
    if (!data)
        return site;

    /* The caller may know only some byte of the access. Those that can be atomic are aligned. */
    size = size && size <= sizeof(uint64_t) ? size : 1;
    struct place global =
        place_in_global(data, touched - touched % size, size, site.positions.unit);
    if (global.steps.count)
        SCRATCH_ADD(site.sightings, (struct sighting){.place = global});
    if (global.steps.count || (global.variable && !best)) {
        site.place = global;
        site.has_indices = true;
    }
    return site;
}

static const char *field_of(const struct place *place, bool with_indices)
{
    const char *type = place_type_name(place), *member = place_path(place, with_indices);
    if (type && *member && !place->is_global)
        return scratch_format("%s%s", type, member);
    return place->variable ? scratch_format("%s%s", place->variable, member) : NULL;
}

const char *site_field(const struct site *site)
{
    const char *field = field_of(&site->place, site->has_indices);
    const struct sighting *best = trace_best(&site->sightings);
    if (field || !best || !best->pointer)
        return field;
    /* A block of scalars goes by the member or global that points to it. */
    field = field_of(&best->pointer->place, false);
    return field ? scratch_format("%s[]", field) : NULL;
}

const char *site_name(const struct site *site)
{
    const char *name = last_name(&site->place);
    return name ? name : site->place.variable;
}
