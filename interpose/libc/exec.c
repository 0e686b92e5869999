/* Every way to start a program. glibc's own forms call one another directly, so each needs an
 * interposer. They may run in a child of vfork(), and so keep everything on the stack. */
#include <alloca.h>
#include <fcntl.h>
#include <limits.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "interpose/libc/inherited_filters.h"
#include "interpose/libc/interpose.h"
#include "report/emit/emit.h"
#include "runtime/base/memory.h"
#include "runtime/base/options.h"
#include "runtime/race/gate.h"

/* The result lies in the caller's frame. */
#define ENVIRONMENT_FOR(...)                                                                \
    ({                                                                                      \
        struct launch launch = {__VA_ARGS__};                                               \
        bool entered = gate_enter();                                                        \
        size_t scratch_size = emit_launch_words(&launch) * sizeof(char *);                  \
        char *const *launch_environment = emit_launch(&launch, alloca(scratch_size));       \
        if (filters_exist()) {                                                              \
            scratch_size = filters_scratch_words(launch_environment) * sizeof(char *);      \
            launch_environment = filters_pass_on(launch_environment, alloca(scratch_size)); \
        }                                                                                   \
        if (entered)                                                                        \
            gate_leave();                                                                   \
        launch_environment;                                                                 \
    })

INTERPOSER(int, execve, const char *path, char *const *argv, char *const *environment)
{
    return NEXT(execve)(path, argv, ENVIRONMENT_FOR(path, false, argv, environment));
}

INTERPOSER(int, execvpe, const char *name, char *const *argv, char *const *environment)
{
    return NEXT(execvpe)(name, argv, ENVIRONMENT_FOR(name, true, argv, environment));
}

/* These go round the interposers above, which a program may have replaced with its own. */
static int execute(const char *program, bool searches_path, char *const *argv,
                   char *const *environment)
{
    environment = ENVIRONMENT_FOR(program, searches_path, argv, environment);
    return (searches_path ? NEXT(execvpe) : NEXT(execve))(program, argv, environment);
}

INTERPOSER(int, execv, const char *path, char *const *argv)
{
    if (!options.run_id && !filters_exist())
        return NEXT(execv)(path, argv);
    return execute(path, false, argv, environ);
}

INTERPOSER(int, execvp, const char *name, char *const *argv)
{
    if (!options.run_id && !filters_exist())
        return NEXT(execvp)(name, argv);
    return execute(name, true, argv, environ);
}

enum list_form { LIST_PLAIN, LIST_SEARCHING, LIST_WITH_ENVIRONMENT };

static int execute_list(enum list_form form, const char *program, const char *first, va_list rest)
{
    size_t count = 0;
    va_list counting;
    va_copy(counting, rest);
    for (const char *argument = first; argument; argument = va_arg(counting, char *))
        count++;
    va_end(counting);

    char *argv[count + 1];
    argv[0] = (char *)first;
    for (size_t i = 1; i <= count; i++)
        argv[i] = va_arg(rest, char *);
    char *const *environment = form == LIST_WITH_ENVIRONMENT ? va_arg(rest, char **) : environ;
    return execute(program, form == LIST_SEARCHING, argv, environment);
}

#define LIST_INTERPOSER(name, form)                                    \
    INTERPOSER(int, name, const char *program, const char *first, ...) \
    {                                                                  \
        va_list rest;                                                  \
        va_start(rest, first);                                         \
        int result = execute_list(form, program, first, rest);         \
        va_end(rest);                                                  \
        return result;                                                 \
    }

LIST_INTERPOSER(execl, LIST_PLAIN)
LIST_INTERPOSER(execlp, LIST_SEARCHING)
LIST_INTERPOSER(execle, LIST_WITH_ENVIRONMENT)

/* The path of `name` in the folder that a descriptor stands for, or of the descriptor itself. */
static const char *path_at(int descriptor, const char *name, char path[PATH_MAX])
{
    if (!name || *name == '/' || descriptor == AT_FDCWD)
        return name;
    bool entered = gate_enter();
    char link[sizeof "/proc/self/fd/-2147483648"];
    snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
    long length = system_call(SYS_readlink, link, path, PATH_MAX - 1);
    path[length < 0 ? 0 : length] = '\0';
    /* A file that is deleted, or was never on disk, has no other name. */
    if (length < 0 || system_call(SYS_access, path, F_OK) < 0)
        length = snprintf(path, PATH_MAX, "%s", link);
    if (*name)
        snprintf(path + length, PATH_MAX - length, "/%s", name);
    if (entered)
        gate_leave();
    return path;
}

INTERPOSER(int, fexecve, int descriptor, char *const *argv, char *const *environment)
{
    char path[PATH_MAX];
    environment = ENVIRONMENT_FOR(path_at(descriptor, "", path), false, argv, environment);
    return NEXT(fexecve)(descriptor, argv, environment);
}

INTERPOSER(int, execveat, int folder, const char *name, char *const *argv, char *const *environment,
           int flags)
{
    char path[PATH_MAX];
    environment = ENVIRONMENT_FOR(path_at(folder, name, path), false, argv, environment);
    return NEXT(execveat)(folder, name, argv, environment, flags);
}

/* The older versions run a file without "#!" through the shell. */
#define SPAWN_INTERPOSER(label, name, at, version, searches_path)                         \
    VERSIONED_INTERPOSER(int, label, #name at version, pid_t *child, const char *program, \
                         const posix_spawn_file_actions_t *actions,                       \
                         const posix_spawnattr_t *attributes, char *const *argv,          \
                         char *const *environment)                                        \
    {                                                                                     \
        environment = ENVIRONMENT_FOR(program, searches_path, argv, environment);         \
        return NEXT_VERSION(name, version)(child, program, actions, attributes, argv,     \
                                           environment);                                  \
    }

SPAWN_INTERPOSER(posix_spawn, posix_spawn, "@@", "GLIBC_2.15", false)
SPAWN_INTERPOSER(posix_spawnp, posix_spawnp, "@@", "GLIBC_2.15", true)
SPAWN_INTERPOSER(old_posix_spawn, posix_spawn, "@", "GLIBC_2.2.5", false)
SPAWN_INTERPOSER(old_posix_spawnp, posix_spawnp, "@", "GLIBC_2.2.5", true)

static char *begin_shell(const char *command)
{
    bool entered = gate_enter();
    char *replacement = emit_shell_command(command);
    if (entered)
        gate_leave();
    return replacement;
}

static void end_shell(char *replacement)
{
    if (!replacement)
        return;
    bool entered = gate_enter();
    memory_free(replacement, strlen(replacement) + 1);
    if (entered)
        gate_leave();
}

INTERPOSER(int, system, const char *command)
{
    char *replacement = begin_shell(command);
    int status = NEXT(system)(replacement ? replacement : command);
    end_shell(replacement);
    return status;
}

INTERPOSER(FILE *, popen, const char *command, const char *mode)
{
    char *replacement = begin_shell(command);
    FILE *stream = NEXT(popen)(replacement ? replacement : command, mode);
    end_shell(replacement);
    return stream;
}
