#include "builder.h"

/* Writes the groups of the subtree at `depth` that has the leaves from `first` to before `end`. */
static void put_groups(bit_writer *writer, const leaf_list *trie, size_t first, size_t end,
                       size_t depth, const byte_array *symbols)
{
    bool complete = true;
    for (size_t i = first; i < end; i++) {
        complete = complete && trie->at[i].depth == trie->at[first].depth;
    }
    writer->used = 0;
    if (complete) {
        for (size_t i = 0; i < symbols->size; i++) {
            for (size_t place = 0; place < trie->at[first].depth - depth; place++) {
                put_low_bit(writer, (symbols->data[i] - first) >> place & 1);
            }
        }
        return;
    }
    size_t middle = first;
    while (trie->at[middle].steps[depth] == 0) {
        middle++;
    }
    byte_array sides[2] = {{0}, {0}};
    for (size_t i = 0; i < symbols->size; i++) {
        const size_t side = symbols->data[i] >= middle;
        put_low_bit(writer, side);
        bytes_append(&sides[side], &symbols->data[i], 1);
    }
    put_groups(writer, trie, first, middle, depth + 1, &sides[0]);
    put_groups(writer, trie, middle, end, depth + 1, &sides[1]);
    free(sides[0].data);
    free(sides[1].data);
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
