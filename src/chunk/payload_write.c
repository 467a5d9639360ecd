/* What each level does with a chunk. */
#include "chunk/payload.h"

/* One chunk, and the smallest payload found for it so far. */
typedef struct attempt {
    payload_writer *writer;
    const uint8_t *src;
    size_t size;
    uint8_t *dst;
    size_t payload_size; /* 0 before the first. */
} attempt;

static const entropy_table *entropy_of(payload_writer *writer)
{
    if (!writer->has_entropy) {
        huff_entropy_table_init(&writer->entropy);
        writer->has_entropy = true;
    }
    return &writer->entropy;
}

static const chunk_survey *take_survey(const attempt *chunk)
{
    chunk_survey *const survey = &chunk->writer->survey;
    survey->kernels = chunk->writer->coder.kernels;
    survey->entropy = entropy_of(chunk->writer);
    huff_survey_take(survey, chunk->src, chunk->size);
    return survey;
}

static void make_planes(const uint8_t *planes[MAX_PLANES], const attempt *chunk,
                        chunk_filter filter, filter_shape shape)
{
    uint8_t *targets[MAX_PLANES];
    for (size_t plane = 0; plane < MAX_PLANES; plane++) {
        planes[plane] = targets[plane] =
            plane_in(&chunk->writer->planes, plane % filter.planes, shape.rows);
    }
    if (is_plain(filter)) {
        planes[0] = chunk->src;
    } else {
        huff_filter_apply(chunk->writer->coder.kernels, filter, targets, chunk->src + shape.head,
                          shape.rows);
    }
}

/* Codes the chunk, and keeps the result if it is the smallest yet. */
static void try_filter(attempt *chunk, chunk_filter filter, bool split_blocks)
{
    payload_writer *const writer = chunk->writer;
    const filter_shape shape = shape_of(filter, chunk->size);
    const uint8_t *planes[MAX_PLANES];
    make_planes(planes, chunk, filter, shape);

    uint8_t *const start = chunk->payload_size == 0 ? chunk->dst : writer->rival;
    uint8_t *next = huff_filter_put(start, filter);
    next = put_bytes(next, chunk->src, shape.head);
    next = put_bytes(next, chunk->src + chunk->size - shape.tail, shape.tail);
    for (size_t plane = 0; plane < filter.planes; plane++) {
        if (split_blocks) {
            huff_plane_split(&writer->split, writer->coder.kernels, entropy_of(writer),
                             planes[plane], shape.rows);
        }
        next = huff_plane_write(&writer->coder, split_blocks ? &writer->split : NULL, next,
                                planes[plane], shape.rows);
    }

    const size_t size = (size_t)(next - start);
    if (start == chunk->dst) {
        chunk->payload_size = size;
    } else if (size < chunk->payload_size) {
        memcpy(chunk->dst, start, size);
        chunk->payload_size = size;
    }
}

/* A sample can mislead, so the chunk is also coded plain unless the filter has won by a margin. */
static bool clearly_beats_plain(const attempt *chunk)
{
    if (chunk->size < FIXED_BLOCK_SIZE) {
        return false;
    }
    const uint64_t plain = huff_plane_estimate(entropy_of(chunk->writer), chunk->src, chunk->size);
    return chunk->payload_size + chunk->size / 80 < (plain - plain / 32) / COST_PER_BYTE;
}

static uint64_t cost_of_whole(const attempt *chunk, chunk_filter filter)
{
    payload_writer *const writer = chunk->writer;
    const filter_shape shape = shape_of(filter, chunk->size);
    const uint8_t *planes[MAX_PLANES];
    make_planes(planes, chunk, filter, shape);
    uint64_t cost = 0;
    for (size_t plane = 0; plane < filter.planes; plane++) {
        cost += huff_plane_split(&writer->split, writer->coder.kernels, entropy_of(writer),
                                 planes[plane], shape.rows);
    }
    return cost;
}

static chunk_filter best_on_whole(const attempt *chunk, chunk_filter quick_choice)
{
    chunk_filter filters[2 + SHORTLIST_SIZE] = {planes_filter(1), quick_choice};
    huff_choose_shortlist(&filters[2], take_survey(chunk));
    chunk_filter best = filters[0];
    uint64_t least = UINT64_MAX;
    for (size_t i = 0; i < sizeof filters / sizeof filters[0]; i++) {
        size_t first = 0;
        while (!same_filter(filters[first], filters[i])) {
            first++;
        }
        const uint64_t cost = first == i ? cost_of_whole(chunk, filters[i]) : UINT64_MAX;
        if (cost < least) {
            least = cost;
            best = filters[i];
        }
    }
    return best;
}

size_t huff_payload_write(payload_writer *writer, const payload_settings *settings, uint8_t *dst,
                          const uint8_t *src, size_t size)
{
    attempt chunk = {.writer = writer, .src = src, .size = size};
    chunk.dst = dst;
    const bool can_survey = size >= PIECE_SIZE;
    const bool chooses = can_survey && !settings->is_named && settings->level != HUFF_LEVEL_FAST;

    chunk_filter filter = settings->is_named ? settings->named : planes_filter(1);
    if (can_survey && changes_elements(filter)) {
        filter = huff_choose_details(take_survey(&chunk), filter);
    } else if (chooses && !huff_is_text(src, size)) {
        filter = huff_choose_quickly(take_survey(&chunk));
    }
    try_filter(&chunk, filter, false);
    if (chooses && !is_plain(filter) && !clearly_beats_plain(&chunk)) {
        try_filter(&chunk, planes_filter(1), false);
    }

    /* The best level starts from the default's result, so it is never larger. */
    if (settings->level == HUFF_LEVEL_BEST) {
        try_filter(&chunk, chooses ? best_on_whole(&chunk, filter) : filter, true);
    }
    return chunk.payload_size;
}
