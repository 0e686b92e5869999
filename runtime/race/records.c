#include "runtime/race/records.h"

#include "runtime/base/memory.h"
#include "runtime/instruction.h"
#include "runtime/race/site.h"

enum { FIRST_CAPACITY = 3 };

static size_t list_bytes(uint32_t capacity)
{
    return sizeof(struct record_list) + capacity * sizeof(struct record);
}

static struct record_list *with_capacity(const struct record_list *old, uint32_t capacity)
{
    struct record_list *list = memory_allocate(list_bytes(capacity));
    uint32_t count = list_length(old);
    for (uint32_t index = 0; index < count; index++)
        list->items[index] = old->items[index];
    list->capacity = capacity;
    list->count = count;
    list->standing = list_standing(old);
    return list;
}

struct record_list *list_copy(const struct record_list *list)
{
    return with_capacity(list, list_length(list) + 1);
}

void list_free(struct record_list *list)
{
    if (list)
        memory_free(list, list_bytes(list->capacity));
}

static NEVER_INLINE struct record_list *grown(struct record_list *old)
{
    struct record_list *list =
        with_capacity(old, old ? old->capacity + old->capacity / 2 + 2 : FIRST_CAPACITY);
    list_free(old);
    return list;
}

inline void list_append(struct record_list **list, struct record record)
{
    if (!(uint8_t)record.key)
        return;
    if (unlikely(!*list || (*list)->count == (*list)->capacity))
        *list = grown(*list);
    (*list)->items[(*list)->count++] = record;
}

void list_update(struct record_list **list, struct record record)
{
    for (uint32_t index = 0; index < list_length(*list); index++) {
        struct record *earlier = &(*list)->items[index];
        if ((earlier->key ^ record.key) & ~TAG_TIME_BITS)
            continue;
        if (earlier->key < record.key)
            *earlier = record;
        return;
    }
    list_append(list, record);
}

/* The last record takes the place of one that is left with no bytes. */
static bool take_bytes(struct record_list *list, uint32_t index, uint8_t bytes)
{
    if ((uint8_t)(list->items[index].key &= ~(uint64_t)bytes))
        return false;
    list->items[index] = list->items[--list->count];
    return true;
}

void list_forget(struct record_list *list, uint8_t bytes)
{
    for (uint32_t index = 0; index < list_length(list);)
        index += !take_bytes(list, index, bytes);
}

/* A conflict that cannot be between atomics says most, and then one with a write. */
static int weight_of(struct record conflict)
{
    return 1 + 2 * !(site_traits(conflict.site) & ACCESS_SCALAR) + !!(conflict.key & RECORD_WRITE);
}

bool list_find_conflict(const struct thread *thread, const struct record_list *list, uint64_t key,
                        struct record *conflict)
{
    int best = 0;
    for (uint32_t index = 0; index < list_length(list); index++) {
        uint64_t earlier = list->items[index].key;
        uint8_t shared = earlier & key;
        if (!((earlier | key) & RECORD_WRITE) || likely(epoch_precedes(earlier, thread)) ||
            !shared || earlier & key & RECORD_ATOMIC)
            continue;
        struct record found = {(earlier & ~(uint64_t)ALL_BYTES) | shared,
                               context_unblend(list->items[index].site, shared)};
        if (weight_of(found) > best) {
            best = weight_of(found);
            *conflict = found;
        }
    }
    return best;
}

static unsigned rights_of(uint64_t key)
{
    uint8_t bytes = key & RECORD_ATOMIC ? 0 : key;
    return bytes | (key & RECORD_WRITE ? bytes << TAG_WRITE_SHIFT : 0);
}

struct addition list_add(const struct thread *thread, struct record_list **place,
                         struct record access)
{
    struct record_list *list = *place;
    struct addition addition = {rights_of(access.key), false, false,
                                access.key & RECORD_ATOMIC ? 2 : 0};
    uint8_t bytes = access.key;
    bool plain_write = (access.key & RECORD_KIND) == RECORD_WRITE;
    struct record *same = NULL;
    for (uint32_t index = 0; index < list_length(list);) {
        struct record *earlier = &list->items[index];
        if (epoch_is_past(earlier->key) && take_bytes(list, index, ALL_BYTES))
            continue;
        if (earlier->key & bytes && at_least_as_strong(access.key, earlier->key)) {
            addition.repeated |= (earlier->key ^ access.key) <= ALL_BYTES;
            /* A plain write that does not follow an earlier access has been reported against it. */
            if (!plain_write && !epoch_precedes(earlier->key, thread))
                addition.other_readers = true;
            else if (take_bytes(list, index, bytes))
                continue;
        }
        if ((earlier->key & (TAG_EPOCH_BITS | RECORD_ATOMIC)) == thread->epoch)
            addition.rights |= rights_of(earlier->key);
        else
            addition.others += earlier->key & RECORD_ATOMIC ? 2 : 1;
        if ((earlier->key ^ access.key) <= ALL_BYTES && !(access.key & RECORD_ATOMIC))
            same = earlier;
        index++;
    }
    context_id blend = same ? context_blend(same->site, access.site, bytes) : CONTEXT_NONE;
    if (blend)
        *same = (struct record){same->key | bytes, blend};
    else
        list_append(place, access);
    return addition;
}

bool list_read_on(const struct thread *thread, struct record_list *list, struct record access)
{
    const uint64_t slot_and_kind = UINT64_MAX << TAG_SLOT_SHIFT | RECORD_KIND;
    uint8_t bytes = access.key;
    struct record *same = NULL, *replaced = NULL;
    for (uint32_t index = 0; index < list_length(list); index++) {
        struct record *earlier = &list->items[index];
        uint64_t difference = earlier->key ^ access.key;
        if (difference <= ALL_BYTES) {
            same = earlier;
        } else if (!(difference & slot_and_kind) && earlier->key & bytes) {
            if (replaced)
                return false;
            replaced = earlier;
        } else if (earlier->key & RECORD_WRITE && !epoch_precedes(earlier->key, thread)) {
            return false;
        }
    }
    context_id blend = same ? context_blend(same->site, access.site, bytes) : CONTEXT_NONE;
    if (!blend)
        return false;
    *same = (struct record){same->key | bytes, blend};
    if (replaced)
        take_bytes(list, replaced - list->items, bytes);
    return true;
}
