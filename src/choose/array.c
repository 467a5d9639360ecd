/*
 * The grain suggests an element, and the shape a record or a row. Each suggestion is weighed on the
 * sample, and the best so far is varied one field at a time.
 */
#include "choose/array.h"

#include "choose/grain.h"
#include "choose/shape.h"

typedef struct search {
    const chunk_survey *survey;
    array_choice *choice;
    chunk_grain grain;
} search;

static bool same_filter(const chunk_filter *a, const chunk_filter *b)
{
    return memcmp(&a->how, &b->how, sizeof a->how) == 0 && a->offset == b->offset &&
           a->planes == b->planes && a->guide == b->guide && a->reach == b->reach &&
           a->has_stepped == b->has_stepped;
}

static candidate enter(array_choice *choice, candidate entered)
{
    candidate moving = entered;
    for (size_t i = 0; i < SHORTLIST_SIZE; i++) {
        if (choice->best[i].bits == entered.bits &&
            same_filter(&choice->best[i].filter, &entered.filter)) {
            break;
        }
        if (moving.bits < choice->best[i].bits) {
            const candidate displaced = choice->best[i];
            choice->best[i] = moving;
            moving = displaced;
        }
    }
    return entered;
}

/* A sample is noisy, so the simpler filter, which is also the quicker, gets a head start. */
static candidate with_handicap(const chunk_survey *survey, chunk_filter filter, uint32_t bits)
{
    const size_t steps = min_size(filter.planes, MAX_PLANES) + filter.how.order +
                         (huff_filter_is_classic(&filter) ? 0 : 2);
    const uint32_t handicap =
        (uint32_t)(steps * min_size(survey->size, bits / 2) / (survey->is_thorough ? 1024 : 256));
    return (candidate){
        filter, bits + handicap +
                    (filter.planes > MAX_PLANES ? bits / (survey->is_thorough ? 128 : 32) : 0)};
}

static candidate weigh(const search *state, chunk_filter filter)
{
    return enter(state->choice, with_handicap(state->survey, filter,
                                              huff_survey_cost(state->survey, &filter, NULL)));
}

static candidate cheaper(candidate first, candidate second)
{
    return second.bits < first.bits ? second : first;
}

/* Lays elements over the chunk so that their most significant byte has this phase. */
static chunk_filter topped(chunk_filter filter, bool big_endian, size_t top)
{
    filter.how.big_endian = big_endian && filter.how.width > 1;
    filter.offset = (uint8_t)((top + !big_endian) % filter.how.width);
    return filter;
}

static chunk_filter rotation(const chunk_grain *grain, size_t width, bool big_endian)
{
    const chunk_filter filter = {.how = {.width = (uint8_t)width, .rotate = true},
                                 .planes = (uint16_t)width};
    return topped(filter, big_endian, grain->top);
}

/* Predicts each element from the one `stride` bytes back. */
static chunk_filter following(size_t width, size_t stride)
{
    const bool is_near = stride <= NEAR_STRIDE;
    const size_t elements = width > 1 ? stride / width : stride;
    chunk_filter filter = delta_filter(width, is_near ? elements : 0, is_near);
    filter.guide = is_near ? GUIDE_NONE : GUIDE_LEVEL;
    filter.reach = is_near ? 0 : (uint32_t)elements;
    return filter;
}

static size_t stride_of(const chunk_filter *filter)
{
    return (filter->how.order > 0 ? filter->how.distance : filter->reach) * filter->how.width;
}

static size_t smoothest_stride(const chunk_grain *grain, size_t width)
{
    size_t best = width;
    for (size_t stride = 2 * width; stride <= CLASSIC_DISTANCE * width || stride <= NEAR_STRIDE;
         stride += width) {
        const uint32_t margin = grain->rough[best] / (stride <= CLASSIC_DISTANCE * width ? 16 : 6);
        if (grain->rough[stride] < grain->rough[best] - margin) {
            best = stride;
        }
    }
    return best;
}

static candidate weigh_delta(const search *state, size_t width, bool big_endian)
{
    const chunk_grain *const grain = &state->grain;
    chunk_filter filter = following(width, smoothest_stride(grain, width));
    filter.planes =
        (uint16_t)(stride_of(&filter) % grain->period == 0 && width < grain->period ? grain->period
                                                                                    : width);
    return weigh(state, topped(filter, big_endian, grain->integer_top[big_endian]));
}

static candidate weigh_either_end(const search *state, size_t width)
{
    const candidate little = weigh_delta(state, width, false);
    return width == 1 ? little : cheaper(little, weigh_delta(state, width, true));
}

/* A prediction that is far behind the best is not worth varying. */
static bool is_in_reach(const search *state, candidate tried)
{
    const uint32_t best = state->choice->best[0].bits;
    return tried.bits <= best + (state->survey->is_thorough
                                     ? best / 8
                                     : min_size(best / 64, state->survey->size / 16));
}

static candidate with_better_order(const search *state, candidate best)
{
    for (chunk_filter next = best.filter;
         is_in_reach(state, best) && same_filter(&next, &best.filter);) {
        if (next.how.order > 0 && next.how.order < MAX_ORDER) {
            next.how.order++;
        } else if (next.how.order == 0 && next.guide == GUIDE_LEVEL) {
            next.guide = GUIDE_SLOPE;
        } else {
            break;
        }
        best = cheaper(best, weigh(state, next));
    }
    return best;
}

/* Channels often differ enough to deserve planes of their own. */
static candidate with_channel_planes(const search *state, candidate best, size_t stride)
{
    chunk_filter filter = best.filter;
    filter.planes = (uint16_t)stride;
    const bool can =
        stride > best.filter.planes && stride <= MAX_RECORD && is_in_reach(state, best);
    return can ? cheaper(best, weigh(state, filter)) : best;
}

static candidate choose_delta(const search *state)
{
    /* If rotating has gained much, it has shown the byte order too. */
    const chunk_grain *const grain = &state->grain;
    const candidate still = state->choice->best[0];
    const bool knows_order =
        still.filter.how.rotate && !state->survey->is_thorough &&
        still.bits + state->survey->size / grain->period / 4 < state->choice->best[1].bits;
    candidate once = knows_order ? weigh_delta(state, grain->period, still.filter.how.big_endian)
                                 : weigh_either_end(state, grain->period);
    /* Differences of differences pay only for a smooth signal, on which the first have gained much.
     */
    const size_t elements = state->survey->size / grain->period;
    const bool is_smooth = state->survey->is_thorough || once.bits + elements / 4 * 3 < still.bits;
    candidate best = is_smooth ? with_better_order(state, once) : once;

    /* Two unlike channels look like one element of twice the width. */
    for (size_t width = grain->period / 2;
         width > 0 && (is_smooth || state->survey->size >= LEAST_SEARCHED) &&
         (is_in_reach(state, once) || !still.filter.how.rotate);
         width /= 2) {
        const candidate narrower = weigh_delta(state, width, once.filter.how.big_endian);
        if (narrower.bits >= once.bits) {
            break;
        }
        once = width == 1
                   ? narrower
                   : cheaper(narrower, weigh_delta(state, width, !narrower.filter.how.big_endian));
        best = cheaper(best, with_better_order(state, once));
    }

    /* And where the low bytes are smooth too, an element looks like two. */
    for (size_t wider = 2 * grain->period; wider <= MAX_PLANES; wider *= 2) {
        const uint32_t rough = grain->rough[smoothest_stride(grain, grain->period)];
        if (state->survey->is_thorough ||
            (wider == 2 * grain->period &&
             grain->rough[smoothest_stride(grain, wider)] < rough / 8 * 7)) {
            best = cheaper(best, with_better_order(state, weigh_either_end(state, wider)));
        }
    }
    return with_channel_planes(state, best, stride_of(&best.filter));
}

/* Each byte of a record gets a plane, which holds its steps if they cost less. */
static candidate weigh_record(const search *state, size_t length)
{
    uint32_t as_is[MAX_RECORD] = {0};
    uint32_t as_steps[MAX_RECORD] = {0};
    chunk_filter filter = planes_filter(length);
    chunk_filter steps = following(1, length);
    steps.planes = filter.planes;
    uint32_t bits = huff_survey_cost(state->survey, &filter, as_is);
    huff_survey_cost(state->survey, &steps, as_steps);
    for (size_t plane = 0; plane < length; plane++) {
        if (as_steps[plane] < as_is[plane] - as_is[plane] / 32) {
            set_stepped(&filter, plane);
            bits -= as_is[plane] - as_steps[plane];
        }
    }
    /*
     * Many planes have few samples each, and so look more skewed than they are. A wrong length
     * shows by how much, where that could matter.
     */
    const array_choice *const choice = state->choice;
    const size_t period = choice->period;
    if (length > 2 * MAX_PLANES && bits < choice->best[0].bits &&
        bits > choice->best[0].bits / 4 * 3) {
        const chunk_filter wrong = planes_filter(length - period);
        const uint32_t control = huff_survey_cost(state->survey, &wrong, NULL);
        bits += choice->planes_bits - (uint32_t)min_size(control, choice->planes_bits);
    }
    return enter(state->choice, with_handicap(state->survey, filter, bits));
}

static candidate weigh_channels(const search *state, size_t width, size_t stride)
{
    const chunk_grain *const grain = &state->grain;
    const bool has_grain = width != 3 && width <= grain->period;
    const size_t top = has_grain ? 0 : huff_smoothest_phase(state->survey, width, stride);
    const chunk_filter filter = following(width, stride);
    const candidate little =
        weigh(state, topped(filter, false, has_grain ? grain->integer_top[0] : top));
    return width == 1
               ? little
               : cheaper(little, weigh(state, topped(filter, true,
                                                     has_grain ? grain->integer_top[1] : top)));
}

/* A signal that is smooth under one guess at its elements is so under a better one. */
static candidate with_order_of(const search *state, candidate best, candidate other)
{
    chunk_filter filter = best.filter;
    if (filter.how.order > 0 && other.filter.how.order > filter.how.order) {
        filter.how.order = other.filter.how.order;
        best = cheaper(best, weigh(state, filter));
    }
    return with_better_order(state, best);
}

/* The stride may be that of a record, or of channels of any width that divides it. */
static candidate choose_by_stride(const search *state, size_t stride, candidate along)
{
    static const uint8_t WIDTHS[] = {1, 2, 3, 4, 8};
    candidate best = {planes_filter(1), UINT32_MAX};
    for (size_t i = 0; i < sizeof WIDTHS; i++) {
        const bool suits = state->survey->is_thorough ||
                           (WIDTHS[i] == 3 ? state->grain.period == 1 || stride <= NEAR_STRIDE
                                           : WIDTHS[i] <= 2 * state->grain.period &&
                                                 2 * WIDTHS[i] >= state->grain.period);
        if (stride % WIDTHS[i] == 0 && suits) {
            best = cheaper(best, weigh_channels(state, WIDTHS[i], stride));
        }
    }
    if (stride <= MAX_RECORD) {
        weigh_record(state, stride);
    }
    return best.bits == UINT32_MAX
               ? best
               : with_channel_planes(state, with_order_of(state, best, along), stride);
}

/* The grain knows only powers of two, and sees elements of three bytes as three channels. */
static candidate with_three_bytes(const search *state, candidate along)
{
    const size_t stride = stride_of(&along.filter);
    if (stride % 3 != 0 || along.filter.how.width > 2 || !is_in_reach(state, along)) {
        return along;
    }
    candidate best = weigh_channels(state, 3, stride);
    if (stride == 3 && best.bits < along.bits + along.bits / 8) {
        best = cheaper(best, weigh_channels(state, 3, 6));
    }
    return cheaper(along, with_order_of(state, best, along));
}

/* `along` predicts within a row. The row above may serve instead, or as well. */
static void weigh_rows(const search *state, chunk_filter along, size_t row_size)
{
    chunk_filter filter = along;
    filter.reach = (uint32_t)(row_size / filter.how.width);
    filter.guide = GUIDE_LEVEL;
    filter.how.order = 1;
    const candidate both = weigh(state, filter);
    /* The colours of a pixel change together, so what the row above leaves of one predicts the
     * next. */
    const size_t pixel = stride_of(&filter);
    if (filter.how.distance > 1 || pixel == 3) {
        chunk_filter across = pixel == 3 ? delta_filter(1, 1, 1) : filter;
        across.how.distance = 1;
        across.planes = (uint16_t)pixel;
        across.guide = GUIDE_LEVEL;
        across.reach = (uint32_t)(row_size / across.how.width);
        weigh(state, across);
    }
    filter.how.order = 0;
    candidate above = {filter, UINT32_MAX};
    if (filter.how.width != 3) {
        filter.guide = GUIDE_SMOOTH;
        above = weigh(state, filter);
    }
    filter.guide = GUIDE_LEVEL;
    filter.how.distance = 0;
    with_better_order(state, cheaper(both, weigh(state, filter)));
    if (state->survey->is_thorough && above.bits != UINT32_MAX) {
        above.filter.how.order = 1;
        weigh(state, above.filter);
    }
}

/* The lowest byte of an element that is not noise shows a picture best. */
static size_t telling_phase(const chunk_survey *survey, chunk_filter along)
{
    uint32_t by_plane[MAX_PLANES] = {0};
    const size_t width = along.how.width;
    along.planes = (uint16_t)width;
    huff_survey_cost(survey, &along, by_plane);
    const size_t rows = survey->size / width;
    size_t byte = 0;
    while (byte + 1 < width &&
           (by_plane[byte] > rows / 2 * 13 || by_plane[byte] < by_plane[byte + 1] / 2)) {
        byte++;
    }
    return (along.offset + (along.how.big_endian ? width - 1 - byte : byte));
}

static void choose_rows(const search *state, candidate along, size_t stride)
{
    const size_t pixel = stride_of(&along.filter);
    if (along.filter.how.order == 0 || pixel > NEAR_STRIDE) {
        return;
    }
    /* In weights, or floats that a prediction makes worse, there is no picture to find. */
    const bool is_noise = state->choice->are_weights ||
                          (state->choice->best[0].filter.how.rotate && !is_in_reach(state, along));
    const size_t unit = along.filter.how.width == 1 && pixel <= 4 ? pixel : along.filter.how.width;
    const row_lengths rows =
        is_noise ? (row_lengths){0, 0}
                 : huff_find_rows(state->survey, unit,
                                  telling_phase(state->survey, along.filter) % unit);
    const size_t sizes[] = {unit * rows.of_picture, unit * rows.of_channels,
                            stride % along.filter.how.width == 0 ? stride : 0};
    for (size_t i = 0; i < sizeof sizes / sizeof sizes[0]; i++) {
        const bool is_new = i == 0 || (sizes[i] != sizes[0] && sizes[i] != sizes[i - 1]);
        if (is_new && sizes[i] >= NEAR_STRIDE && sizes[i] >= 3 * pixel) {
            weigh_rows(state, along.filter, sizes[i]);
        }
    }
}

static search start_search(array_choice *choice, const chunk_survey *survey)
{
    for (size_t i = 0; i < SHORTLIST_SIZE; i++) {
        choice->best[i] = (candidate){planes_filter(1), UINT32_MAX};
    }
    choice->elements = planes_filter(1);
    choice->period = 1;
    choice->planes_bits = 0;
    choice->are_weights = false;
    return (search){.survey = survey, .choice = choice};
}

void huff_choose_array(array_choice *choice, const chunk_survey *survey)
{
    enum { FLOAT_STRIDES = 256, STRIDES = 1024 };
    search state = start_search(choice, survey);
    huff_grain_find(&state.grain, survey);
    const size_t period = state.grain.period;
    if (period == 0) {
        __builtin_unreachable(); /* For clang's analyser, which cannot see into grain.c. */
    }
    choice->period = period;
    memcpy(choice->integer_top, state.grain.integer_top, sizeof choice->integer_top);
    choice->planes_bits = weigh(&state, planes_filter(period)).bits;
    candidate floats = {planes_filter(1), UINT32_MAX};
    for (size_t width = survey->is_thorough ? 2 : period;
         width > 1 && width <= (survey->is_thorough ? MAX_PLANES : period); width *= 2) {
        floats = cheaper(floats, weigh(&state, rotation(&state.grain, width, false)));
        floats = cheaper(floats, weigh(&state, rotation(&state.grain, width, true)));
        if (width != period) {
            weigh(&state, planes_filter(width));
        }
    }
    candidate along = choose_delta(&state);
    choice->are_weights = !survey->is_thorough && floats.bits < choice->planes_bits &&
                          floats.bits - floats.bits / 16 < along.bits;
    if (survey->is_thorough ||
        (survey->size >= LEAST_SEARCHED && !is_next_to_nothing(choice, survey->size))) {
        const stride_match match = huff_find_stride(survey, stride_of(&along.filter),
                                                    choice->are_weights ? FLOAT_STRIDES : STRIDES);
        const size_t stride = match.shortest;
        if (match.best > stride && match.best <= MAX_RECORD) {
            weigh_record(&state, match.best);
        }
        const candidate by_stride =
            stride > 0 ? choose_by_stride(&state, stride, along) : with_three_bytes(&state, along);
        along = stride <= NEAR_STRIDE ? cheaper(along, by_stride) : along;
        if (choice->best[0].filter.planes <= NEAR_STRIDE || survey->is_thorough) {
            choose_rows(&state, along, stride);
        }
        if (survey->is_thorough && period > 1) {
            weigh_record(&state, period);
        }
    }
    choice->elements = cheaper(floats, along).filter;
}

void huff_choose_text(array_choice *choice, const chunk_survey *survey)
{
    const search state = start_search(choice, survey);
    weigh(&state, planes_filter(1));
    const size_t line = huff_find_line(survey->src, survey->size);
    if (line > 1) {
        const chunk_filter lines = planes_filter(line);
        enter(choice, (candidate){lines, huff_survey_cost(survey, &lines, NULL) +
                                             (uint32_t)survey->size / 32});
    }
}

chunk_filter huff_choose_details(const chunk_survey *survey, const filter_name *named,
                                 bool only_classic)
{
    array_choice choice;
    const search state = start_search(&choice, survey);
    chunk_filter filter = named->filter;
    if (named->is_record) {
        return weigh_record(&state, filter.planes).filter;
    }
    for (filter.offset = 0; filter.offset < filter.how.width; filter.offset++) {
        weigh(&state, filter);
    }
    filter = choice.best[0].filter;
    if (filter.guide != GUIDE_NONE && filter.how.order > 0) {
        weigh_rows(&state, filter, filter.reach * filter.how.width);
    } else if (filter.how.order > 0 && (only_classic || stride_of(&filter) > NEAR_STRIDE) &&
               huff_filter_is_classic(&filter)) {
        filter.how.order = 2;
        weigh(&state, filter);
    } else {
        with_better_order(&state, choice.best[0]);
    }
    return choice.best[0].filter;
}

candidate huff_choose_against_base(const chunk_survey *survey)
{
    array_choice choice;
    search state = start_search(&choice, survey);
    huff_grain_find(&state.grain, survey);
    const size_t period = state.grain.period;
    chunk_filter filter = planes_filter(period);
    filter.how.width = (uint8_t)period;
    filter.guide = GUIDE_BASE;
    weigh(&state, topped(filter, false, state.grain.top));
    if (period > 1) {
        weigh(&state, topped(filter, true, state.grain.top));
    }
    return choice.best[0];
}
