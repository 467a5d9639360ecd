/*
 * For long mode: landmarks of the input so far, in constant memory. Only roots get any. A root is a
 * stretch whose chunks are sure not to refer back, and so may be referred to.
 */
#ifndef HUFF_MATCH_HISTORY_H
#define HUFF_MATCH_HISTORY_H

#include "match/landmarks.h"

enum { MAX_ROOTS = 16384 };

typedef struct content_range {
    uint64_t start;
    uint64_t end;
} content_range;

typedef struct own_history {
    landmark_table *table;
    landmark_run run;
    size_t root_count;
    content_range roots[MAX_ROOTS]; /* In order. */
} own_history;

own_history *huff_history_create(void);       /* NULL if memory runs out. */
void huff_history_free(own_history *history); /* NULL is allowed. */

void huff_history_clear(own_history *history);

/* Adds a root, which comes after all the others. */
void huff_history_add(own_history *history, const kernel_table *kernels, const uint8_t *src,
                      size_t size, uint64_t offset);

/* The root that holds `offset`, or an empty range. */
content_range huff_history_root(const own_history *history, uint64_t offset);

#endif
