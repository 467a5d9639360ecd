/* Bytes that can be read at any offset: a part of a base, or a job's own input. */
#ifndef HUFF_CONTENT_CONTENT_H
#define HUFF_CONTENT_CONTENT_H

#include "frame/map.h"

typedef struct content {
    const huff_source *source; /* With read_at. */
    const uint8_t *memory;     /* The source's bytes, if they are in memory. */
    frame_map *map; /* If they are .huf data to be expanded. NULL takes them as they lie. */
    const huff_table *table; /* For that data, or NULL. */
    size_t part;             /* Its number in the base, or HUFF_NO_PART for the job's own. */
    uint64_t job;            /* Tells one job's own from the next one's. */
} content;

static inline bool is_same_content(const content *a, const content *b)
{
    return a->part == b->part && a->job == b->job && a->map == b->map;
}

static inline huff_base_fault no_fault(void)
{
    return (huff_base_fault){.part = HUFF_NO_PART};
}

static inline bool is_about_base(huff_status status)
{
    return status >= HUFF_ERROR_BASE_MISSING && status <= HUFF_ERROR_BASE_DEPTH;
}

/* What it means for a job when reading one of its parts gives this. */
static inline huff_status blamed_on_part(huff_status status)
{
    if (status == HUFF_OK || status == HUFF_ERROR_MEMORY || is_about_base(status)) {
        return status;
    }
    return status == HUFF_ERROR_READ ? HUFF_ERROR_BASE_READ : HUFF_ERROR_BASE_UNUSABLE;
}

#endif
