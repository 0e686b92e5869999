/* Whoever sends a signal precedes its handler, and those who wait for it. */
#ifndef PERMSAN_LIBC_SIGNAL_ORDER_H
#define PERMSAN_LIBC_SIGNAL_ORDER_H

#include "runtime/event.h"

/* It ignores a number that is no signal. */
void signal_sending(struct thread *thread, int signal);

#endif
