/* Working memory that can be backed by huge pages, where the system has them. */
#ifndef HUFF_FRAME_PAGES_H
#define HUFF_FRAME_PAGES_H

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

#endif
