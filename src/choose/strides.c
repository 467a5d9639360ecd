#include "choose/strides.h"

#include "common/sample.h"

enum { PROBES_A_BATCH = UINT16_MAX / (255 * PROBE_SIZE), MAX_PROBES = 128 };

typedef struct probe_set {
    const uint8_t *places[MAX_PROBES];
    size_t count;
} probe_set;

/* Probes need `reach` bytes before them. One in a flat stretch says nothing, so it moves on to its
 * end. */
static void place_probes(probe_set *probes, const uint8_t *src, size_t size, size_t reach,
                         size_t count)
{
    const size_t stride = (size - reach - 2 * PROBE_SIZE) / count;
    probes->count = count;
    for (size_t probe = 0; probe < count; probe++) {
        const uint8_t *place = src + reach + sample_position(probe, stride, 0);
        const uint8_t *const last =
            place + min_size(1024, (size_t)(src + size - place) - 2 * PROBE_SIZE);
        while (place < last && load_le(place, 8) == load_le(place + 8, 8)) {
            place += 8;
        }
        probes->places[probe] = place;
    }
}

/* Sets totals[i], for the distance of `far - i`, from `count` of the probes. `lags` is a multiple
 * of LAG_BATCH. */
static void measure(const array_sample *sample, uint32_t *totals, const probe_set *probes,
                    size_t step, size_t far, size_t lags)
{
    uint16_t *const sums = sample->estimates->sums;
    memset(totals, 0, lags * sizeof *totals);
    for (size_t probe = 0; probe < probes->count;) {
        memset(sums, 0, lags * sizeof *sums);
        for (size_t taken = 0; taken < PROBES_A_BATCH && probe < probes->count;
             taken++, probe += step) {
            sample->estimates->kernels->add_distances(sums, probes->places[probe],
                                                      probes->places[probe] - far, lags);
        }
        for (size_t i = 0; i < lags; i++) {
            totals[i] += sums[i];
        }
    }
}

static uint32_t least_of(const uint32_t *totals, size_t count)
{
    uint32_t least = UINT32_MAX;
    for (size_t i = 0; i < count; i++) {
        least = totals[i] < least ? totals[i] : least;
    }
    return least;
}

/* The last is the nearest. */
static size_t last_place_of(const uint32_t *totals, size_t count, uint32_t value)
{
    while (count > 1 && totals[count - 1] != value) {
        count--;
    }
    return count - 1;
}

stride_match huff_find_stride(const array_sample *sample, size_t known, size_t margin)
{
    const size_t far = min_size(1024, sample->size / 32) / LAG_BATCH * LAG_BATCH;
    if (far < MAX_STRIDE) {
        return (stride_match){0, 0};
    }
    probe_set probes;
    place_probes(&probes, sample->src, sample->size, far, sample->pieces);
    uint32_t *const totals = sample->estimates->totals;
    measure(sample, totals, &probes, 1, far, far);
    const uint32_t least = least_of(totals, far);
    const uint32_t usual = totals[far - known];
    if (least >= usual - usual / margin) {
        return (stride_match){0, 0};
    }
    /* A multiple of the length may have matched best by chance. */
    const size_t best = far - last_place_of(totals, far, least);
    for (size_t length = 2; length <= best / 2 && length <= MAX_RECORD; length++) {
        if (totals[far - length] <= least + (usual - least) / 3 && best % length == 0) {
            return (stride_match){length, totals[far - length] > least + least / 6 ? best : length};
        }
    }
    return (stride_match){best, best};
}

static void take_plane(const array_sample *sample, const uint8_t *src, size_t stride, size_t phase,
                       size_t count)
{
    enum { TILE_ROWS = 2048 };
    const chunk_filter filter = planes_filter(stride);
    uint8_t *planes[NEAR_STRIDE];
    for (size_t done = 0; done < count; done += TILE_ROWS) {
        for (size_t plane = 0; plane < stride; plane++) {
            planes[plane] =
                plane == phase ? sample->estimates->plane + done : sample->estimates->residuals;
        }
        huff_filter_apply(sample->estimates->kernels, &filter, planes,
                          (filter_input){src + done * stride, NULL},
                          min_size(count - done, TILE_ROWS));
    }
}

typedef struct row_match {
    size_t length;
    uint32_t total;
} row_match;

static int16_t lesser(int a, int16_t b)
{
    const int16_t narrow = (int16_t)a;
    return (int16_t)(narrow < b ? narrow : b);
}

/* Grows roughly as the logarithm does, and so as a cost would. A few edges then cannot outvote the
 * rest. */
static int16_t damped(int16_t sum)
{
    return lesser(sum * 8,
                  lesser(sum * 2 + 192, lesser((sum >> 1) + 384, (int16_t)((sum >> 3) + 576))));
}

/* The best distance near this one, by all the probes. */
static row_match look_closely(const array_sample *sample, const probe_set *probes, size_t length,
                              size_t reach)
{
    uint32_t totals[LAG_BATCH];
    const size_t far = min_size(length + LAG_BATCH / 2, reach);
    memset(totals, 0, sizeof totals);
    for (size_t probe = 0; probe < probes->count; probe++) {
        uint16_t sums[LAG_BATCH] = {0};
        sample->estimates->kernels->add_distances(sums, probes->places[probe],
                                                  probes->places[probe] - far, LAG_BATCH);
        for (size_t i = 0; i < LAG_BATCH; i++) {
            totals[i] += (uint16_t)damped((int16_t)sums[i]);
        }
    }
    const uint32_t least = least_of(totals, LAG_BATCH);
    const size_t place = last_place_of(totals, LAG_BATCH, least);
    return (row_match){far - place, least};
}

/* Interleaved channels move together, and then the nearest bytes match best. Their steps do not. */
static size_t find_short_row(const array_sample *sample, const probe_set *probes)
{
    enum { FAR = 4 * LAG_BATCH, TAKEN = 32, LEAST = 4 };
    uint8_t steps[TAKEN][FAR + PROBE_SIZE];
    probe_set of_steps = {.count = TAKEN};
    for (size_t probe = 0; probe < TAKEN; probe++) {
        const uint8_t *const bytes = probes->places[probe * probes->count / TAKEN] - FAR - 1;
        for (size_t i = 0; i < FAR + PROBE_SIZE; i++) {
            steps[probe][i] = (uint8_t)(bytes[i + 1] - bytes[i] + 128);
        }
        of_steps.places[probe] = steps[probe] + FAR;
    }
    uint32_t totals[FAR];
    measure(sample, totals, &of_steps, 1, FAR, FAR);
    uint32_t sum = 0;
    for (size_t i = 0; i <= FAR - LEAST; i++) {
        sum += totals[i];
    }
    const uint32_t least = least_of(totals, FAR - LEAST + 1);
    return least < sum / (FAR - LEAST + 1) / 8 * 7
               ? FAR - last_place_of(totals, FAR - LEAST + 1, least)
               : 0;
}

row_lengths huff_find_rows(const array_sample *sample, size_t stride, size_t phase, size_t longest)
{
    enum { NEAREST = 2 * LAG_BATCH, WINDOW = 64, PIECES_A_TRY = 7 };
    const size_t count = sample->size / stride;
    const size_t reach = min_size(count / 4, longest) / WINDOW * WINDOW;
    if (reach < 2 * WINDOW) {
        return (row_lengths){0, 0};
    }
    if (stride > 1) {
        take_plane(sample, sample->src, stride, phase, count);
    }
    probe_set probes;
    place_probes(&probes, stride > 1 ? sample->estimates->plane : sample->src, count, reach,
                 min_size(MAX_PROBES, 32 + sample->pieces));

    /* A few probes go over all distances, and the best windows then get a closer look. */
    uint32_t *const totals = sample->estimates->totals;
    uint32_t by_window[MAX_ROW / WINDOW];
    const size_t windows = reach / WINDOW;
    measure(sample, totals, &probes, 5, reach, reach);
    memset(totals + reach - NEAREST / 2, 0xFF, NEAREST / 2 * sizeof *totals);
    for (size_t window = 0; window < windows; window++) {
        by_window[window] = least_of(totals + window * WINDOW, WINDOW);
    }
    row_match best = {0, UINT32_MAX};
    for (size_t tries = min_size(1 + (sample->pieces - 1) / PIECES_A_TRY, windows); tries > 0;
         tries--) {
        const uint32_t least = least_of(by_window, windows);
        const size_t window = last_place_of(by_window, windows, least);
        by_window[window] = UINT32_MAX;
        const size_t length =
            reach - window * WINDOW - last_place_of(totals + window * WINDOW, WINDOW, least);
        /* The slope that leads down to the nearest neighbours is no row. */
        const row_match match = look_closely(sample, &probes, length, reach);
        best = match.total < best.total && match.length > NEAREST / 2 ? match : best;
    }
    for (size_t rows = 2, length = best.length; rows <= 3 && length / rows >= NEAREST; rows++) {
        const row_match match = look_closely(sample, &probes, length / rows, reach);
        best = match.total <= best.total + best.total / 128 ? match : best;
    }
    /* A row must match better than a distance that is picked for no reason. */
    const uint32_t usual = look_closely(sample, &probes, reach / 8 * 5, reach).total;
    const bool stands_out = best.total < usual - usual / 24;
    return (row_lengths){stands_out ? best.length : 0, find_short_row(sample, &probes)};
}
