#include "choose/estimate.h"

#include "code/entropy.h"
#include "common/sample.h"

enum { PIECE_LEAST_ROWS = 4 };

bool huff_sample(array_sample *sample, estimator *estimates, const uint8_t *src, size_t size,
                 size_t pieces)
{
    if (size < SAMPLE_LEAST_SIZE) {
        return false;
    }
    const size_t span = size - SAMPLE_LEAST_SIZE + PIECE_SIZE;
    sample->estimates = estimates;
    sample->src = src;
    sample->base = NULL;
    sample->size = size;
    sample->pieces = min_size(pieces, span / PIECE_SIZE);
    for (size_t piece = 0, stride = span / sample->pieces; piece < sample->pieces; piece++) {
        const size_t start = TRANSFORM_HISTORY + sample_position(piece, stride, PIECE_SIZE);
        sample->starts[piece] = (uint32_t)(start - start % MAX_PLANES);
    }
    return true;
}

/* The residuals of `rows` rows from `first` on, as lanes. */
static void take_piece(const array_sample *sample, const chunk_filter *filter, uint8_t *dst,
                       size_t first, size_t rows)
{
    const size_t width = filter->how.width;
    const size_t lane = lane_width(width);
    const element_transform how = lane_transform(filter);
    const filter_input input = {sample->src + filter->offset,
                                sample->base == NULL ? NULL : sample->base + filter->offset};
    if (filter->predictor == PREDICTOR_NONE && width != 3) {
        const uint8_t *const src = input.rows + first * filter->planes;
        if (changes_elements(filter)) {
            sample->estimates->kernels->to_residuals(dst, src, rows * filter->planes, how);
        } else {
            memcpy(dst, src, rows * filter->planes);
        }
        return;
    }
    const size_t elements = filter->planes / width;
    if (how.order == 0) {
        huff_filter_lanes(sample->estimates->kernels, filter, dst, input, first * elements,
                          rows * elements);
        return;
    }
    uint8_t lanes[TRANSFORM_HISTORY + PIECE_LEAST_ROWS * MAX_RECORD / 3 * 4];
    const size_t context = (size_t)how.order * how.distance;
    huff_filter_lanes(sample->estimates->kernels, filter,
                      lanes + TRANSFORM_HISTORY - context * lane, input, first * elements - context,
                      rows * elements + context);
    sample->estimates->kernels->to_residuals(dst, lanes + TRANSFORM_HISTORY, rows * elements * lane,
                                             how);
}

/* Returns how many rows the sample has, of `row_size` bytes each. */
static size_t take_sample(const array_sample *sample, const chunk_filter *filter, size_t row_size)
{
    const size_t planes = filter->planes;
    const size_t all = (sample->size - filter->offset) / planes;
    const size_t least = (TRANSFORM_HISTORY + planes - 1) / planes;
    const size_t each =
        min_size(planes * PIECE_LEAST_ROWS < PIECE_SIZE ? PIECE_SIZE / planes : PIECE_LEAST_ROWS,
                 all - min_size(all, least));
    const size_t most = min_size(min_size(MAX_SAMPLE_SIZE, RESIDUALS_SIZE / row_size), all);
    const size_t step = each * sample->pieces > 2 * most ? 4 : each * sample->pieces > most ? 2 : 1;
    const uint32_t reciprocal = UINT32_MAX / (uint32_t)planes;
    size_t rows = 0;
    for (size_t piece = 0; each > 0 && piece < sample->pieces && rows + each <= most;
         piece += step, rows += each) {
        const size_t first = (size_t)((uint64_t)sample->starts[piece] * reciprocal >> 32) + 1;
        take_piece(sample, filter, sample->estimates->residuals + rows * row_size,
                   min_size(first, all - each), each);
    }
    return rows;
}

/*
 * A run of one byte is slow to tally, and most are zeros. If a few looks find any, this takes out
 * each word of them. Returns how many rows those were.
 */
static size_t drop_zeros(uint8_t *bytes, size_t rows, size_t row_size)
{
    enum { WORD = 8, LOOKS = 8 };
    const size_t size = rows * row_size;
    const size_t words = WORD % row_size == 0 ? size / WORD : 0;
    size_t seen = 0;
    for (size_t look = 0; look < LOOKS && words > 0; look++) {
        seen += load_le(bytes + sample_position(look, words / LOOKS, 0) * WORD, WORD) == 0;
    }
    if (seen < 2) {
        return 0;
    }
    uint8_t *kept = bytes;
    for (size_t at = 0; at < words * WORD; at += WORD) {
        const uint64_t word = load_le(bytes + at, WORD);
        store_le(kept, word, WORD);
        kept += word != 0 ? WORD : 0;
    }
    memmove(kept, bytes + words * WORD, size % WORD);
    return (size_t)(bytes + words * WORD - kept) / row_size;
}

/* Several planes go side by side, so that a repeated byte need not wait on its own count. */
static ALWAYS_INLINE void tally_planes(int32_t *sums, const uint8_t *bytes, size_t row_size,
                                       size_t rows, size_t zeros, size_t ways)
{
    uint16_t counts[4][BYTE_VALUES];
    int32_t gains[4] = {0};
    memset(counts, 0, ways * sizeof counts[0]);
    for (size_t way = 0; way < ways; way++) {
        counts[way][0] = (uint16_t)zeros;
        gains[way] = gains_of_run(zeros);
    }
#pragma GCC unroll 2
    for (size_t row = 0; row < rows; row++, bytes += row_size) {
#pragma GCC unroll 4
        for (size_t way = 0; way < ways; way++) {
            gains[way] += huff_logs.gain[counts[way][bytes[way]]++];
        }
    }
    memcpy(sums, gains, ways * sizeof *sums);
}

#define FOR_WAYS(ways, loop, ...)                                                                  \
    ((ways) == 4 ? loop(__VA_ARGS__, 4) : (ways) == 2 ? loop(__VA_ARGS__, 2) : loop(__VA_ARGS__, 1))

/* A trie has about twice as many leaves as a flat code of the same cost would have. */
static uint32_t trie_bits(uint32_t cost_per_byte)
{
    enum { LEAF_BITS = 12 };
    const uint32_t leaves =
        ((COST_PER_BIT + cost_per_byte % COST_PER_BIT) << cost_per_byte / COST_PER_BIT) /
        (COST_PER_BIT / 2);
    return cost_per_byte == 0 ? 0 : LEAF_BITS * (uint32_t)min_size(leaves + 2, BYTE_VALUES);
}

/* One plane of `size` bytes, from the gains of `rows` of them. */
static uint32_t plane_bits(int32_t gains, uint32_t rows, uint32_t size)
{
    enum { HEADER_BITS = 32 };
    const uint64_t each = cost_from_gains(gains, rows) * (uint64_t)((1U << 24) / rows);
    const uint64_t coded = (each * size >> 24) / COST_PER_BIT + trie_bits((uint32_t)(each >> 24));
    return HEADER_BITS + (uint32_t)min_u64(coded, 8 * (uint64_t)size);
}

uint32_t huff_estimate(const array_sample *sample, const chunk_filter *filter, uint32_t *by_plane)
{
    const size_t width = filter->how.width;
    const size_t row_size = filter->planes / width * lane_width(width);
    const uint32_t rows = (uint32_t)take_sample(sample, filter, row_size);
    sample->estimates->count++;
    if (rows == 0) {
        return INT32_MAX / 2;
    }
    const size_t zeros = drop_zeros(sample->estimates->residuals, rows, row_size);
    uint32_t total = 0;
    for (size_t first = 0, plane = 0, ways = 0; first < row_size; first += ways) {
        int32_t gains[4];
        ways = row_size - first >= 4 ? 4 : row_size - first >= 2 ? 2 : 1;
        FOR_WAYS(ways, tally_planes, gains, sample->estimates->residuals + first, row_size,
                 rows - zeros, zeros);
        /* A lane's first byte is not coded if the elements have three. */
        for (size_t way = width == 3; way < ways; way++, plane++) {
            const uint32_t bits =
                plane_bits(gains[way], rows, (uint32_t)sample->size / filter->planes);
            total += bits;
            if (by_plane != NULL) {
                by_plane[plane] = bits;
            }
        }
    }
    return total;
}

uint32_t huff_estimate_repeats(const array_sample *sample, const repeat_list *list)
{
    const size_t rows = min_size(list->count, 8 * sample->pieces);
    uint32_t total = 0;
    for (size_t plane = 0; plane < REPEAT_PLANES && rows > 0; plane++) {
        int32_t gains;
        tally_planes(&gains, list->planes[plane], list->count / rows, rows, 0, 1);
        total += plane_bits(gains, (uint32_t)rows, (uint32_t)list->count);
    }
    return total;
}
