/* Calls that take a path or fill a structure from the kernel. */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/statfs.h>
#include <sys/statvfs.h>
#include <sys/sysinfo.h>
#include <sys/times.h>
#include <sys/utsname.h>

#include "interpose/libc/channel.h"
#include "interpose/libc/heap.h"
#include "interpose/libc/watch.h"

/* A failure for one of these reasons shows that the kernel read the whole path. */
static bool path_was_read(bool succeeded)
{
    return succeeded || errno == ENOENT || errno == EEXIST || errno == EACCES;
}

/* Returns the key to acquire if the call succeeds, or NULL. */
static const void *opening(struct thread *thread, int folder, const char *path, int flags)
{
    if (watches_exist && (flags & O_ACCMODE || flags & (O_CREAT | O_TRUNC)))
        watch_path_changing(thread, path);
    struct fifo_meeting meeting = channel_of_fifo_opening(folder, path, flags);
    channel_release(thread, meeting.as_reader);
    channel_release(thread, meeting.as_writer);
    return meeting.awaited;
}

static int flags_of_mode(const char *mode)
{
    if (mode[0] && (mode[1] == '+' || (mode[1] && mode[2] == '+')))
        return O_RDWR;
    return mode[0] == 'r' ? O_RDONLY : O_WRONLY;
}

#define OPENS_WITH(type, name, folder, path, flags, succeeded, ...)                                \
    PREPARED_CALL(type, name, const void *awaited = NULL;                                          \
                  REPORT(awaited = opening(thread, folder, (path).pointer, flags)),                \
                  path_was_read(succeeded), channel_acquire(thread, (succeeded) ? awaited : NULL), \
                  __VA_ARGS__)
#define OPENS(name, folder, path, flags) \
    OPENS_WITH(int, name, folder, path, flags, result >= 0, READS_TEXT(path))
#define OPENS_STREAM(name)                                                                 \
    OPENS_WITH(void *, name, AT_FDCWD, a, flags_of_mode(b.pointer), result, READS_TEXT(a), \
               READS_TEXT(b))

OPENS(open, AT_FDCWD, a, b.number)
OPENS(open64, AT_FDCWD, a, b.number)
OPENS(__open_2, AT_FDCWD, a, b.number)
OPENS(__open64_2, AT_FDCWD, a, b.number)
OPENS(openat, a.number, b, c.number)
OPENS(openat64, a.number, b, c.number)
OPENS(__openat_2, a.number, b, c.number)
OPENS(__openat64_2, a.number, b, c.number)
OPENS(creat, AT_FDCWD, a, O_WRONLY)
OPENS(creat64, AT_FDCWD, a, O_WRONLY)
OPENS_STREAM(fopen)
OPENS_STREAM(fopen64)

#define CHANGING(path) watch_path_changing(thread, (path).pointer)
#define TAKES_PATH(name, path) CALL(int, name, path_was_read(result >= 0), READS_TEXT(path))
#define CHANGES_PATH(name, path)                                        \
    PREPARED_CALL(int, name, if (watches_exist) REPORT(CHANGING(path)), \
                  path_was_read(result >= 0), READS_TEXT(path))
#define CHANGES_PATHS(name, from, to)                                                              \
    PREPARED_CALL(int, name, if (watches_exist) REPORT(CHANGING(from), CHANGING(to)), result == 0, \
                  READS_TEXT(from), READS_TEXT(to))

TAKES_PATH(access, a)
TAKES_PATH(faccessat, b)
TAKES_PATH(chdir, a)
CHANGES_PATH(chmod, a)
CHANGES_PATH(mkdir, a)
CHANGES_PATH(mkdirat, b)
CHANGES_PATH(rmdir, a)
CHANGES_PATH(remove, a)
CHANGES_PATH(unlink, a)
CHANGES_PATH(unlinkat, b)
CHANGES_PATH(truncate, a)
CHANGES_PATH(truncate64, a)
CHANGES_PATHS(rename, a, b)
CHANGES_PATHS(renameat, b, d)
CHANGES_PATHS(link, a, b)
CHANGES_PATHS(symlink, a, b)
CALL(void *, opendir, path_was_read(result), READS_TEXT(a))

#define DESCRIBES_PATH(name, path, status, type)                  \
    CALL(int, name, path_was_read(result == 0), READS_TEXT(path), \
         WRITES(status, result == 0 ? sizeof(type) : 0))
#define FILLS(name, argument, type) CALL(int, name, result >= 0, WRITES(argument, sizeof(type)))

DESCRIBES_PATH(stat, a, b, struct stat)
DESCRIBES_PATH(stat64, a, b, struct stat)
DESCRIBES_PATH(lstat, a, b, struct stat)
DESCRIBES_PATH(lstat64, a, b, struct stat)
DESCRIBES_PATH(fstatat, b, c, struct stat)
DESCRIBES_PATH(fstatat64, b, c, struct stat)
DESCRIBES_PATH(statx, b, e, struct statx)
DESCRIBES_PATH(statfs, a, b, struct statfs)
DESCRIBES_PATH(statfs64, a, b, struct statfs)
DESCRIBES_PATH(statvfs, a, b, struct statvfs)
DESCRIBES_PATH(statvfs64, a, b, struct statvfs)
FILLS(fstat, b, struct stat)
FILLS(fstat64, b, struct stat)
FILLS(fstatfs, b, struct statfs)
FILLS(fstatfs64, b, struct statfs)
FILLS(fstatvfs, b, struct statvfs)
FILLS(fstatvfs64, b, struct statvfs)
FILLS(getrusage, b, struct rusage)
FILLS(getrlimit, b, struct rlimit)
FILLS(getrlimit64, b, struct rlimit)
FILLS(sysinfo, a, struct sysinfo)
FILLS(uname, a, struct utsname)
CALL(long, times, result != -1, WRITES(a, sizeof(struct tms)))
CALL(pid_t, wait, result > 0, WRITES(a, sizeof(int)))
CALL(pid_t, waitpid, result > 0, WRITES(b, sizeof(int)))
CALL(pid_t, wait4, result > 0, WRITES(b, sizeof(int)), WRITES(d, sizeof(struct rusage)))

CALL(ssize_t, readlink, result >= 0, READS_TEXT(a), WRITES(b, result))
CALL(ssize_t, __readlink_chk, result >= 0, READS_TEXT(a), WRITES(b, result))
CALL(ssize_t, readlinkat, result >= 0, READS_TEXT(b), WRITES(c, result))
CALL(ssize_t, __readlinkat_chk, result >= 0, READS_TEXT(b), WRITES(c, result))
CALL(ssize_t, getdents64, result > 0, WRITES(b, result))
CALL(ssize_t, getrandom, result > 0, WRITES(a, result))
CALL(int, getentropy, result == 0, WRITES(a, b.size))
CALL(int, gethostname, result == 0, WRITES_TEXT(a))
CALL(char *, getcwd, result, WRITES_RESULT_TEXT)
CALL(char *, __getcwd_chk, result, WRITES_RESULT_TEXT)
CALL(char *, __realpath_chk, result, READS_TEXT(a), WRITES_RESULT_TEXT)
CALL(char *, mkdtemp, result, WRITES_TEXT(a))
CALL(int, mkstemp, result >= 0, WRITES_TEXT(a))
CALL(int, mkstemp64, result >= 0, WRITES_TEXT(a))

/* The old version refuses a NULL buffer, and is the one that glibc 2.35's dlsym() finds. */
VERSIONED_INTERPOSER(char *, realpath, "realpath@@GLIBC_2.3", const char *path, char *buffer)
{
    __auto_type next = NEXT_AS(__typeof__(&interposed_realpath), "realpath", "GLIBC_2.3");
    char *result = next(path, buffer);
    if (result && !buffer)
        REPORT(heap_report_copy(thread, next, result, text_size(result, SIZE_MAX, NARROW)));
    if (result)
        REPORT(report_text_read(thread, path, NARROW), WRITES_RESULT_TEXT);
    return result;
}

/* The entry lies in the directory's buffer, which a later call fills again. */
#define LISTS(name)                                     \
    CALL(struct dirent *, name, result,                 \
         report_write(thread, result,                   \
                      offsetof(struct dirent, d_name) + \
                          text_size(result->d_name, SIZE_MAX, NARROW)))

LISTS(readdir)
LISTS(readdir64)
