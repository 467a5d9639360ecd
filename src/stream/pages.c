#define _DEFAULT_SOURCE
#include "stream/pages.h"

#include <stdlib.h>
#include <sys/mman.h>

enum { SMALL_PAGE_SIZE = 4096, HUGE_PAGE_SIZE = 2 * 1024 * 1024 };

static uint8_t *aligned(void *bytes, size_t alignment)
{
    return (uint8_t *)bytes + (0 - (uintptr_t)bytes) % alignment;
}

bool huff_pages_allocate(page_run *pages, size_t size)
{
    void *const bytes = malloc(size + SMALL_PAGE_SIZE);
    if (bytes != NULL) {
        *pages = (page_run){aligned(bytes, SMALL_PAGE_SIZE), bytes, 0};
    }
    return bytes != NULL;
}

bool huff_pages_map(page_run *pages, size_t size)
{
#ifdef MADV_HUGEPAGE
    const size_t mapped_size = (size > HUGE_PAGE_SIZE ? size : HUGE_PAGE_SIZE) + HUGE_PAGE_SIZE;
    void *const bytes =
        mmap(NULL, mapped_size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (bytes == MAP_FAILED) {
        return false;
    }
    *pages = (page_run){aligned(bytes, HUGE_PAGE_SIZE), bytes, mapped_size};
    /* Few jobs reach past the first. A refusal costs only time. */
    madvise(pages->start, HUGE_PAGE_SIZE, MADV_HUGEPAGE);
    return true;
#else
    return huff_pages_allocate(pages, size);
#endif
}

void huff_pages_free(page_run pages)
{
    if (pages.mapped_size > 0) {
        munmap(pages.allocation, pages.mapped_size);
    } else {
        free(pages.allocation);
    }
}

void huff_pages_look_up(const uint8_t *start, size_t size)
{
    for (size_t i = 0; i < size; i += SMALL_PAGE_SIZE) {
        __builtin_prefetch(start + i);
    }
}
