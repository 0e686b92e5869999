#include "report/contract/binder.h"

#include <pthread.h>
#include <semaphore.h>
#include <string.h>

#include "report/format/file.h"
#include "report/symbols/names.h"
#include "runtime/base/memory.h"
#include "runtime/perm/declare.h"

struct binder {
    struct contract *contract;
    const struct scope *scope;
    struct diagnostic missing, wrong;
    bool found_any, found_own, near_miss; /* its own are its memory and its type */
};

void scope_add(struct scope *scope, const struct module *module)
{
    static const char *const foreign[] = {"libc.so.",   "ld-linux", "linux-vdso",
                                          "libpermsan", "libZydis", "libZycore"};
    for (size_t i = 0; i < COUNT_OF(foreign); i++)
        if (strncmp(file_base_name(module->path), foreign[i], strlen(foreign[i])) == 0)
            return;
    ARRAY_MAKE_ROOM(scope->modules, scope->count, scope->capacity);
    scope->modules[scope->count++] = module;
}

/* Of the modules that lack a name, the first that has one like it says most. */
static void keep_best(struct name_outcome *best, const struct name_outcome *outcome)
{
    if (outcome->status != NAME_UNKNOWN || !best->problem || (outcome->nearest && !best->nearest))
        *best = *outcome;
}

static bool accept(struct binder *binder, const struct name *name, struct name_outcome outcome)
{
    if (outcome.status == NAME_FOUND)
        return binder->found_any = true;
    struct diagnostic *problem = outcome.status == NAME_REFUSED ? &binder->wrong : &binder->missing;
    binder->near_miss |= outcome.nearest != NULL;
    if (!outcome.problem)
        diagnose(problem, name->place, "'%s' cannot be looked up", name->text);
    else if (outcome.nearest)
        diagnose(problem, name->place, "%s; did you mean '%s'?", outcome.problem, outcome.nearest);
    else if (outcome.status == NAME_REFUSED || strchr(outcome.problem, ';') ||
             strstr(outcome.problem, ": "))
        diagnose(problem, name->place, "%s", outcome.problem);
    else
        diagnose(problem, name->place,
                 "%s; check the spelling, and that the compiler has not optimised it away",
                 outcome.problem);
    return false;
}

static struct name_outcome find_function(struct name *name, const struct scope *scope)
{
    struct name_outcome best = {0};
    for (size_t i = 0; i < scope->count && best.status == NAME_UNKNOWN; i++) {
        const struct module *module = scope->modules[i];
        const struct named_function *function = names_function(module->path, name->text);
        keep_best(&best, &function->outcome);
        if (best.status != NAME_FOUND || name->module == module)
            continue;
        /* Older spans are left be, since a thread may be reading them. */
        struct code_span *code = memory_allocate((function->count + 1) * sizeof *code);
        for (size_t j = 0; j < function->count; j++) {
            const struct code_range *range = &function->ranges[j];
            code[j] = (struct code_span){module->bias + range->low, module->bias + range->high,
                                         range->is_entry};
        }
        name->code = code;
        name->module = module;
    }
    return best;
}

bool bind_function(struct name *name, const struct scope *scope)
{
    return find_function(name, scope).status == NAME_FOUND;
}

static void bind_functions(struct binder *binder, struct name *list)
{
    for (struct name *name = list; name; name = name->next) {
        /* Every program has one. */
        if (!name_is_main(name))
            accept(binder, name, find_function(name, binder->scope));
        else
            find_function(name, binder->scope);
    }
}

/* Returns NULL if it is not found. A type is bound before its members. */
static const struct named_object *bind_object(struct binder *binder, struct name *name)
{
    const struct name *type = binder->contract->type;
    const struct named_object *object = NULL;
    struct name_outcome best = {0};
    if (name_is_member(name)) {
        if (!type || !type->module)
            return NULL;
        object = names_member(type->module->path, type->text, name->text[1] ? name->text : "");
        best = object->outcome;
    }
    for (size_t i = 0; i < binder->scope->count && !name_is_member(name) && !best.status; i++) {
        const struct module *module = binder->scope->modules[i];
        object = name == type ? names_member(module->path, name->text, "")
                              : names_global(module->path, name->text);
        keep_best(&best, &object->outcome);
        name->module = best.status == NAME_FOUND ? module : NULL;
    }
    if (!accept(binder, name, best) || !object)
        return NULL;
    name->address = object->offset + (name->module && name != type ? name->module->bias : 0);
    name->size = object->size;
    return object;
}

static const struct {
    size_t size;
    const char *types[5];
} guard_types[GUARD_WORDS] = {
    [WORD_MUTEX] = {sizeof(pthread_mutex_t),
                    {"pthread_mutex_t", "mtx_t", "std::mutex", "std::recursive_mutex",
                     "std::timed_mutex"}},
    [WORD_SPINLOCK] = {sizeof(pthread_spinlock_t), {"pthread_spinlock_t"}},
    [WORD_RWLOCK] = {sizeof(pthread_rwlock_t),
                     {"pthread_rwlock_t", "std::shared_mutex", "std::shared_timed_mutex"}},
    [WORD_SEMAPHORE] = {sizeof(sem_t), {"sem_t"}},
    [WORD_BARRIER] = {sizeof(pthread_barrier_t), {"pthread_barrier_t"}},
};

/* GUARD_WORDS if the type does not tell. */
static enum guard_word word_for(const struct named_object *object)
{
    for (size_t word = 0; word < GUARD_WORDS && object->base_type; word++)
        for (size_t i = 0; i < COUNT_OF(guard_types->types) && guard_types[word].types[i]; i++)
            if (strcmp(object->base_type, guard_types[word].types[i]) == 0)
                return word;
    return object->is_atomic ? WORD_ATOMIC : GUARD_WORDS;
}

static void check_guard(struct binder *binder, const struct guard_clause *guard,
                        const struct named_object *object)
{
    const struct name *name = guard->name;
    enum guard_word word = word_for(object);
    /* A shared mutex is a mutex too, in C++'s words. */
    bool agrees = word == GUARD_WORDS || word == guard->word ||
                  (word == WORD_RWLOCK && guard->word == WORD_MUTEX &&
                   strncmp(object->base_type, "std::", strlen("std::")) == 0);
    if (!agrees)
        diagnose(&binder->wrong, name->place,
                 "'%s' has the type '%s'; did you mean 'guard %s %s%s'?", name->text, object->type,
                 guard_words[word], name->text, word == WORD_ATOMIC ? " as spinlock" : "");
    else if (object->is_pointer && guard->word != WORD_ATOMIC)
        diagnose(&binder->wrong, name->place,
                 "'%s' is a pointer; name the %s itself, or declare it through permsan.h",
                 name->text, guard_words[guard->word]);
    else if (guard->word == WORD_ATOMIC &&
             (!is_atomic_width(name->size) || name->address % name->size))
        diagnose(&binder->wrong, name->place,
                 "'%s' has %zu bytes, and an atomic has 1, 2, 4 or 8, aligned; name the integer "
                 "inside it",
                 name->text, name->size);
    else if (name->size < guard_types[guard->word].size)
        diagnose(&binder->wrong, name->place,
                 "'%s' has %zu bytes, too few for a %s; for a hand-made one write 'guard atomic'",
                 name->text, name->size, guard_words[guard->word]);
}

static bool overlaps(const struct name *left, const struct name *right)
{
    return left->module == right->module && left->address < right->address + right->size &&
           right->address < left->address + left->size;
}

static bool has_same_objects(const struct contract *left, const struct contract *right)
{
    if (!left->type || !right->type)
        return !left->type && !right->type;
    return strcmp(left->type->text, right->type->text) == 0 &&
           strcmp(left->allocators->text, right->allocators->text) == 0;
}

static void check_overlaps(struct binder *binder, const struct contract_file *file)
{
    const struct contract *contract = binder->contract;
    for (const struct contract *other = file->contracts; other != contract; other = other->next)
        for (const struct name *theirs = other->memory; theirs && has_same_objects(contract, other);
             theirs = theirs->next)
            for (const struct name *ours = contract->memory; ours; ours = ours->next)
                if (overlaps(ours, theirs))
                    diagnose(&binder->wrong, ours->place,
                             "'%s' shares bytes with '%s' of the resource '%s'; give one resource "
                             "both guards instead",
                             ours->text, theirs->text, other->name);
}

enum fit bind_contract(const struct contract_file *file, struct contract *contract,
                       const struct scope *scope, struct diagnostic *problem)
{
    struct binder binder = {.contract = contract, .scope = scope};
    if (contract->type)
        bind_object(&binder, contract->type);
    for (struct name *name = contract->memory; name; name = name->next) {
        binder.found_own |= bind_object(&binder, name) != NULL;
        if (name->module && !name->size)
            diagnose(&binder.wrong, name->place, "the size of '%s' is not known; name its elements",
                     name->text);
    }
    for (struct guard_clause *guard = contract->guards; guard; guard = guard->next) {
        const struct named_object *object = bind_object(&binder, guard->name);
        if (object)
            check_guard(&binder, guard, object);
        for (struct role *role = guard->roles; role; role = role->next)
            bind_functions(&binder, role->threads);
    }
    for (struct pass_clause *pass = contract->passes; pass; pass = pass->next)
        bind_functions(&binder, pass->functions);
    bind_functions(&binder, contract->allocators);
    bind_functions(&binder, contract->exempt);
    if (!binder.missing.place)
        check_overlaps(&binder, file);

    *problem = binder.wrong.place ? binder.wrong : binder.missing;
    if (!problem->place)
        return FIT_WHOLE;
    if (binder.wrong.place && (binder.found_own || !binder.missing.place))
        return FIT_WRONG;
    bool is_about_us = binder.found_own || (binder.found_any && binder.near_miss);
    return is_about_us ? FIT_PARTIAL : FIT_NONE;
}

static bool any_unloaded(const struct name *list)
{
    for (const struct name *name = list; name; name = name->next)
        if (name->module && !name->module->loaded)
            return true;
    return false;
}

bool contract_is_unloaded(const struct contract *contract)
{
    bool unloaded = any_unloaded(contract->memory) || any_unloaded(contract->allocators) ||
                    any_unloaded(contract->exempt);
    for (const struct guard_clause *guard = contract->guards; guard; guard = guard->next) {
        unloaded |= any_unloaded(guard->name);
        for (const struct role *role = guard->roles; role; role = role->next)
            unloaded |= any_unloaded(role->threads);
    }
    for (const struct pass_clause *pass = contract->passes; pass; pass = pass->next)
        unloaded |= any_unloaded(pass->functions);
    return unloaded;
}
