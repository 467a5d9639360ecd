#include "choose/choose.h"

typedef struct candidate {
    chunk_filter filter;
    uint32_t cost;
} candidate;

/* A sample is noisy and each plane needs its own tries, so the simpler filter gets a head start. */
static candidate weigh(const chunk_survey *survey, chunk_filter filter)
{
    const uint32_t handicap = (uint32_t)(filter.planes + filter.how.order) * (COST_PER_BIT / 32);
    return (candidate){filter, huff_survey_cost(survey, filter) + handicap};
}

static candidate cheaper(candidate first, candidate second)
{
    return second.cost < first.cost ? second : first;
}

/* Lays elements over the chunk so that their most significant byte falls on the grain's. */
static chunk_filter aligned(const chunk_grain *grain, element_transform how, size_t planes)
{
    const size_t top = how.rotate ? grain->top : grain->integer_top[how.big_endian];
    const size_t offset = (top + !how.big_endian) % how.width;
    return (chunk_filter){how, (uint8_t)planes, (uint8_t)offset};
}

static element_transform rotation(size_t width, bool big_endian)
{
    return (element_transform){(uint8_t)width, 0, 0, big_endian, true};
}

static element_transform delta(size_t width, bool big_endian, size_t distance, size_t order)
{
    return (element_transform){(uint8_t)width, (uint8_t)order, (uint8_t)distance, big_endian,
                               false};
}

static size_t smoothest_distance(const chunk_grain *grain, size_t width)
{
    size_t best = 1;
    for (size_t distance = 2; distance <= MAX_DISTANCE; distance++) {
        const uint32_t to_beat = grain->rough[best * width];
        if (grain->rough[distance * width] < to_beat - to_beat / 16) {
            best = distance;
        }
    }
    return best;
}

static candidate weigh_delta(const chunk_survey *survey, const chunk_grain *grain, size_t width,
                             bool big_endian)
{
    const element_transform how = delta(width, big_endian, smoothest_distance(grain, width), 1);
    return weigh(survey, aligned(grain, how, width > grain->period ? width : grain->period));
}

/* Channels often differ enough to deserve planes of their own. */
static chunk_filter with_channel_planes(chunk_filter filter)
{
    const size_t stride = filter.how.distance * filter.how.width;
    if (filter.how.distance != 3 && stride > filter.planes && stride <= MAX_PLANES) {
        filter.planes = (uint8_t)stride;
    }
    return filter;
}

static candidate weigh_either_end(const chunk_survey *survey, const chunk_grain *grain,
                                  size_t width)
{
    const candidate little = weigh_delta(survey, grain, width, false);
    return width == 1 ? little : cheaper(little, weigh_delta(survey, grain, width, true));
}

static candidate with_better_order(const chunk_survey *survey, candidate once)
{
    chunk_filter twice = once.filter;
    twice.how.order = 2;
    return cheaper(once, weigh(survey, twice));
}

static uint32_t least_roughness(const chunk_grain *grain, size_t width)
{
    return grain->rough[smoothest_distance(grain, width) * width];
}

static candidate choose_delta(const chunk_survey *survey, const chunk_grain *grain)
{
    candidate once = weigh_either_end(survey, grain, grain->period);
    candidate best = with_better_order(survey, once);

    /* Two unlike channels look like one element of twice the width. */
    for (size_t width = grain->period / 2; width > 0; width /= 2) {
        const candidate narrower =
            weigh_delta(survey, grain, width, width > 1 && once.filter.how.big_endian);
        if (narrower.cost >= once.cost) {
            break;
        }
        once = narrower;
        best = cheaper(best, with_better_order(survey, narrower));
    }

    /* With more than four channels, only wider elements reach back to the same one. */
    const size_t wider = 2 * grain->period;
    if (wider <= MAX_PLANES &&
        least_roughness(grain, wider) < least_roughness(grain, grain->period) / 8 * 7) {
        best = cheaper(best, with_better_order(survey, weigh_either_end(survey, grain, wider)));
    }
    const chunk_filter by_channel = with_channel_planes(best.filter);
    return same_filter(by_channel, best.filter) ? best : cheaper(best, weigh(survey, by_channel));
}

chunk_filter huff_choose_quickly(const chunk_survey *survey)
{
    chunk_grain grain;
    huff_survey_grain(&grain, survey);
    const size_t width = grain.period;
    candidate still = weigh(survey, planes_filter(width));
    if (width > 1) {
        still = cheaper(still, weigh(survey, aligned(&grain, rotation(width, false), width)));
        still = cheaper(still, weigh(survey, aligned(&grain, rotation(width, true), width)));
    }
    return cheaper(still, choose_delta(survey, &grain)).filter;
}

static void consider(candidate best[SHORTLIST_SIZE], candidate added)
{
    for (size_t i = 0; i < SHORTLIST_SIZE; i++) {
        if (added.cost < best[i].cost) {
            const candidate displaced = best[i];
            best[i] = added;
            added = displaced;
        }
    }
}

static void consider_elements(candidate best[SHORTLIST_SIZE], const chunk_survey *survey,
                              const chunk_grain *grain, size_t width, bool big_endian)
{
    if (width > 1) {
        consider(best, weigh(survey, aligned(grain, rotation(width, big_endian), width)));
    }
    for (size_t distance = 1; distance <= MAX_DISTANCE; distance++) {
        for (size_t order = 1; order <= 2; order++) {
            const chunk_filter filter =
                aligned(grain, delta(width, big_endian, distance, order), width);
            const chunk_filter by_channel = with_channel_planes(filter);
            const candidate joint = weigh(survey, filter);
            consider(best, same_filter(by_channel, filter)
                               ? joint
                               : cheaper(joint, weigh(survey, by_channel)));
        }
    }
}

void huff_choose_shortlist(chunk_filter list[SHORTLIST_SIZE], const chunk_survey *survey)
{
    chunk_grain grain;
    huff_survey_grain(&grain, survey);
    candidate best[SHORTLIST_SIZE];
    for (size_t i = 0; i < SHORTLIST_SIZE; i++) {
        best[i] = (candidate){planes_filter(1), UINT32_MAX};
    }
    consider_elements(best, survey, &grain, 1, false);
    for (size_t width = 2; width <= MAX_PLANES; width *= 2) {
        consider(best, weigh(survey, planes_filter(width)));
        consider_elements(best, survey, &grain, width, false);
        consider_elements(best, survey, &grain, width, true);
    }
    for (size_t i = 0; i < SHORTLIST_SIZE; i++) {
        list[i] = best[i].filter;
    }
}

chunk_filter huff_choose_details(const chunk_survey *survey, chunk_filter named)
{
    candidate best = weigh(survey, named);
    for (named.offset = 1; named.offset < named.how.width; named.offset++) {
        best = cheaper(best, weigh(survey, named));
    }
    if (named.how.order > 0) {
        chunk_filter twice = best.filter;
        twice.how.order = 2;
        best = cheaper(best, weigh(survey, twice));
    }
    return best.filter;
}
