#include "report/contract/session.h"

#include "report/contract/family.h"
#include "report/contract/observations.h"
#include "report/contract/source.h"
#include "report/emit/console.h"
#include "report/emit/failure.h"
#include "report/emit/journal.h"
#include "report/format/json.h"
#include "report/symbols/symbols.h"
#include "runtime/base/fatal.h"
#include "runtime/base/memory.h"
#include "runtime/base/options.h"
#include "runtime/base/service.h"
#include "runtime/base/spinlock.h"
#include "runtime/contract/enforce.h"
#include "runtime/perm/declare.h"

/* How one contract stands in this process. */
struct standing {
    struct contract *contract;
    struct enforcement *enforcement;
    enum fit fit;
    bool ever_fitted;
    text_place problem_place;
    const char *problem;
};

/* The lock covers all of it once checking has started. */
static struct {
    struct spinlock lock;
    struct contract_file file;
    struct standing *standings;
    struct loaded_modules loaded;
    long pid;
    bool looked, finished;
} session;

static void complain(const struct diagnostic *mistake)
{
    struct buffer out = {0};
    source_add_headline(&out, &session.file, mistake);
    fail_run("%s", buffer_text(&out));
    buffer_release(&out);
    source_add_excerpt(&out, &session.file, mistake->place);
    console_print_error(&out);
}

static struct diagnostic problem_of(const struct standing *standing)
{
    struct diagnostic problem = {0};
    diagnose(&problem, standing->problem_place, "%s", standing->problem);
    return problem;
}

static void record(const struct contract *contract, const char *state, const char *problem,
                   bool partly)
{
    struct buffer out = {0};
    json_begin_record(&out, "resource");
    json_text(&out, "name", contract->name);
    json_text(&out, "state", state);
    json_text(&out, "problem", problem);
    if (problem)
        json_flag(&out, "partly", partly);
    json_end_record(&out);
    journal_append(&out);
}

static void record_problem(const struct standing *standing)
{
    struct buffer headline = {0};
    struct diagnostic problem = problem_of(standing);
    source_add_headline(&headline, &session.file, &problem);
    record(standing->contract, "unresolved", buffer_text(&headline), standing->fit != FIT_NONE);
    buffer_release(&headline);
}

static void give_up_on(const struct standing *standing)
{
    struct diagnostic problem = problem_of(standing);
    record_problem(standing);
    complain(&problem);
}

/* Under `permsan run` the command knows what the other processes have. Otherwise a contract that
 * half fits is taken for a slip, since nobody else would tell. */
static bool is_ours_to_judge(const struct standing *standing, bool has_family)
{
    if (standing->ever_fitted)
        return false;
    if (family_is_head() && !has_family)
        return true;
    return standing->fit != FIT_NONE && !options.run_id;
}

static bool is_hopeless(const struct standing *standing)
{
    return is_ours_to_judge(standing, session.loaded.can_spawn) &&
           (standing->fit == FIT_WRONG || !session.loaded.can_load);
}

static void bind(struct standing *standing)
{
    struct diagnostic problem;
    standing->fit =
        bind_contract(&session.file, standing->contract, &session.loaded.scope, &problem);
    const char *failure = symbols_take_failure();
    if (failure)
        fatal("%s, so the names in '%s' cannot be resolved", failure, session.file.path);
    if (standing->fit == FIT_WHOLE) {
        standing->ever_fitted = true;
    } else if (standing->problem_place != problem.place) {
        standing->problem_place = problem.place;
        standing->problem = memory_copy_text(problem.message);
    }
}

/* Returns whether a contract on heap objects fits. */
static bool bind_all(void)
{
    bool hopeless = false, has_objects = false;
    family_list_modules(&session.loaded);
    for (size_t i = 0; i < session.file.count; i++) {
        struct standing *standing = &session.standings[i];
        if (!standing->enforcement)
            bind(standing);
        has_objects |= standing->fit == FIT_WHOLE && standing->contract->type;
        if (is_hopeless(standing)) {
            give_up_on(standing);
            hopeless = true;
        }
    }
    if (hopeless)
        exit_at_once(FAILURE_STATUS);
    if (!session.looked)
        family_forget_children();
    session.looked = true;
    return has_objects;
}

static void find_shared_makers(void)
{
    static struct name makers[] = {{&makers[1], .text = "std::make_shared"},
                                   {NULL, .text = "std::allocate_shared"}};
    for (size_t i = 0; i < COUNT_OF(makers); i++)
        bind_function(&makers[i], &session.loaded.scope);
    contract_keeper.shared_makers = makers;
}

static void catch_up(void *thread)
{
    spinlock_lock(&session.lock);
    for (size_t i = 0; i < session.file.count; i++) {
        struct standing *standing = &session.standings[i];
        if (standing->enforcement && contract_is_unloaded(standing->contract)) {
            contract_lift(thread, standing->enforcement);
            standing->enforcement = NULL;
        }
    }
    if (bind_all())
        find_shared_makers();
    for (size_t i = 0; i < session.file.count; i++) {
        struct standing *standing = &session.standings[i];
        if (standing->fit == FIT_WHOLE && !standing->enforcement) {
            record(standing->contract, "resolved", NULL, false);
            standing->enforcement = contract_enforce(thread, standing->contract);
        } else if (!standing->ever_fitted) {
            record_problem(standing);
        }
    }
    spinlock_unlock(&session.lock);
}

static void first_touched(const struct contract *contract)
{
    record(contract, "touched", NULL, false);
}

static void cannot_evaluate(struct evaluation failure, int64_t first, const int64_t *second)
{
    /* A contract on objects would say it for each of them. */
    static text_place latest;
    struct diagnostic mistake = {0};
    source_diagnose_evaluation(&mistake, failure, first, second);
    if (__atomic_exchange_n(&latest, failure.place, __ATOMIC_RELAXED) != failure.place)
        complain(&mistake);
}

static void read_file(void *unused)
{
    (void)unused;
    struct diagnostic mistake;
    if (session.standings)
        return;
    family_prepare();
    session.pid = system_call(SYS_getpid);
    if (!source_read(&session.file, options.contracts, &mistake)) {
        complain(&mistake);
        exit_at_once(FAILURE_STATUS);
    }
    struct standing *standing = memory_allocate(session.file.count * sizeof *standing);
    session.standings = standing;
    for (struct contract *contract = session.file.contracts; contract; contract = contract->next)
        (standing++)->contract = contract;
}

/* Shells and compilers under a test driver start no thread, and need not look names up. */
static void look_early(void *starts_now)
{
    bool names_objects = false;
    for (size_t i = 0; i < session.file.count; i++)
        names_objects |= session.standings[i].contract->type != NULL;
    if (!names_objects && !family_is_head())
        return;
    bind_all();
    for (size_t i = 0; i < session.file.count; i++)
        *(bool *)starts_now |= session.standings[i].fit == FIT_WHOLE;
}

bool contracts_prepare(void)
{
    bool starts_now = false;
    if (options.contracts && !checking_started) {
        service_call(read_file, NULL);
        service_call(look_early, &starts_now);
    }
    return starts_now;
}

void contracts_start(struct thread *thread)
{
    if (options.observe)
        observations_start();
    if (!options.contracts)
        return;
    contract_keeper = (struct contract_keeper){catch_up, first_touched, cannot_evaluate, NULL};
    service_call(read_file, NULL);
    service_call(catch_up, thread);
}

static void finish(void *unused)
{
    (void)unused;
    bool had_children = family_had_children();
    spinlock_lock(&session.lock);
    for (size_t i = 0; i < session.file.count && !session.finished; i++) {
        if (is_ours_to_judge(&session.standings[i], had_children))
            give_up_on(&session.standings[i]);
    }
    session.finished = true;
    spinlock_unlock(&session.lock);
}

/* Where races are not checked, a run that declares nothing has checked nothing. */
static void record_declarations(void *unused)
{
    (void)unused;
    struct buffer out = {0};
    json_begin_record(&out, "declared");
    json_number(&out, "resources", resources_declared());
    json_end_record(&out);
    journal_append(&out);
}

void contracts_finish(void)
{
    if (!options.check_races && resources_declared())
        service_call(record_declarations, NULL);
    if (options.observe)
        observations_write();
    if (session.looked && session.pid == system_call(SYS_getpid))
        service_call(finish, NULL);
}
