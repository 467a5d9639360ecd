#include "choose/survey.h"

#include "block/sample.h"
#include "code/entropy.h"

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

chunk_survey huff_survey_of(const kernel_table *kernels, survey_scratch *scratch,
                            const uint8_t *src, size_t size, bool is_thorough)
{
    const size_t span = size - SURVEY_LEAST_SIZE;
    const size_t wanted = is_thorough ? min_size(2 + size / 256, MAX_PIECES)
                                      : min_size(5 + size / 4096, QUICK_PIECES);
    chunk_survey survey = {
        kernels, scratch, src, NULL, size, is_thorough, min_size(wanted, 1 + span / PIECE_SIZE),
        {0}};
    const size_t stride = (span + PIECE_SIZE) / survey.pieces;
    for (size_t piece = 0; piece < survey.pieces; piece++) {
        const size_t start = TRANSFORM_HISTORY + sample_position(piece, stride, PIECE_SIZE);
        survey.starts[piece] = (uint32_t)(start - start % MAX_PLANES);
    }
    return survey;
}

void huff_survey_thin(chunk_survey *survey, size_t share)
{
    survey->pieces = (survey->pieces + share - 1) / share;
    for (size_t piece = 0; piece < survey->pieces; piece++) {
        survey->starts[piece] = survey->starts[piece * share];
    }
}

/* The residuals of `rows` rows from `first` on, as lanes. */
static void take_piece(const chunk_survey *survey, const chunk_filter *filter, uint8_t *dst,
                       size_t first, size_t rows)
{
    const size_t width = filter->how.width;
    const size_t lane = lane_width(width);
    const element_transform how = lane_transform(filter);
    const filter_input input = {survey->src + filter->offset,
                                survey->base == NULL ? NULL : survey->base + filter->offset};
    if (filter->guide == GUIDE_NONE && width != 3) {
        const uint8_t *const src = input.rows + first * filter->planes;
        if (changes_elements(filter)) {
            survey->kernels->to_residuals(dst, src, rows * filter->planes, how);
        } else {
            memcpy(dst, src, rows * filter->planes);
        }
        return;
    }
    const size_t elements = filter->planes / width;
    if (how.order == 0) {
        huff_filter_lanes(survey->kernels, filter, dst, input, first * elements, rows * elements);
        return;
    }
    uint8_t lanes[TRANSFORM_HISTORY + PIECE_LEAST_ROWS * MAX_RECORD / 3 * 4];
    const size_t context = (size_t)how.order * how.distance;
    huff_filter_lanes(survey->kernels, filter, lanes + TRANSFORM_HISTORY - context * lane, input,
                      first * elements - context, rows * elements + context);
    survey->kernels->to_residuals(dst, lanes + TRANSFORM_HISTORY, rows * elements * lane, how);
}

/* Returns how many rows the sample has, of `row_size` bytes each. */
static size_t take_sample(const chunk_survey *survey, const chunk_filter *filter, size_t row_size)
{
    const size_t planes = filter->planes;
    const size_t all = (survey->size - filter->offset) / planes;
    const size_t least = (TRANSFORM_HISTORY + planes - 1) / planes;
    const size_t each =
        min_size(planes * PIECE_LEAST_ROWS < PIECE_SIZE ? PIECE_SIZE / planes : PIECE_LEAST_ROWS,
                 all - min_size(all, least));
    const size_t most = min_size(min_size(MAX_SAMPLE_SIZE, SAMPLE_MAX_SIZE / row_size), all);
    const size_t step = each * survey->pieces > 2 * most ? 4 : each * survey->pieces > most ? 2 : 1;
    const uint32_t reciprocal = UINT32_MAX / (uint32_t)planes;
    size_t rows = 0;
    for (size_t piece = 0; each > 0 && piece < survey->pieces && rows + each <= most;
         piece += step, rows += each) {
        const size_t first = (size_t)((uint64_t)survey->starts[piece] * reciprocal >> 32) + 1;
        take_piece(survey, filter, survey->scratch->residuals + rows * row_size,
                   min_size(first, all - each), each);
    }
    return rows;
}

/* Several planes go side by side, so that a repeated byte need not wait on its own count. */
static ALWAYS_INLINE void tally_planes(int32_t *sums, const uint8_t *bytes, size_t row_size,
                                       size_t rows, size_t ways)
{
    uint16_t counts[4][BYTE_VALUES];
    int32_t gains[4] = {0};
    memset(counts, 0, ways * sizeof counts[0]);
#pragma GCC unroll 2
    for (size_t row = 0; row < rows; row++, bytes += row_size) {
#pragma GCC unroll 4
        for (size_t way = 0; way < ways; way++) {
            gains[way] += huff_logs.gain[counts[way][bytes[way]]++];
        }
    }
    memcpy(sums, gains, ways * sizeof *sums);
}

/* A trie has about twice as many leaves as a flat code of the same cost would have. */
static uint32_t trie_bits(uint32_t cost_per_byte)
{
    enum { LEAF_BITS = 12 };
    const uint32_t leaves =
        ((COST_PER_BIT + cost_per_byte % COST_PER_BIT) << cost_per_byte / COST_PER_BIT) /
        (COST_PER_BIT / 2);
    return cost_per_byte == 0 ? 0 : LEAF_BITS * (uint32_t)min_size(leaves + 2, BYTE_VALUES);
}

uint32_t huff_survey_cost(const chunk_survey *survey, const chunk_filter *filter,
                          uint32_t *by_plane)
{
    enum { HEADER_BITS = 32 };
    const size_t width = filter->how.width;
    const size_t row_size = filter->planes / width * lane_width(width);
    const uint32_t rows = (uint32_t)take_sample(survey, filter, row_size);
    if (rows == 0) {
        return UINT32_MAX / 2;
    }
    const uint32_t all = (uint32_t)survey->size / filter->planes;
    const uint64_t share = (1U << 24) / rows;
    uint32_t total = 0;
    for (size_t first = 0, plane = 0, ways = 0; first < row_size; first += ways) {
        int32_t gains[4];
        const uint8_t *const bytes = survey->scratch->residuals + first;
        ways = row_size - first >= 4 ? 4 : row_size - first >= 2 ? 2 : 1;
        if (ways == 4) {
            tally_planes(gains, bytes, row_size, rows, 4);
        } else if (ways == 2) {
            tally_planes(gains, bytes, row_size, rows, 2);
        } else {
            tally_planes(gains, bytes, row_size, rows, 1);
        }
        for (size_t way = width == 3; way < ways; way++, plane++) {
            const uint64_t each = cost_from_gains(gains[way], rows) * share;
            const uint64_t coded =
                (each * all >> 24) / COST_PER_BIT + trie_bits((uint32_t)(each >> 24));
            const uint32_t cost = HEADER_BITS + (uint32_t)min_u64(coded, 8 * (uint64_t)all);
            total += cost;
            if (by_plane != NULL) {
                by_plane[plane] = cost;
            }
        }
    }
    return total;
}
