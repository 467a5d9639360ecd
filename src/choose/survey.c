#include "choose/survey.h"

#include "block/sample.h"

/* Text has no control bytes but white space, and it has lines or words. */
bool huff_is_text(const uint8_t *src, size_t size)
{
    enum { LOOKS = 16, LOOK_SIZE = 64 };
    const size_t looks = min_size(LOOKS, size / LOOK_SIZE);
    size_t breaks = 0;
    for (size_t look = 0; look < looks; look++) {
        const uint8_t *const bytes = src + sample_position(look, size / looks, LOOK_SIZE);
        uint8_t controls = 0;
        uint8_t newlines = 0;
        uint8_t spaces = 0;
        for (size_t i = 0; i < LOOK_SIZE; i++) {
            const uint8_t byte = bytes[i];
            controls |= (byte < ' ') & (byte != '\t') & (byte != '\n') & (byte != '\r');
            newlines = (uint8_t)(newlines + (byte == '\n'));
            spaces = (uint8_t)(spaces + (byte == ' '));
        }
        if (controls != 0) {
            return false;
        }
        breaks += (size_t)newlines * 16 + spaces;
    }
    return breaks >= looks * LOOK_SIZE / 32;
}

void huff_survey_take(chunk_survey *survey, const uint8_t *src, size_t size)
{
    survey->pieces = min_size(size / PIECE_SIZE, SURVEY_MAX_PIECES);
    uint8_t *next = survey->bytes;
    memset(next, 0, TRANSFORM_HISTORY);
    next += TRANSFORM_HISTORY;
    for (size_t piece = 0; piece < survey->pieces; piece++) {
        const size_t position = sample_position(piece, size / survey->pieces, PIECE_SIZE);
        next = put_bytes(next, src + position - position % MAX_PLANES, PIECE_SIZE);
    }
    memset(next, 0, 2 * KERNEL_STEP);
}

/*
 * The distance between bytes `lag` apart, summed by phase. The top bit is left out, so that the
 * top byte of a float looks smooth whatever its sign does. Noise gives 64 a byte.
 */
static void measure_roughness(uint32_t rough[MAX_PLANES], const chunk_survey *survey, size_t lag)
{
    enum { LANES = 16 };
    typedef uint8_t bytes __attribute__((vector_size(LANES)));
    typedef int8_t signed_bytes __attribute__((vector_size(LANES)));
    typedef uint16_t pairs __attribute__((vector_size(LANES)));
    enum { FIRST = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ }; /* The lane in a pair's low half. */
    pairs sums[2] = {{0}, {0}};
    const uint8_t *judged = survey->bytes + TRANSFORM_HISTORY + PIECE_CONTEXT;
    for (size_t piece = 0; piece < survey->pieces; piece++, judged += PIECE_SIZE) {
        for (size_t i = 0; i < PIECE_JUDGED; i += LANES) {
            bytes step;
            bytes before;
            memcpy(&step, judged + i, LANES);
            memcpy(&before, judged + i - lag, LANES);
            step -= before;
            step += step;
            const bytes negative = (bytes)((signed_bytes)step < 0);
            const pairs distance = (pairs)((step ^ negative) - negative);
            sums[FIRST] += distance & 0xFF;
            sums[!FIRST] += distance >> 8;
        }
    }
    for (size_t phase = 0; phase < MAX_PLANES; phase++) {
        rough[phase] = (uint32_t)sums[phase % 2][phase / 2] + sums[phase % 2][phase / 2 + 4];
    }
}

/* Whether the bytes `period` apart from the top one are about as smooth, and no others clash. */
static bool repeats_every(const uint32_t smoothest[MAX_PLANES], size_t top, size_t period)
{
    for (size_t phase = 0; phase < MAX_PLANES; phase++) {
        const uint32_t rough = smoothest[phase];
        const bool differs = phase % period == top % period
                                 ? rough == 0 || rough > smoothest[top] + smoothest[top] / 2 + 64
                                 : rough > 4 * smoothest[(phase + period) % MAX_PLANES] + 256;
        if (differs) {
            return false;
        }
    }
    return true;
}

/* Above a small integer's smoothest byte lie more that only repeat its sign, or stay zero. */
static size_t end_of_smooth_run(const uint32_t smoothest[MAX_PLANES], const chunk_grain *grain,
                                size_t step)
{
    const uint32_t limit = smoothest[grain->top] + smoothest[grain->top] / 4 + 8;
    size_t end = grain->top;
    for (size_t i = 1; i < grain->period && smoothest[(end + step) % MAX_PLANES] <= limit; i++) {
        end = (end + step) % MAX_PLANES;
    }
    return end;
}

void huff_survey_grain(chunk_grain *grain, const chunk_survey *survey)
{
    /* Every product of a width and a distance. */
    static const uint8_t LAGS[] = {1, 2, 3, 4, 6, 8, 12, 16, 24, 32};
    uint32_t rough[sizeof LAGS][MAX_PLANES];
    uint32_t smoothest[MAX_PLANES];
    memset(smoothest, 0xFF, sizeof smoothest);
    for (size_t i = 0; i < sizeof LAGS; i++) {
        measure_roughness(rough[i], survey, LAGS[i]);
        for (size_t phase = 0; phase < MAX_PLANES; phase++) {
            smoothest[phase] =
                rough[i][phase] < smoothest[phase] ? rough[i][phase] : smoothest[phase];
        }
    }

    /* A byte that never changes could be at either end of an element, so 0 counts as roughest. */
    grain->top = 0;
    for (size_t phase = 1; phase < MAX_PLANES; phase++) {
        if (smoothest[phase] - 1 < smoothest[grain->top] - 1) {
            grain->top = phase;
        }
    }
    grain->period = 1;
    while (grain->period < MAX_PLANES && !repeats_every(smoothest, grain->top, grain->period)) {
        grain->period *= 2;
    }
    grain->integer_top[0] = end_of_smooth_run(smoothest, grain, 1);
    grain->integer_top[1] = end_of_smooth_run(smoothest, grain, MAX_PLANES - 1);
    memset(grain->rough, 0, sizeof grain->rough);
    for (size_t i = 0; i < sizeof LAGS; i++) {
        for (size_t phase = grain->top % grain->period; phase < MAX_PLANES;
             phase += grain->period) {
            grain->rough[LAGS[i]] += rough[i][phase];
        }
    }
}

uint32_t huff_survey_cost(const chunk_survey *survey, chunk_filter filter)
{
    alignas(KERNEL_STEP) uint8_t residuals[sizeof survey->bytes];
    const uint8_t *bytes = survey->bytes + TRANSFORM_HISTORY + filter.offset;
    if (changes_elements(filter)) {
        survey->kernels->to_residuals(
            residuals, bytes, round_up(survey->pieces * PIECE_SIZE, KERNEL_STEP), filter.how);
        bytes = residuals;
    }

    /* One table for each phase keeps a repeated byte from waiting on its own count. */
    uint16_t counts[MAX_PLANES][BYTE_VALUES] = {{0}};
    for (size_t piece = 0; piece < survey->pieces; piece++, bytes += PIECE_SIZE) {
        for (size_t i = PIECE_CONTEXT; i < PIECE_CONTEXT + PIECE_JUDGED; i += MAX_PLANES) {
#pragma GCC unroll 8
            for (size_t phase = 0; phase < MAX_PLANES; phase++) {
                counts[phase][bytes[i + phase]]++;
            }
        }
    }
    for (size_t half = MAX_PLANES / 2; half >= filter.planes; half /= 2) {
        for (size_t plane = 0; plane < half; plane++) {
            for (size_t byte = 0; byte < BYTE_VALUES; byte++) {
                counts[plane][byte] = (uint16_t)(counts[plane][byte] + counts[plane + half][byte]);
            }
        }
    }
    uint32_t cost = 0;
    for (size_t plane = 0; plane < filter.planes; plane++) {
        cost += huff_estimate_sample(survey->entropy, counts[plane],
                                     (uint32_t)(survey->pieces * PIECE_JUDGED / filter.planes));
    }
    return cost * (MAX_PLANES / filter.planes);
}
