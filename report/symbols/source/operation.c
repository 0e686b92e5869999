#include "report/symbols/source/operation.h"

/* Looks no further, so that unbalanced text cannot make the work quadratic. */
enum { LONGEST_OPERATION = 2000 };

static struct tokens window(const struct tokens *code, size_t at)
{
    return tokens_slice(
        code, at, code->count - at > LONGEST_OPERATION ? at + LONGEST_OPERATION : code->count);
}

static struct operation spanning(const struct tokens *code, size_t last)
{
    return (struct operation){.first = code->items,
                              .last = &code->items[last < code->count ? last : code->count - 1],
                              .by_pointer = true,
                              .may_read = true,
                              .may_write = true};
}

static void find_target(struct operation *operation, struct tokens operand, bool takes_address)
{
    int indirection = takes_address;
    for (size_t at = 0; at < operand.count; at++) {
        const struct token *token = &operand.items[at];
        bool is_prefix = !at || token_is(&operand, at - 1, "(") || token_is(&operand, at - 1, "&");
        if (token_is(&operand, at, "[")) {
            at = tokens_group_end(&operand, at);
        } else if (token_is(&operand, at, "+") || token_is(&operand, at, "-")) {
            break;
        } else if (token_is(&operand, at, "&")) {
            indirection--;
        } else if (token_is(&operand, at, "*")) {
            indirection += is_prefix;
        } else if (token->kind == TOKEN_WORD) {
            operation->target = token->text;
        }
    }
    operation->by_pointer = indirection > 0;
}

struct operation operation_of_call(const struct tokens *code, size_t at, bool takes_address)
{
    struct tokens call = window(code, at);
    struct operation operation = spanning(&call, tokens_group_end(&call, 1));
    find_target(&operation, tokens_slice(&call, 2, tokens_argument_end(&call, 2)), takes_address);
    return operation;
}

/* The end of the unary expression that starts at `at`. */
static size_t operand_end(const struct tokens *code, size_t at)
{
    while (token_is(code, at, "&") || token_is(code, at, "*"))
        at++;
    while (at < code->count) {
        const struct token *token = &code->items[at];
        if (token_is(code, at, "(") || token_is(code, at, "["))
            at = tokens_group_end(code, at) + 1;
        else if (token->kind == TOKEN_WORD || any(token->text, same, WORDS(".", "->", "::", "&")))
            at++;
        else
            return at;
    }
    return code->count;
}

bool operation_of_volatile_cast(const struct tokens *code, size_t at, struct operation *operation)
{
    bool is_named = ends(code->items[at].text, "_cast") && token_is(code, at + 1, "<");
    if (!is_named && !token_is(code, at, "("))
        return false;
    struct tokens cast = window(code, at);
    bool is_volatile = false;
    size_t end = 1;
    for (; end < cast.count && !token_is(&cast, end, is_named ? ">" : ")"); end++) {
        is_volatile |= any(cast.items[end].text, same, WORDS("volatile", "__volatile__"));
        if (token_is(&cast, end, "("))
            end = tokens_group_end(&cast, end);
    }
    bool to_reference = token_is(&cast, end - 1, "&");
    if (!is_volatile || (!to_reference && !token_is(&cast, end - 1, "*")))
        return false;
    size_t after = operand_end(&cast, end + 1);
    *operation = spanning(&cast, after - 1);
    find_target(operation, tokens_slice(&cast, end + 1, after), !to_reference);
    return true;
}

const char *operation_address_taken(const struct tokens *code, size_t at)
{
    struct operation operation = {0};
    if (token_is(code, at, "&")) {
        struct tokens rest = window(code, at);
        find_target(&operation, tokens_slice(&rest, 0, operand_end(&rest, 0)), true);
    }
    return operation.target;
}

bool operation_of_assembly(const struct tokens *code, size_t at, struct operation *operation)
{
    if (!any(code->items[at].text, same, WORDS("asm", "__asm", "__asm__")))
        return false;
    struct tokens statement = window(code, at);
    size_t opening = 1;
    while (opening < statement.count && statement.items[opening].kind == TOKEN_WORD)
        opening++;
    *operation = spanning(&statement, tokens_group_end(&statement, opening));
    operation->is_assembly = true;
    for (const struct token *token = operation->first; token <= operation->last; token++)
        if (token->kind == TOKEN_QUOTED && strchr(token->text, '%'))
            return true;
    return false;
}
