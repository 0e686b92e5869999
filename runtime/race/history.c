#include "runtime/race/history.h"

#include "runtime/base/hash.h"

enum { FIRST_NUMBER = 3, RECENT_BITS = 13 };

/* A thread's key outlives its list. So a number rests while this many others come free, and then
 * returns with other high bits. */
enum { RESTING_NUMBERS = 1 << 16 };

/* A longer list may be unmapped when it is freed, and so is read only under a word's lock. */
enum { LONGEST_UNLOCKED_LIST = 1024 };

/* Comparing two lists takes the square of their length. */
enum { LONGEST_COMPARED_LIST = 32 };

struct history *histories;

/* The lock covers this. It has a cache line of its own, since `histories` is read all the time. */
static struct {
    _Alignas(64) struct spinlock lock;
    uint32_t used, free_count, first_free, last_free;
} numbers;

/* The low half of a list's hash, and a number that it once had. Any thread may replace one. */
static uint64_t recent[1 << RECENT_BITS];

static uint64_t tag_for(uint32_t number)
{
    return TAG_LOCKED | (uint64_t)number << TAG_TIME_SHIFT;
}

/* Returns 0 if all are in use. */
static uint32_t take_number(void)
{
    if (!histories)
        histories = memory_reserve(MOST_HISTORIES * sizeof *histories);
    if (numbers.free_count <= RESTING_NUMBERS)
        return FIRST_NUMBER + numbers.used < MOST_HISTORIES ? FIRST_NUMBER + numbers.used++ : 0;
    uint32_t number = numbers.first_free;
    numbers.first_free = histories[number % MOST_HISTORIES].number;
    numbers.free_count--;
    return (number + MOST_HISTORIES) & LATEST_TIME;
}

void history_count(uint64_t tag, int64_t more_words)
{
    struct history *history = history_of(tag);
    if (__atomic_add_fetch(&history->count, more_words, __ATOMIC_ACQ_REL))
        return;
    list_free(history->list);
    spinlock_lock(&numbers.lock);
    *(numbers.free_count++ ? &histories[numbers.last_free % MOST_HISTORIES].number
                           : &numbers.first_free) = epoch_time(tag);
    numbers.last_free = epoch_time(tag);
    spinlock_unlock(&numbers.lock);
}

/* The order of the records does not matter. */
static uint64_t hash_of(const struct record_list *list)
{
    uint64_t sum = 0;
    for (const struct record *record = list->items; record < list->items + list->count; record++) {
        uint64_t mixed = (record->key ^ record->key >> 32) * GOLDEN_RATIO + record->site;
        sum += (mixed ^ mixed >> 29) * GOLDEN_RATIO;
    }
    return sum;
}

static bool has_record(const struct record_list *list, struct record wanted)
{
    for (const struct record *record = list->items; record < list->items + list->count; record++)
        if (record->key == wanted.key && record->site == wanted.site)
            return true;
    return false;
}

static bool are_equal(const struct record_list *left, const struct record_list *right)
{
    bool equal = left->count == right->count;
    for (uint32_t index = 0; equal && index < left->count; index++)
        equal = has_record(right, left->items[index]) && has_record(left, right->items[index]);
    return equal;
}

/* The number may have come free since, or gone to another list. */
static uint64_t join_if_equal(uint32_t number, const struct record_list *list, int64_t words)
{
    struct history *history = history_of(tag_for(number));
    int64_t count = __atomic_load_n(&history->count, __ATOMIC_RELAXED);
    do {
        if (!count)
            return 0;
    } while (!__atomic_compare_exchange_n(&history->count, &count, count + words, false,
                                          __ATOMIC_ACQUIRE, __ATOMIC_RELAXED));
    uint64_t tag = tag_for(history->number);
    if (are_equal(history->list, list))
        return tag;
    history_count(tag, -words);
    return 0;
}

uint64_t history_from(struct record_list *list, int64_t words)
{
    uint64_t hash = list->count <= LONGEST_COMPARED_LIST ? hash_of(list) : 0;
    uint64_t *memory = &recent[hash >> (64 - RECENT_BITS)];
    uint64_t known = __atomic_load_n(memory, __ATOMIC_ACQUIRE);
    uint64_t tag =
        hash && known && known >> 32 == (uint32_t)hash ? join_if_equal(known, list, words) : 0;
    if (tag) {
        list_free(list);
        return tag;
    }
    spinlock_lock(&numbers.lock);
    uint32_t number = take_number();
    spinlock_unlock(&numbers.lock);
    if (!number)
        return 0;
    struct history *history = history_of(tag_for(number));
    history->is_short = list->capacity <= LONGEST_UNLOCKED_LIST;
    history->number = number;
    __atomic_store_n(&history->list, list, __ATOMIC_RELEASE);
    __atomic_store_n(&history->count, words, __ATOMIC_RELEASE);
    __atomic_store_n(memory, hash << 32 | number, __ATOMIC_RELEASE);
    return tag_for(number);
}
