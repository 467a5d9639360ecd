#include "choose/elements.h"

#include <stdlib.h>

/*
 * The distance between bytes `lag` apart, summed by phase. The top bit is left out, so that the
 * top byte of a float looks smooth whatever its sign does. Noise gives 64 a byte.
 */
static void measure_roughness(uint32_t rough[MAX_PLANES], const array_sample *sample, size_t lag)
{
    enum { LANES = 16 };
    typedef uint8_t bytes __attribute__((vector_size(LANES)));
    typedef int8_t signed_bytes __attribute__((vector_size(LANES)));
    typedef uint16_t pairs __attribute__((vector_size(LANES)));
    enum { FIRST = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ }; /* The lane in a pair's low half. */
    _Static_assert(MAX_PIECES * PIECE_SIZE / LANES * 128 <= UINT16_MAX + 1, "the sums fit");
    pairs sums[2] = {{0}, {0}};
    for (size_t piece = 0; piece < sample->pieces; piece++) {
        const uint8_t *const judged = sample->src + sample->starts[piece];
#pragma GCC unroll 8
        for (size_t i = 0; i < PIECE_SIZE; i += LANES) {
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
static size_t end_of_smooth_run(const uint32_t smoothest[MAX_PLANES], const element_guess *guess,
                                size_t step)
{
    const uint32_t limit = smoothest[guess->top] + smoothest[guess->top] / 4 + 8;
    size_t end = guess->top;
    for (size_t i = 1; i < guess->period && smoothest[(end + step) % MAX_PLANES] <= limit; i++) {
        end = (end + step) % MAX_PLANES;
    }
    return end;
}

const element_guess *huff_elements_of(element_guess *guess, const array_sample *sample)
{
    if (guess->period > 0) {
        return guess;
    }
    /* Every product of a width and a distance. */
    static const uint8_t LAGS[] = {1, 2, 3, 4, 6, 8, 12, 16, 24, 32};
    uint32_t rough[sizeof LAGS][MAX_PLANES];
    uint32_t smoothest[MAX_PLANES];
    memset(smoothest, 0xFF, sizeof smoothest);
    for (size_t i = 0; i < sizeof LAGS; i++) {
        measure_roughness(rough[i], sample, LAGS[i]);
        for (size_t phase = 0; phase < MAX_PLANES; phase++) {
            smoothest[phase] =
                rough[i][phase] < smoothest[phase] ? rough[i][phase] : smoothest[phase];
        }
    }

    /* A byte that never changes could be at either end of an element, so 0 counts as roughest. */
    guess->top = 0;
    for (size_t phase = 1; phase < MAX_PLANES; phase++) {
        if (smoothest[phase] - 1 < smoothest[guess->top] - 1) {
            guess->top = phase;
        }
    }
    guess->period = 1;
    while (guess->period < MAX_PLANES && !repeats_every(smoothest, guess->top, guess->period)) {
        guess->period *= 2;
    }
    guess->integer_top[0] = end_of_smooth_run(smoothest, guess, 1);
    guess->integer_top[1] = end_of_smooth_run(smoothest, guess, MAX_PLANES - 1);
    memset(guess->rough, 0xFF, sizeof guess->rough);
    for (size_t i = 0; i < sizeof LAGS; i++) {
        guess->rough[LAGS[i]] = 0;
        for (size_t phase = guess->top % guess->period; phase < MAX_PLANES;
             phase += guess->period) {
            guess->rough[LAGS[i]] += rough[i][phase];
        }
    }
    return guess;
}

size_t huff_smoothest_stride(const element_guess *guess, size_t width)
{
    size_t best = width;
    for (size_t stride = 2 * width; stride <= CLASSIC_DISTANCE * width || stride <= NEAR_STRIDE;
         stride += width) {
        const uint32_t margin = guess->rough[best] / (stride <= CLASSIC_DISTANCE * width ? 16 : 6);
        best = guess->rough[stride] < guess->rough[best] - margin ? stride : best;
    }
    return best;
}

size_t huff_smoothest_phase(const array_sample *sample, size_t width, size_t lag)
{
    uint32_t rough[MAX_PLANES] = {0};
    for (size_t piece = 0; piece < sample->pieces; piece++) {
        const size_t start = sample->starts[piece] - sample->starts[piece] % width;
        for (size_t i = start; start >= lag && i < start + PIECE_SIZE / 2; i += width) {
            for (size_t phase = 0; phase < width; phase++) {
                const int8_t step =
                    (int8_t)(2 * (sample->src[i + phase] - sample->src[i + phase - lag]));
                rough[phase] += (uint32_t)abs(step);
            }
        }
    }
    size_t best = 0;
    for (size_t phase = 1; phase < width; phase++) {
        best = rough[phase] < rough[best] ? phase : best;
    }
    return best;
}
