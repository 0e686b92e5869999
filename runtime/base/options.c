#include "runtime/base/options.h"

#include <limits.h>
#include <string.h>
#include <sys/auxv.h>
#include <unistd.h>

#include "runtime/base/fatal.h"
#include "runtime/base/memory.h"
#include "runtime/base/spelling.h"

#define DEFAULTS                                                                            \
    {                                                                                       \
        .check_races = true, .detect_deadlocks = true, .report_bugs = true, .exitcode = 66, \
        .banner = "PermSanitizer"                                                           \
    }

struct options options = DEFAULTS;

/* One key=value pair, and the variable that it came from. */
struct setting {
    const char *variable, *key, *value;
};

/* Returns the index of the value among the choices. */
static size_t choose(const struct setting *setting, const char *const *choices, size_t count,
                     const char *wanted)
{
    for (size_t i = 0; i < count; i++)
        if (strcmp(setting->value, choices[i]) == 0)
            return i;
    fatal("%s: '%s' takes %s, not '%s'; did you mean '%s=%s'?", setting->variable, setting->key,
          wanted, setting->value, setting->key, spelling_nearest(setting->value, choices, count));
}

static void set_switch(const struct setting *setting, void *field)
{
    static const char *const on_then_off[] = {"1", "0", "true", "false", "yes", "no", "on", "off"};
    *(bool *)field = choose(setting, on_then_off, COUNT_OF(on_then_off), "0 or 1") % 2 == 0;
}

static void set_check(const struct setting *setting, void *field)
{
    static const char *const scopes[] = {"all", "contracts"};
    *(bool *)field = choose(setting, scopes, COUNT_OF(scopes), "'all' or 'contracts'") == 0;
}

static void set_status(const struct setting *setting, void *field)
{
    const char *digit = setting->value;
    int status = 0;
    for (; *digit >= '0' && *digit <= '9' && status <= UINT8_MAX; digit++)
        status = 10 * status + (*digit - '0');
    if (*digit || digit == setting->value || status > UINT8_MAX)
        fatal("%s: '%s' takes a number from 0 to 255, not '%s'", setting->variable, setting->key,
              setting->value);
    *(int *)field = status;
}

static void set_word(const struct setting *setting, void *field)
{
    if (!*setting->value)
        fatal("%s: '%s' takes a word, such as 'ThreadSanitizer'", setting->variable, setting->key);
    *(const char **)field = setting->value;
}

static void set_label(const struct setting *setting, void *field)
{
    *(const char **)field = *setting->value ? setting->value : NULL;
}

/* No shell expands the tilde of "key=~/file". Returns NULL for any other path. */
static const char *path_from_home(const char *given)
{
    const char *home = options_environment_value("HOME=");
    if (given[0] != '~' || given[1] != '/' || !home || *home != '/')
        return NULL;
    size_t home_size = strlen(home) + 1, rest_size = strlen(given + 1) + 1;
    char *path = memcpy(memory_allocate(home_size + rest_size), home, home_size);
    memcpy(path + home_size - 1, given + 1, rest_size);
    return path;
}

static const char *absolute_path(const struct setting *setting)
{
    const char *known = setting->value[0] == '/' ? setting->value : path_from_home(setting->value);
    if (known)
        return known;
    size_t size = strlen(setting->value) + 1;
    char *path = memory_allocate(PATH_MAX + size);
    long folder_size = system_call(SYS_getcwd, path, PATH_MAX);
    if (folder_size <= 0 || path[0] != '/')
        fatal("%s: '%s' is relative, but the working directory has no path", setting->variable,
              setting->key);
    if (!path[1])
        folder_size = 1;
    path[folder_size - 1] = '/';
    memcpy(path + folder_size, setting->value, size);
    return path;
}

/* An empty path takes back an earlier one. */
static void set_path(const struct setting *setting, void *field)
{
    *(const char **)field = *setting->value ? absolute_path(setting) : NULL;
}

static void set_log_path(const struct setting *setting, void *field)
{
    if (strcmp(setting->value, "stderr") == 0)
        *(const char **)field = NULL;
    else if (strcmp(setting->value, "stdout") == 0)
        *(const char **)field = setting->value;
    else
        set_path(setting, field);
}

#define FIELD(name) offsetof(struct options, name)

static const struct key {
    struct option_help help;
    void (*set)(const struct setting *setting, void *field);
    size_t field;
    bool in_tsan_too;
} keys[] = {
    {{"contracts", "none", "contract file"}, set_path, FIELD(contracts), false},
    {{"check", "all", "'contracts' checks declared resources only"},
     set_check,
     FIELD(check_races),
     false},
    {{"report_dir", "none", "write DIR/<program>.<pid>.jsonl"}, set_path, FIELD(report_dir), false},
    {{"log_path", "stderr", "write the text to PATH.<pid>"}, set_log_path, FIELD(log_path), true},
    {{"suppressions", "none", "file of findings to leave out"},
     set_path,
     FIELD(suppressions),
     true},
    {{"baseline", "none", "file of accepted findings, which fail nothing"},
     set_path,
     FIELD(baseline),
     false},
    {{"test", "the command line", "the test's name in merged reports"},
     set_label,
     FIELD(test),
     false},
    {{"run_id", "none", "marks the report files of one 'permsan run'"},
     set_label,
     FIELD(run_id),
     false},
    {{"observe", "0", "record which locks guard what, for 'permsan infer'"},
     set_switch,
     FIELD(observe),
     false},
    {{"exitcode", "66", "status after a finding, in place of 0"},
     set_status,
     FIELD(exitcode),
     true},
    {{"uncertain", "0", "treat uncertain findings as findings"},
     set_switch,
     FIELD(uncertain),
     false},
    {{"halt_on_error", "0", "exit at the first finding"}, set_switch, FIELD(halt_on_error), true},
    {{"abort_on_error", "0", "after a finding, end by SIGABRT"},
     set_switch,
     FIELD(abort_on_error),
     true},
    {{"detect_deadlocks", "1", "check the order of locks"},
     set_switch,
     FIELD(detect_deadlocks),
     true},
    {{"report_bugs", "1", "0 leaves every finding out"}, set_switch, FIELD(report_bugs), true},
    {{"strip_path_prefix", "none", "print file names from after this text"},
     set_label,
     FIELD(strip_path_prefix),
     true},
    {{"banner", "PermSanitizer", "the tool's name in the text"}, set_word, FIELD(banner), false},
    {{"stats", "0", "print coverage and counters at exit"}, set_switch, FIELD(stats), false},
    {{"help", "0", "list every option"}, set_switch, FIELD(help), true},
};

const struct option_help *options_help(size_t index)
{
    return index < COUNT_OF(keys) ? &keys[index].help : NULL;
}

static const struct key *find_key(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (strcmp(name, keys[i].help.key) == 0)
            return &keys[i];
    return NULL;
}

static __attribute__((noreturn)) void refuse_key(const struct setting *setting, bool follows_path)
{
    const char *names[COUNT_OF(keys)];
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        names[i] = keys[i].help.key;
    fatal("%s: unknown option '%s'; did you mean '%s'? (%s)", setting->variable, setting->key,
          spelling_nearest(setting->key, names, COUNT_OF(names)),
          follows_path && !setting->value ? "a path with a colon or a space needs quotes"
                                          : "help=1 lists them all");
}

/* "report_dir=out,stats=1" would make a folder of that name. */
static void refuse_wrong_separator(const struct setting *setting)
{
    for (const char *at = setting->value; (at = strpbrk(at, ",;")); at++) {
        for (size_t i = 0; i < COUNT_OF(keys); i++) {
            size_t length = strlen(keys[i].help.key);
            if (strncmp(at + 1, keys[i].help.key, length) == 0 && at[1 + length] == '=')
                fatal("%s: separate '%s' from '%s' with a colon or a space, not '%c'",
                      setting->variable, setting->key, keys[i].help.key, *at);
        }
    }
}

struct dialect {
    const char *variable;
    const char *separators;
    bool foreign; /* most of its keys are not ours */
};

/* Ends the word at the first of the `ends`, and returns what follows. */
static char *cut(char *word, const char *ends)
{
    char *end = word + strcspn(word, ends);
    if (*end)
        *end++ = '\0';
    return end;
}

/* Cuts the setting at `text` into strings, and returns what follows it. */
static char *cut_setting(const struct dialect *dialect, char *text, struct setting *setting)
{
    *setting = (struct setting){dialect->variable, text, NULL};
    if (strcspn(text, "=") >= strcspn(text, dialect->separators))
        return cut(text, dialect->separators);
    char *value = cut(text, "=");
    setting->value = value;
    if (*value != '"' && *value != '\'') {
        char *rest = cut(value, dialect->separators);
        if (!dialect->foreign)
            refuse_wrong_separator(setting);
        return rest;
    }
    char *closing = strchr(value + 1, *value);
    if (!closing)
        fatal("%s: the value of '%s' has no closing quote", setting->variable, setting->key);
    *closing = '\0';
    setting->value++;
    return closing + 1;
}

static void parse_variable(struct options *parsed, const struct dialect *dialect, const char *given)
{
    if (!given)
        return;
    /* The options point into this copy: a program may overwrite its environment. */
    char *text = memory_copy_text(given);
    bool follows_path = false;
    while (*(text += strspn(text, dialect->separators))) {
        struct setting setting;
        text = cut_setting(dialect, text, &setting);
        const struct key *key = find_key(setting.key);
        if (dialect->foreign && !(key && key->in_tsan_too))
            continue;
        if (!key)
            refuse_key(&setting, follows_path);
        if (!setting.value)
            fatal("%s: '%s' needs a value, as in '%s=%s'", setting.variable, setting.key,
                  setting.key, key->set == set_switch ? "1" : "...");
        key->set(&setting, (char *)parsed + key->field);
        follows_path = key->set == set_path || key->set == set_log_path;
    }
}

/* A program that is built for ThreadSanitizer may define it. */
__attribute__((weak)) const char *__tsan_default_options(void);

void options_parse(struct options *parsed, const char *tsan_text, const char *permsan_text)
{
    static const struct dialect tsan = {"TSAN_OPTIONS", ":, \t\r\n", true};
    static const struct dialect permsan = {"PERMSAN_OPTIONS", ": \t\r\n", false};
    *parsed = (struct options)DEFAULTS;
    if (__tsan_default_options) {
        struct dialect built_in = tsan;
        built_in.variable = "__tsan_default_options()";
        parse_variable(parsed, &built_in, __tsan_default_options());
    }
    parse_variable(parsed, &tsan, tsan_text);
    parse_variable(parsed, &permsan, permsan_text);
}

/* Some programs, bash among them, define a getenv() of their own. */
const char *options_environment_value(const char *name_and_equals)
{
    for (char **entry = environ; entry && *entry; entry++) {
        size_t same = 0;
        while (name_and_equals[same] && name_and_equals[same] == (*entry)[same])
            same++;
        if (!name_and_equals[same])
            return *entry + same;
    }
    return NULL;
}

void options_load(void)
{
    static bool loaded;
    if (loaded)
        return;
    loaded = true;
    /* Whoever runs a set-uid program must not choose the files that it writes. */
    if (getauxval(AT_SECURE))
        return;
    options_parse(&options, options_environment_value("TSAN_OPTIONS="),
                  options_environment_value("PERMSAN_OPTIONS="));
    /* `permsan run` has a variable of its own, since a test may set the others as it likes. */
    static const struct dialect run = {"PERMSAN_RUN", " ", false};
    parse_variable(&options, &run, options_environment_value("PERMSAN_RUN="));
}
