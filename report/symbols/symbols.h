/* What debug information and symbol tables say about the checked program's addresses.
 *
 * This is the client, inside the program. It includes runtime/ and nothing else. The answers come
 * from a helper process (helper.c, on top of debug/), which starts on first need.
 *
 * Call these in a service call, in a busy thread. Any number of threads may do so at once, also
 * from a signal handler or with libc's locks held. Answers are cached and never freed. What is not
 * known is NULL or 0. Text comes from the program's files: it may hold any byte. */
#ifndef PERMSAN_SYMBOLS_SYMBOLS_H
#define PERMSAN_SYMBOLS_SYMBOLS_H

#include "report/symbols/words.h"
#include "runtime/finding.h"
#include "runtime/stack/module.h"

struct source_frame {
    const char *function; /* demangled: "push", "Queue::push(int)", "app::Queue::push" */
    const char *file;     /* absolute, unless the build recorded a relative folder */
    const char *text;     /* the source line, without white space at either end */
    unsigned line, column;
    unsigned function_line; /* where the function begins */
};

struct code_symbols {
    bool has_debug_info;          /* of the module, though perhaps not for this address */
    size_t count;                 /* at least 1 */
    struct source_frame frames[]; /* innermost first; all but the last were inlined */
};

/* `offset` is an address inside the instruction, less the module's bias. Never returns NULL. */
const struct code_symbols *symbols_of_code(const struct module *module, uintptr_t offset);

struct data_symbol {
    const char *variable; /* "table" */
    const char *path;     /* "table[3].next"; the variable alone if its type is not known */
    uintptr_t start;      /* of the variable, as an offset in the module */
    size_t size;          /* of the variable */
};

/* The global at `offset`, which is an address less the module's bias, or NULL. The path goes down
 * to the smallest member that holds all `size` bytes; a size of 0 counts as 1. */
const struct data_symbol *symbols_of_data(const struct module *module, uintptr_t offset,
                                          size_t size);

struct access_symbols {
    enum access_nature nature;
    const char *reason; /* for the nature: the rule of nature.c that decided */
    const char *field;  /* "queue.tail": the structure's type and the member; or "config.retries" */

    /* Outside globals, the two halves of `field`, as names.h reads them. */
    const char *type;   /* "queue", "app::Queue" */
    const char *member; /* ".tail", ".stats.hits"; "[]" stands for an index that varies */
    size_t member_offset, type_size; /* such an index counts as 0 */
};

/* What the innermost instruction of the stack did to `address`. */
struct access_symbols symbols_of_access(context_id access, uintptr_t address);
/* The same for the instruction around `pc`. */
struct access_symbols symbols_of_instruction(uintptr_t pc, uintptr_t address);

/* Whether the variable is std::cout or one of its kin. */
static inline bool symbols_is_standard_stream(const char *variable)
{
    if (!begins(variable, "std::"))
        return false;
    variable += strlen(begins(variable, "std::__1::") ? "std::__1::" : "std::");
    return any(variable + (*variable == 'w'), same, WORDS("cin", "cout", "cerr", "clog"));
}

/* For when it may be too late at the first question. */
void symbols_start_helper(void);

/* Gives the reason the first time that it is called after the helper let a question down (missing,
 * crashed, silent for too long, or given damaged files), and NULL at all other times. Ask after
 * using the above. */
const char *symbols_take_failure(void);

#endif
