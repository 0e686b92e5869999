// Memory that syscall() maps has no past either.
// expect: clean
#include "case.h"
#include <sys/mman.h>
#include <sys/syscall.h>
void *use(void *index)
{
    if (index)
        later();
    long *page = (long *)syscall(SYS_mmap, 1L << 40, 4096, PROT_READ | PROT_WRITE,
                                 MAP_PRIVATE | MAP_ANONYMOUS, -1, 0L);
    ++*page;
    syscall(SYS_munmap, page, 4096);
    return NULL;
}
int main(void)
{
    many(2, use);
}
