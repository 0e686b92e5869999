#include "report/cli/private_folder.h"

#include <errno.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "report/format/buffer.h"
#include "runtime/base/fatal.h"

enum { OPEN_FOLDERS = 16 };

static struct buffer outer_path;

static int remove_entry(const char *path, const struct stat *file, int type, struct FTW *place)
{
    (void)file, (void)type, (void)place;
    remove(path);
    return 0;
}

static void remove_folder(void)
{
    if (outer_path.length)
        nftw(buffer_text(&outer_path), remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
    buffer_release(&outer_path);
}

const char *private_folder(void)
{
    static struct buffer inner_path;
    if (inner_path.length)
        return buffer_text(&inner_path);
    /* Its path may go into LD_PRELOAD, which has no quoting. */
    const char *parent = getenv("TMPDIR");
    if (!parent || *parent != '/' || strpbrk(parent, " :") || access(parent, W_OK) != 0)
        parent = P_tmpdir;
    buffer_format(&outer_path, "%s/permsan-XXXXXX", parent);
    if (!mkdtemp(buffer_text(&outer_path)))
        fatal("cannot make a folder in '%s': %s; give --report-dir", parent, strerror(errno));
    atexit(remove_folder);

    /* A process may change its user, so anyone may write in the inner folder. But only those who
     * inherit its name can find it. */
    buffer_format(&inner_path, "%s/XXXXXX", buffer_text(&outer_path));
    if (!mkdtemp(buffer_text(&inner_path)))
        fatal("cannot make a folder in '%s': %s; give --report-dir", parent, strerror(errno));
    chmod(buffer_text(&inner_path), S_ISVTX | S_IRWXU | S_IWGRP | S_IXGRP | S_IWOTH | S_IXOTH);
    chmod(buffer_text(&outer_path), S_IRWXU | S_IXGRP | S_IXOTH);
    return buffer_text(&inner_path);
}

void private_folder_finish(bool keep)
{
    if (keep)
        buffer_release(&outer_path);
    remove_folder();
}
