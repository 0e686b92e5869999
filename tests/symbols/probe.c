/* Prints what the symbol helper would answer, for the scripts in this folder.
 *
 *   probe MODULE accesses            function, nature, field and reason of each access
 *   probe MODULE frames              the frames of each access, innermost first
 *   probe MODULE global NAME
 *   probe MODULE member TYPE PATH
 *   probe MODULE function NAME */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "report/symbols/debug/naming.h"
#include "report/symbols/lookup/lookup.h"
#include "report/symbols/nature.h"
#include "runtime/base/fatal.h"

void fatal(const char *format, ...)
{
    fputs(format, stderr);
    abort();
}

static void print_access(struct image *image, const struct decoded *decoded)
{
    static const char *const natures[] = {"unknown",    "plain",    "atomic",
                                          "sequential", "assembly", "speculative"};
    const ZydisDecodedOperand *operand = code_memory_operand(decoded);
    ZyanU64 touched = 0;
    bool is_fixed = ZYAN_SUCCESS(
        ZydisCalcAbsoluteAddress(&decoded->instruction, operand, decoded->address, &touched));
    struct site site = site_at(image, decoded->address, is_fixed ? image : NULL, touched);
    struct nature nature = nature_of_site(&site);
    const char *field = site_field(&site);
    printf("%s\t%s\t%s\t%s\t%" PRIx64 "\n", site.positions.items[site.positions.count - 1].function,
           natures[nature.nature], field ? field : "-", nature.reason, decoded->address);
}

static void print_frames(struct image *image, const struct decoded *decoded)
{
    struct positions positions = positions_of(image, decoded->address);
    FOR_EACH (position, positions)
        printf("%s %s:%u; ", position->function, position->file ? basename(position->file) : "?",
               position->line);
    putchar('\n');
}

static bool touches_data(const struct decoded *decoded)
{
    const ZydisDecodedOperand *operand = code_memory_operand(decoded);
    return operand && operand->mem.type == ZYDIS_MEMOP_TYPE_MEM &&
           decoded->instruction.mnemonic != ZYDIS_MNEMONIC_NOP &&
           operand->mem.base != ZYDIS_REGISTER_RSP;
}

static void print_all(struct image *image, void (*print)(struct image *, const struct decoded *))
{
    FOR_EACH (symbol, image->symbols) {
        if (symbol->type != STT_FUNC)
            continue;
        size_t size = symbol->size;
        const uint8_t *bytes = image_bytes(image, symbol->start, &size);
        struct decoded decoded;
        for (size_t at = 0;
             bytes && code_decode_bytes(bytes + at, size - at, symbol->start + at, &decoded);
             at += decoded.instruction.length) {
            if (touches_data(&decoded))
                print(image, &decoded);
            scratch_clear();
        }
    }
}

static bool print_problem(const struct name_outcome *outcome)
{
    if (outcome->status == NAME_FOUND)
        return false;
    printf("%s: %s", outcome->status == NAME_REFUSED ? "refused" : "unknown", outcome->problem);
    printf(outcome->nearest ? "; try %s\n" : "\n", outcome->nearest);
    return true;
}

/* A global's offset is from the symbol that holds it. */
static void print_object(struct image *image, struct named_object object)
{
    if (print_problem(&object.outcome))
        return;
    const struct symbol *symbol = image ? image_symbol_at(image, object.offset, STT_OBJECT) : NULL;
    printf("%s+%" PRIu64 " %zu %s%s%s\n", symbol ? naming_data(symbol->name) : "",
           object.offset - (symbol ? symbol->start : 0), object.size,
           object.base_type ? object.base_type : "?", object.is_pointer ? " pointer" : "",
           object.is_atomic ? " atomic" : "");
}

static void print_function(struct image *image, const struct named_function *function)
{
    print_problem(&function->outcome);
    for (const struct code_range *range = function->ranges;
         range < function->ranges + function->count; range++)
        printf("%s %s\n", range->inlined ? "inlined in" : (range->is_entry ? "entry" : "part"),
               naming_symbol(image_symbol_at(image, range->low, STT_FUNC)->name));
}

int main(int count, char **words)
{
    if (count < 3)
        return 2;
    struct image *image = image_open(words[1]);
    if (same(words[2], "accesses"))
        print_all(image, print_access);
    else if (same(words[2], "frames"))
        print_all(image, print_frames);
    else if (same(words[2], "global") && count == 4)
        print_object(image, lookup_global(image, words[3]));
    else if (same(words[2], "member") && count == 5)
        print_object(NULL, lookup_member(image, words[3], words[4]));
    else if (same(words[2], "function") && count == 4)
        print_function(image, lookup_function(image, words[3]));
    else
        return 2;
    return 0;
}
