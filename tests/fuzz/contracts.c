// A contract file, and each of its expressions at awkward values.
// sources: runtime/base/{saved_text,spelling}.c runtime/perm/{fraction,ready}.c
// sources: runtime/contract/{evaluate,expression,parse,parse_guard,scanner}.c
// seeds: cp "$PERMSAN_SOURCE"/tests/{contract/ready,programs/contract}/*.contracts .
#include <stdlib.h>
#include <string.h>

#include "runtime/base/memory.h"
#include "runtime/base/saved_text.h"
#include "runtime/contract/expression.h"
#include "tests/fuzz/fuzz.h"

static void evaluate(const struct expression *expression)
{
    static const int64_t values[] = {0, 1, -1, 63, INT64_MAX, INT64_MIN};
    for (size_t i = 0; i < COUNT_OF(values) * COUNT_OF(values); i++) {
        struct evaluation result = expression_evaluate(expression, values[i % COUNT_OF(values)],
                                                       values[i / COUNT_OF(values)]);
        assert(result.value.den > 0 && (!result.trouble || result.place));
    }
}

static void evaluate_all(const struct contract_file *file)
{
    for (const struct contract *contract = file->contracts; contract; contract = contract->next) {
        for (const struct guard_clause *guard = contract->guards; guard; guard = guard->next) {
            evaluate(guard->own_share);
            for (const struct role *role = guard->roles; role; role = role->next) {
                evaluate(role->share);
                evaluate(role->trans);
            }
        }
    }
}

void fuzz(const uint8_t *bytes, size_t size)
{
    char *text = memory_allocate(saved_text_room(size));
    if (!saved_text_decode(bytes, size, text)) {
        struct contract_file file = {.text = text};
        struct diagnostic mistake;
        if (contract_parse(&file, &mistake))
            evaluate_all(&file);
        else
            assert(mistake.place >= text && mistake.place <= text + strlen(text) &&
                   *mistake.message);
        contract_file_release(&file);
    }
    free(text);
}
