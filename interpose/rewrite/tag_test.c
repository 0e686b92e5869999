/* The check of an aligned load of eight bytes from 16(%rdi), with one dead register:
 *
 *     rorx $32, %rdi, %r11;  mov regions(,%r11d,8), %r11
 *     mov 16(%r11,%rdi), %r11;  xor %fs:key, %r11;  test $needs, %r11;  jnz cold
 *
 * An address that is not aligned finds halves of two tags, which match no key. */
#include "interpose/rewrite/tag_test.h"

#include "runtime/base/options.h"
#include "runtime/base/service.h"
#include "runtime/race/gate.h"

bool has_tag_test(const struct operation *operation)
{
    size_t size = operation->size;
    if (operation->traits & ACCESS_ATOMIC || size > LARGEST_INLINE_SIZE ||
        (size > WORD_BYTES && size % WORD_BYTES))
        return false;
    return !is_fixed(operation->operand) ||
           (uintptr_t)operation->operand.displacement >> REGION_SHIFT < REGION_COUNT;
}

static bool is_whole_and_fixed(const struct operation *operation)
{
    return operation->elements.extent == EXTENT_WHOLE && is_fixed(operation->operand);
}

bool has_tags_by_base(const struct operation *operation)
{
    if (operation->size < WORD_BYTES &&
        (!operation->base_is_aligned || operation->operand.displacement & (operation->size - 1)))
        return false;
    return has_tag_test(operation) && is_near_base(operation, REGION_MARGIN - WORD_BYTES);
}

unsigned registers_for_check(const struct operation *operation)
{
    if (operation->elements.extent != EXTENT_WHOLE)
        return 2;
    bool single = !has_tag_test(operation) || is_whole_and_fixed(operation) ||
                  !options.check_races ||
                  (has_tags_by_base(operation) && operation->size <= WORD_BYTES);
    return single ? 1 : 2;
}

/* `spare` is needed only where a register picks a bit or a byte. */
static void compute_address(struct code *code, const struct operation *operation, enum reg into,
                            enum reg spare)
{
    struct address operand = operation->operand;
    operand.thread_local = false;
    if (is_fixed(operand))
        emit_constant(code, into, operand.displacement);
    else
        emit_memory(code, OP_LEA, BITS_64, into, operand);
    if (operation->operand.thread_local)
        emit_memory(code, OP_ADD, BITS_64, into, thread_variable(__builtin_thread_pointer()));

    if (operation->elements.extent == EXTENT_TABLE_BYTE) {
        emit_registers(code, OP_ZERO_EXTEND_8, BITS_64, spare, RAX);
    } else if (operation->elements.extent == EXTENT_BIT) {
        enum binary extend = operation->size == 2   ? OP_SIGN_EXTEND_16
                             : operation->size == 4 ? OP_SIGN_EXTEND_32
                                                    : OP_LOAD;
        emit_registers(code, extend, BITS_64, spare, operation->bit_register);
        emit_shift(code, SHIFT_RIGHT_SIGNED, spare, 3);
        emit_immediate(code, OP_AND, BITS_64, spare, -operation->size);
    } else {
        return;
    }
    emit_registers(code, OP_ADD, BITS_64, into, spare);
}

static void emit_region(struct code *code, enum reg into, enum reg address)
{
    struct address region = indexed(NO_REGISTER, into, 3, (intptr_t)check_tables->regions);
    region.narrow = true;
    emit_high_half(code, into, address);
    emit_memory(code, OP_LOAD, BITS_64, into, region);
}

void emit_address(struct code *code, const struct operation *operation,
                  const struct scratch *scratch)
{
    compute_address(code, operation, scratch->first, scratch->second);
}

/* One run of tests: with the thread's own key, or with the shared key that each tag picks. */
struct tests {
    struct code *code;
    const struct operation *operation;
    enum reg first, second;
    enum reg picker; /* or NO_REGISTER, for the thread's own key */
    bool has_region; /* in `second` */
    uint8_t *misses[LARGEST_INLINE_SIZE / WORD_BYTES + 2];
    size_t miss_count;
};

static void emit_miss(struct tests *tests)
{
    tests->misses[tests->miss_count++] = emit_jump(tests->code, IF_NOT_ZERO, 0);
}

static void aim_misses(struct tests *tests, uintptr_t target)
{
    while (tests->miss_count)
        aim(tests->misses[--tests->miss_count], target);
}

/* The words of a vector nearly always have equal tags, so one test does for all. */
static void emit_difference(struct tests *tests, struct address tag, unsigned words)
{
    struct address key = thread_variable(&gate.key);
    emit_memory(tests->code, OP_LOAD, BITS_64, tests->first, tag);
    while (--words) {
        tag.displacement += WORD_BYTES;
        emit_memory(tests->code, OP_COMPARE, BITS_64, tests->first, tag);
        emit_miss(tests);
    }
    if (tests->picker != NO_REGISTER) {
        emit_registers(tests->code, OP_LOAD, BITS_32, tests->picker, tests->first);
        emit_shift_32(tests->code, tests->picker, TAG_TIME_SHIFT);
        emit_immediate(tests->code, OP_AND, BITS_32, tests->picker, SHARED_KEYS - 1);
        key = thread_variable(gate.shared_keys);
        key.index = tests->picker;
        key.scale_shift = 3;
    }
    emit_memory(tests->code, OP_XOR, BITS_64, tests->first, key);
}

static void test_tags(struct tests *tests, struct address tag, unsigned offset, unsigned size)
{
    emit_difference(tests, tag, round_up(size, WORD_BYTES) / WORD_BYTES);
    uint64_t needs = tag_needs(offset, size < WORD_BYTES ? size : WORD_BYTES,
                               tests->operation->traits & ACCESS_WRITE);
    emit_immediate(tests->code, OP_TEST, BITS_64, tests->first, (int32_t)needs);
    emit_miss(tests);
}

static void test_fixed(struct tests *tests)
{
    uintptr_t address = tests->operation->operand.displacement;
    for (uintptr_t end = address + tests->operation->size; address < end;) {
        unsigned offset = address % WORD_BYTES;
        unsigned size = end - address < WORD_BYTES - offset ? end - address : WORD_BYTES - offset;
        emit_constant(tests->code, tests->first, (uintptr_t)tag_of(address));
        test_tags(tests, based(tests->first, 0), offset, size);
        address += size;
    }
}

static void test_by_base(struct tests *tests)
{
    struct address operand = tests->operation->operand;
    unsigned size = tests->operation->size;
    unsigned offset = size < WORD_BYTES ? operand.displacement & (WORD_BYTES - 1) : 0;
    enum reg region = tests->second == NO_REGISTER ? tests->first : tests->second;
    if (!tests->has_region)
        emit_region(tests->code, region, operand.base);
    test_tags(tests, indexed(operand.base, region, 0, operand.displacement - offset), offset, size);
}

static void test_words(struct tests *tests)
{
    enum reg first = tests->first, second = tests->second;
    struct address tag = based(second, 0);
    compute_address(tests->code, tests->operation, second, first);
    emit_region(tests->code, first, second);
    if (tests->operation->size == WORD_BYTES)
        tag.index = first;
    else
        emit_registers(tests->code, OP_ADD, BITS_64, second, first);
    test_tags(tests, tag, 0, tests->operation->size);
}

static void test_part_of_word(struct tests *tests)
{
    const struct operation *operation = tests->operation;
    struct code *code = tests->code;
    enum reg first = tests->first, second = tests->second;
    const uint64_t *needs =
        check_tables->needs[!!(operation->traits & ACCESS_WRITE)][operation->size - 1];
    compute_address(code, operation, second, first);
    emit_region(code, first, second);
    emit_registers(code, OP_ADD, BITS_64, first, second);
    emit_immediate(code, OP_AND, BITS_64, first, -WORD_BYTES);
    emit_immediate(code, OP_AND, BITS_32, second, WORD_BYTES - 1);
    emit_difference(tests, based(first, 0), 1);
    emit_memory(code, OP_TEST, BITS_64, first, indexed(NO_REGISTER, second, 3, (intptr_t)needs));
    emit_miss(tests);
}

/* Asks for all the bytes of each word that the access touches. */
static void test_unaligned(struct tests *tests)
{
    enum reg first = tests->first, second = tests->second;
    emit_region(tests->code, second, first);
    emit_registers(tests->code, OP_ADD, BITS_64, second, first);
    emit_immediate(tests->code, OP_AND, BITS_64, second, -WORD_BYTES);
    test_tags(tests, based(second, 0), 0,
              round_up(tests->operation->size, WORD_BYTES) + WORD_BYTES);
}

static void test_access(struct tests *tests)
{
    if (is_whole_and_fixed(tests->operation))
        test_fixed(tests);
    else if (has_tags_by_base(tests->operation))
        test_by_base(tests);
    else if (tests->operation->size >= WORD_BYTES)
        test_words(tests);
    else
        test_part_of_word(tests);
}

static struct tests tests_for(struct code *code, const struct operation *operation,
                              const struct scratch *scratch)
{
    return (struct tests){.code = code,
                          .operation = operation,
                          .first = scratch->first,
                          .second = scratch->second,
                          .picker = NO_REGISTER,
                          .has_region = scratch->has_region};
}

void emit_first_test(struct code *code, const struct operation *operation,
                     const struct scratch *scratch, uintptr_t miss)
{
    struct tests tests = tests_for(code, operation, scratch);
    test_access(&tests);
    aim_misses(&tests, miss);
}

/* Runs tests that need one more register, and goes to `allowed` if they pass. */
static void with_third(struct tests *tests, void (*run)(struct tests *),
                       const struct scratch *scratch, uintptr_t allowed)
{
    struct address spill = thread_variable(&spills.operand);
    if (!scratch->third_is_dead)
        emit_memory(tests->code, OP_STORE, BITS_64, scratch->third, spill);
    run(tests);
    if (!scratch->third_is_dead)
        emit_memory(tests->code, OP_LOAD, BITS_64, scratch->third, spill);
    emit_jump(tests->code, ALWAYS, allowed);
    aim_misses(tests, (uintptr_t)tests->code->at);
    if (!scratch->third_is_dead)
        emit_memory(tests->code, OP_LOAD, BITS_64, scratch->third, spill);
}

void emit_late_test(struct code *code, const struct operation *operation,
                    const struct scratch *scratch, uintptr_t allowed)
{
    struct tests tests = tests_for(code, operation, scratch);
    tests.second = scratch->third;
    with_third(&tests, test_access, scratch, allowed);
    emit_memory(code, OP_XOR, BITS_64, scratch->first, thread_variable(&gate.key));
    emit_shift(code, SHIFT_RIGHT_SIGNED, scratch->first, TAG_TIME_SHIFT);
    emit_immediate(code, OP_COMPARE, BITS_64, scratch->first,
                   (int32_t)((int64_t)TAG_UNDECLARED >> TAG_TIME_SHIFT));
    emit_jump(code, IF_ZERO, allowed);
}

static void emit_shared_test(struct tests tests, const struct scratch *scratch, uintptr_t allowed)
{
    tests.picker = scratch->third;
    tests.has_region = tests.second != NO_REGISTER;
    with_third(&tests, test_access, scratch, allowed);
}

static bool guesses_alignment(const struct operation *operation)
{
    return operation->size < WORD_BYTES && has_tags_by_base(operation);
}

static bool may_cross_words(const struct operation *operation)
{
    return operation->size > 1 && operation->elements.extent == EXTENT_WHOLE &&
           !is_fixed(operation->operand);
}

struct second_tests emit_turns_to_second_tests(struct code *code, const struct operation *operation,
                                               const struct scratch *scratch, uintptr_t allowed)
{
    struct second_tests turns = {0};
    unsigned size = operation->size;
    if (!(operation->traits & ACCESS_WRITE) && size <= WORD_BYTES) {
        emit_memory(code, OP_XOR, BITS_64, scratch->first, thread_variable(&gate.key));
        emit_shift(code, SHIFT_RIGHT_SIGNED, scratch->first, TAG_SLOT_SHIFT);
        emit_immediate(code, OP_COMPARE, BITS_32, scratch->first, -1);
        turns.if_shared = emit_jump(code, IF_ZERO, 0);
    } else if (!(operation->traits & ACCESS_WRITE)) {
        emit_shared_test(tests_for(code, operation, scratch), scratch, allowed);
    }
    emit_address(code, operation, scratch);
    if (is_in_own_frame(operation))
        return turns;
    if (guesses_alignment(operation))
        emit_immediate(code, OP_TEST, BITS_32, operation->operand.base, WORD_BYTES - 1);
    else if (may_cross_words(operation))
        emit_immediate(code, OP_TEST, BITS_32, scratch->first,
                       (size < WORD_BYTES ? (int)size : WORD_BYTES) - 1);
    else
        return turns;
    turns.if_unaligned = emit_jump(code, IF_NOT_ZERO, 0);
    return turns;
}

void emit_second_tests(struct code *code, const struct operation *operation,
                       const struct scratch *scratch, struct second_tests turns, uintptr_t allowed)
{
    struct tests tests = tests_for(code, operation, scratch);
    if (turns.if_shared) {
        aim(turns.if_shared, (uintptr_t)code->at);
        emit_shared_test(tests, scratch, allowed);
        emit_jump(code, ALWAYS, (uintptr_t)turns.if_shared);
    }
    if (turns.if_unaligned) {
        aim(turns.if_unaligned, (uintptr_t)code->at);
        tests.second = scratch->third;
        with_third(&tests, guesses_alignment(operation) ? test_part_of_word : test_unaligned,
                   scratch, allowed);
        emit_address(code, operation, scratch);
        if (!(operation->traits & ACCESS_WRITE) && !guesses_alignment(operation)) {
            tests.picker = scratch->third; /* once the tags are loaded, it is free */
            with_third(&tests, test_unaligned, scratch, allowed);
            emit_address(code, operation, scratch);
        }
        emit_jump(code, ALWAYS, (uintptr_t)turns.if_unaligned);
    }
}

void emit_tag_prefetch(struct code *code, const struct operation *operation,
                       const struct scratch *scratch)
{
    enum reg first = scratch->first, second = scratch->second;
    _Static_assert(sizeof *check_tables >= sizeof(uintptr_t[UINT16_MAX + 1]), "any index is safe");
    compute_address(code, operation, second, first);
    emit_high_half(code, first, second);
    emit_registers(code, OP_ZERO_EXTEND_16, BITS_32, first, first);
    emit_memory(code, OP_LOAD, BITS_64, first,
                indexed(NO_REGISTER, first, 3, (intptr_t)check_tables->regions));
    emit_prefetch(code, indexed(second, first, 0, 0));
}

void emit_page_filter(struct code *code, const struct operation *operation,
                      const struct scratch *scratch, uintptr_t miss)
{
    struct address flag = based(NO_REGISTER, (intptr_t)check_tables->protected_pages);
    if (is_whole_and_fixed(operation)) {
        flag.displacement += (uint32_t)operation->operand.displacement >> PAGE_SHIFT;
    } else {
        emit_address(code, operation, scratch);
        emit_shift_32(code, scratch->first, PAGE_SHIFT);
        flag.base = scratch->first;
    }
    emit_compare_byte(code, flag, 0);
    emit_jump(code, IF_NOT_ZERO, miss);
}
