/* A mask, for a value that is scattered all through an array: a fill value, or a pruned weight. */
#include "choose/auction.h"

enum {
    SLOT_BITS = 8,
    MASK_PASSES = 4,
    LEAST_SHARE = 16, /* The common value must be at least one element in this many, */
    USUAL_SHARE = 4,  /* or this many where the level has no patience, */
    LEAST_EDGES = 16, /* and start or end a run as often. Maps deal with longer runs. */
    LEAST_BITS = 10   /* For each other element. With fewer, only one plane pays for the pattern. */
};

typedef struct mask_evidence {
    mask_rule rule;
    size_t looks;
    size_t commons;
    size_t edges;
} mask_evidence;

/* Judges by the first half of each of the sample's pieces. */
static ALWAYS_INLINE mask_evidence weigh_layout(const array_sample *sample, size_t offset,
                                                size_t width)
{
    enum { LOOK_SIZE = PIECE_SIZE / 2 };
    mask_evidence found = {
        {{(uint8_t)width, (uint8_t)offset, false}, 0}, sample->pieces * LOOK_SIZE / width, 0, 0};
    uint16_t counts[1 << SLOT_BITS] = {0};
    size_t most = 0;
    for (size_t piece = 0; piece < sample->pieces; piece++) {
        for (size_t at = 0; at < LOOK_SIZE; at += width) {
            const uint64_t value =
                load_le(sample->src + sample->starts[piece] + offset + at, width);
            const size_t count =
                ++counts[(value ^ value >> 32) * 0x9E3779B97F4A7C15U >> (64 - SLOT_BITS)];
            found.rule.common = count > most ? value : found.rule.common;
            most = count > most ? count : most;
        }
    }
    for (size_t piece = 0; piece < sample->pieces && most * LEAST_SHARE >= found.looks; piece++) {
        const uint8_t *const first = sample->src + sample->starts[piece] + offset;
        for (const uint8_t *element = first; element < first + LOOK_SIZE; element += width) {
            const bool is_common = load_le(element, width) == found.rule.common;
            found.commons += is_common;
            found.edges += is_common != (load_le(element - width, width) == found.rule.common);
        }
    }
    return found;
}

static mask_evidence weigh(const array_sample *sample, size_t offset, size_t width)
{
    return width == 2   ? weigh_layout(sample, offset, 2)
           : width == 4 ? weigh_layout(sample, offset, 4)
                        : weigh_layout(sample, offset, 8);
}

/*
 * The common value hides the true elements from other guesses. They are those in which it covers
 * the most bytes, and the widest of such.
 */
static mask_evidence find_mask(auction *sale)
{
    const array_sample *const sample = &sale->sample;
    if (is_wide(sale->told.width)) {
        return weigh(sample, sale->told.offset, sale->told.width);
    }
    const size_t period = huff_elements_of(&sale->elements, sample)->period;
    mask_evidence best = weigh(sample, 0, period < 2 ? 2 : period);
    const bool has_any = best.commons > 0;
    for (size_t width = best.rule.layout.width; width <= MAX_PLANES && has_any; width *= 2) {
        const size_t narrower = best.commons * best.rule.layout.width;
        for (size_t offset = 0; offset < width; offset++) {
            const mask_evidence next = weigh(sample, offset, width);
            const bool is_better = width == best.rule.layout.width
                                       ? next.commons > best.commons
                                       : next.commons * width > narrower - narrower / 64;
            best = is_better ? next : best;
        }
    }
    return best;
}

/* How many of the sample's bytes are in elements that are not common. */
static uint64_t sampled_others(const array_sample *sample, mask_rule rule)
{
    const size_t width = rule.layout.width;
    size_t others = 0;
    for (size_t piece = 0; piece < sample->pieces; piece++) {
        const uint8_t *const first = sample->src + sample->starts[piece] + rule.layout.offset;
        for (size_t at = 0; at < PIECE_SIZE; at += width) {
            others += FOR_WIDTH(width, load_le, first + at) != rule.common;
        }
    }
    return others * width;
}

static void offer_mask(auction *sale, mask_rule rule, size_t count)
{
    const plan_request *const request = sale->request;
    const array_sample *const sample = &sale->sample;
    const size_t width = rule.layout.width;
    const size_t before = masks_in(sale->before);
    element_mask *const mask = &request->space->masks[before];
    make_mask(mask, sample->estimates->kernels, rule, sample->src, sample->size);
    request->space->counts.recasts++;
    if (mask->others.count == 0) {
        return;
    }
    const array_layout rest = {sale->told.width == width ? sale->told.width : 0,
                               sale->layout.kind,
                               sale->layout.big_endian,
                               {0}};
    const bid step = {.steps = before == 0 ? STEP_MASK : STEP_MASK | STEP_SECOND_MASK};
    bid offer = huff_best_inner(sale, step, mask->others.rest, mask->others.count * width, rest,
                                BID_LAYOUT | BID_NUMBERS | BID_MULTIPLES | BID_PALETTE |
                                    (before == 0 ? BID_MASK : 0));
    offer.bits += huff_bits_in_planes(request, mask->others.bits, bytes_for_bits(count), 1);
    offer.bits += huff_price_of_passes(sale, MASK_PASSES, offer.bits);

    /* Where the sample has met too few of the others, the filters' bids are too low by as much. */
    const uint64_t met = sampled_others(sample, rule) * count;
    const uint64_t expected = (uint64_t)sample->pieces * PIECE_SIZE * mask->others.count;
    if (offer.bits * met < sale->plain.bits * expected) {
        offer.bits = (uint32_t)min_size(offer.bits, sale->plain.bits - 1);
    }
    huff_enter(sale, offer);
}

void huff_bid_mask(auction *sale)
{
    const mask_evidence found = sale->is_text ? (mask_evidence){0} : find_mask(sale);
    const size_t patience = sale->is_settled ? 2 : sale->request->level->patience;
    if (found.commons * min_size(USUAL_SHARE * patience, LEAST_SHARE) <= found.looks ||
        found.edges * LEAST_EDGES * patience < found.looks) {
        return;
    }
    const element_layout layout = found.rule.layout;
    const size_t count = shape_of(layout.offset, layout.width, sale->sample.size).rows;
    if (sale->best.bits >=
            (uint64_t)LEAST_BITS * count * (found.looks - found.commons) / found.looks ||
        masks_in(sale->before) > 0) {
        offer_mask(sale, found.rule, count);
    }
}
