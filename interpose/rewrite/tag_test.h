/* The inline tests of an access's tags. runtime/race/tag.h says what they mean. */
#ifndef PERMSAN_REWRITE_TAG_TEST_H
#define PERMSAN_REWRITE_TAG_TEST_H

#include "interpose/rewrite/scratch.h"

bool has_tag_test(const struct operation *operation);
/* Whether its tags lie at a fixed distance from its base register plus that register's region. */
bool has_tags_by_base(const struct operation *operation);
unsigned registers_for_check(const struct operation *operation);

/* Leaves the address in the first register. */
void emit_address(struct code *code, const struct operation *operation,
                  const struct scratch *scratch);

/* Falls through if the thread's key allows the access, and else goes to `miss`. */
void emit_first_test(struct code *code, const struct operation *operation,
                     const struct scratch *scratch, uintptr_t miss);
/* Under check=contracts, after the page filter: it goes to `allowed`, or falls through. */
void emit_late_test(struct code *code, const struct operation *operation,
                    const struct scratch *scratch, uintptr_t allowed);

/* The ends of the jumps to the second tests, or NULL. */
struct second_tests {
    uint8_t *if_shared, *if_unaligned;
};

/* After the first has failed, shared words and accesses that are not aligned get another. Those lie
 * out of the way of a plain miss, which falls through with its address in the first register. */
struct second_tests emit_turns_to_second_tests(struct code *code, const struct operation *operation,
                                               const struct scratch *scratch, uintptr_t allowed);
void emit_second_tests(struct code *code, const struct operation *operation,
                       const struct scratch *scratch, struct second_tests turns, uintptr_t allowed);

/* For a prefetch, whose address may be anything. It needs two registers. */
void emit_tag_prefetch(struct code *code, const struct operation *operation,
                       const struct scratch *scratch);

/* Under check=contracts. Falls through if the page holds nothing that was declared. */
void emit_page_filter(struct code *code, const struct operation *operation,
                      const struct scratch *scratch, uintptr_t miss);

#endif
