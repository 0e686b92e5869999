/* Calls that take a path or fill a structure from the kernel. */
#include <dirent.h>
#include <errno.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/statfs.h>
#include <sys/statvfs.h>
#include <sys/sysinfo.h>
#include <sys/times.h>
#include <sys/utsname.h>

#include "interpose/libc/heap.h"

/* A failure for one of these reasons shows that the kernel read the whole path. */
static bool path_was_read(bool succeeded)
{
    return succeeded || errno == ENOENT || errno == EEXIST || errno == EACCES;
}

#define TAKES_PATH(name, path) CALL(int, name, path_was_read(result >= 0), READS_TEXT(path))
#define TAKES_PATHS(name, from, to) CALL(int, name, result == 0, READS_TEXT(from), READS_TEXT(to))

TAKES_PATH(open, a)
TAKES_PATH(open64, a)
TAKES_PATH(__open_2, a)
TAKES_PATH(__open64_2, a)
TAKES_PATH(openat, b)
TAKES_PATH(openat64, b)
TAKES_PATH(__openat_2, b)
TAKES_PATH(__openat64_2, b)
TAKES_PATH(creat, a)
TAKES_PATH(creat64, a)
TAKES_PATH(access, a)
TAKES_PATH(faccessat, b)
TAKES_PATH(chdir, a)
TAKES_PATH(chmod, a)
TAKES_PATH(mkdir, a)
TAKES_PATH(mkdirat, b)
TAKES_PATH(rmdir, a)
TAKES_PATH(remove, a)
TAKES_PATH(unlink, a)
TAKES_PATH(unlinkat, b)
TAKES_PATH(truncate, a)
TAKES_PATH(truncate64, a)
TAKES_PATHS(rename, a, b)
TAKES_PATHS(renameat, b, d)
TAKES_PATHS(link, a, b)
TAKES_PATHS(symlink, a, b)
CALL(void *, fopen, path_was_read(result), READS_TEXT(a), READS_TEXT(b))
CALL(void *, fopen64, path_was_read(result), READS_TEXT(a), READS_TEXT(b))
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
