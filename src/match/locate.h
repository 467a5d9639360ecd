/*
 * Where each chunk may lie in the base, or in the input before it. It reads neither. Each chunk is
 * judged from where the last one lay, so they come in order.
 */
#ifndef HUFF_MATCH_LOCATE_H
#define HUFF_MATCH_LOCATE_H

#include "match/history.h"
#include "match/survey.h"

enum { MAX_LEADS = 40 };

/* Bytes `from` to `to` of a chunk may follow the part, from `origin` + `from` on. */
typedef struct base_lead {
    uint32_t part;   /* Or OWN_CONTENT. */
    uint64_t origin; /* It wraps where the chunk starts before the part. */
    uint32_t from;
    uint32_t to;
} base_lead;

typedef struct lead_list {
    size_t count;
    base_lead leads[MAX_LEADS]; /* Likeliest first. */
} lead_list;

typedef struct locator locator;

/* `survey` may be NULL. Returns NULL if memory runs out. */
locator *huff_locator_create(const kernel_table *kernels, const base_survey *survey, bool is_long);
void huff_locator_free(locator *finder); /* NULL is allowed. */

/* A byte for each part, or NULL for all. */
void huff_locator_allow(locator *finder, const uint8_t *allowed);

/* An offset of 0 starts on new content. */
void huff_locate(locator *finder, lead_list *found, const uint8_t *src, size_t size,
                 uint64_t offset);

#endif
