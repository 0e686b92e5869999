#include "interpose/libc/size_table.h"

#include "runtime/base/hash_table.h"

struct sized_piece {
    const void *address;
    size_t size;
    UT_hash_handle hh;
};

void size_table_set(struct size_table *table, const void *address, size_t size)
{
    struct sized_piece *piece = NULL;
    spinlock_lock(&table->lock);
    HASH_FIND_PTR(table->pieces, &address, piece);
    if (!piece) {
        piece = memory_allocate(sizeof *piece);
        piece->address = address;
        HASH_ADD_PTR(table->pieces, address, piece);
    }
    piece->size = size;
    spinlock_unlock(&table->lock);
}

bool size_table_take(struct size_table *table, const void *address, size_t *size)
{
    struct sized_piece *piece = NULL;
    spinlock_lock(&table->lock);
    HASH_FIND_PTR(table->pieces, &address, piece);
    bool found = piece;
    if (found) {
        *size = piece->size;
        HASH_DEL(table->pieces, piece);
        memory_free(piece, sizeof *piece);
    }
    spinlock_unlock(&table->lock);
    return found;
}
