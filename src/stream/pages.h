/* Ways to spend less time on pages: on faulting them in, and on translating their addresses. */
#ifndef HUFF_STREAM_PAGES_H
#define HUFF_STREAM_PAGES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct page_run {
    void *allocation; /* For free. */
    uint8_t *start;   /* At the start of a huge page. */
} page_run;

/* Pages that are never touched cost nothing. Returns false if memory runs out. */
bool huff_pages_allocate(page_run *pages, size_t size);

/*
 * Says, before any is touched, that most will be. One fault then does for hundreds, which would
 * take longer than coding the first several megabytes.
 */
void huff_pages_expect_use(const page_run *pages);

/*
 * Has the CPU look up all the pages of a buffer at once. A loop that meets them one by one stalls
 * at each, in a virtual machine for as long as it takes to decode the page.
 */
void huff_pages_look_up(const uint8_t *start, size_t size);

#endif
