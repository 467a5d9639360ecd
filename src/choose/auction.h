/*
 * Choosing a plan. Each bidder looks at an array, and offers ways to code it. One estimate prices
 * them all, in bits, on the same sample, and the lowest bid wins. A step that leaves a new array,
 * as a palette leaves indices, holds an inner auction for that.
 */
#ifndef HUFF_CHOOSE_AUCTION_H
#define HUFF_CHOOSE_AUCTION_H

#include "choose/bid.h"
#include "choose/elements.h"
#include "choose/level.h"
#include "chunk/payload.h"

enum { MAX_BIDS = 48, MAX_FINALISTS = 3, NO_BID = INT32_MAX };

/* The costly things done for one chunk, beside its estimates. The tests hold them to limits. */
typedef struct work_counts {
    uint32_t cuts;
    uint32_t palettes;
    uint32_t recasts; /* Masks and multiples. */
    uint32_t writes;
} work_counts;

/* One thread's working memory, with what is used most at the front. */
typedef struct plan_space {
    estimator estimates;
    union {
        repeat_table repeats;
        distinct_values palette;
    } scratch;
    work_counts counts;
    repeat_rules cut;    /* What made `repeats`. */
    bid listed;          /* The steps that made `palette`. */
    uint32_t multiplied; /* The step_set that made `multiples`. */
    record_split fields;
    repeat_list repeats;
    element_palette palette;
    element_mask masks[MAX_MASKS];
    element_multiples multiples;
    uint8_t loose[CHUNK_MAX_SIZE + KERNEL_MARGIN];
} plan_space;

/* One chunk, and all that bears on its plan. */
typedef struct plan_request {
    plan_space *space;
    const level_rules *level;
    const plan_settings *settings;
    const uint8_t *src;
    const uint8_t *base; /* Or NULL. */
    size_t size;
    const carried_plan *last;
    carried_plan *next; /* All 0 but for its offset, until the auctions fill it in. */
} plan_request;

typedef struct auction {
    const plan_request *request;
    auction_subject subject;
    bid before; /* The steps that made this array, and their bits, which no bid here includes. */
    array_sample sample;
    array_layout layout;
    uint32_t bidders; /* Those still to run. One may strike out others. */
    uint32_t leaders; /* Those that have taken the lead. */
    bool is_settled;  /* The last filter's estimate has not moved. */
    bool is_text;
    element_guess elements;
    element_layout told; /* The layout's elements, as they lie in this array. */
    bid numbers; /* The best so far that takes the array as numbers, with or without differences. */
    bid along;   /* The best that predicts each number from a near one. */
    bid plain;   /* The best that takes no step of its own. */
    bid best;
    size_t count;
    bid bids[MAX_BIDS];
} auction;

/* Finds up to the level's number of finalists, best first, and returns how many: at least 1. */
size_t huff_choose(bid *finalists, const plan_request *request);

/* The estimate for any bytes, as they are or in planes; or 0 if they are too few for one. */
uint32_t huff_bits_in_planes(const plan_request *request, const uint8_t *src, size_t size,
                             size_t planes);

/* Takes the bid's steps, unless they are the last ones taken. Returns false if one fails. */
bool huff_plan_of(chunk_plan *plan, const plan_request *request, const bid *chosen);

/*
 * For bidders
 */

/* Estimates the filter and bids it, unless that has been done already. */
bid huff_offer(auction *sale, chunk_filter filter);
bid huff_offer_at(auction *sale, chunk_filter filter, uint32_t bits); /* Given its estimate. */

bid huff_enter(auction *sale, bid offer);

/* Holds an auction for the array that a step has left, and enters its bids in the outer one. */
void huff_offer_inner(auction *outer, bid step, const uint8_t *src, size_t size,
                      array_layout layout, uint32_t bidders);

/* The same, but it enters nothing, and returns the best. */
bid huff_best_inner(const auction *outer, bid step, const uint8_t *src, size_t size,
                    array_layout layout, uint32_t bidders);

/* What that many more passes over the array must save, where it would take `bits`. */
uint32_t huff_price_of_passes(const auction *sale, size_t passes, uint32_t bits);

/* Where elements that started at `offset` in the last plan's array start in this one. */
static inline uint8_t carried_offset(const auction *sale, size_t offset, size_t width)
{
    const plan_request *const request = sale->request;
    const uint64_t moved =
        sale->subject == OF_CHUNK ? request->next->offset - request->last->offset : 0;
    return (uint8_t)((offset + width - moved % width) % width);
}

static inline const auction_memory *memory_of(const auction *sale)
{
    return &sale->request->last->of[sale->subject];
}

static inline bid cheaper(bid first, bid second)
{
    return second.bits < first.bits ? second : first;
}

static inline bool is_in_reach(const auction *sale, bid tried)
{
    return tried.bits <= sale->best.bits + sale->best.bits / 256 * sale->request->level->reach;
}

/* Whether a first guess is near enough to the best that a better one might win. */
static inline bool is_hopeful(const auction *sale, bid tried)
{
    enum { REACHES = 6 };
    return tried.bits - tried.bits / 256 * REACHES * sale->request->level->reach <= sale->best.bits;
}

/* Predicts each element from the one `stride` bytes back. */
static inline chunk_filter following(element_layout element, size_t stride)
{
    const bool is_near = stride <= NEAR_STRIDE;
    /* NOLINTNEXTLINE(clang-analyzer-core.DivideZero): an element has at least one byte. */
    const size_t apart = stride / element.width;
    chunk_filter filter = delta_filter(element.width, is_near ? apart : 0, is_near);
    filter.predictor = is_near ? PREDICTOR_NONE : PREDICTOR_LEVEL;
    filter.reach = is_near ? 0 : (uint32_t)apart;
    filter.how.big_endian = element.big_endian;
    filter.offset = element.offset;
    return filter;
}

static inline size_t stride_of(const chunk_filter *filter)
{
    return (filter->how.order > 0 ? filter->how.distance : filter->reach) * filter->how.width;
}

static inline element_layout element_of(const chunk_filter *filter)
{
    return (element_layout){filter->how.width, filter->offset, filter->how.big_endian};
}

/* Offers that several bidders make. Each returns its best. */
bid huff_offer_floats(auction *sale, element_layout element);
bid huff_offer_orders(auction *sale, bid first);  /* Differences of its differences. */
bid huff_offer_channels(auction *sale, bid best); /* The same, and planes for each channel. */
bid huff_offer_record(auction *sale, size_t length);
void huff_offer_rows(auction *sale, chunk_filter along, size_t row_size);

bool huff_is_text(const uint8_t *src, size_t size);

typedef void bidder(auction *sale);
bidder huff_bid_named, huff_bid_base, huff_bid_layout, huff_bid_text, huff_bid_numbers,
    huff_bid_strides, huff_bid_rows, huff_bid_palette, huff_bid_repeats, huff_bid_short_repeats,
    huff_bid_classes, huff_bid_fields, huff_bid_mask, huff_bid_multiples, huff_bid_rotation;

/* These keep their results in the request's space, and do nothing if those are there. */
void huff_take_repeats(const plan_request *request, repeat_rules rules);
bool huff_take_palette(const plan_request *request, bid step, const uint8_t *src, size_t size);
void huff_take_multiples_of(const plan_request *request, bid step, const uint8_t *src, size_t size);

#endif
