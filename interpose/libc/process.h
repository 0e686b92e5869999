/* The ends and the forks of a process. */
#ifndef PERMSAN_LIBC_PROCESS_H
#define PERMSAN_LIBC_PROCESS_H

#include "report/emit/emit.h"

/* Each gives libc its handlers, once. They must be the first that it gets: then the exit handlers
 * run after all the program's, and a child's handler before them. */
void watch_exit(void);
void watch_fork(void);

/* Gets in front of the signal handlers that the program has installed so far. */
void signals_start(void);

/* Lets dlopen() and dlclose() order threads. Call it while no other thread exists. */
void loader_lock_start(void);

/* Undoes an mlockall(). Call it before the shadow is reserved. */
void unpin_memory(void);

struct run_summary summarise_run(void);

/* Writes the summary, and returns the status to exit with. Call it outside any event. */
int finish_process(int status);

/* The first step in the child of a fork. */
void process_forked(void);

#endif
