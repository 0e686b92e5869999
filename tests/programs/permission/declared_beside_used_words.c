// Words near a resource are used freely, and then become a resource themselves.
// expect: permission
// findings: 2
#include "case.h"
#include <permsan.h>
typedef long pair __attribute__((vector_size(16), aligned(8)));
_Alignas(4096) long words[64];
NOINLINE void write_word(void)
{
    words[20] = 1; // HERE
}
NOINLINE void write_pair(void)
{
    *(volatile pair *)&words[39] = (pair){1, 2};
}
void *use(void *p)
{
    write_word();
    write_pair();
    return p;
}
int main(void)
{
    permsan_protect(&words[0], sizeof *words, "first");
    finish(start(use, NULL));
    permsan_protect(&words[20], sizeof *words, "whole");
    permsan_protect(&words[40], sizeof *words, "second half");
    finish(start(use, NULL));
}
