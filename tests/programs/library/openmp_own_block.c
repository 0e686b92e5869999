// libgomp allocates a block and copies into it, but the block and the race are the program's.
// expect: data-race
// flags: -fopenmp
// compiler: gcc
#include "case.h"
#include <omp.h>
int main(void)
{
    int host = omp_get_initial_device();
    void *block = omp_alloc(256, omp_default_mem_alloc);
#pragma omp parallel num_threads(2)
    {
        char own[256] = {0};
        omp_target_memcpy(block, own, sizeof own, 0, 0, host, host); // HERE
    }
}
