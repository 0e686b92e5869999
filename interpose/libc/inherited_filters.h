/* Seccomp filters outlast exec, and the kernel does not show them to the next program. So they are
 * passed on in its environment, as PERMSAN_SECCOMP. */
#ifndef PERMSAN_LIBC_INHERITED_FILTERS_H
#define PERMSAN_LIBC_INHERITED_FILTERS_H

#include "runtime/base/sandbox.h"

/* Call it before permsan's first system call. Later calls do nothing. */
void filters_inherit(void);

/* For one that the kernel has accepted. */
void filters_add(const struct sock_fprog *filter);

bool filters_exist(void);

/* The first function gives the words of scratch memory that the second needs, which returns the
 * environment to start a program with. */
size_t filters_scratch_words(char *const *environment);
char *const *filters_pass_on(char *const *environment, char **scratch);

#endif
