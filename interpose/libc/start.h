/* The moment at which checking starts. */
#ifndef PERMSAN_LIBC_START_H
#define PERMSAN_LIBC_START_H

/* The priorities of the library's constructors. */
enum { PREPARATION = 1000, AFTER_PREPARATION };

/* Call it outside any event, before the first thread is created or the first resource declared.
 * Later calls do nothing. */
void start_checking(void);

#endif
