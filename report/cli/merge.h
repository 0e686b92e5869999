/* The records of any number of processes, merged by fingerprint. */
#ifndef PERMSAN_CLI_MERGE_H
#define PERMSAN_CLI_MERGE_H

#include "report/cli/census.h"
#include "report/format/baseline.h"
#include "report/format/node.h"

/* All findings with one fingerprint. The first stands for them, or the first that is certain. */
struct bug {
    const char *fingerprint;
    char *record;
    size_t record_length;
    uint64_t pid;
    int64_t written_at;
    const char *file; /* of its site, for sorting */
    uint64_t line;
    uint64_t count;     /* of processes */
    const char **tests; /* sorted and distinct, once the merge is finished */
    size_t test_count, test_capacity;
    bool certain;
    bool counts;  /* it is certain, or uncertain findings count */
    bool known;   /* in the baseline */
    bool printed; /* by its process, on this command's stderr */
    UT_hash_handle hh;
};

enum resource_state { RESOURCE_UNRESOLVED, RESOURCE_RESOLVED, RESOURCE_TOUCHED };

/* The one whose records are being read. */
struct process {
    const char *test;
    uint64_t pid;
    bool ignored; /* it belongs to another run */
    bool counts_uncertain;
};

/* All zeros is empty. The first group may be set before the first record. */
struct merge {
    const char *only_run;       /* a run_id */
    const char *standard_error; /* as file_add_identity() gives it */
    const char *root;           /* of the repository, for writers */
    bool omits_source;          /* for writers too */
    struct accepted *baseline;
    bool has_baseline, counts_uncertain;
    void (*also_tell)(void *listener, const struct node *record); /* those of other types */
    void *listener;

    struct bug *by_fingerprint;
    struct process process;
    struct node_reader reader;
    struct census *tests, *files;

    uint64_t processes, finished_processes, suppressed, functions_seen, functions_checked;
    bool declares; /* some process declared a resource, under check=contracts */
    struct census *errors;
    struct census *skipped;      /* programs, with the reason */
    struct census *unchecked;    /* whole modules, with the reason */
    struct census *suppressions; /* "type:pattern", with the hits */
    struct census *missing_debug_info;
    struct census *resources; /* of contract files, with a problem and the furthest state */

    /* merge_finish() fills these in. */
    struct bug **bugs; /* new before known before uncertain, then by place */
    size_t bug_count, new_count, known_count, uncertain_count;
    const struct accepted **gone;
    size_t gone_count;
};

/* Where a record was read. */
struct origin {
    const char *path;
    size_t line;
    int64_t written_at; /* the file's time, in seconds */
};

/* For records that no run record precedes. */
void merge_begin_file(struct merge *merge, const char *path);
/* `text` is what the record was read from. A newer format is fatal(). */
void merge_add_record(struct merge *merge, const struct node *record, const char *text,
                      size_t length, const struct origin *origin);
void merge_add_suppression(struct merge *merge, const char *type, const char *pattern,
                           uint64_t hits);
/* Notes that the result is not the whole truth. */
__attribute__((format(printf, 2, 3))) void merge_add_error(struct merge *merge, const char *format,
                                                           ...);
void merge_finish(struct merge *merge);

/* The bug's record, valid until the next call. */
const struct node *merge_finding(struct merge *merge, const struct bug *bug);

static inline bool bug_fails(const struct bug *bug)
{
    return bug->counts && !bug->known;
}

/* New findings outrank errors. */
int merge_status(const struct merge *merge);

#endif
