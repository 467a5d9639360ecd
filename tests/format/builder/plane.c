#include "builder.h"

const block_style plain_blocks = {RUNS_AND_STORED, NULL, NULL};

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

static size_t run_length(const uint8_t *bytes, size_t size)
{
    size_t length = 1;
    while (length < size && bytes[length] == bytes[0]) {
        length++;
    }
    return length;
}

static block_kind draw_kind(const block_style *style, bool may_be_map)
{
    if (style->mix == ANY_BLOCKS && may_be_map && random_below(style->seed, 3) == 0) {
        return MAP;
    }
    return (block_kind)random_below(style->seed, style->table != NULL ? MAP : TABLE_BY_SYMBOL);
}

static void put_plain_block(byte_array *payload, block_kind kind, const uint8_t *bytes, size_t size,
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

static void put_map(byte_array *payload, const uint8_t *bytes, size_t size, size_t outer_maps,
                    const block_style *style);

/* A bitmap or a rest, which must be one block. Frees it. */
static void put_part(byte_array *payload, byte_array part, size_t maps, const block_style *style)
{
    const bool may_be_map = maps < MAX_NESTED_MAPS;
    block_kind kind = may_be_map ? MAP : REPEAT;
    if (style->mix != NESTED_MAPS) {
        kind = draw_kind(style, may_be_map);
    }
    if (kind == MAP) {
        put_map(payload, part.data, part.size, maps, style);
    } else {
        const bool fits = kind != REPEAT || run_length(part.data, part.size) == part.size;
        put_plain_block(payload, fits ? kind : STORED, part.data, part.size, style->table,
                        style->seed);
    }
    free(part.data);
}

static void put_map(byte_array *payload, const uint8_t *bytes, size_t size, size_t outer_maps,
                    const block_style *style)
{
    /* Now and then the common byte is not common at all. One byte goes to the rest in any case. */
    uint8_t common = bytes[random_below(style->seed, size)];
    common ^= random_below(style->seed, 4) == 0 ? 0x55 : 0;
    const size_t surely_set = random_below(style->seed, size);
    byte_array bitmap = bytes_zeroed(0);
    byte_array rest = bytes_zeroed(0);
    bit_writer writer = {&bitmap, random_below(style->seed, 2) == 1, 0};
    for (size_t k = 0; k < size; k++) {
        const bool set = bytes[k] != common || k == surely_set;
        put_low_bit(&writer, set);
        bytes_append(&rest, &bytes[k], set);
    }
    put_number(payload, MAP, 1);
    put_varint(payload, size);
    put_number(payload, common, 1);
    put_part(payload, bitmap, outer_maps + 1, style);
    put_part(payload, rest, outer_maps + 1, style);
}

/* Each of the next two puts a block for the first of the bytes, and returns how many it took. */
static size_t put_run_or_stored(byte_array *payload, const uint8_t *bytes, size_t left)
{
    enum { LONG_RUN = 16 };
    size_t stored = 0;
    size_t run = 0;
    for (; stored < left && run < LONG_RUN; stored += run < LONG_RUN ? run : 0) {
        run = run_length(bytes + stored, left - stored);
    }
    const size_t size = stored > 0 ? stored : run;
    put_plain_block(payload, stored > 0 ? STORED : REPEAT, bytes, size, NULL, NULL);
    return size;
}

static size_t put_random_block(byte_array *payload, const uint8_t *bytes, size_t left,
                               const block_style *style)
{
    const block_kind kind = draw_kind(style, true);
    size_t size = random_below(style->seed, 2) == 0 ? 1 + random_below(style->seed, left) : left;
    size = kind == REPEAT ? run_length(bytes, size) : size;
    if (kind == MAP) {
        put_map(payload, bytes, size, 0, style);
    } else {
        put_plain_block(payload, kind, bytes, size, style->table, style->seed);
    }
    return size;
}

void put_plane(byte_array *payload, const byte_array *plane, const block_style *style)
{
    if (style->mix == NESTED_MAPS && plane->size > 0) {
        put_map(payload, plane->data, plane->size, 0, style);
        return;
    }
    for (size_t done = 0; done < plane->size;) {
        const uint8_t *const bytes = plane->data + done;
        const size_t left = plane->size - done;
        done += style->mix == RUNS_AND_STORED ? put_run_or_stored(payload, bytes, left)
                                              : put_random_block(payload, bytes, left, style);
    }
}
