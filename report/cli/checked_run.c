#include "report/cli/checked_run.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "report/cli/contracts.h"
#include "report/cli/gather.h"
#include "report/cli/message.h"
#include "report/cli/preload.h"
#include "report/cli/private_folder.h"
#include "report/format/executable.h"
#include "report/format/file.h"
#include "report/format/run_record.h"
#include "report/format/suppression_file.h"
#include "runtime/base/options.h"

/* File times come from a coarser clock, or from a file server's. */
enum { CLOCK_SLACK_SECONDS = 300 };

static struct buffer settings;    /* PERMSAN_RUN */
static struct buffer given_paths; /* settings that may still be relative */
static struct buffer witness;     /* a file that shows if the report folder was wiped */

static void add_setting(struct buffer *out, const char *key, const char *value)
{
    if (!value)
        return;
    if (strchr(value, '\'') && strchr(value, '"'))
        fatal("%s cannot hold both kinds of quote, as in %s", key, value);
    char quote = strchr(value, '\'') ? '"' : '\'';
    buffer_format(out, "%s%s=%c%s%c", out->length ? " " : "", key, quote, value, quote);
}

void checked_run_set(const char *key, const char *value)
{
    add_setting(&settings, key, value);
}

void checked_run_set_path(const char *key, const char *path)
{
    add_setting(&given_paths, key, path);
}

static void set_variable(const char *name, struct buffer *value)
{
    if (value->incomplete || setenv(name, buffer_text(value), true) != 0)
        fatal("out of memory");
}

/* Processes change their working directory, so every path that they get is absolute. */
static void restate_paths(struct buffer *out, const struct options *parsed)
{
    add_setting(out, "contracts", parsed->contracts);
    add_setting(out, "suppressions", parsed->suppressions);
    add_setting(out, "baseline", parsed->baseline);
    add_setting(out, "log_path", parsed->log_path);
}

static void settle_options(void)
{
    const char *given = getenv("PERMSAN_OPTIONS");
    struct options inherited, flagged;
    options_parse(&inherited, getenv("TSAN_OPTIONS"), given);
    options_parse(&flagged, NULL, buffer_text(&given_paths));

    struct buffer variable = {0};
    buffer_add(&variable, given ? given : "");
    restate_paths(&variable, &inherited);
    if (variable.length)
        set_variable("PERMSAN_OPTIONS", &variable);
    buffer_release(&variable);

    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    const char *folder = flagged.report_dir ? flagged.report_dir : inherited.report_dir;
    restate_paths(&settings, &flagged);
    add_setting(&settings, "report_dir", folder ? folder : private_folder());
    buffer_format(&settings, " run_id=%lx-%lx-%x", now.tv_sec, now.tv_nsec, getpid());
    set_variable("PERMSAN_RUN", &settings);
    options_load();
}

/* The first process to read a pipe would leave nothing for the others. */
static void refuse_pipe(const char *path)
{
    struct stat file;
    if (path && stat(path, &file) == 0 && S_ISFIFO(file.st_mode))
        fatal("'%s' is a pipe, but each process must read it; give a file", path);
}

static void remove_witness(void)
{
    unlink(buffer_text(&witness));
}

/* Better one refusal now than one from each process. */
static void prepare_files(struct merge *merge)
{
    refuse_pipe(options.contracts);
    refuse_pipe(options.suppressions);
    refuse_pipe(options.baseline);
    struct suppressions suppressions = {0};
    if (options.suppressions)
        suppression_file_read(&suppressions, options.suppressions);
    for (size_t i = 0; i < suppressions.count; i++)
        merge_add_suppression(merge, suppressions.rules[i].type, suppressions.rules[i].pattern, 0);
    struct contract_file contracts = {0};
    if (options.contracts)
        contracts_read(&contracts, options.contracts);
    for (const struct contract *contract = contracts.contracts; contract; contract = contract->next)
        census_add(&merge->resources, contract->name, NULL, RESOURCE_UNRESOLVED);
    merge->has_baseline = options.baseline;
    merge->baseline = options.baseline ? baseline_read(options.baseline) : NULL;

    buffer_format(&witness, "%s/.%s", options.report_dir, options.run_id);
    long descriptor = file_open_to_append(buffer_text(&witness));
    if (descriptor < 0)
        fatal("cannot write in the report folder '%s': %s", options.report_dir,
              file_error_text(descriptor));
    file_close(descriptor);
    atexit(remove_witness);
}

static void prepare_program(char *const *argv, char program[PATH_MAX])
{
    if (!executable_find(argv[0], program, PATH_MAX)) {
        if (!strchr(argv[0], '/'))
            fatal("cannot run '%s': there is no such program in PATH", argv[0]);
        fatal("cannot run '%s': %s", argv[0],
              access(argv[0], F_OK) == 0 ? "it is not an executable file" : strerror(errno));
    }
    /* It runs all the same: it may be a test driver whose children can be checked. */
    struct obstacle obstacle = executable_obstacle(program);
    long result = obstacle.reason ? run_record_write_skipped(program, argv, obstacle.reason) : 0;
    if (result < 0)
        fatal("cannot write in '%s': %s", options.report_dir, file_error_text(result));
    if (!obstacle.preload_harms)
        preload_library(obstacle.needs_stand_in);
}

struct ending checked_run(char *const *argv, unsigned patience, struct merge *merge)
{
    static struct buffer standard_error;
    char program[PATH_MAX];
    time_t since = time(NULL) - CLOCK_SLACK_SECONDS;
    settle_options();
    prepare_files(merge);
    prepare_program(argv, program);

    struct ending ending = supervise(program, argv, environ, patience);

    file_add_identity(&standard_error, STDERR_FILENO);
    merge->standard_error = buffer_text(&standard_error);
    merge->only_run = options.run_id;
    if (unlink(buffer_text(&witness)) != 0)
        merge_add_error(merge, "the command removed the report folder '%s', and any findings in it",
                        options.report_dir);
    if (access(options.report_dir, F_OK) == 0)
        gather_paths(merge, (char *[]){(char *)options.report_dir, NULL}, since);
    merge_finish(merge);

    if (ending.left_running)
        message_warn("the command left processes running; what they find from now on goes to '%s'",
                     options.report_dir);
    private_folder_finish(ending.left_running);
    return ending;
}
