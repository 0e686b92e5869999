// The creator stores the count, so the first use of the object is a read by another thread.
// expect: permission
// findings: 1
#include "case.h"
struct page {
    atomic_int references;
    long text;
};
NOINLINE struct page *page_new(int references)
{
    struct page *page = malloc(sizeof *page);
    page->references = references;
    page->text = 1;
    return page;
}
void *show(void *p)
{
    struct page *page = p;
    keep(page->text);
    if (--page->references == 0)
        free(page);
    return NULL;
}
void *scribble(void *p)
{
    struct page *page = p;
    page->text = 2; // HERE
    return NULL;
}
int main(void)
{
    both(show, show, page_new(2));
    finish(start(show, page_new(1)));
    finish(start(scribble, page_new(2)));
}
