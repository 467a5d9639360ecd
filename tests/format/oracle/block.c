#include "decoder.h"

static size_t padded(size_t bits)
{
    return (bits + 7) / 8 * 8;
}

static const node *next_by_symbol(const input *body, size_t *cursor, const node *at)
{
    while (!is_leaf(at)) {
        at = at->child[read_high_bit(body, cursor)];
    }
    return at;
}

/* Takes a step for each bit of `number`, highest first. NULL if a leaf comes too soon. */
static node *descend(node *at, size_t number, size_t steps)
{
    while (at != NULL && steps-- > 0) {
        at = at->child[number >> steps & 1];
    }
    return at;
}

static size_t group_width(node *at)
{
    size_t steps = 0;
    for (const node *below = at; !is_leaf(below); below = below->child[0]) {
        steps++;
    }
    bool is_fan = steps <= 8; /* A trie has at most 256 leaves. */
    for (size_t number = 0; is_fan && number + 1 < (size_t)1 << steps; number++) {
        const node *const below = descend(at, number, steps);
        is_fan = below != NULL && is_leaf(below);
    }
    return is_fan ? steps : 1;
}

static size_t read_field(const input *body, size_t *cursor, size_t width)
{
    size_t field = 0;
    for (size_t i = 0; i < width; i++) {
        field |= read_low_bit(body, cursor) << i;
    }
    return field;
}

/* Points each group's cursor at its first bit, given how many symbols reach `at`. */
static void find_groups(const input *body, size_t *cursor, node *at, size_t symbols)
{
    if (is_leaf(at)) {
        return;
    }
    at->cursor = *cursor;
    at->width = group_width(at);
    uint32_t reaching[256] = {0};
    for (size_t i = 0; i < symbols; i++) {
        reaching[read_field(body, cursor, at->width)]++;
    }
    *cursor = padded(*cursor);
    for (size_t number = 0; number < (size_t)1 << at->width; number++) {
        find_groups(body, cursor, descend(at, number, at->width), reaching[number]);
    }
    const size_t last = ((size_t)1 << at->width) - 1;
    const size_t last_width = descend(at, last, at->width)->width;
    body->decoder->report->groups[at->width][last_width < 2 ? last_width : 2] += reaching[last] > 0;
}

static const node *next_by_node(const input *body, node *at)
{
    while (!is_leaf(at)) {
        at = descend(at, read_field(body, &at->cursor, at->width), at->width);
    }
    return at;
}

static void read_coded_body(const input *body, block_kind kind, uint8_t *out, size_t size)
{
    oracle_report *const report = body->decoder->report;
    const bool has_own_trie = kind == BY_SYMBOL || kind == BY_NODE;
    const bool by_node = kind == BY_NODE || kind == TABLE_BY_NODE;
    size_t cursor = 0;

    trie own;
    node *root = body->decoder->table.nodes;
    if (has_own_trie) {
        read_trie(body, &cursor, &own);
        root = own.nodes;
    } else {
        require(body, body->decoder->frame_uses_table, DAMAGED);
    }
    if (by_node) {
        cursor = padded(cursor);
        find_groups(body, &cursor, root, size);
    }

    oracle_code code = {0};
    for (size_t i = 0; i < size; i++) {
        const node *const leaf =
            by_node ? next_by_node(body, root) : next_by_symbol(body, &cursor, root);
        out[i] = leaf->byte;
        code.counts[leaf->byte]++;
        code.code_bits += leaf->depth;
        note_most(&report->deepest_leaf, leaf->depth);
    }
    require(body, padded(cursor) == 8 * body->size, DAMAGED);
    if (has_own_trie && report->visit_code != NULL) {
        report->visit_code(&code);
    }
}

static size_t read_block(input *payload, uint8_t *out, size_t least, size_t most, size_t maps);

static bool bit_is_set(const uint8_t *bitmap, size_t k)
{
    return (bitmap[k / 8] >> k % 8 & 1) == 1;
}

static void read_map(input *payload, uint8_t *out, size_t size, size_t outer_maps)
{
    static uint8_t bitmaps[MAX_NESTED_MAPS][MAX_CHUNK / 8];
    static uint8_t rests[MAX_NESTED_MAPS][MAX_CHUNK];
    require(payload, outer_maps < MAX_NESTED_MAPS, DAMAGED);
    uint8_t *const bitmap = bitmaps[outer_maps];
    uint8_t *rest = rests[outer_maps];

    const uint8_t common = read_u8(payload);
    read_block(payload, bitmap, (size + 7) / 8, (size + 7) / 8, outer_maps + 1);
    size_t set = 0;
    for (size_t k = 0; k < size; k++) {
        set += bit_is_set(bitmap, k);
    }
    require(payload, set > 0, DAMAGED);
    read_block(payload, rest, set, set, outer_maps + 1);
    for (size_t k = 0; k < size; k++) {
        out[k] = bit_is_set(bitmap, k) ? *rest++ : common;
    }
    note_most(&payload->decoder->report->most_nested_maps, outer_maps + 1);
}

/* Returns its size, which must be from `least` to `most`. It lies inside that many `maps`. */
static size_t read_block(input *payload, uint8_t *out, size_t least, size_t most, size_t maps)
{
    const uint8_t kind = read_u8(payload);
    require(payload, kind < BLOCK_KINDS, NEWER);
    const size_t size = read_size(payload, most);
    require(payload, size >= least, DAMAGED);
    if (kind == STORED) {
        memcpy(out, read_bytes(payload, size), size);
    } else if (kind == REPEAT) {
        memset(out, read_u8(payload), size);
    } else if (kind == MAP) {
        read_map(payload, out, size, maps);
    } else {
        const input body = read_part(payload, read_size(payload, SIZE_MAX));
        read_coded_body(&body, (block_kind)kind, out, size);
    }
    payload->decoder->report->blocks[kind]++;
    return size;
}

void read_plane(input *payload, uint8_t *plane, size_t plane_size)
{
    for (size_t done = 0; done < plane_size;) {
        done += read_block(payload, plane + done, 1, plane_size - done, 0);
    }
}
