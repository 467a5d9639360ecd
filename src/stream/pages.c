#define _DEFAULT_SOURCE
#include "stream/pages.h"

#include <stdlib.h>
#include <sys/mman.h>

enum { SMALL_PAGE_SIZE = 4096, HUGE_PAGE_SIZE = 2 * 1024 * 1024 };

bool huff_pages_allocate(page_run *pages, size_t size)
{
    uint8_t *const bytes = malloc((size > HUGE_PAGE_SIZE ? size : HUGE_PAGE_SIZE) + HUGE_PAGE_SIZE);
    pages->allocation = bytes;
    pages->start = bytes == NULL ? NULL : bytes + (0 - (uintptr_t)bytes) % HUGE_PAGE_SIZE;
    return bytes != NULL;
}

void huff_pages_expect_use(const page_run *pages)
{
#ifdef MADV_HUGEPAGE
    madvise(pages->start, HUGE_PAGE_SIZE, MADV_HUGEPAGE); /* A refusal costs only time. */
#else
    (void)pages;
#endif
}

void huff_pages_look_up(const uint8_t *start, size_t size)
{
    for (size_t i = 0; i < size; i += SMALL_PAGE_SIZE) {
        __builtin_prefetch(start + i);
    }
}
