#include "builder.h"

/* The number that a leaf's `width` steps from `depth` on make, the first step highest. */
static size_t steps_from(const trie_leaf *leaf, size_t depth, size_t width)
{
    size_t number = 0;
    for (size_t i = 0; i < width; i++) {
        number = 2 * number + leaf->steps[depth + i];
    }
    return number;
}

/* Writes the groups of the subtree at `depth` that has the leaves from `first` to before `end`. */
static void put_groups(bit_writer *writer, const leaf_list *trie, size_t first, size_t end,
                       size_t depth, const byte_array *symbols)
{
    if (end - first == 1) {
        return;
    }
    size_t level = 1;
    while (first + level < end && trie->at[first + level].depth == trie->at[first].depth) {
        level++;
    }
    const size_t height = trie->at[first].depth - depth;
    const size_t width = height <= 8 && level + 1 >= (size_t)1 << height ? height : 1;
    writer->used = 0;
    for (size_t i = 0; i < symbols->size; i++) {
        const size_t field = steps_from(&trie->at[symbols->data[i]], depth, width);
        for (size_t place = 0; place < width; place++) {
            put_low_bit(writer, field >> place & 1);
        }
    }
    for (size_t next = first; first < end; first = next) {
        const size_t field = steps_from(&trie->at[first], depth, width);
        while (next < end && steps_from(&trie->at[next], depth, width) == field) {
            next++;
        }
        byte_array below = {0};
        for (size_t i = 0; i < symbols->size && next - first > 1; i++) {
            if (symbols->data[i] >= first && symbols->data[i] < next) {
                bytes_append(&below, &symbols->data[i], 1);
            }
        }
        put_groups(writer, trie, first, next, depth + width, &below);
        free(below.data);
    }
}

void put_coded_block(byte_array *payload, block_kind kind, const leaf_list *trie,
                     const byte_array *symbols, bool set_padding)
{
    byte_array body = {0};
    bit_writer writer = {&body, set_padding, 0};
    if (kind == BY_SYMBOL || kind == BY_NODE) {
        put_trie(&writer, trie);
    }
    if (kind == BY_NODE || kind == TABLE_BY_NODE) {
        put_groups(&writer, trie, 0, trie->count, 0, symbols);
    } else {
        for (size_t i = 0; i < symbols->size; i++) {
            const trie_leaf *const leaf = &trie->at[symbols->data[i]];
            for (size_t depth = 0; depth < leaf->depth; depth++) {
                put_high_bit(&writer, leaf->steps[depth]);
            }
        }
    }
    put_number(payload, kind, 1);
    put_varint(payload, symbols->size);
    put_varint(payload, body.size);
    bytes_append(payload, body.data, body.size);
    free(body.data);
}
