#include "report/symbols/source/flow.h"

static bool is_condition(const struct token *token)
{
    return any(token->text, same, WORDS("if", "else", "switch", "?", "&&", "||"));
}

bool flow_has_condition(struct tokens statement)
{
    FOR_EACH (token, statement)
        if (is_condition(token))
            return true;
    return false;
}

/* It reads backwards, through the earlier statements and the heads of the enclosing blocks. */
bool flow_may_skip(const struct tokens *code, struct tokens statement, unsigned function_line)
{
    int depth = 0;
    bool in_head = false;
    for (size_t at = statement.items - code->items;
         at-- && code->items[at].line >= function_line;) {
        const struct token *token = &code->items[at];
        if (any(token->text, same, WORDS("return", "goto", "break", "continue")) ||
            (in_head && is_condition(token)))
            return true;
        if (!depth && any(token->text, same, WORDS(";", "{", "}")))
            in_head = same(token->text, "{");
        depth -= token_nesting(token);
        depth = depth < 0 ? 0 : depth;
    }
    return false;
}
