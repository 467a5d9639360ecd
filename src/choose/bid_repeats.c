/* Repeats. Only cutting them tells what they are worth, so a probe first looks for signs of them.
 */
#include "choose/auction.h"

/* Shares are in 256ths. Text needs more of each, since nearly all of it has some repeats. */
typedef struct repeat_bar {
    uint32_t least;         /* The shortest repeat, in bytes. */
    uint32_t strip_spacing; /* The probe looks at a strip for each this many bytes. */
    uint32_t least_share;   /* Of the places probed, which must come again. */
    uint32_t least_gain;    /* Of the best bid, which cutting must save. */
} repeat_bar;

static const repeat_bar OF_TEXT = {12, 12288, 24, 25};
static const repeat_bar OF_BYTES = {16, 4096, 8, 4};
static const repeat_bar OF_ELEMENTS = {32, 4096, 8, 4};

enum {
    NEAR_SHARE = 10,  /* As least_share, for phrases that come again within one stretch. */
    BRIEF_SHARE = 24, /* The same, for repeats of only a few costly elements. */
    BRIEF_LEAST = 8,
    REPEAT_BITS = 20, /* Roughly, for a short repeat's three numbers. */
    STRETCH_SIZE = 16 * 1024
};

void huff_take_repeats(const plan_request *request, repeat_rules rules)
{
    plan_space *const space = request->space;
    if (memcmp(&space->cut, &rules, sizeof rules) != 0) {
        huff_repeats_cut(&space->repeats, &space->scratch.repeats, space->estimates.kernels, rules,
                         request->src, request->size);
        space->cut = rules;
        space->counts.cuts++;
    }
}

/* Repeats are cut in whole elements or records, so that what is left is still an array of them. */
static uint32_t unit_of(const auction *sale)
{
    const chunk_filter *const filter = &sale->plain.filter;
    const uint32_t stride = (uint32_t)filter->how.distance * filter->how.width;
    return stride > 0 && stride % filter->planes == 0 ? stride : filter->planes;
}

static void offer_repeats(auction *sale, repeat_rules rules, uint32_t least_gain)
{
    const uint32_t patience = sale->request->level->patience;
    const repeat_list *const list = &sale->request->space->repeats;
    huff_take_repeats(sale->request, rules);
    bid step = {huff_estimate_repeats(&sale->sample, list), rules, .filter = sale->plain.filter};

    /* What is cut is taken to cost as much as the rest. Runs do not, as maps make them cheap. */
    const size_t size = sale->sample.size;
    const size_t cut = size - list->literal_size;
    const uint64_t left =
        (uint64_t)sale->plain.bits * (size - cut + list->run_size / patience) / size;
    const uint32_t bits = step.bits + (uint32_t)min_u64(left, 8 * list->literal_size);
    if (list->count == 0 ||
        bits + sale->best.bits / 256 * least_gain / patience > sale->best.bits) {
        return;
    }
    /* If little is cut, and in whole elements, the same filter suits what is left. */
    const bool has_palette = sale->best.palette.width > 0;
    const bool keeps_shape = step.filter.predictor == PREDICTOR_NONE && rules.unit == unit_of(sale);
    if (keeps_shape && (cut < size / 4 || rules.unit == 1) && !has_palette) {
        step.bits = bits;
        huff_enter(sale, step);
        return;
    }
    huff_offer_inner(sale, step, list->literals, list->literal_size, (array_layout){0},
                     BID_TEXT | BID_NUMBERS | (rules.unit > MAX_PLANES ? BID_STRIDES : 0) |
                         (has_palette ? BID_PALETTE : 0));
}

/* Whether most of the sample is the same as one plane earlier, as in a volume of labels. */
static bool planes_repeat(const auction *sale)
{
    const array_sample *const sample = &sale->sample;
    const size_t plane = sale->layout.strides[1];
    size_t alike = 0;
    for (size_t piece = 0; plane > 0 && piece < sample->pieces; piece++) {
        const uint8_t *const bytes = sample->src + sample->starts[piece];
        alike += sample->starts[piece] >= plane && memcmp(bytes, bytes - plane, PIECE_SIZE) == 0;
    }
    return 2 * alike > sample->pieces;
}

/* The rules to cut by, or none if the probes see too little. */
static repeat_rules probe(const auction *sale, const repeat_bar *bar)
{
    const array_sample *const sample = &sale->sample;
    const uint32_t unit = unit_of(sale);
    const uint32_t least_share = bar->least_share / sale->request->level->patience;
    if (least_share == 0 || planes_repeat(sale)) {
        return (repeat_rules){bar->least, unit};
    }
    const repeat_shares far = huff_repeats_probe_far(
        sample->estimates->kernels, sample->src, sample->size, sample->size / bar->strip_spacing);
    const bool is_costly = unit >= 4 && unit <= MAX_PLANES && sale->best.bits > 3 * sample->size;
    if (is_costly && far.any - far.lengthy >= BRIEF_SHARE) {
        return (repeat_rules){BRIEF_LEAST, unit};
    }
    /* A palette has already gained what the brief ones would, and no long record fits in one.
     * Among other elements, at least a few must be lengthy. */
    const bool wants_lengthy = sale->best.palette.width > 0 || unit > OF_ELEMENTS.least;
    const size_t signs = wants_lengthy ? far.lengthy
                         : unit > 1    ? min_size(far.any, 4 * (size_t)far.lengthy)
                                       : far.any;
    const bool has_signs =
        signs >= least_share ||
        (unit == 1 && huff_repeats_probe_near(sample->src, sample->size) >= NEAR_SHARE);
    return (repeat_rules){has_signs ? bar->least : 0, unit};
}

void huff_bid_repeats(auction *sale)
{
    const bool is_text = sale->is_text || huff_is_text(sale->sample.src, sale->sample.size);
    const repeat_bar *const bar = is_text              ? &OF_TEXT
                                  : unit_of(sale) == 1 ? &OF_BYTES
                                                       : &OF_ELEMENTS;
    const repeat_rules last = memory_of(sale)->winner.repeats;
    const repeat_rules rules = last.least > 0 && sale->is_settled ? last : probe(sale, bar);
    if (rules.least > 0) {
        offer_repeats(sale, rules, bar->least_gain);
    }
}

/* Whether cutting these repeats from one stretch saves a share of it. */
static bool pays_in_a_stretch(const auction *sale, repeat_rules rules)
{
    plan_space *const space = sale->request->space;
    const size_t size = sale->sample.size;
    const size_t stretch = min_size(size, STRETCH_SIZE);
    huff_repeats_cut(&space->repeats, &space->scratch.repeats, space->estimates.kernels, rules,
                     sale->sample.src + (size - stretch) / 2, stretch);
    space->cut = (repeat_rules){0};
    const size_t cut = stretch - space->repeats.literal_size - space->repeats.run_size;
    /* What is left of a picture has lost its rows. */
    const size_t share = sale->plain.filter.predictor == PREDICTOR_NONE ? 256 : 16;
    return (uint64_t)sale->best.bits * cut / size >
           space->repeats.count * REPEAT_BITS + (uint64_t)sale->best.bits * stretch / size / share;
}

/* Finding these takes much longer. The shortest is as long as it must be to repay its numbers. */
void huff_bid_short_repeats(auction *sale)
{
    const uint64_t repaying = (REPEAT_BITS + 8) * (uint64_t)sale->sample.size / sale->plain.bits;
    const uint32_t unit = unit_of(sale) <= MAX_PLANES ? unit_of(sale) : 1;
    const uint32_t shortest = unit > 1 ? BRIEF_LEAST : SHORTEST_REPEAT;
    const uint32_t least = (uint32_t)min_u64(repaying, OF_ELEMENTS.least);
    const repeat_rules rules = {least < shortest ? shortest : least, unit};
    if (sale->best.repeats.least > 0 || pays_in_a_stretch(sale, rules)) {
        offer_repeats(sale, rules, OF_BYTES.least_gain);
    }
}
