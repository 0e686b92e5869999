#include "runtime/race/discard.h"

#include <sys/mman.h>

#include "runtime/race/word.h"

/* For less memory in use than this, zeroing the shadow is cheaper than faulting it in again. */
enum { DISCARD_SHADOW_FROM = 1 << 20 };

bool discard_is_worthwhile(uintptr_t address, size_t size)
{
    size_t used = 0;
    for (struct page_run run = page_runs(address, size < DISCARD_SHADOW_FROM ? 0 : size);
         used < DISCARD_SHADOW_FROM && next_flagged_page(&run);)
        used += PAGE_BYTES;
    return used == DISCARD_SHADOW_FROM;
}

/* The kernel respects no word's lock. So take them all, and let its blank pages release them. A
 * word owns something here only if another thread is using memory that is no longer its own. */
static void discard_words(struct cell first, size_t words)
{
    for (size_t index = 0; index < words; index++) {
        struct word word = word_lock((struct cell){first.tag + index});
        if (unlikely(!is_compact(word.tag)))
            word_clear(&word);
    }
    size_t bytes = words * sizeof *first.tag;
    system_call(SYS_madvise, sites_in(first), bytes, MADV_DONTNEED);
    system_call(SYS_madvise, older_in(first), bytes, MADV_DONTNEED);
    if (system_call(SYS_madvise, first.tag, bytes, MADV_DONTNEED) != 0)
        for (size_t index = 0; index < words; index++)
            word_unlock((struct word){{first.tag + index}, 0});
}

/* Neighbours go in one call. */
void discard_pages(uintptr_t low, uintptr_t high)
{
    struct cell first = {NULL};
    size_t words = 0;
    for (struct page_run run = page_runs(low, high - low); next_flagged_page(&run);) {
        bool touched = *page_flags(run.first) & PAGE_TOUCHED;
        page_clear(run.first, UINT8_MAX);
        if (!touched)
            continue;
        if (words && first.tag + words != run.first.tag) {
            discard_words(first, words);
            words = 0;
        }
        first = words ? first : run.first;
        words += words_in(&run);
    }
    if (words)
        discard_words(first, words);
}
