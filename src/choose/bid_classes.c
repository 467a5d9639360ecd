/* Classes by the exponents of the base's floats: a small weight moves by more units in the last
 * place. */
#include "choose/auction.h"
#include "choose/carry.h"
#include "common/sample.h"

enum {
    USUAL_LOOKS = 4096,
    SPARSE_RATE =
        4, /* With fewer bits than one for each this many bytes, few elements have changed. */
    LOOKS_IN_A_ROW = 32,
    LEAST_COUNT = 2 * USUAL_LOOKS, /* Fewer elements could not repay the tries. */
    MAX_BINS = 8,
    CLASS_PASSES = 14 /* For each cut, over one plane. See stage_price. */
};

/* The sample's residuals, and keys in bins. Each run of bins may become a class. */
typedef struct binned_sample {
    const uint8_t *residuals;
    size_t width;
    size_t count; /* Of the whole array's elements. */
    size_t bins;
    uint8_t least[MAX_BINS];
    bool is_sparse; /* Then a third class costs more in maps and tries than it saves. */
    size_t looks;
    uint8_t *bin_of;
} binned_sample;

/* Each exponent has about half as many weights as the one above, so the bins start at such shares.
 */
static void fill_bins(binned_sample *binned)
{
    static const uint8_t SHARES[MAX_BINS - 1] = {1, 2, 4, 8, 16, 30, 48}; /* In 64ths. */
    uint16_t counts[BYTE_VALUES] = {0};
    for (size_t look = 0; look < binned->looks; look++) {
        counts[binned->bin_of[look]]++;
    }
    uint8_t bin_of_key[BYTE_VALUES];
    binned->bins = 1;
    binned->least[0] = 0;
    for (size_t key = 0, below = 0, share = 0; key < BYTE_VALUES; below += counts[key++]) {
        const size_t passed = share;
        while (share < sizeof SHARES && below > 0 &&
               below + counts[key] / 2 >= SHARES[share] * (binned->looks / 64)) {
            share++;
        }
        if (share > passed) {
            binned->least[binned->bins++] = (uint8_t)key;
        }
        bin_of_key[key] = (uint8_t)(binned->bins - 1);
    }
    for (size_t look = 0; look < binned->looks; look++) {
        binned->bin_of[look] = bin_of_key[binned->bin_of[look]];
    }
}

static void take_looks(binned_sample *binned, const array_sample *sample,
                       const chunk_filter *filter, size_t shift)
{
    const size_t width = filter->how.width;
    const filter_input input = {sample->src + filter->offset, sample->base + filter->offset};
    binned->residuals = sample->estimates->residuals;
    binned->width = width;
    binned->count = (sample->size - filter->offset) / width;
    binned->bin_of = sample->estimates->plane;
    binned->looks = binned->is_sparse ? min_size(binned->count, RESIDUALS_SIZE / width) /
                                            LOOKS_IN_A_ROW * LOOKS_IN_A_ROW
                                      : USUAL_LOOKS;
    for (size_t look = 0; look < binned->looks; look += LOOKS_IN_A_ROW) {
        const size_t first =
            sample_position(look / LOOKS_IN_A_ROW, binned->count / (binned->looks / LOOKS_IN_A_ROW),
                            LOOKS_IN_A_ROW);
        huff_filter_lanes(sample->estimates->kernels, filter,
                          sample->estimates->residuals + look * width, input, first,
                          LOOKS_IN_A_ROW);
        sample->estimates->kernels->steps->take_keys(
            binned->bin_of + look, input.base + first * width, LOOKS_IN_A_ROW, width, shift);
    }
    fill_bins(binned);
}

/* bits[first][last] is what the bins from `first` to `last` would take as one class. */
static void price_classes(uint32_t bits[MAX_BINS][MAX_BINS], const binned_sample *binned,
                          size_t plane)
{
    uint32_t counts[MAX_BINS][BYTE_VALUES] = {{0}};
    size_t members[MAX_BINS] = {0};
    for (size_t look = 0; look < binned->looks; look++) {
        counts[binned->bin_of[look]][binned->residuals[look * binned->width + plane]]++;
    }
    for (size_t first = 0; first < binned->bins; first++) {
        for (size_t byte = 0; byte < BYTE_VALUES; byte++) {
            members[first] += counts[first][byte];
        }
    }
    for (size_t first = 0; first < binned->bins; first++) {
        for (size_t last = first, looks = 0; last < binned->bins; last++) {
            for (size_t byte = 0; last > first && byte < BYTE_VALUES; byte++) {
                counts[first][byte] += counts[last][byte];
            }
            looks += members[last];
            bits[first][last] = huff_estimate_from_sample(
                counts[first], (uint32_t)(looks * binned->count / binned->looks));
        }
    }
}

/* Tries every set of cuts, each of which must save `price`. Returns the bits that the best saves.
 */
static uint32_t cut_plane(class_cuts *best, const binned_sample *binned, size_t plane,
                          uint32_t price)
{
    uint32_t bits[MAX_BINS][MAX_BINS] = {{0}};
    price_classes(bits, binned, plane);
    const uint32_t whole = bits[0][binned->bins - 1];
    uint32_t lowest = whole;
    *best = ONE_CLASS;
    for (uint32_t starts = 2; starts < 1U << binned->bins; starts += 2) {
        if (__builtin_popcount(starts) >= (binned->is_sparse ? 2 : MAX_CLASSES)) {
            continue;
        }
        class_cuts cuts = ONE_CLASS;
        uint32_t total = price; /* Dealing at all costs as much as a cut. */
        size_t first = 0;
        for (size_t bin = 1; bin < binned->bins; bin++) {
            if ((starts >> bin & 1) != 0) {
                total += bits[first][bin - 1] + price;
                cuts.least[cuts.count++] = binned->least[bin];
                first = bin;
            }
        }
        total += bits[first][binned->bins - 1];
        if (total < lowest) {
            lowest = total;
            *best = cuts;
        }
    }
    return whole - lowest;
}

static bool is_sparse(const auction *sale)
{
    return sale->best.bits < sale->sample.size / SPARSE_RATE;
}

static classes_choice choose_classes(const auction *sale, const chunk_filter *filter)
{
    const size_t width = filter->how.width;
    classes_choice choice = {.width = filter->how.width,
                             .classes.shift = (uint8_t)(width == 8 ? 52 : 8 * width - 9)};
    choice.classes.is_sparse = is_sparse(sale);
    binned_sample binned = {.is_sparse = choice.classes.is_sparse};
    take_looks(&binned, &sale->sample, filter, choice.classes.shift);
    const uint32_t price =
        choice.classes.is_sparse
            ? 0
            : huff_price_of_passes(sale, CLASS_PASSES, sale->best.bits) / (uint32_t)width;
    uint64_t saved = 0;
    for (size_t plane = 0; plane < width; plane++) {
        saved += cut_plane(&choice.classes.planes[plane], &binned, plane, price);
    }
    choice.saving = (uint16_t)min_u64((saved << 16) / (sale->best.bits + 1), UINT16_MAX / 4);
    return choice;
}

void huff_bid_classes(auction *sale)
{
    bid offer = sale->best;
    /* A few changes do not show the byte order, but classes save nothing in the wrong one. */
    if (offer.filter.predictor == PREDICTOR_BASE && offer.filter.how.big_endian &&
        is_sparse(sale)) {
        offer.filter =
            base_filter(element_topped(offer.filter.how.width, false, offer.filter.offset));
    }
    const element_transform how = offer.filter.how;
    if (offer.filter.predictor != PREDICTOR_BASE || !is_wide(how.width) || how.big_endian ||
        sale->sample.size / how.width <= LEAST_COUNT) {
        return;
    }
    const classes_choice *const last = &sale->request->last->classes;
    classes_choice *const choice = &sale->request->next->classes;
    /* Cuts follow the base's exponents, which move far less than the estimate does. So only a chunk
     * that passes its plan on chooses them again, and not if the changes are too few to tell. */
    const bool leads = is_leader(sale->request->next->offset / CHUNK_MAX_SIZE);
    const bool stands = sale->is_settled || (is_sparse(sale) == last->classes.is_sparse &&
                                             (last->classes.is_sparse || !leads));
    *choice = stands && last->width == how.width ? *last : choose_classes(sale, &offer.filter);
    if (choice->saving > 0) {
        offer.steps = STEP_CLASSES;
        offer.bits -= 1 + (uint32_t)((uint64_t)offer.bits * choice->saving >> 16);
        huff_enter(sale, offer);
    }
}
