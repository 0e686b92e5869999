/* Every type here is plain, so only the text can tell. */
#include <lib/once.h>
#include <stdio.h>

struct ring {
    unsigned head, tail;
    int slots[8];
};

int flag, data, other, *pointer;
struct {
    volatile int value;
} boxed;

#define GET(x) __atomic_load_n(&(x), __ATOMIC_ACQUIRE)
#define STOPPED GET(flag)
#define FIELD(name) ring->name##ail
#define TWICE(x) ((x) + (x))
#define ATOMIC_READ_IN_NAME_ONLY(x) (x)
#define boxed_atomic_read(box) ((box)->value)
#define PUBLISH(ring, item)                                        \
    do {                                                           \
        (ring)->slots[item] = 1;                                   \
        __atomic_store_n(&(ring)->tail, (item), __ATOMIC_RELEASE); \
    } while (0)
#define LOAD_THROUGH_COPY(address)               \
    ({                                           \
        __typeof__(address) copy = (address);    \
        __atomic_load_n(copy, __ATOMIC_ACQUIRE); \
    })

// check: builtin atomic flag
// check: builtin plain data
int builtin(void)
{
    return __atomic_load_n(&flag, __ATOMIC_ACQUIRE) + data;
}

// check: value_argument atomic flag
// check: value_argument plain data
void value_argument(void)
{
    __atomic_store_n(&flag,
                     data, // __atomic_load_n(&data) in a comment is none
                     __ATOMIC_RELEASE);
}

// check: index_argument atomic ring.slots[]
// check: index_argument plain ring.head
int index_argument(struct ring *ring)
{
    return __atomic_load_n(&ring->slots[ring->head], __ATOMIC_ACQUIRE);
}

// check: pointer_argument plain pointer
int pointer_argument(void)
{
    return __atomic_load_n(pointer, __ATOMIC_ACQUIRE);
}

// check: used_on_another_line atomic flag
void used_on_another_line(void)
{
    int seen = __atomic_load_n(&flag, __ATOMIC_ACQUIRE);
    if (seen == 7)
        puts("__atomic_load_n(&other");
}

// check: older_builtin atomic flag
void older_builtin(void)
{
    __sync_lock_release(&flag);
}

// check: nested_macros atomic flag
// check: nested_macros plain other
int nested_macros(void)
{
    return STOPPED + TWICE(TWICE(other));
}

// check: pasted atomic ring.tail
unsigned pasted(struct ring *ring)
{
    return GET(FIELD(t));
}

// check: statement_macro atomic ring.tail
// check: statement_macro plain ring.slots[]
void statement_macro(struct ring *ring, unsigned item)
{
    PUBLISH(ring, item);
}

// check: macro_with_copy atomic flag
int macro_with_copy(void)
{
    return LOAD_THROUGH_COPY(&flag);
}

// check: volatile_macros atomic flag
// check: volatile_macros atomic other
// check: volatile_macros plain data
void volatile_macros(void)
{
    POKE(flag, PEEK(other) + data);
}

// check: written_out_cast plain other
void written_out_cast(void)
{
    *(volatile int *)&other = 1;
}

// check: misleading_name plain data
int misleading_name(void)
{
    return ATOMIC_READ_IN_NAME_ONLY(data);
}

// check: wrapped_volatile atomic boxed.value
int wrapped_volatile(void)
{
    return boxed_atomic_read(&boxed);
}

// check: assembly atomic flag
// check: assembly plain data
void assembly(int value)
{
    __asm__ volatile("movl %1, %0" : "=m"(flag) : "r"(value) : "memory");
    __asm__ volatile("" : : "r"(data));
}

// check: library_call plain data
void library_call(void)
{
    printf("%d\n", data);
}

// check: either_branch atomic flag
void either_branch(int which)
{
    if (which) {
        puts("one");
        __atomic_store_n(&flag, 1, __ATOMIC_RELEASE);
    } else {
        putchar('2');
        __atomic_store_n(&flag, 1, __ATOMIC_RELEASE);
    }
}

// check: merged_plain_stores plain data
void merged_plain_stores(int which)
{
    if (which) {
        puts("one");
        data = 1;
    } else {
        putchar('2');
        data = 1;
    }
}

int main(void)
{
    return 0;
}
