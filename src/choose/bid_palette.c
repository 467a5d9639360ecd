/* A palette. Making one is slow, so a few hundred elements first show whether it could pay. */
#include "choose/auction.h"

#include "code/entropy.h"
#include "common/sample.h"

enum { MOST_LOOKS = 512, SLOT_BITS = 11 };

/* A sample's distinct values, and how often each came. */
typedef struct value_tally {
    uint16_t slots[1 << SLOT_BITS];
    uint64_t values[MOST_LOOKS + 1]; /* From 1 on. [0] is the value sought, which ends a search. */
    uint16_t counts[MOST_LOOKS + 1];
    size_t distinct;
} value_tally;

static uint64_t hash_of(uint64_t value)
{
    return (value ^ value >> 32) * 0x9E3779B97F4A7C15U;
}

/* Roughly how many looks meet a value again. This is quicker than a tally, and mostly enough. */
static ALWAYS_INLINE size_t count_returns(const uint8_t *src, size_t count, size_t looks,
                                          size_t width)
{
    uint16_t seen[1 << SLOT_BITS] = {0};
    size_t returns = 0;
    for (size_t look = 0; look < looks; look++) {
        const uint64_t hash =
            hash_of(load_le(src + sample_position(look, count / looks, 1) * width, width));
        const uint16_t mark = (uint16_t)(hash >> 32);
        returns += seen[hash >> (64 - SLOT_BITS)] == mark;
        seen[hash >> (64 - SLOT_BITS)] = mark;
    }
    return returns;
}

/* The value's slot, or the empty one where it would go. */
static ALWAYS_INLINE uint16_t *slot_of(value_tally *tally, uint64_t value)
{
    size_t slot = (size_t)(hash_of(value) >> (64 - SLOT_BITS));
    tally->values[0] = value;
    while (tally->values[tally->slots[slot]] != value) {
        slot = (slot + 1) % (1 << SLOT_BITS);
    }
    return &tally->slots[slot];
}

/* Returns the sum of the gains. */
static ALWAYS_INLINE int32_t take_tally(value_tally *tally, const uint8_t *src, size_t count,
                                        size_t looks, bool big_endian, size_t width)
{
    int32_t gains = 0;
    size_t distinct = 0;
    memset(tally->slots, 0, sizeof tally->slots);
    memset(tally->counts, 0, sizeof tally->counts);
    for (size_t look = 0; look < looks; look++) {
        uint64_t value = load_le(src + sample_position(look, count / looks, 1) * width, width);
        value = big_endian ? __builtin_bswap64(value) >> (64 - 8 * width) : value;
        uint16_t *const slot = slot_of(tally, value);
        /* Whether a value is new is hard to predict, so no branch depends on it. */
        const size_t is_new = *slot == 0;
        tally->values[distinct + 1] = value;
        distinct += is_new;
        const size_t number = *slot | (distinct & (0 - is_new));
        *slot = (uint16_t)number;
        gains += huff_logs.gain[tally->counts[number]++];
    }
    tally->distinct = distinct;
    return gains;
}

/*
 * Whether values come again, and yet the next ones up do not come at all. Low bits that never
 * change cost nothing as they are, unless a difference carries into them.
 */
static bool has_gaps(value_tally *tally, size_t repeated, bool is_predicted)
{
    uint64_t changes = 0;
    for (size_t i = 2; i <= tally->distinct; i++) {
        changes |= tally->values[i] ^ tally->values[1];
    }
    const uint64_t step =
        changes == 0 ? 1 : (uint64_t)1 << (__builtin_ctzll(changes) & (is_predicted ? ~7 : ~0));
    size_t adjoining = 0;
    for (size_t i = 1; i <= tally->distinct && 2 * adjoining < repeated; i++) {
        adjoining += *slot_of(tally, tally->values[i] + step) != 0;
    }
    return 2 * adjoining < repeated;
}

typedef struct promise {
    size_t most;    /* How many entries a palette may have, or 0 if none is worth making. */
    uint32_t price; /* Grows with the bits that an index takes for each byte of an element. */
    size_t met;     /* The values in the sample. */
} promise;

static const promise NO_PROMISE = {0, UINT32_MAX, 0};

/*
 * `best` is the choice without a palette. With `trusts_gaps`, values that lie apart are promise
 * enough, since their indices will not.
 */
static promise promise_of(const auction *sale, element_layout layout, bool trusts_gaps)
{
    const array_sample *const sample = &sale->sample;
    const bid *const best = &sale->best;
    const size_t patience = sale->request->level->patience;
    const uint8_t *const src = sample->src + layout.offset;
    const size_t count = (sample->size - layout.offset) / layout.width;
    const size_t looks = min_size(count * patience / 16, MOST_LOOKS);
    const size_t most = min_size(count / 8 * 5, MAX_DISTINCT);
    if (looks < 32 ||
        (layout.width > 2 && FOR_ELEMENT_WIDTH(layout.width, count_returns, src, count, looks) <
                                 min_size(looks * looks / most, looks / 16) / patience)) {
        return NO_PROMISE;
    }
    value_tally tally;
    const int32_t gains =
        FOR_ELEMENT_WIDTH(layout.width, take_tally, &tally, src, count, looks, layout.big_endian);
    size_t once = 0;
    size_t twice = 0;
    for (size_t i = 1; i <= tally.distinct; i++) {
        once += tally.counts[i] == 1;
        twice += tally.counts[i] == 2;
    }
    /* Chao's estimate of how many values there are in all. */
    const size_t values = tally.distinct + once * once / (2 * twice + 1);
    if (values > most * patience / 4 && once > looks / 4 * 3) {
        return NO_PROMISE;
    }
    /* Where the sample has met most values, it tells what they cost as wholes. */
    const int64_t whole = (int64_t)huff_logs.n_log_n[looks] - gains;
    /* NOLINTNEXTLINE(clang-analyzer-core.DivideZero): there are at least 32 looks. */
    const uint64_t whole_bits = (uint64_t)whole * count / looks / COST_PER_BIT;
    const bool is_worth = (once <= looks / 8 && whole_bits < best->bits - best->bits / 16) ||
                          (trusts_gaps && tally.distinct > 2 &&
                           has_gaps(&tally, tally.distinct - once, predicts(&sale->plain.filter)));
    const uint32_t price = 24 * floor_log2((uint64_t)values * values) / layout.width;
    return is_worth ? (promise){most, price, tally.distinct} : NO_PROMISE;
}

bool huff_take_palette(const plan_request *request, bid step, const uint8_t *src, size_t size)
{
    plan_space *const space = request->space;
    if (space->listed.steps == step.steps &&
        memcmp(&space->listed.repeats, &step.repeats, sizeof step.repeats) == 0 &&
        memcmp(&space->listed.palette, &step.palette, sizeof step.palette) == 0) {
        return true;
    }
    const array_shape shape = shape_of(step.palette.offset, step.palette.width, size);
    space->palette.layout = step.palette;
    space->counts.palettes++;
    const bool is_made =
        huff_palette_make(&space->palette, &space->scratch.palette, space->estimates.kernels,
                          src + shape.head, shape.rows, min_size(shape.rows / 8 * 5, MAX_DISTINCT));
    space->listed = is_made ? step : (bid){0};
    return is_made;
}

enum { MAX_LAYOUTS = 10 };

/*
 * The best filter may have cut the elements up, joined two, or taken them from the wrong end.
 * Returns how many guesses there are.
 */
static size_t guess_layouts(element_layout layouts[MAX_LAYOUTS], auction *sale)
{
    const chunk_filter *const best = &sale->plain.filter;
    size_t count = 0;
    if (sale->told.width > 1) {
        layouts[count++] = sale->told;
    }
    if (sale->sample.size < sale->request->level->least_searched || sale->is_text) {
        return count;
    }
    const element_guess *const guess = huff_elements_of(&sale->elements, &sale->sample);
    const element_layout own = element_of(&sale->numbers.filter);
    const bool is_whole = own.width >= guess->period;
    const bool has_own = own.width > 1 || predicts(best);
    if (has_own && is_whole && best->planes != 3) {
        layouts[count++] = own;
    }
    for (size_t big_endian = 0; (!is_whole || guess->period >= 4) && big_endian < 2; big_endian++) {
        layouts[count] = element_topped(guess->period, big_endian, guess->integer_top[big_endian]);
        count += own.width != guess->period || own.offset != layouts[count].offset;
    }
    for (uint8_t offset = 0; best->planes == 3 && !predicts(best) && offset < 3; offset++) {
        layouts[count++] = (element_layout){3, offset, false};
    }
    if (has_own && (!is_whole || best->planes == 3)) {
        layouts[count++] = own;
    }
    /* Among zeros, little shows where an element starts or ends. A wrong guess has more values. */
    const uint8_t widest = best->planes > MAX_PLANES && best->planes % 8 == 0 ? 8 : own.width;
    if (widest >= 4 && (own.offset != 0 || own.width != widest)) {
        layouts[count++] = (element_layout){widest, 0, guess->top % widest == 0};
    }
    if (own.width == 8) {
        layouts[count++] = (element_layout){4, own.offset % 4, own.big_endian};
    }
    return count;
}

static element_layout likeliest_layout(auction *sale)
{
    element_layout layouts[MAX_LAYOUTS];
    const size_t count = guess_layouts(layouts, sale);
    element_layout layout = {0};
    promise lead = NO_PROMISE;
    const chunk_filter *const best = &sale->plain.filter;
    const bool is_record = best->planes > MAX_PLANES || best->has_differenced;
    for (size_t i = 0; i < count; i++) {
        /* Pixels and sets of channels leave gaps that no index closes. */
        const bool is_one_number =
            layouts[i].width != 3 && layouts[i].width <= sale->numbers.filter.how.width;
        const promise next =
            promise_of(sale, layouts[i], !is_record && (is_one_number || !predicts(best)));
        /* The likelier guesses come first, so a later one must be clearly better. An aligned
         * one need only have met fewer values. */
        const bool aligns =
            layouts[i].width == layout.width && layouts[i].offset == 0 && layout.offset > 0;
        if (next.most > 0 && (aligns ? next.met < lead.met : next.price + 8 < lead.price)) {
            lead = next;
            layout = layouts[i];
        }
    }
    /* Bytes that nothing predicts may still go together in pairs, as letters of one case do. */
    const element_layout pairs = {2, 0, false};
    if (count == 0 && sale->best.bits <= 4 * sale->sample.size &&
        promise_of(sale, pairs, is_plain(best)).most > 0) {
        return pairs;
    }
    return layout;
}

void huff_bid_palette(auction *sale)
{
    const array_sample *const sample = &sale->sample;
    bid step = sale->before;
    step.palette = sale->is_settled ? memory_of(sale)->winner.palette : likeliest_layout(sale);
    if (sale->is_settled && step.palette.width > 2 &&
        promise_of(sale, step.palette, true).most == 0) {
        return;
    }
    if (step.palette.width == 0 ||
        !huff_take_palette(sale->request, step, sample->src, sample->size)) {
        return;
    }
    /* In order, an entry takes about as many bits as tell it from the one before. */
    const element_palette *const palette = &sale->request->space->palette;
    const uint32_t width = step.palette.width;
    step.bits = (uint32_t)palette->count *
                (8 * width - (uint32_t)min_size(floor_log2(palette->count) + width, 8 * width - 2));

    /* The indices have the shape that the elements had. */
    const uint32_t to = (uint32_t)index_width(palette->count);
    array_layout indices = {to, HUFF_ELEMENT_INTEGER, false, {0}};
    for (size_t i = 0; i < LAYOUT_STRIDES && sale->layout.strides[i] % width == 0; i++) {
        indices.strides[i] = sale->layout.strides[i] / width * to;
    }
    const uint32_t record = sale->plain.filter.planes;
    if (sale->layout.width == 0 && record > MAX_PLANES && record % width == 0) {
        indices = (array_layout){record / width * to, HUFF_ELEMENT_RECORD, false, {0}};
    }
    huff_offer_inner(sale, step, palette->indices,
                     shape_of(step.palette.offset, width, sample->size).rows * to, indices,
                     BID_LAYOUT | BID_STRIDES | BID_ROWS);
}
