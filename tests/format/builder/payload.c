#include "builder.h"

/* A random trie with a leaf for each of the bytes, and perhaps a few to spare. */
static void grow_trie_for(leaf_list *trie, const uint8_t *bytes, size_t size, uint64_t *seed)
{
    uint8_t distinct[256];
    size_t count = 0;
    for (size_t i = 0; i < size; i++) {
        if (count == 0 || memchr(distinct, bytes[i], count) == NULL) {
            distinct[count++] = bytes[i];
        }
    }
    const size_t leaves = count + (count < 2) + random_below(seed, 4);
    grow_trie(trie, (trie_shape)random_below(seed, TRIE_SHAPES), leaves < 256 ? leaves : 256, seed);
    for (size_t i = 0; i < count; i++) {
        trie->at[i].byte = distinct[i];
    }
}

static void put_block(byte_array *payload, block_kind kind, const uint8_t *bytes, size_t size,
                      const leaf_list *table, uint64_t *seed)
{
    if (kind == STORED || kind == REPEAT) {
        put_number(payload, kind, 1);
        put_varint(payload, size);
        bytes_append(payload, bytes, kind == STORED ? size : 1);
        return;
    }
    static leaf_list own;
    const leaf_list *trie = table;
    if (table == NULL || kind < TABLE_BY_SYMBOL) {
        grow_trie_for(&own, bytes, size, seed);
        trie = &own;
    }
    uint8_t leaf_of[256] = {0};
    for (size_t i = 0; i < trie->count; i++) {
        leaf_of[trie->at[i].byte] = (uint8_t)i;
    }
    const byte_array symbols = bytes_zeroed(size);
    for (size_t i = 0; i < size; i++) {
        symbols.data[i] = leaf_of[bytes[i]];
    }
    put_coded_block(payload, kind, trie, &symbols, random_below(seed, 2) == 1);
    free(symbols.data);
}

static void put_plane(byte_array *payload, const byte_array *plane, size_t kinds,
                      const leaf_list *table, uint64_t *seed)
{
    for (size_t done = 0; done < plane->size;) {
        const uint8_t *const bytes = plane->data + done;
        const block_kind kind = (block_kind)random_below(seed, kinds);
        size_t size = plane->size - done;
        if (random_below(seed, 2) == 0) {
            size = 1 + random_below(seed, size);
        }
        for (size_t i = 1; i < size && kind == REPEAT; i++) {
            size = bytes[i] == bytes[0] ? size : i;
        }
        put_block(payload, kind, bytes, size, table, seed);
        done += size;
    }
}

byte_array build_payload(const byte_array *content, const filter_fields *filter,
                         const leaf_list *table, uint64_t *seed)
{
    const uint8_t fields[] = {filter->kind,     filter->width, filter->planes,
                              filter->distance, filter->skip,  filter->big_endian};
    const size_t head = content->size < filter->skip ? content->size : filter->skip;
    const size_t end = content->size - (content->size - head) % filter->planes;
    byte_array payload = {0};
    bytes_append(&payload, fields, filter->kind == UNFILTERED ? 1 : sizeof fields);
    bytes_append(&payload, content->data, head);
    bytes_append(&payload, content->data + end, content->size - end);

    const size_t coded_kinds = table != NULL ? BLOCK_KINDS : TABLE_BY_SYMBOL;
    for (size_t p = 0; p < filter->planes; p++) {
        byte_array plane = {0};
        for (size_t k = p; k < end - head; k += filter->planes) {
            const uint64_t r = residual(filter, content->data + head, k / filter->width);
            put_number(&plane, r >> 8 * (k % filter->width), 1);
        }
        put_plane(&payload, &plane, content->size > 4096 ? 1 : coded_kinds, table, seed);
        free(plane.data);
    }
    return payload;
}
