/* The sizes of pieces of memory, for calls that give one up without saying its size. */
#ifndef PERMSAN_LIBC_SIZE_TABLE_H
#define PERMSAN_LIBC_SIZE_TABLE_H

#include "runtime/base/spinlock.h"

/* All zeros is empty. Any thread may use it. */
struct size_table {
    struct spinlock lock;
    struct sized_piece *pieces;
};

void size_table_set(struct size_table *table, const void *address, size_t size);

/* Removes the piece. False, and `size` is left alone, if there is none. */
bool size_table_take(struct size_table *table, const void *address, size_t *size);

#endif
