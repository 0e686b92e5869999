#include "report/cli/preload.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "report/cli/private_folder.h"
#include "report/format/executable.h"
#include "report/format/file.h"
#include "runtime/base/fatal.h"

#define LIBRARY_NAME "libpermsan.so"

/* Gives one of the library's files a name in the private folder. */
static void link_privately(const char *library, const char *name)
{
    struct buffer target = {0}, link = {0};
    buffer_format(&target, "%.*s%s", (int)(file_base_name(library) - library), library, name);
    buffer_format(&link, "%s/%s", private_folder(), name);
    if (symlink(buffer_text(&target), buffer_text(&link)) != 0)
        fatal("cannot make the link '%s': %s", buffer_text(&link), strerror(errno));
    buffer_release(&target);
    buffer_release(&link);
}

static void add_library(struct buffer *out, bool with_stand_in)
{
    char path[PATH_MAX];
    struct buffer beside = {0};
    if (!realpath("/proc/self/exe", path))
        fatal("cannot tell where permsan is installed: /proc/self/exe: %s", strerror(errno));
    buffer_format(&beside, "%.*s" LIBDIR_FROM_BINDIR "/" LIBRARY_NAME,
                  (int)(file_base_name(path) - path), path);
    if (!realpath(buffer_text(&beside), path) || access(path, R_OK) != 0)
        fatal("cannot find the library '%s': %s", buffer_text(&beside), strerror(errno));
    buffer_release(&beside);
    if (strpbrk(path, " :")) {
        link_privately(path, LIBRARY_NAME);
        link_privately(path, STAND_IN_FOLDER);
        snprintf(path, sizeof path, "%s/" LIBRARY_NAME, private_folder());
    }
    if (with_stand_in)
        buffer_format(out, "%.*s" STAND_IN_PATH ":", (int)(file_base_name(path) - path), path);
    buffer_add(out, path);
}

void preload_library(bool with_stand_in)
{
    struct buffer list = {0};
    const char *others = getenv("LD_PRELOAD");
    add_library(&list, with_stand_in);
    if (others && *others)
        buffer_format(&list, ":%s", others);
    if (list.incomplete || setenv("LD_PRELOAD", buffer_text(&list), true) != 0)
        fatal("out of memory");
    buffer_release(&list);
}
