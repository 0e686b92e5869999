/* A program declares its benign races before it creates a thread, when no code is rewritten yet and
 * a client request would pass unseen. So checking starts at once for an executable that has both a
 * way to create threads and such a request. */
#include <string.h>

#include "interpose/libc/dynamic.h"
#include "interpose/libc/start.h"
#include "interpose/tsan/request.h"

static bool creates_threads(const struct dl_phdr_info *module)
{
    return dynamic_imports(module, "pthread_create") || dynamic_imports(module, "thrd_create") ||
           dynamic_imports(module, "_M_start_thread") || dynamic_imports(module, "GOMP_parallel");
}

static bool declares_benign_races(const void *code, size_t size)
{
    static const char rotations[] = "\x48\xc1\xc7\x03\x48\xc1\xc7\x0d\x48\xc1\xc7\x3d";
    static const uint32_t requests[] = {DISABLE_CHECKING, DRD_START_SUPPRESSION};
    if (!memmem(code, size, rotations, strlen(rotations)))
        return false;
    for (size_t i = 0; i < COUNT_OF(requests); i++)
        if (memmem(code, size, &requests[i], sizeof *requests))
            return true;
    return false;
}

/* The executable comes first, and ends the walk. */
static int examine(struct dl_phdr_info *module, size_t size, void *found)
{
    (void)size;
    if (!creates_threads(module))
        return 1;
    for (const Elf64_Phdr *segment = module->dlpi_phdr;
         segment < module->dlpi_phdr + module->dlpi_phnum; segment++)
        if (segment->p_type == PT_LOAD && segment->p_flags & PF_X && segment->p_flags & PF_R)
            *(bool *)found |= declares_benign_races(
                (const void *)(module->dlpi_addr + segment->p_vaddr), segment->p_filesz);
    return 1;
}

__attribute__((constructor(AFTER_PREPARATION))) static void await_early_requests(void)
{
    bool found = false;
    dl_iterate_phdr(examine, &found);
    if (found)
        start_checking();
}
