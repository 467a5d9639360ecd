/* Each tile is scored under each shift by its equal bytes. The best path through the scores pays
 * for every cut. */
#include "base/spans.h"

enum {
    TILE_SIZE = 2048,
    MAX_TILES = CHUNK_MAX_SIZE / TILE_SIZE,
    SAMPLE_SIZE = 240,
    ALONE = MAX_SHIFTS, /* In place of a shift: the tile does without the base. */
    /* In equal bytes of a sample. Each stands for about four bytes saved. */
    HEAD_START = 2,
    CUT_PRICE = 64,
    OUTSIDE = -(1 << 20)
};

typedef struct tile_scores {
    size_t tiles;
    size_t shifts;
    int32_t of[MAX_SHIFTS + 1][MAX_TILES];
} tile_scores;

static int32_t count_equal(const uint8_t *a, const uint8_t *b, size_t size)
{
    uint8_t equal = 0;
    for (size_t i = 0; i < size; i++) {
        equal = (uint8_t)(equal + (a[i] == b[i]));
    }
    return equal;
}

/* The middle of a tile is its sample. */
static int32_t score_tile(const uint8_t *src, const uint8_t *other, size_t size)
{
    const size_t sample = min_size(size, SAMPLE_SIZE);
    return count_equal(src + (size - sample) / 2, other + (size - sample) / 2, sample);
}

static huff_status score_shift(int32_t *scores, base_view *view, const uint8_t *src, size_t size,
                               uint64_t position)
{
    /* Only whole tiles can follow the base, and the chunk may start before it or end after. */
    size_t first = size;
    size_t end = 0;
    for (size_t start = 0; start < size; start += TILE_SIZE) {
        const size_t tile_size = min_size(size - start, TILE_SIZE);
        scores[start / TILE_SIZE] = OUTSIDE;
        if (position + start < view->base->size &&
            tile_size <= view->base->size - (position + start)) {
            first = min_size(first, start);
            end = start + tile_size;
        }
    }
    const uint8_t *bytes = NULL;
    const huff_status status =
        first < end ? huff_view_at(view, position + first, end - first, &bytes) : HUFF_OK;
    for (size_t start = first; status == HUFF_OK && start < end; start += TILE_SIZE) {
        scores[start / TILE_SIZE] =
            score_tile(src + start, bytes + (start - first), min_size(end - start, TILE_SIZE));
    }
    return status;
}

/* Viterbi's algorithm. Sets each tile's shift, and returns how many spans that makes. */
static size_t find_path(uint8_t path[MAX_TILES], const tile_scores *scores, int32_t cut_price)
{
    uint8_t came_from[MAX_TILES][MAX_SHIFTS + 1];
    int32_t totals[MAX_SHIFTS + 1] = {0};
    size_t leader = ALONE;
    for (size_t tile = 0; tile < scores->tiles; tile++) {
        const int32_t after_cut = totals[leader] - cut_price;
        const size_t last_leader = leader;
        leader = ALONE;
        for (size_t i = 0; i <= scores->shifts; i++) {
            const size_t shift = i == 0 ? ALONE : i - 1;
            const bool cuts = after_cut > totals[shift];
            came_from[tile][shift] = (uint8_t)(cuts ? last_leader : shift);
            totals[shift] = (cuts ? after_cut : totals[shift]) + scores->of[shift][tile];
            leader = totals[shift] > totals[leader] ? shift : leader;
        }
    }
    size_t spans = 1;
    for (size_t tile = scores->tiles; tile-- > 0; leader = came_from[tile][leader]) {
        path[tile] = (uint8_t)leader;
        spans += tile > 0 && came_from[tile][leader] != leader;
    }
    return spans;
}

huff_status huff_spans_find(span_list *list, base_view *view, const shift_list *shifts,
                            const uint8_t *src, size_t size, uint64_t offset)
{
    tile_scores scores = {.tiles = (size + TILE_SIZE - 1) / TILE_SIZE, .shifts = shifts->count};
    for (size_t shift = 0; shift < shifts->count; shift++) {
        const huff_status status =
            score_shift(scores.of[shift], view, src, size, offset + shifts->shifts[shift]);
        if (status != HUFF_OK) {
            return status;
        }
    }
    /* Alone, a tile has its own earlier bytes to go by. A perfect match is never passed over. */
    for (size_t start = 0; start < size; start += TILE_SIZE) {
        const size_t tile_size = min_size(size - start, TILE_SIZE);
        const size_t lag = min_size(tile_size / 2, 8);
        const int32_t score =
            score_tile(src + start + lag, src + start, tile_size - lag) + HEAD_START;
        scores.of[ALONE][start / TILE_SIZE] = score < SAMPLE_SIZE ? score : SAMPLE_SIZE - 1;
    }

    uint8_t path[MAX_TILES];
    for (int32_t price = CUT_PRICE; find_path(path, &scores, price) > MAX_SPANS;) {
        price += price / 2;
    }
    list->count = 0;
    for (size_t tile = 0; tile < scores.tiles; tile++) {
        if (tile == 0 || path[tile] != path[tile - 1]) {
            const bool has_base = path[tile] != ALONE;
            list->spans[list->count++] = (base_span){
                0, has_base, has_base ? offset + shifts->shifts[path[tile]] + tile * TILE_SIZE : 0};
        }
        list->spans[list->count - 1].size += min_size(size - tile * TILE_SIZE, TILE_SIZE);
    }
    return HUFF_OK;
}
