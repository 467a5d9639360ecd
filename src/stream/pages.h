/* Ways to spend less time on pages: on faulting them in, and on translating their addresses. */
#ifndef HUFF_STREAM_PAGES_H
#define HUFF_STREAM_PAGES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Working memory, aligned to a page. Pages that are never touched cost nothing. */
typedef struct page_run {
    uint8_t *start;
    void *allocation;   /* NULL if the run is part of another. */
    size_t mapped_size; /* 0 if it is on the heap. */
} page_run;

/* Each of these two returns false if memory runs out. */

/* From the heap, which often has them ready from an earlier call, at no cost. */
bool huff_pages_allocate(page_run *pages, size_t size);

/*
 * A mapping that starts with a huge page, where the system allows it. One fault then does for
 * hundreds, which would take longer than coding the first megabyte. The heap is not ours to ask
 * that for: the advice would stay on it after we had gone.
 */
bool huff_pages_map(page_run *pages, size_t size);

void huff_pages_free(page_run pages);

/*
 * Has the CPU look up all the pages of a buffer at once. A loop that meets them one by one stalls
 * at each, in a virtual machine for as long as it takes to decode the page.
 */
void huff_pages_look_up(const uint8_t *start, size_t size);

#endif
