/* What the caller has said: a layout, which adds bids, or a filter, which is the only one. */
#include "choose/auction.h"

/* A job's layout starts with the job. A name does not say where, so each offset is tried. */
static element_layout place_elements(auction *sale)
{
    const plan_request *const request = sale->request;
    const size_t width = sale->layout.kind == HUFF_ELEMENT_RECORD ? 1 : sale->layout.width;
    element_layout element = {(uint8_t)width, 0, sale->layout.big_endian && width > 1};
    if (sale->subject != OF_CHUNK || request->settings->layout.width > 0) {
        const uint64_t start = sale->subject == OF_CHUNK ? request->next->offset : 0;
        element.offset = (uint8_t)((width - start % width) % width);
        return element;
    }
    const size_t stride = sale->layout.strides[0] > 0 ? sale->layout.strides[0] : width;
    bid best = {.bits = NO_BID};
    for (; element.offset < width; element.offset++) {
        best = cheaper(best, huff_offer(sale, following(element, stride)));
    }
    return element_of(&best.filter);
}

void huff_bid_layout(auction *sale)
{
    const array_layout *const layout = &sale->layout;
    if (layout->width == 0) {
        return;
    }
    const element_layout element = sale->told = place_elements(sale);
    if (layout->kind == HUFF_ELEMENT_RECORD) {
        if (layout->width > 1 && layout->width <= MAX_RECORD) {
            huff_offer_record(sale, layout->width);
        }
    } else if (layout->kind == HUFF_ELEMENT_FLOAT && element.width > 1 && element.width != 3) {
        sale->numbers = huff_offer_floats(sale, element);
    } else {
        huff_offer(sale, planes_filter(element.width));
    }
    bid along = huff_offer_orders(sale, huff_offer(sale, following(element, element.width)));

    /* The last axis may hold channels, and any axis may hold rows of what lies within it. */
    for (size_t i = 0; i < LAYOUT_STRIDES && layout->strides[i] > 0; i++) {
        const size_t stride = layout->strides[i];
        if (stride > sale->sample.size / 2 || stride % element.width != 0) {
            break;
        }
        if (stride > NEAR_STRIDE) {
            huff_offer_rows(sale, along.filter, stride);
        }
        if (stride <= MAX_RECORD) {
            const bid channels =
                huff_offer_channels(sale, huff_offer(sale, following(element, stride)));
            along = stride <= NEAR_STRIDE ? cheaper(along, channels) : along;
        }
    }
    sale->along = along;
    sale->numbers = cheaper(sale->numbers, along);
}

/* A name leaves open where the elements start, and how they are predicted. */
void huff_bid_named(auction *sale)
{
    const filter_name *const named = &sale->request->settings->named;
    chunk_filter filter = named->filter;
    if (named->is_record) {
        huff_offer_record(sale, filter.planes);
        return;
    }
    if (!changes_elements(&filter) && sale->sample.base == NULL) {
        huff_offer_at(sale, filter, 0); /* With no rival, it needs no estimate. */
        return;
    }
    for (filter.offset = 0; filter.offset < filter.how.width; filter.offset++) {
        huff_offer(sale, filter);
    }
    filter = sale->best.filter;
    if (filter.predictor != PREDICTOR_NONE && filter.how.order > 0) {
        huff_offer_rows(sale, filter, filter.reach * filter.how.width);
    } else if (filter.how.order > 0 && huff_filter_is_classic(&filter)) {
        filter.how.order = 2; /* Release 1.0.0 knows no third. */
        huff_offer(sale, filter);
    } else {
        huff_offer_orders(sale, sale->best);
    }
}
