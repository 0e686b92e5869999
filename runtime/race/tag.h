/* The hot path. Each aligned word of eight bytes has a tag, which says which of its bytes one
 * thread may read and write in one epoch without further ado. Rewritten code does this inline:
 *
 *     tag = *(regions[address >> 32] + (address & ~7))
 *     if ((tag ^ gate.key) & needs) take the slow path
 *
 * where `needs` holds the bits of the epoch and those of the bytes. It never stores and never
 * faults: regions without a shadow share one of zeros. */
#ifndef PERMSAN_RACE_TAG_H
#define PERMSAN_RACE_TAG_H

#include "runtime/base/system.h"

/* From the top: 15 bits of slot, 30 of time, two for the form of the word's history (see word.h),
 * one that is always 0, then a bit for each byte that may be written, and for each that may be
 * read. A key has all the low 19 set. */
enum { TAG_WRITE_SHIFT = 8, TAG_TIME_SHIFT = 19, TAG_SLOT_SHIFT = 49 };
enum { TAG_HAS_OLDER = 1 << 17, TAG_EXTENDED = 1 << 18, TAG_FORM_BITS = 3 << 17 };
enum { WORD_BYTES = 8, ALL_BYTES = 0xff, TAG_ALL_RIGHTS = 0xffff };
enum { LATEST_TIME = (1 << (TAG_SLOT_SHIFT - TAG_TIME_SHIFT)) - 1 };

#define ONE_EPOCH ((uint64_t)1 << TAG_TIME_SHIFT)
#define TAG_TIME_BITS ((uint64_t)LATEST_TIME << TAG_TIME_SHIFT)
#define TAG_EPOCH_BITS (UINT64_MAX << TAG_TIME_SHIFT)

/* The last slot is no thread's. Its first times have these meanings, and the others name the
 * histories of shared words. */
enum { SLOT_LIMIT = (1 << (64 - TAG_SLOT_SHIFT)) - 1 };
#define TAG_LOCKED ((uint64_t)SLOT_LIMIT << TAG_SLOT_SHIFT)
#define KEY_OF_NO_THREAD (TAG_LOCKED | (uint64_t)1 << TAG_TIME_SHIFT | ~TAG_EPOCH_BITS)
#define TAG_CONSTANT (TAG_LOCKED | (uint64_t)2 << TAG_TIME_SHIFT) /* anyone may read */

/* Under check=contracts, where no word is constant: nothing is declared in the word, or as far
 * after it as one inline check reaches. */
#define TAG_UNDECLARED TAG_CONSTANT
enum { LARGEST_INLINE_SIZE = 64 };

/* A read that fails the test tries it once more, with the key that these bits of the tag pick. */
enum { SHARED_KEYS = 64 };

static inline unsigned shared_key_index(uint64_t tag)
{
    return (tag >> TAG_TIME_SHIFT) % SHARED_KEYS;
}

/* An access that runs over the end of the word needs the bit that no tag has. */
static inline uint64_t tag_needs(unsigned offset, unsigned size, bool write)
{
    if (offset + size > WORD_BYTES)
        return UINT64_MAX;
    return TAG_EPOCH_BITS | ((1U << size) - 1) << (offset + (write ? TAG_WRITE_SHIFT : 0));
}

/* A region is 4 GiB of the program's address space. Its flags, a byte for each page, lie just below
 * its tags. A check may pick the region by an address that is up to a margin away. */
enum { REGION_SHIFT = 32, REGION_COUNT = 1 << 15, PAGE_SHIFT = 12 };
enum { REGION_PAGES = 1 << (REGION_SHIFT - PAGE_SHIFT), REGION_MARGIN = REGION_PAGES };

enum { SCREEN_MARGIN = PAGE_BYTES / 4 };

enum page_flag {
    PAGE_TOUCHED = 1 << 0,  /* some tag may be set */
    PAGE_EXTENDED = 1 << 1, /* some word may own memory */
    PAGE_PROTECTED = 1 << 2,
    PAGE_CONSTANT = 1 << 3,
    PAGE_BENIGN = 1 << 4, /* see tolerance.h */
};

/* What the inline check reads, besides tags. It lies in the first 2 GiB, so that an instruction can
 * index it with no base register. */
struct check_tables {
    uintptr_t regions[REGION_COUNT];           /* from an address to its tag */
    uint64_t needs[2][WORD_BYTES][WORD_BYTES]; /* by write, size less one, and offset */
    /* Under check=contracts these are tested first. They reach a margin beyond what was declared,
     * and never shrink. All regions share the pages. */
    uintptr_t protected_below;
    bool protected_pages[REGION_PAGES];
};

extern HIDDEN struct check_tables *check_tables;

/* The inline check in C, for at most eight bytes. */
static ALWAYS_INLINE bool tag_passes(const struct check_tables *tables, uint64_t key,
                                     uintptr_t address, unsigned size, bool write)
{
    uintptr_t tag =
        tables->regions[(address >> REGION_SHIFT) % REGION_COUNT] + round_down(address, WORD_BYTES);
    return !((__atomic_load_n((const uint64_t *)tag, __ATOMIC_RELAXED) ^ key) &
             tables->needs[write][size - 1][address % WORD_BYTES]);
}

/* The same for a few whole words. */
static ALWAYS_INLINE bool tags_pass(const struct check_tables *tables, uint64_t key,
                                    uintptr_t address, size_t words, bool write)
{
    const uint64_t *tags =
        (const uint64_t *)(tables->regions[(address >> REGION_SHIFT) % REGION_COUNT] + address);
    uint64_t difference = 0;
    while (words--)
        difference |= __atomic_load_n(&tags[words], __ATOMIC_RELAXED) ^ key;
    return !(difference & tag_needs(0, WORD_BYTES, write));
}

/* It never moves. */
const uint64_t *tag_of(uintptr_t address);

#endif
