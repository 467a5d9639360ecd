/* Each element, less the base's at the same place. */
#include "choose/auction.h"

void huff_bid_base(auction *sale)
{
    const bool is_carried = sale->best.filter.predictor == PREDICTOR_BASE;
    if (sale->sample.base == NULL || (is_carried && sale->is_settled)) {
        return;
    }
    const element_guess *const guess = huff_elements_of(&sale->elements, &sale->sample);
    for (size_t big_endian = 0; big_endian < 2; big_endian++) {
        const element_layout element = element_topped(guess->period, big_endian, guess->top);
        huff_offer(sale, (chunk_filter){.how = {element.width, .big_endian = element.big_endian},
                                        .offset = element.offset,
                                        .predictor = PREDICTOR_BASE,
                                        .planes = element.width});
    }
}
