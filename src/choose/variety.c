#include "choose/variety.h"

#include "block/sample.h"
#include "code/entropy.h"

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
} promise;

/*
 * `best` is the choice without a palette. With `trusts_gaps`, values that lie apart are promise
 * enough, since their indices will not.
 */
static promise promise_of(const chunk_survey *survey, element_layout layout, const candidate *best,
                          bool trusts_gaps)
{
    const promise none = {0, UINT32_MAX};
    const uint8_t *const src = survey->src + layout.offset;
    const size_t count = (survey->size - layout.offset) / layout.width;
    const size_t looks = min_size(survey->is_thorough ? count : count / 16, MOST_LOOKS);
    const size_t most = min_size(count / 8 * 5, PALETTE_MAX_HASHED);
    if (looks < 32 || (layout.width > 2 && !survey->is_thorough &&
                       FOR_ELEMENT_WIDTH(layout.width, count_returns, src, count, looks) <
                           min_size(looks * looks / most, looks / 16))) {
        return none;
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
    if (values > (survey->is_thorough ? 4 * most : most / 4) && once > looks / 4 * 3) {
        return none;
    }
    /* Where the sample has met most values, it tells what they cost as wholes. */
    const int64_t whole = (int64_t)huff_logs.n_log_n[looks] - gains;
    /* NOLINTNEXTLINE(clang-analyzer-core.DivideZero): there are at least 32 looks. */
    const uint64_t whole_bits = (uint64_t)whole * count / looks / COST_PER_BIT;
    const bool is_worth = (once <= looks / 8 && whole_bits < best->bits - best->bits / 16) ||
                          (trusts_gaps && tally.distinct > 2 &&
                           has_gaps(&tally, tally.distinct - once, predicts(&best->filter)));
    return is_worth ? (promise){most, 24 * floor_log2((uint64_t)values * values) / layout.width}
                    : none;
}

enum { MAX_LAYOUTS = 7 };

/*
 * The best filter may have cut the elements up, joined two, or taken them from the wrong end.
 * Returns how many guesses there are.
 */
static size_t guess_layouts(element_layout layouts[MAX_LAYOUTS], const array_choice *choice)
{
    const chunk_filter *const best = &choice->best[0].filter;
    const element_layout own = {choice->elements.how.width, choice->elements.offset,
                                choice->elements.how.big_endian};
    const bool is_whole = own.width >= choice->period;
    const bool has_own = own.width > 1 || predicts(best);
    size_t count = 0;
    if (has_own && is_whole && best->planes != 3) {
        layouts[count++] = own;
    }
    for (size_t big_endian = 0; (!is_whole || choice->period >= 4) && big_endian < 2;
         big_endian++) {
        const size_t offset = (choice->integer_top[big_endian] + !big_endian) % choice->period;
        layouts[count] =
            (element_layout){(uint8_t)choice->period, (uint8_t)offset, big_endian == 1};
        count += own.width != choice->period || own.offset != offset;
    }
    for (uint8_t offset = 0; best->planes == 3 && !predicts(best) && offset < 3; offset++) {
        layouts[count++] = (element_layout){3, offset, false};
    }
    if (has_own && (!is_whole || best->planes == 3)) {
        layouts[count++] = own;
    }
    if (own.width == 8) {
        layouts[count++] = (element_layout){4, own.offset % 4, own.big_endian};
    }
    return count;
}

size_t huff_choose_palette(element_layout *layout, const chunk_survey *survey,
                           const array_choice *choice, bool is_text)
{
    const candidate *const best = &choice->best[0];
    element_layout layouts[MAX_LAYOUTS];
    const size_t count = guess_layouts(layouts, choice);
    promise found = {0, UINT32_MAX};
    for (size_t i = 0; i < count; i++) {
        /* Pixels and sets of channels leave gaps that no index closes. */
        const bool is_one_number =
            layouts[i].width != 3 && layouts[i].width <= choice->elements.how.width;
        const promise next =
            promise_of(survey, layouts[i], best,
                       is_one_number || !predicts(&best->filter) || survey->is_thorough);
        /* The likelier guesses come first, so a later one must be clearly better. */
        if (next.most > 0 && next.price + 8 < found.price) {
            found = next;
            *layout = layouts[i];
        }
    }
    /* Bytes that nothing predicts may still go together in pairs, as letters of one case do. */
    if (count == 0 && best->bits <= 4 * survey->size) {
        *layout = (element_layout){2, 0, false};
        found = promise_of(survey, *layout, best, !is_text || is_plain(&best->filter));
        found.most = min_size(found.most, 256);
    }
    return found.most;
}
