/* What the user asked for in TSAN_OPTIONS and PERMSAN_OPTIONS. docs/options.md lists the keys. */
#ifndef PERMSAN_BASE_OPTIONS_H
#define PERMSAN_BASE_OPTIONS_H

#include "runtime/base/system.h"

/* Paths are absolute, so that they survive a chdir(), or NULL when the option is not set. */
struct options {
    bool check_races; /* false under check=contracts */
    const char *contracts;
    const char *report_dir;
    const char *log_path; /* or "stdout"; NULL stands for stderr */
    const char *suppressions;
    const char *baseline;
    const char *test, *run_id; /* for the report file; NULL when not set */
    bool observe;
    int exitcode;
    bool uncertain;
    bool halt_on_error, abort_on_error;
    bool detect_deadlocks, report_bugs;
    const char *strip_path_prefix;
    const char *banner;
    bool stats;
    bool help;
};

/* Holds the defaults until options_load(), and never changes afterwards. */
extern HIDDEN struct options options;

/* Reads the environment on its first call, which must come before the second thread. A mistake
 * there is fatal(). It calls libc, so it is not for the check path. */
void options_load(void);

/* The same for given text, on top of the defaults. Either text may be NULL. */
void options_parse(struct options *parsed, const char *tsan_text, const char *permsan_text);

/* getenv(), which some programs replace. The name ends with its equals sign. */
const char *options_environment_value(const char *name_and_equals);

struct option_help {
    const char *key, *by_default, *meaning;
};

/* Describes each option in turn, and returns NULL past the last. */
const struct option_help *options_help(size_t index);

#endif
