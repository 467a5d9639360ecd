/* Cutting a chunk into spans that each follow one lead, or none. */
#ifndef HUFF_MATCH_SPANS_H
#define HUFF_MATCH_SPANS_H

#include "content/view.h"
#include "match/locate.h"

enum { MAX_SPANS = 64, SPAN_TILE = 2048, MAX_TILES = CHUNK_MAX_SIZE / SPAN_TILE };

/* Working memory. Its last row is for tiles that follow no lead. */
typedef struct tile_scores {
    size_t tiles;
    size_t leads;
    int32_t of[MAX_LEADS + 1][MAX_TILES];
    uint8_t came_from[MAX_TILES][MAX_LEADS + 1];
} tile_scores;

/* A chunk, and the means to read where its leads go. */
typedef struct led_chunk {
    const uint8_t *src;
    size_t size;
    const lead_list *leads;
    content_view *view;
    const base_survey *survey; /* Or NULL. */
    const content *own;        /* The input as it lies. */
} led_chunk;

typedef struct base_span {
    size_t size;
    const base_lead *lead; /* Or NULL. */
} base_span;

typedef struct span_list {
    size_t count;
    base_span spans[MAX_SPANS];
    /* A lead that some of the chunk follows exactly, while more of it may be near; or NULL. */
    const base_lead *worth_editing;
} span_list;

/* As huff_view_read, in the lead's part. */
huff_status huff_lead_read(const led_chunk *chunk, const base_lead *lead, uint64_t position,
                           size_t size, const uint8_t **bytes);

huff_status huff_spans_find(span_list *list, tile_scores *scores, const led_chunk *chunk);

#endif
