/* permsan run */
#include <stdlib.h>
#include <string.h>

#include "report/cli/checked_run.h"
#include "report/cli/gather.h"
#include "report/cli/message.h"
#include "report/cli/overview.h"
#include "report/cli/writer.h"
#include "runtime/base/options.h"

enum { LONGEST_PATIENCE = 86400 };

static unsigned patience_of(const char *text)
{
    if (!text)
        return USUAL_PATIENCE;
    unsigned long seconds = strtoul(text, NULL, 10);
    if (text[strspn(text, "0123456789")] || seconds > LONGEST_PATIENCE)
        fatal("--wait takes a number of seconds from 0 to %d, not '%s'", LONGEST_PATIENCE, text);
    return seconds;
}

static void apply_flags(const struct arguments *given)
{
    const char *check = command_flag(given, "check");
    if (check && strcmp(check, "all") != 0 && strcmp(check, "contracts") != 0)
        fatal("--check takes 'all' or 'contracts', not '%s'", check);
    checked_run_set("check", check);
    checked_run_set_path("contracts", command_flag(given, "contracts"));
    checked_run_set_path("suppressions", command_flag(given, "suppressions"));
    checked_run_set_path("report_dir", command_flag(given, "report-dir"));
    checked_run_set_path("baseline", command_flag(given, "baseline"));
    checked_run_set("uncertain", command_flag(given, "uncertain") ? "1" : NULL);
    checked_run_set("exitcode", command_flag(given, "keep-going") ? "0" : NULL);
}

/* Those whose process had its stderr swallowed. */
static void print_unseen_findings(struct merge *merge)
{
    struct text_style style = overview_style(stderr);
    struct buffer text = {0};
    for (size_t i = 0; i < merge->new_count && !options.log_path; i++) {
        if (!merge->bugs[i]->printed)
            write_text_bug(&text, merge, merge->bugs[i], &style);
        output_drain(stderr, &text);
    }
    buffer_release(&text);
}

static void warn_if_in_vain(const struct merge *merge)
{
    if (merge->errors || merge->bug_count)
        return;
    if (!merge->processes)
        message_warn("no process started a thread or declared a resource, so there was nothing "
                     "to find");
    else if (!options.check_races && !merge->declares && !merge->resources &&
             merge->finished_processes >= merge->processes)
        message_warn("only contracts were to be checked, and no process declared a resource; give "
                     "--contracts, or check all");
}

static int run(const struct arguments *given)
{
    struct merge merge = {0};
    apply_flags(given);
    struct ending ending =
        checked_run(given->operands, patience_of(command_flag(given, "wait")), &merge);
    print_unseen_findings(&merge);
    overview_print(stderr, &merge, OVERVIEW_OF_NEWS);
    if (ending.status)
        return supervise_pass_on(ending);
    warn_if_in_vain(&merge);
    int for_findings = command_flag(given, "keep-going") ? STATUS_FINDINGS : options.exitcode;
    if (merge.new_count && for_findings)
        return for_findings;
    return merge.errors ? STATUS_ERROR : STATUS_CLEAN;
}

const struct command run_command = {
    .name = "run",
    .operands = "[--] COMMAND [ARGUMENT...]",
    .purpose = "Check a command and every process that it starts",
    .details = "PERMSAN_OPTIONS holds further settings; PERMSAN_OPTIONS=help=1 lists them.\n"
               "Status: that of COMMAND if it fails; else 66 for new findings, 2 for an error or\n"
               "if nothing could be checked, and 0 otherwise.\n",
    .flags =
        {
            {"contracts", "FILE", "hold the program to the contracts in FILE", 0},
            {"check", "all|contracts", "'contracts' checks declared resources only, much faster",
             0},
            {"suppressions", "FILE", "leave out the findings that FILE describes", 0},
            {"report-dir", "DIR", "keep the report files in DIR, for 'permsan report'", 0},
            BASELINE_FLAG,
            UNCERTAIN_FLAG,
            {"keep-going", NULL, "a finding fails only this command, not the process that has it",
             'k'},
            {"wait", "SECONDS", "wait this long for processes left running (default: 10)", 0},
        },
    .least_operands = 1,
    .takes_command_line = true,
    .perform = run,
};
