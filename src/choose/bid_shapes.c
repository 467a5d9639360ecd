/* Arrays with a shape: records, interleaved channels, and the rows of a picture. */
#include "choose/auction.h"
#include "choose/strides.h"

/* A stride must match better than the nearest neighbour by one part in this many, at the least
 * reach. */
enum { STRIDE_MARGIN = 7 };

/* Each byte of a record gets a plane, which holds differences if they cost less. */
bid huff_offer_record(auction *sale, size_t length)
{
    uint32_t as_is[MAX_RECORD] = {0};
    uint32_t differenced[MAX_RECORD] = {0};
    chunk_filter filter = planes_filter(length);
    chunk_filter all = following((element_layout){.width = 1}, length);
    all.planes = filter.planes;
    uint32_t bits = huff_estimate(&sale->sample, &filter, as_is);
    huff_estimate(&sale->sample, &all, differenced);
    for (size_t plane = 0; plane < length; plane++) {
        if (differenced[plane] < as_is[plane] - as_is[plane] / 32) {
            set_differenced(&filter, plane);
            bits -= as_is[plane] - differenced[plane];
        }
    }
    return huff_offer_at(sale, filter, bits);
}

void huff_offer_rows(auction *sale, chunk_filter along, size_t row_size)
{
    chunk_filter above = along;
    above.predictor = PREDICTOR_LEVEL;
    above.reach = (uint32_t)(row_size / along.how.width);
    above.how.order = 1;
    chunk_filter alone = above;
    alone.how.order = alone.how.distance = 0;
    bid best = huff_offer(sale, above);
    best = cheaper(best, huff_offer(sale, alone));
    if (!is_hopeful(sale, best)) {
        return;
    }

    /* The colours of a pixel change together, so what the row above leaves of one predicts the
     * next. */
    const size_t pixel = stride_of(&along);
    if (along.how.distance > 1 || pixel == 3) {
        chunk_filter across = pixel == 3 ? delta_filter(1, 1, 1) : above;
        across.how.distance = 1;
        across.planes = (uint16_t)(row_size % pixel == 0 ? pixel : across.how.width);
        across.predictor = PREDICTOR_LEVEL;
        across.reach = (uint32_t)(row_size / across.how.width);
        huff_offer(sale, across);
    }
    if (along.how.width != 3 && above.reach > along.how.distance) {
        above.predictor = PREDICTOR_SMOOTH;
        /* With differences it gains so little that only coding both can tell. */
        if (sale->request->level->finalists > 1) {
            huff_offer(sale, above);
        }
        above.how.order = 0;
        huff_offer(sale, above);
    }
    huff_offer_orders(sale, best);
}

/* Channels of `width` bytes, from either end. */
static bid offer_width(auction *sale, size_t width, size_t stride)
{
    const element_guess *const guess = &sale->elements;
    const bool is_known = width != 3 && width <= guess->period;
    const size_t top = is_known ? 0 : huff_smoothest_phase(&sale->sample, width, stride);
    bid best = {.bits = NO_BID};
    for (size_t big_endian = 0; big_endian < 2 && stride % width == 0; big_endian++) {
        const element_layout element =
            element_topped(width, big_endian, is_known ? guess->integer_top[big_endian] : top);
        best = cheaper(best, huff_offer(sale, following(element, stride)));
    }
    return best;
}

void huff_bid_strides(auction *sale)
{
    const chunk_filter along = sale->along.filter;
    const size_t near = stride_of(&along);
    const stride_match match =
        huff_find_stride(&sale->sample, near, STRIDE_MARGIN * sale->request->level->reach / 4);
    const size_t stride = match.shortest > 0 ? match.shortest : near;
    const size_t period = huff_elements_of(&sale->elements, &sale->sample)->period;
    bid best = {.bits = NO_BID};
    if (match.shortest > 0) {
        if (stride <= MAX_RECORD) {
            huff_offer_record(sale, stride);
        }
        if (match.best > stride && match.best <= MAX_RECORD) {
            huff_offer_record(sale, match.best);
        }
        best = offer_width(sale, period, stride);
        if (!is_hopeful(sale, best) && period > 1) {
            return;
        }
        best = cheaper(best, offer_width(sale, along.how.width, stride));
        if (period <= 2) {
            best = cheaper(best, offer_width(sale, 2 * period, stride));
        }
    }
    /* The guess knows only powers of two, and sees elements of three bytes as three channels. */
    if (stride % 3 == 0 && period <= 2 && (stride <= NEAR_STRIDE || period == 1)) {
        best = cheaper(best, offer_width(sale, 3, stride));
        best = stride == 3 ? cheaper(best, offer_width(sale, 3, 6)) : best;
    }
    if (best.bits == NO_BID) {
        return;
    }
    /* A signal that is smooth under one guess at its elements is so under a better one. */
    if (best.filter.how.order > 0 && along.how.order > 1) {
        chunk_filter higher = best.filter;
        higher.how.order = along.how.order;
        best = cheaper(best, huff_offer(sale, higher));
    }
    best = huff_offer_channels(sale, best);
    sale->numbers = cheaper(sale->numbers, best);
    if (stride <= NEAR_STRIDE) {
        sale->along = cheaper(sale->along, best);
    } else if (stride % along.how.width == 0 && near <= NEAR_STRIDE && stride >= 3 * near &&
               sale->best.filter.planes <= NEAR_STRIDE) {
        huff_offer_rows(sale, along, stride);
    }
}

static size_t phase_of(element_layout element, size_t byte)
{
    return (element.offset + (element.big_endian ? element.width - 1 - byte : byte)) %
           element.width;
}

/* Whether that byte is the same in the first element of every piece. */
static bool is_constant(const array_sample *sample, element_layout element, size_t byte)
{
    const uint8_t *const bytes = sample->src + phase_of(element, byte);
    uint8_t all = UINT8_MAX;
    uint8_t any = 0;
    for (size_t piece = 0; piece < sample->pieces; piece++) {
        const uint8_t value = bytes[sample->starts[piece] - sample->starts[piece] % element.width];
        all &= value;
        any |= value;
    }
    return all == any;
}

/* The lowest byte of an element that is not noise shows a picture best, if it changes at all. */
static size_t telling_phase(const auction *sale, chunk_filter along)
{
    uint32_t by_plane[MAX_PLANES] = {0};
    const size_t width = along.how.width;
    along.planes = (uint16_t)width;
    if (width <= 1) {
        return 0;
    }
    huff_estimate(&sale->sample, &along, by_plane);
    const size_t noise_bits = sale->sample.size / width * 13 / 2;
    size_t byte = 0;
    while (byte + 1 < width &&
           (by_plane[byte] > noise_bits || by_plane[byte] < by_plane[byte + 1] / 2) &&
           !is_constant(&sale->sample, element_of(&along), byte + 1)) {
        byte++;
    }
    return phase_of(element_of(&along), byte);
}

void huff_bid_rows(auction *sale)
{
    const chunk_filter along = sale->along.filter;
    const size_t pixel = stride_of(&along);
    if (along.how.order == 0 || pixel > NEAR_STRIDE || sale->best.filter.planes > NEAR_STRIDE) {
        return;
    }
    const size_t unit = along.how.width == 1 && pixel <= 4 ? pixel : along.how.width;
    const row_lengths rows = huff_find_rows(&sale->sample, unit, telling_phase(sale, along),
                                            sale->request->level->longest_row);
    const size_t sizes[] = {unit * rows.of_picture, unit * rows.of_channels};
    for (size_t i = 0; i < 2; i++) {
        if (sizes[i] >= NEAR_STRIDE && sizes[i] >= 3 * pixel) {
            huff_offer_rows(sale, along, sizes[i]);
        }
    }
}
