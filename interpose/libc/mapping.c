/* Mappings. Memory is given up before the kernel takes it, since another thread may be given the
 * same addresses the next moment. */
#include <sys/mman.h>
#include <sys/shm.h>
#include <unistd.h>

#include "interpose/libc/call.h"
#include "interpose/libc/size_table.h"

static size_t whole_pages(size_t size)
{
    return round_up(size, PAGE_BYTES);
}

/* What the kernel would refuse has no effect. */
static bool is_page_range(const void *address, size_t size)
{
    return size && (uintptr_t)address % PAGE_BYTES == 0 && is_user_range(address, size);
}

static void mapped(struct thread *thread, void *address, size_t size)
{
    if (is_page_range(address, size))
        event_mapped(thread, address, whole_pages(size));
}

static void unmapping(struct thread *thread, void *address, size_t size)
{
    if (is_page_range(address, size))
        event_unmapping(thread, address, whole_pages(size));
}

CALL(void *, mmap, result != MAP_FAILED, mapped(thread, result, b.size))
CALL(void *, mmap64, result != MAP_FAILED, mapped(thread, result, b.size))

INTERPOSER(int, munmap, void *address, size_t size)
{
    REPORT(unmapping(thread, address, size));
    return NEXT(munmap)(address, size);
}

INTERPOSER(void *, mremap, char *old, size_t old_size, size_t size, int flags, void *wanted)
{
    /* Other threads may go on using the part that is sure to stay where it is. */
    bool may_move = (flags & (MREMAP_FIXED | MREMAP_DONTUNMAP)) ||
                    ((flags & MREMAP_MAYMOVE) && whole_pages(size) > whole_pages(old_size));
    size_t kept = may_move ? 0 : whole_pages(smaller(old_size, size));
    size_t given_up = size && is_user_range(NULL, size) ? whole_pages(old_size) - kept : 0;

    REPORT(unmapping(thread, old + kept, given_up));
    char *result = NEXT(mremap)(old, old_size, size, flags, wanted);
    if (result == MAP_FAILED)
        REPORT(mapped(thread, old + kept, given_up));
    else
        REPORT(mapped(thread, result + kept, whole_pages(size) - kept));
    return result;
}

/* MADV_DONTNEED zeroes private anonymous memory, but leaves a shared mapping's contents as they
 * are. MADV_FREE tells the two apart: it works on the first kind only, and does less than was
 * asked for. */
static bool discards_contents(void *address, size_t size, int advice)
{
    if (advice == MADV_DONTNEED)
        return system_call(SYS_madvise, address, size, MADV_FREE) == 0;
    return advice == MADV_FREE || advice == MADV_REMOVE;
}

PREPARED_CALL(int, madvise, bool discards = false;
              REPORT(discards = discards_contents(a.pointer, b.size, c.number)),
              result == 0 && discards, unmapping(thread, a.pointer, b.size),
              mapped(thread, a.pointer, b.size))

/* shmdt() is not told the size. */
static struct size_table attachments;

static size_t take_attachment(const void *address)
{
    size_t size = 0;
    size_table_take(&attachments, address, &size);
    return size;
}

INTERPOSER(void *, shmat, int segment, const void *wanted, int flags)
{
    void *address = NEXT(shmat)(segment, wanted, flags);
    struct shmid_ds status = {0};
    if (address == MAP_FAILED || system_call(SYS_shmctl, segment, IPC_STAT, &status) != 0)
        return address;
    if (checking_started)
        REPORT(size_table_set(&attachments, address, status.shm_segsz),
               mapped(thread, address, status.shm_segsz));
    else
        size_table_set(&attachments, address, status.shm_segsz);
    return address;
}

INTERPOSER(int, shmdt, void *address)
{
    if (checking_started)
        REPORT(unmapping(thread, address, take_attachment(address)));
    else
        take_attachment(address);
    return NEXT(shmdt)(address);
}

static char *program_break(void)
{
    return (char *)system_call(SYS_brk, 0);
}

/* The break is one thread's at a time, so here the events can follow the call. */
static void break_moved(struct thread *thread, char *from, char *to)
{
    if (to > from)
        event_mapped(thread, from, to - from);
    else if (to < from)
        event_unmapping(thread, to, from - to);
}

CALL(char *, sbrk, result != MAP_FAILED, break_moved(thread, result, result + (intptr_t)a.size))
PREPARED_CALL(int, brk, char *before = program_break(), result == 0,
              break_moved(thread, before, program_break()))
