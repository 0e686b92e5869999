/* What the runtime tells the reporter, and the one question that it asks of it. The reporter
 * defines the functions at the end of this file; a unit test defines its own. */
#ifndef PERMSAN_FINDING_H
#define PERMSAN_FINDING_H

#include "runtime/stack/context.h"

enum finding_kind {
    FINDING_DATA_RACE,
    FINDING_PERMISSION,
    FINDING_TRANSFER,
    FINDING_TRANSITION,
    FINDING_STALE_VIEW,
    FINDING_CONTRACT,
    FINDING_LEAK,
    FINDING_LOCK_ORDER,
    FINDING_MISUSE,
    FINDING_KINDS
};

/* One operation, with its stack. Text that does not apply is NULL. In `message`, `text` and
 * `epilogue`, "{0x...}" stands for the name of the object at that address. */
struct finding_event {
    const char *what; /* "read", "write", "free", "atomic read", "take", "lock", ... */
    const char *text; /* the line above its stack; the reporter words an access by itself */
    uint32_t thread;
    context_id stack;
    uintptr_t address;
    size_t size;
    const char *needed, *held; /* fractions, such as "1/3"; `needed` may be ">0" */
    bool identifies;           /* part of the bug's identity, not of this run's circumstances */
};

/* The state of a resource's ledger. A name is "T2", a guard's, or "{0x...}". */
struct finding_transfer {
    const char *from, *to, *amount, *text;
    context_id stack;
};

struct finding_holder {
    const char *name, *held;
    const char *role; /* NULL unless it has one, and then it has a view too */
    int64_t view;
};

struct finding_ledger {
    size_t transfer_count, holder_count;
    const struct finding_transfer *transfers; /* the latest ones, oldest first */
    const struct finding_holder *holders;
};

struct finding {
    enum finding_kind kind;
    bool certain;
    bool speculative;     /* uncertain because the source may not have asked for the load */
    const char *message;  /* one line; the reporter words that of a race or a `permission` */
    const char *epilogue; /* a line after the events, such as "The rest: ..." */
    const char *resource;
    uintptr_t address; /* of the object concerned, or 0 */
    size_t size;
    size_t event_count;
    const struct finding_event *events;  /* the offending operation comes first */
    const struct finding_ledger *ledger; /* or NULL */
};

/* Hands a finding to the reporter, through service_call(). */
void finding_submit(const struct finding *finding);

/* What the source says about a plain load or store. */
enum access_nature {
    NATURE_UNKNOWN,
    NATURE_PLAIN,
    NATURE_ATOMIC,
    NATURE_SEQUENTIAL, /* unknown, but nothing in its module shows a sign of threads */
    NATURE_ASSEMBLY,   /* an unlocked read-modify-write in inline assembly: atomic for one writer */
    NATURE_SPECULATIVE, /* a plain load that the source may not have asked for */
};

/* Both run in a service call, in a busy thread, and in several threads at once. */
void reporter_take(const struct finding *finding);
/* `address` is what the innermost instruction of the stack touched. */
enum access_nature reporter_classify(context_id access, uintptr_t address);

/* Records that a function, or with an address of 0 a whole module, runs unchecked. Call it in a
 * busy thread, where libc may be called. The reason is a string constant. */
struct module;
void reporter_unchecked(const struct module *module, uintptr_t address, const char *reason);

#endif
