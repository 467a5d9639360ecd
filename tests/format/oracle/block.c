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

/* Points each group's cursor at its first bit, given how many symbols reach `at`. */
static void find_groups(const input *body, size_t *cursor, node *at, size_t symbols)
{
    at->cursor = *cursor;
    if (at->complete) { /* A leaf too: its height is 0, so it takes no bits. */
        *cursor = padded(*cursor + symbols * at->height);
        return;
    }
    size_t ones = 0;
    for (size_t i = 0; i < symbols; i++) {
        ones += read_low_bit(body, cursor);
    }
    *cursor = padded(*cursor);
    find_groups(body, cursor, at->child[0], symbols - ones);
    find_groups(body, cursor, at->child[1], ones);
}

static const node *next_by_node(const input *body, node *at)
{
    while (!at->complete) {
        at = at->child[read_low_bit(body, &at->cursor)];
    }
    size_t field = 0;
    for (size_t i = 0; i < at->height; i++) {
        field |= read_low_bit(body, &at->cursor) << i;
    }
    for (size_t place = at->height; place-- > 0;) {
        at = at->child[field >> place & 1];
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
        if (leaf->depth > report->deepest_leaf) {
            report->deepest_leaf = leaf->depth;
        }
    }
    require(body, padded(cursor) == 8 * body->size, DAMAGED);
    if (has_own_trie && report->visit_code != NULL) {
        report->visit_code(&code);
    }
}

void read_plane(input *payload, uint8_t *plane, size_t plane_size)
{
    for (size_t done = 0; done < plane_size;) {
        const uint8_t kind = read_u8(payload);
        require(payload, kind < BLOCK_KINDS, NEWER);
        const size_t size = read_size(payload, plane_size - done);
        if (kind == STORED) {
            memcpy(plane + done, read_bytes(payload, size), size);
        } else if (kind == REPEAT) {
            memset(plane + done, read_u8(payload), size);
        } else {
            const input body = read_part(payload, read_size(payload, SIZE_MAX));
            read_coded_body(&body, (block_kind)kind, plane + done, size);
        }
        payload->decoder->report->blocks[kind]++;
        done += size;
    }
}
