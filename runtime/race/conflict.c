/* On x86 an acquire load and a release store are ordinary moves, so a conflict between two moves
 * may be the program's synchronisation and no race. Every guess that the engine makes about that is
 * in this file; what the source says comes from reporter_classify(). */
#include "runtime/race/conflict.h"

#include "runtime/base/service.h"
#include "runtime/finding.h"
#include "runtime/race/atomic.h"
#include "runtime/race/sync.h"
#include "runtime/race/tolerance.h"

enum verdict {
    VERDICT_NONE,
    VERDICT_RACE,
    VERDICT_RACE_IF_USED, /* the load's value may have been discarded */
    VERDICT_UNCERTAIN,
    VERDICT_ATOMICS,
};

static struct {
    struct spinlock lock;
    struct intern_map verdicts; /* by the two sites */
    struct intern_map natures;  /* by the instruction, plus one */
} known;

static void remember(struct intern_map *map, uint64_t key, uint32_t scope, uint32_t value)
{
    spinlock_lock(&known.lock);
    intern_set(map, key, scope, value);
    spinlock_unlock(&known.lock);
}

struct question {
    context_id site;
    uintptr_t address;
    enum access_nature answer;
};

static void ask(void *argument)
{
    struct question *question = argument;
    question->answer = reporter_classify(question->site, question->address);
}

static enum access_nature nature_of(context_id site, uintptr_t address)
{
    if (site_traits(site) & ACCESS_ATOMIC)
        return NATURE_ATOMIC;
    struct question question = {site, address, NATURE_UNKNOWN};
    service_call(ask, &question);
    return question.answer;
}

struct site_pair {
    context_id sites[2];
    bool in_one_function;
};

static void compare_functions(void *argument)
{
    struct site_pair *pair = argument;
    uintptr_t first = 0, second = 0;
    context_frames(pair->sites[0], &first, 1);
    context_frames(pair->sites[1], &second, 1);
    pair->in_one_function =
        function_start_at(first) && function_start_at(first) == function_start_at(second);
}

static bool in_one_function(context_id first, context_id second)
{
    struct site_pair pair = {{first, second}, false};
    service_call(compare_functions, &pair);
    return pair.in_one_function;
}

/* The loop around a condition's wait has the same shape, but it reads under a lock. */
static bool polls(context_id site, unsigned traits)
{
    struct held_lock held;
    return traits & ACCESS_POLLING && !context_locks(site, &held, 1);
}

static enum verdict judge(const struct access *access, context_id earlier, uintptr_t address)
{
    unsigned now = access->traits, then = site_traits(earlier);
    /* Vectors, strings, library calls and frees are never atomic. */
    if (!(now & (ACCESS_SCALAR | ACCESS_ATOMIC)) || !(then & (ACCESS_SCALAR | ACCESS_ATOMIC)))
        return VERDICT_RACE;
    /* A word that a locked instruction touches is atomic, whatever else touches it. */
    if ((now | then) & ACCESS_ATOMIC && !(then & ACCESS_UPDATE && !(then & ACCESS_ATOMIC)))
        return VERDICT_ATOMICS;

    enum access_nature first = nature_of(earlier, address);
    if (first == NATURE_ATOMIC)
        return VERDICT_ATOMICS;
    if (now & ACCESS_ATOMIC)
        return first == NATURE_PLAIN ? VERDICT_RACE : VERDICT_ATOMICS;
    enum access_nature second = nature_of(access->site, address);
    if (second == NATURE_ATOMIC)
        return VERDICT_ATOMICS;
    /* A ticket lock's holder may count on without the prefix, but two writers lose updates. */
    if (first == NATURE_ASSEMBLY || second == NATURE_ASSEMBLY)
        return now & then & ACCESS_WRITE ? VERDICT_RACE : VERDICT_ATOMICS;
    if (first == NATURE_SPECULATIVE || second == NATURE_SPECULATIVE)
        return VERDICT_RACE_IF_USED;
    if (first == NATURE_PLAIN || second == NATURE_PLAIN)
        return VERDICT_RACE;

    /* Compilers fold a sole writer's atomic load and store into one unlocked instruction. With a
     * second writer, that loses updates. */
    if ((now | then) & ACCESS_UPDATE && now & then & ACCESS_WRITE)
        return VERDICT_RACE;
    if (polls(access->site, now) || polls(earlier, then))
        return VERDICT_ATOMICS;
    /* A queue on moves alone has a function for each end. Two threads in the same function of a
     * library that knows no threads share an object that was never meant for it. */
    if (first == NATURE_SEQUENTIAL && second == NATURE_SEQUENTIAL &&
        in_one_function(access->site, earlier))
        return VERDICT_RACE;
    return VERDICT_UNCERTAIN;
}

static const char *name_of(unsigned traits)
{
    if (traits & ACCESS_FREE)
        return "free";
    if (traits & ACCESS_ATOMIC)
        return traits & ACCESS_WRITE ? "atomic write" : "atomic read";
    return traits & ACCESS_WRITE ? "write" : "read";
}

static void report(const struct access *access, struct record earlier, uintptr_t address,
                   enum verdict verdict)
{
    size_t size = site_size(earlier.site);
    bool aligned = site_traits(earlier.site) & (ACCESS_SCALAR | ACCESS_ATOMIC) && size;
    struct finding_event events[] = {
        {.what = name_of(access->traits),
         .thread = access->thread->number,
         .stack = access->site,
         .address = access->address,
         .size = access->size,
         .identifies = true},
        {.what = name_of(site_traits(earlier.site)),
         .thread = thread_number_at(earlier.key),
         .stack = earlier.site,
         .address = aligned ? round_down(address, size) : address,
         .size = size,
         .identifies = true},
    };
    size_t shared = 0;
    for (unsigned bytes = (uint8_t)earlier.key; bytes; bytes &= bytes - 1)
        shared++;
    finding_submit(&(struct finding){.kind = FINDING_DATA_RACE,
                                     .certain = verdict == VERDICT_RACE,
                                     .speculative = verdict == VERDICT_RACE_IF_USED,
                                     .address = address,
                                     .size = shared,
                                     .event_count = COUNT_OF(events),
                                     .events = events});
}

bool conflict_is_synchronisation(const struct access *access, uintptr_t word, struct record earlier)
{
    uintptr_t address = word + __builtin_ctz((uint8_t)earlier.key);
    if (follow_cancellers(access->thread) && epoch_precedes(earlier.key, access->thread))
        return false;
    enum verdict verdict = intern_find(&known.verdicts, access->site, earlier.site);
    if (race_is_benign(address)) {
        /* Often a flag, through which the program hands other data over. */
        bool moves = access->traits & site_traits(earlier.site) & ACCESS_SCALAR;
        verdict = moves ? VERDICT_ATOMICS : VERDICT_RACE;
    } else if (verdict == VERDICT_NONE) {
        verdict = judge(access, earlier.site, address);
        if (verdict != VERDICT_ATOMICS)
            report(access, earlier, address, verdict);
        remember(&known.verdicts, access->site, earlier.site, verdict);
    }
    if (verdict == VERDICT_RACE || verdict == VERDICT_RACE_IF_USED)
        return false;
    if (!(access->traits & ACCESS_ATOMIC))
        atomic_mark(access->thread, access->address, access->size, access->traits & ACCESS_WRITE);
    return true;
}

bool update_is_plain(struct access *access)
{
    if (!(access->traits & ACCESS_UPDATE))
        return false;
    uintptr_t pc = access->thread->position.pc;
    uint32_t answer = intern_find(&known.natures, pc, 0);
    if (!answer) {
        context_id site = site_here(access->thread, access->traits, access->size);
        answer = 1 + nature_of(site, access->address);
        remember(&known.natures, pc, 0, answer);
    }
    return answer == 1 + NATURE_PLAIN;
}
