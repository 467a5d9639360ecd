/* A way to code a chunk, as plain data, and what is remembered of it for later chunks. */
#ifndef HUFF_CHOOSE_BID_H
#define HUFF_CHOOSE_BID_H

#include "choose/columns.h"
#include "filter/multiples.h"
#include "filter/palette.h"
#include "filter/repeats.h"

/* In the order in which they bid. Each has a row in auction.c. */
typedef enum bidder_set {
    BID_NAMED = 1 << 0,
    BID_BASE = 1 << 1,
    BID_LAYOUT = 1 << 2,
    BID_TEXT = 1 << 3,
    BID_NUMBERS = 1 << 4,
    BID_CLASSES = 1 << 5,
    BID_STRIDES = 1 << 6,
    BID_FIELDS = 1 << 7,
    BID_MASK = 1 << 8,
    BID_MULTIPLES = 1 << 9,
    BID_PALETTE = 1 << 10,
    BID_ROWS = 1 << 11,
    BID_ROTATION = 1 << 12,
    BID_REPEATS = 1 << 13,
    BID_SHORT_REPEATS = 1 << 14
} bidder_set;

/* Steps whose details are too long for a bid. They are in the chunk's carried_plan or plan_space.
 */
typedef enum step_set {
    STEP_MASK = 1,
    STEP_SECOND_MASK = 2,
    STEP_MULTIPLES = 4,
    STEP_FIELDS = 8,
    STEP_CLASSES = 16
} step_set;

/* The steps go in this order, and each works on what the one before has left. */
typedef struct bid {
    uint32_t bits;
    repeat_rules repeats;   /* None if `least` is 0. */
    element_layout palette; /* None if `width` is 0. */
    chunk_filter filter;
    uint32_t steps; /* A step_set. These come first, and none goes with repeats. */
} bid;

static inline size_t masks_in(bid offer)
{
    return (offer.steps & STEP_SECOND_MASK) != 0 ? 2 : offer.steps & STEP_MASK;
}

/* What a later chunk needs to know of one auction. */
typedef struct auction_memory {
    uint32_t rate; /* The filter's estimate, in bits for each KiB. 0 if there was no auction. */
    chunk_filter filter; /* The best with no step before it. */
    uint32_t leaders;    /* The bidders that took the lead with a step of their own. */
    bid winner;
} auction_memory;

typedef enum auction_subject {
    OF_CHUNK,
    OF_INDICES,
    OF_LITERALS,
    OF_LITERALS_INDICES,
    OF_QUOTIENTS,
    OF_LOOSE_BYTES,
    OF_REST, /* That a mask leaves. */
    OF_SECOND_REST,
    OF_RESTS_INDICES, /* Or its quotients. */
    SUBJECTS
} auction_subject;

typedef struct multiples_choice {
    element_layout layout; /* None if its width is 0. */
    multiple_rule rule;
} multiples_choice;

typedef struct classes_choice {
    uint8_t width;   /* Of the elements that were looked at, or 0. */
    uint16_t saving; /* In 65,536ths. */
    base_classes classes;
} classes_choice;

typedef struct carried_plan {
    uint64_t offset; /* Of the chunk in its frame. */
    auction_memory of[SUBJECTS];
    multiples_choice multiples[MAX_MASKS + 1]; /* By how many masks come before. */
    fields_choice fields;
    classes_choice classes;
} carried_plan;

#endif
