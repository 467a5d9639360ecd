/*
 * Each tile is scored under each lead by its equal bytes. The best path through the scores pays for
 * every cut, and then each cut is moved to its best place nearby.
 */
#include "match/spans.h"

enum {
    SAMPLE_SIZE = 240,
    ALONE = MAX_LEADS, /* In place of a lead: the tile does without the base. */
    LAG = 8,           /* Alone, a byte has the one this far back to go by. */
    /* In equal bytes of a sample. Each stands for about four bytes saved. */
    HEAD_START = 2,
    CUT_PRICE = 64,
    OUTSIDE = -(1 << 20),
    CUT_UNIT = 8 /* So that no cut parts an element. */
};

huff_status huff_lead_read(const led_chunk *chunk, const base_lead *lead, uint64_t position,
                           size_t size, const uint8_t **bytes)
{
    if (lead->part == OWN_CONTENT) {
        return huff_view_read(chunk->view, chunk->own, position, size, bytes);
    }
    const content from = huff_part_content(chunk->survey->base->parts[lead->part],
                                           chunk->survey->links[lead->part].info.is_packed);
    return huff_view_read(chunk->view, &from, position, size, bytes);
}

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

static bool is_optional(const led_chunk *chunk, const base_lead *lead)
{
    return lead->part != OWN_CONTENT &&
           (chunk->survey->base->parts[lead->part]->flags & HUFF_PART_OPTIONAL) != 0;
}

/* Only whole tiles can follow a lead. */
static huff_status score_lead(int32_t *scores, const led_chunk *chunk, const base_lead *lead)
{
    for (size_t tile = 0; tile < MAX_TILES; tile++) {
        scores[tile] = OUTSIDE;
    }
    const uint8_t *bytes = NULL;
    const huff_status status =
        huff_lead_read(chunk, lead, lead->origin + lead->from, lead->to - lead->from, &bytes);
    if (status != HUFF_OK) {
        return is_about_base(status) && is_optional(chunk, lead) ? HUFF_OK : status;
    }
    for (size_t start = round_up(lead->from, SPAN_TILE); start < lead->to; start += SPAN_TILE) {
        const size_t size = min_size(chunk->size - start, SPAN_TILE);
        if (start + size <= lead->to) {
            scores[start / SPAN_TILE] =
                score_tile(chunk->src + start, bytes + (start - lead->from), size);
        }
    }
    return HUFF_OK;
}

/* A perfect match is never passed over. */
static void score_alone(int32_t *scores, const uint8_t *src, size_t size)
{
    for (size_t start = 0; start < size; start += SPAN_TILE) {
        const size_t tile_size = min_size(size - start, SPAN_TILE);
        const size_t lag = min_size(tile_size / 2, LAG);
        const int32_t score =
            score_tile(src + start + lag, src + start, tile_size - lag) + HEAD_START;
        scores[start / SPAN_TILE] = score < SAMPLE_SIZE ? score : SAMPLE_SIZE - 1;
    }
}

/* Viterbi's algorithm. Sets each tile's lead, and returns how many spans that makes. */
static size_t find_path(uint8_t path[MAX_TILES], tile_scores *scores, int32_t cut_price)
{
    int32_t totals[MAX_LEADS + 1] = {0};
    size_t best = ALONE;
    for (size_t tile = 0; tile < scores->tiles; tile++) {
        const int32_t after_cut = totals[best] - cut_price;
        const size_t last_best = best;
        best = ALONE;
        for (size_t i = 0; i <= scores->leads; i++) {
            const size_t lead = i == 0 ? ALONE : i - 1;
            const bool cuts = after_cut > totals[lead];
            scores->came_from[tile][lead] = (uint8_t)(cuts ? last_best : lead);
            totals[lead] = (cuts ? after_cut : totals[lead]) + scores->of[lead][tile];
            best = totals[lead] > totals[best] ? lead : best;
        }
    }
    size_t spans = 1;
    for (size_t tile = scores->tiles; tile-- > 0; best = scores->came_from[tile][best]) {
        path[tile] = (uint8_t)best;
        spans += tile > 0 && scores->came_from[tile][best] != best;
    }
    return spans;
}

/* Near a cut: what each unit of the chunk is worth to the span before, less its worth to the next.
 */
typedef struct cut_site {
    size_t start;
    size_t units;
    int32_t gains[2 * SPAN_TILE / CUT_UNIT];
} cut_site;

static huff_status weigh_side(cut_site *site, const led_chunk *chunk, const base_lead *lead,
                              int32_t sign)
{
    const uint8_t *const src = chunk->src + site->start;
    const uint8_t *other = src - LAG;
    const huff_status status = lead == NULL
                                   ? HUFF_OK
                                   : huff_lead_read(chunk, lead, lead->origin + site->start,
                                                    site->units * CUT_UNIT, &other);
    for (size_t unit = 0; status == HUFF_OK && unit < site->units; unit++) {
        const int32_t equal = count_equal(src + unit * CUT_UNIT, other + unit * CUT_UNIT, CUT_UNIT);
        site->gains[unit] += sign * (2 * equal + (lead == NULL && equal < CUT_UNIT));
    }
    return status;
}

/* Moves the cut after a span that starts at `start` by up to a tile, within both leads. */
static huff_status move_cut(base_span pair[2], const led_chunk *chunk, size_t start)
{
    const size_t cut = start + pair[0].size;
    /* A span that follows no lead may be squeezed out. */
    const size_t least = start == 0 || pair[0].lead != NULL ? CUT_UNIT : 0;
    size_t low = (size_t)max_u64(start + least, cut - min_size(cut, SPAN_TILE));
    size_t high = min_size(cut + pair[1].size - (pair[1].lead != NULL), cut + SPAN_TILE);
    for (size_t side = 0; side < 2; side++) {
        if (pair[side].lead != NULL) {
            low = (size_t)max_u64(low, round_up(pair[side].lead->from, CUT_UNIT));
            high = min_size(high, pair[side].lead->to);
        }
    }
    if (low + CUT_UNIT > high) {
        return HUFF_OK;
    }
    cut_site site = {low, (high - low) / CUT_UNIT, {0}};
    huff_status status = weigh_side(&site, chunk, pair[0].lead, 1);
    status = status == HUFF_OK ? weigh_side(&site, chunk, pair[1].lead, -1) : status;
    size_t best = low;
    for (int32_t unit = 0, total = 0, most = 0; (size_t)unit < site.units; unit++) {
        total += site.gains[unit];
        if (total > most) {
            most = total;
            best = low + (size_t)(unit + 1) * CUT_UNIT;
        }
    }
    pair[1].size = cut + pair[1].size - best;
    pair[0].size = best - start;
    return status;
}

static void drop_empty(span_list *list)
{
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++) {
        if (list->spans[i].size > 0) {
            list->spans[kept++] = list->spans[i];
        }
    }
    list->count = kept;
}

/* Insertions show as tiles that follow a lead exactly, among others that it does nothing for. */
static const base_lead *lead_to_edit(const tile_scores *scores, const lead_list *leads, size_t size)
{
    enum { NEARLY_ALL = SAMPLE_SIZE - SAMPLE_SIZE / 16, BY_CHANCE = SAMPLE_SIZE / 16 };
    const base_lead *best = NULL;
    size_t most = 0;
    for (size_t lead = 0; lead < leads->count; lead++) {
        size_t exact = 0;
        size_t lost = 0;
        for (size_t tile = 0; tile * SPAN_TILE + SAMPLE_SIZE <= size; tile++) {
            exact += scores->of[lead][tile] >= NEARLY_ALL && scores->of[ALONE][tile] < NEARLY_ALL;
            lost += scores->of[lead][tile] < scores->of[ALONE][tile] + BY_CHANCE &&
                    scores->of[lead][tile] < NEARLY_ALL;
        }
        if (exact > 0 && lost == 0) {
            return NULL;
        }
        if (exact > most && leads->leads[lead].part != OWN_CONTENT) {
            most = exact;
            best = &leads->leads[lead];
        }
    }
    return best;
}

huff_status huff_spans_find(span_list *list, tile_scores *scores, const led_chunk *chunk)
{
    const lead_list *const leads = chunk->leads;
    scores->tiles = (chunk->size + SPAN_TILE - 1) / SPAN_TILE;
    scores->leads = leads->count;
    huff_status status = HUFF_OK;
    /* The likeliest is read last, so that it is still in view. */
    for (size_t lead = leads->count; status == HUFF_OK && lead-- > 0;) {
        status = score_lead(scores->of[lead], chunk, &leads->leads[lead]);
    }
    if (status != HUFF_OK) {
        return status;
    }
    score_alone(scores->of[ALONE], chunk->src, chunk->size);
    list->worth_editing = lead_to_edit(scores, leads, chunk->size);

    uint8_t path[MAX_TILES];
    for (int32_t price = CUT_PRICE; find_path(path, scores, price) > MAX_SPANS;) {
        price += price / 2;
    }
    list->count = 0;
    for (size_t tile = 0; tile < scores->tiles; tile++) {
        if (tile == 0 || path[tile] != path[tile - 1]) {
            list->spans[list->count++] =
                (base_span){0, path[tile] != ALONE ? &leads->leads[path[tile]] : NULL};
        }
        list->spans[list->count - 1].size += min_size(chunk->size - tile * SPAN_TILE, SPAN_TILE);
    }
    for (size_t i = 0, start = 0; status == HUFF_OK && i + 1 < list->count;
         start += list->spans[i++].size) {
        status = move_cut(&list->spans[i], chunk, start);
    }
    drop_empty(list);
    return status;
}
