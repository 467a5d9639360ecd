/* The array as numbers: in plain planes, as floats, or as differences from a near neighbour. */
#include "choose/auction.h"

bid huff_offer_floats(auction *sale, element_layout element)
{
    return huff_offer(sale, (chunk_filter){.how = {element.width, 0, 0, element.big_endian, true},
                                           .offset = element.offset,
                                           .planes = element.width});
}

/* A rival that has had more differences taken says nothing of what more would do for this. */
static bool leads_its_order(const auction *sale, bid tried)
{
    const uint32_t beaten = tried.bits - tried.bits / 256 * sale->request->level->reach;
    for (const bid *rival = sale->bids; rival < sale->bids + sale->count; rival++) {
        const bool is_peer =
            rival->filter.how.order <= 1 || rival->filter.how.order <= tried.filter.how.order;
        if (is_peer && rival->bits < beaten) {
            return false;
        }
    }
    return true;
}

bid huff_offer_orders(auction *sale, bid first)
{
    chunk_filter next = first.filter;
    if (next.how.order > 0 && next.how.order < MAX_ORDER) {
        next.how.order++;
    } else if (next.how.order == 0 && next.predictor == PREDICTOR_LEVEL) {
        next.predictor = PREDICTOR_SLOPE;
    } else {
        return first;
    }
    const bid second = leads_its_order(sale, first) ? huff_offer(sale, next) : first;
    return second.bits < first.bits ? huff_offer_orders(sale, second) : first;
}

bid huff_offer_channels(auction *sale, bid best)
{
    best = huff_offer_orders(sale, best);
    const size_t stride = stride_of(&best.filter);
    if (stride <= best.filter.planes || stride > MAX_RECORD || !is_in_reach(sale, best)) {
        return best;
    }
    chunk_filter apart = best.filter;
    apart.planes = (uint16_t)stride;
    return cheaper(best, huff_offer(sale, apart));
}

static bid offer_differences(auction *sale, size_t width, bool big_endian)
{
    const element_guess *const guess = &sale->elements;
    const size_t stride = huff_smoothest_stride(guess, width);
    chunk_filter filter =
        following(element_topped(width, big_endian, guess->integer_top[big_endian]), stride);
    if (width < guess->period && stride % guess->period == 0) {
        filter.planes = (uint16_t)guess->period;
    }
    return huff_offer(sale, filter);
}

static bid offer_either_end(auction *sale, size_t width)
{
    const bid little = offer_differences(sale, width, false);
    return cheaper(little, offer_differences(sale, width, true));
}

void huff_bid_numbers(auction *sale)
{
    const element_guess *const guess = huff_elements_of(&sale->elements, &sale->sample);
    const size_t period = guess->period;
    const size_t count = sale->sample.size / period;
    const bid planes = huff_offer(sale, planes_filter(period));
    bid floats = {.bits = NO_BID};
    for (size_t big_endian = 0; period > 1 && big_endian < 2; big_endian++) {
        floats = cheaper(floats,
                         huff_offer_floats(sale, element_topped(period, big_endian, guess->top)));
    }
    /* If rotating gains a quarter of a bit for each element, it has shown the byte order. */
    const bool are_floats = floats.bits + count / 4 < planes.bits;
    bid once = are_floats ? offer_differences(sale, period, floats.filter.how.big_endian)
                          : offer_either_end(sale, period);
    const bid still = cheaper(planes, floats);
    /* Differences that gain under three quarters of a bit have no more to give. */
    const bool is_smooth = once.bits + count * 3 / 4 < still.bits;
    bid along = is_smooth ? huff_offer_orders(sale, once) : once;

    /* Two unlike channels look like one element of twice the width. */
    const bool is_searched = sale->sample.size >= sale->request->level->least_searched;
    const bool are_weights =
        floats.bits < planes.bits && floats.bits < once.bits && !is_in_reach(sale, once);
    for (size_t width = period / 2; width > 0 && !are_weights && (is_smooth || is_searched);
         width /= 2) {
        const bid narrower = offer_differences(sale, width, once.filter.how.big_endian);
        if (narrower.bits >= once.bits) {
            break;
        }
        once = offer_either_end(sale, width);
        along = cheaper(along, huff_offer_orders(sale, once));
    }
    /* And where the low bytes are smooth too, an element looks like two. */
    if (period < MAX_PLANES && guess->rough[huff_smoothest_stride(guess, 2 * period)] <
                                   guess->rough[huff_smoothest_stride(guess, period)] / 8 * 7) {
        along = cheaper(along, huff_offer_orders(sale, offer_either_end(sale, 2 * period)));
    }
    /* Floats may fill too little of the chunk to set its period. */
    const size_t stride = huff_smoothest_stride(guess, 1);
    if (period == 1 && (stride == 2 || stride == 4)) {
        huff_offer_floats(sale, element_topped(stride, false, guess->top));
    }
    if (is_smooth || stride_of(&along.filter) > along.filter.planes) {
        along = huff_offer_channels(sale, along);
    }
    sale->along = cheaper(sale->along, along);
    sale->numbers = cheaper(sale->numbers, cheaper(along, floats));
    if (floats.bits < planes.bits && floats.bits - floats.bits / 16 < along.bits) {
        sale->bidders &= ~(uint32_t)BID_ROWS; /* In weights, there is no picture to find. */
    }
}
