#include "report/symbols/source/definition.h"

enum { MOST_STEPS = 1 << 20, DEEPEST_EXPANSION = 64, LONGEST_PASTE = 256 };

struct expansion {
    const struct macros *macros;
    bool (*keep)(const char *word);
    size_t steps, depth;
    const char *open[DEEPEST_EXPANSION]; /* the macros that are being expanded */
};

struct use {
    const struct token *name;
    struct tokens arguments; /* with their commas */
};

static void expand(struct expansion *expansion, const struct tokens *code, struct tokens *out);

static bool find_argument(const struct definition *definition, const struct use *use,
                          const char *word, struct tokens *argument)
{
    const struct tokens *parameters = &definition->parameters;
    size_t from = 0;
    for (size_t at = 0; at < parameters->count; at = tokens_argument_end(parameters, at) + 1) {
        bool unnamed = token_is(parameters, at, ".");
        bool takes_rest = unnamed || token_is(parameters, at + 1, ".");
        size_t to = takes_rest ? use->arguments.count : tokens_argument_end(&use->arguments, from);
        if (unnamed ? same(word, "__VA_ARGS__") : token_is(parameters, at, word)) {
            *argument = tokens_slice(&use->arguments, from, to);
            return true;
        }
        from = to + 1;
    }
    return false;
}

static void append(struct expansion *expansion, struct tokens *out, const struct tokens *part,
                   bool pastes)
{
    FOR_EACH (token, *part) {
        if (++expansion->steps > MOST_STEPS)
            return;
        struct token *last = out->count ? &out->items[out->count - 1] : NULL;
        if (pastes && token == part->items && last && last->kind == TOKEN_WORD &&
            strlen(last->text) < LONGEST_PASTE) {
            const char *joined = scratch_format("%s%s", last->text, token->text);
            last->text = token_text(joined, strlen(joined));
        } else {
            SCRATCH_ADD(*out, *token);
        }
    }
}

static const char *quoted(const struct tokens *argument)
{
    const char *text = "\"";
    FOR_EACH (token, *argument) {
        if (strlen(text) >= LONGEST_PASTE)
            break;
        text = scratch_format("%s%s ", text, token->text);
    }
    return scratch_format("%s\"", text);
}

static struct tokens substitute(struct expansion *expansion, const struct definition *definition,
                                const struct use *use)
{
    const struct tokens *body = &definition->body;
    struct tokens result = {0};
    for (size_t at = 0; at < body->count && ++expansion->steps <= MOST_STEPS; at++) {
        struct token token = body->items[at];
        token.line = use->name->line;
        token.column = use->name->column;
        token.from_body = true;
        struct tokens part = {&token, 1, 1}, argument;
        bool pastes = token_is(body, at - 1, "##");
        if (token_is(body, at, "##"))
            continue;
        if (token.kind == TOKEN_WORD && find_argument(definition, use, token.text, &argument)) {
            if (token_is(body, at - 1, "#")) {
                token.kind = TOKEN_QUOTED;
                token.text = quoted(&argument);
            } else if (pastes || token_is(body, at + 1, "##")) {
                part = argument;
            } else {
                part = (struct tokens){0};
                expansion->open[expansion->depth++] = NULL;
                expand(expansion, &argument, &part);
                expansion->depth--;
            }
        }
        append(expansion, &result, &part, pastes);
    }
    return result;
}

static const struct definition *usable_definitions(const struct expansion *expansion,
                                                   const struct token *name)
{
    if (name->kind != TOKEN_WORD || expansion->depth == DEEPEST_EXPANSION)
        return NULL;
    for (size_t i = 0; i < expansion->depth; i++)
        if (expansion->open[i] == name->text)
            return NULL;
    const struct definition *definitions = macros_definitions(expansion->macros, name->text);
    return definitions && !expansion->keep(name->text) ? definitions : NULL;
}

/* Returns how many tokens the macro's use takes up, or 0 if there is none. */
static size_t expand_use(struct expansion *expansion, const struct tokens *code, size_t at,
                         struct tokens *out)
{
    struct use use = {.name = &code->items[at]};
    const struct definition *definition = usable_definitions(expansion, use.name);
    bool is_called = definition && token_is(code, at + 1, "(");
    size_t end = is_called ? tokens_group_end(code, at + 1) : at, first = out->count, used = 0;
    expansion->steps += end - at;
    use.arguments = tokens_slice(code, at + 2, end);
    for (; definition; definition = definition->other) {
        if (definition->takes_arguments && !is_called)
            continue;
        struct tokens body = substitute(expansion, definition, &use);
        /* The body may be the name of a macro that takes these arguments. */
        struct tokens call = tokens_slice(code, at + 1, end + (end < code->count));
        if (!definition->takes_arguments)
            append(expansion, &body, &call, false);
        expansion->open[expansion->depth++] = use.name->text;
        expand(expansion, &body, out);
        expansion->depth--;
        used = end + 1 - at;
    }
    for (size_t i = first; out->items && i < out->count; i++)
        out->items[i].macro = use.name->text;
    return used;
}

static void expand(struct expansion *expansion, const struct tokens *code, struct tokens *out)
{
    for (size_t at = 0; code->items && at < code->count && ++expansion->steps <= MOST_STEPS;) {
        size_t used = expand_use(expansion, code, at, out);
        if (!used)
            SCRATCH_ADD(*out, code->items[at]);
        at += used ? used : 1;
    }
}

bool macros_expand(const struct macros *macros, const struct tokens *code,
                   bool (*keep)(const char *word), struct tokens *expanded)
{
    struct expansion expansion = {.macros = macros, .keep = keep};
    *expanded = (struct tokens){0};
    expand(&expansion, code, expanded);
    return expansion.steps <= MOST_STEPS;
}
