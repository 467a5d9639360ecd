/* A base: plain bytes or .huf data, in memory or behind a source. It never changes once made. */
#ifndef HUFF_BASE_BASE_H
#define HUFF_BASE_BASE_H

#include <stdbool.h>

#include "frame/records.h"

/* A place just before a chunk of a packed base. */
typedef struct base_mark {
    uint64_t offset;   /* In all the content. */
    uint64_t position; /* In the .huf data. */
    uint64_t chunks;   /* Before it in its frame. */
} base_mark;

struct huff_base {
    huff_source source;
    const uint8_t *memory; /* The source's bytes, if they are in memory. */
    uint64_t size;         /* Of the content. */
    bool is_packed;
    size_t mark_count;
    base_mark marks[]; /* Evenly spread over the chunks, from the first on. */
};

/* Reads bytes as they lie. HUFF_ERROR_BASE_READ if there are fewer than the source said. */
huff_status huff_base_read_raw(const huff_base *base, uint64_t position, uint8_t *dst, size_t size);

#endif
