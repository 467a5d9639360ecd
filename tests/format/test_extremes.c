/* Streams that the format allows and huff's encoder never writes. */
#include "builder/builder.h"
#include "verdict.h"

static leaf_list trie;

static void finish_and_check(stream_builder *builder, const byte_array *table)
{
    end_frame(builder);
    assert_expands(&builder->stream, table, &builder->content);
    free_builder(builder);
}

/* Numbers of leaves, from `first` to before `end`. */
static byte_array draw_symbols(size_t size, size_t first, size_t end, uint64_t *seed)
{
    const byte_array symbols = bytes_zeroed(size);
    for (size_t i = 0; i < size; i++) {
        symbols.data[i] = (uint8_t)(first + random_below(seed, end - first));
    }
    return symbols;
}

/* Adds a chunk of one block under `trie`, and frees the symbols. */
static void add_block(stream_builder *builder, block_kind kind, byte_array symbols)
{
    add_block_chunk(builder, kind, &trie, &symbols);
    free(symbols.data);
}

static void tries_255_deep(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (block_kind kind = BY_SYMBOL; kind <= BY_NODE; kind++) {
        for (trie_shape shape = LEANS_LEFT; shape <= LEANS_RIGHT; shape++) {
            grow_trie(&trie, shape, 256, &seed);
            const size_t deep = shape == LEANS_LEFT ? 0 : 254;
            const size_t shallow = 254 - deep;
            assert_int_equal(trie.at[deep].depth, 255);
            stream_builder builder = {0};
            begin_frame(&builder, NULL);
            add_block(&builder, kind, draw_symbols(1, deep, deep + 2, &seed));
            add_block(&builder, kind, draw_symbols(3001, 0, 256, &seed));
            /* The fullest payload, and then the fullest chunk. */
            add_block(&builder, kind, draw_symbols(8208, deep, deep + 2, &seed));
            const byte_array symbols = draw_symbols(MAX_CHUNK, shallow, shallow + 2, &seed);
            for (size_t i = 0; i < 256; i++) {
                symbols.data[random_below(&seed, MAX_CHUNK)] = (uint8_t)i;
            }
            add_block(&builder, kind, symbols);
            finish_and_check(&builder, NULL);
        }
    }
}

static void complete_tries_of_every_height_at_every_short_size(void **state)
{
    (void)state;
    uint64_t seed = 2;
    stream_builder builder = {0};
    begin_frame(&builder, NULL);
    for (size_t leaves = 2; leaves <= 256; leaves *= 2) {
        grow_trie(&trie, BALANCED, leaves, &seed);
        for (size_t size = 1; size <= 130; size++) {
            add_block(&builder, BY_SYMBOL, draw_symbols(size, 0, leaves, &seed));
            add_block(&builder, BY_NODE, draw_symbols(size, 0, leaves, &seed));
        }
    }
    finish_and_check(&builder, NULL);
}

static void tries_of_any_shape_with_idle_and_twin_leaves(void **state)
{
    (void)state;
    uint64_t seed = 3;
    stream_builder builder = {0};
    begin_frame(&builder, NULL);
    for (size_t leaves = 2; leaves <= 256; leaves++) {
        grow_trie(&trie, (trie_shape)(leaves % TRIE_SHAPES), leaves, &seed);
        const size_t distinct = random_below(&seed, 3) == 0 ? 1 + random_below(&seed, 4) : 256;
        for (size_t i = 0; i < leaves; i++) {
            trie.at[i].byte = (uint8_t)(trie.at[i].byte % distinct);
        }
        const size_t first = random_below(&seed, leaves);
        const size_t end = first + 1 + random_below(&seed, leaves - first);
        for (block_kind kind = BY_SYMBOL; kind <= BY_NODE; kind++) {
            add_block(&builder, kind, draw_symbols(1 + random_below(&seed, 700), 0, leaves, &seed));
            add_block(&builder, kind,
                      draw_symbols(1 + random_below(&seed, 300), first, end, &seed));
        }
    }
    finish_and_check(&builder, NULL);
}

static void full_chunks_under_tries_of_any_shape(void **state)
{
    (void)state;
    uint64_t seed = 4;
    stream_builder builder = {0};
    begin_frame(&builder, NULL);
    for (trie_shape shape = 0; shape < TRIE_SHAPES; shape++) {
        const size_t leaves = shape == BALANCED ? 128 : 12;
        grow_trie(&trie, shape, leaves, &seed);
        add_block(&builder, BY_NODE, draw_symbols(MAX_CHUNK - shape, 0, leaves, &seed));
    }
    finish_and_check(&builder, NULL);
}

static void the_deepest_table(void **state)
{
    (void)state;
    uint64_t seed = 5;
    grow_trie_to_depth(&trie, 32, &seed);
    const byte_array table = build_table(&trie, true);
    stream_builder builder = {0};
    begin_frame(&builder, &table);
    for (size_t size = 1; size < 60000; size = 3 * size + 1) {
        for (block_kind kind = TABLE_BY_SYMBOL; kind <= TABLE_BY_NODE; kind++) {
            add_block(&builder, kind, draw_symbols(size, 0, 256, &seed));
            add_block(&builder, kind, draw_symbols(size, 0, 2, &seed));
        }
    }
    finish_and_check(&builder, &table);
    free(table.data);
}

static void add_noise(stream_builder *builder, size_t size, const filter_fields *filter,
                      uint64_t *seed)
{
    const byte_array content = make_noise(size, random_next(seed));
    add_random_chunk(builder, &content, filter, NULL, seed);
    free(content.data);
}

/* Noise makes the sums wrap. The shortest chunks are all head, or have no rows. */
static void every_legal_filter(void **state)
{
    (void)state;
    uint64_t seed = 6;
    filter_fields filters[LEGAL_FILTERS];
    list_filters(filters);
    stream_builder builder = {0};
    begin_frame(&builder, NULL);
    for (const filter_fields *filter = filters; filter < filters + LEGAL_FILTERS; filter++) {
        add_noise(&builder, 1 + random_below(&seed, 8), filter, &seed);
        add_noise(&builder, 1 + random_below(&seed, 200), filter, &seed);
        add_noise(&builder, 4097 + random_below(&seed, 200), filter, &seed);
    }
    for (size_t i = 0; i < 8; i++) {
        add_noise(&builder, MAX_CHUNK - 1000, &filters[random_below(&seed, LEGAL_FILTERS)], &seed);
    }
    finish_and_check(&builder, NULL);
}

static void payloads_full_of_one_byte_blocks(void **state)
{
    (void)state;
    uint64_t seed = 7;
    grow_trie(&trie, BALANCED, 256, &seed);
    const byte_array table = build_table(&trie, false);
    stream_builder builder = {0};
    begin_frame(&builder, &table);
    for (block_kind kind = STORED; kind < BLOCK_KINDS; kind++) {
        static leaf_list pair;
        const leaf_list *const code = kind < TABLE_BY_SYMBOL ? &pair : &trie;
        grow_trie(&pair, BALANCED, 2, &seed);
        byte_array payload = bytes_zeroed(1);
        byte_array content = {0};
        while (payload.size < MAX_CHUNK - 8) {
            uint8_t leaf = (uint8_t)random_below(&seed, code->count);
            put_number(&content, code->at[leaf].byte, 1);
            if (kind <= REPEAT) {
                bytes_append(&payload, (uint8_t[]){(uint8_t)kind, 1, code->at[leaf].byte}, 3);
            } else {
                put_coded_block(&payload, kind, code, &(byte_array){&leaf, 1, 1}, false);
            }
        }
        add_chunk(&builder, &content, &payload);
        free(payload.data);
        free(content.data);
    }
    finish_and_check(&builder, &table);
    free(table.data);
}

static void a_flood_of_one_byte_chunks(void **state)
{
    (void)state;
    stream_builder builder = {0};
    begin_frame(&builder, NULL);
    for (size_t i = 0; i < 20000; i++) {
        uint8_t payload[] = {UNFILTERED, REPEAT, 1, (uint8_t)(i / 3)};
        add_chunk(&builder, &(byte_array){&payload[3], 1, 1},
                  i % 2 == 0 ? &(byte_array){payload, 4, 4} : NULL);
    }
    finish_and_check(&builder, NULL);
}

static void a_flood_of_empty_frames_and_then_of_zeros(void **state)
{
    (void)state;
    uint8_t byte = 'x';
    stream_builder builder = {0};
    for (size_t i = 1; i < 50000; i++) {
        begin_frame(&builder, NULL);
        if (i % 20000 == 0) {
            add_chunk(&builder, &(byte_array){&byte, 1, 1}, NULL);
        }
        end_frame(&builder);
    }
    put_number(&builder.stream, 0, 3 * MAX_CHUNK);
    assert_expands(&builder.stream, NULL, &builder.content);
    free_builder(&builder);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tries_255_deep),
        cmocka_unit_test(complete_tries_of_every_height_at_every_short_size),
        cmocka_unit_test(tries_of_any_shape_with_idle_and_twin_leaves),
        cmocka_unit_test(full_chunks_under_tries_of_any_shape),
        cmocka_unit_test(the_deepest_table),
        cmocka_unit_test(every_legal_filter),
        cmocka_unit_test(payloads_full_of_one_byte_blocks),
        cmocka_unit_test(a_flood_of_one_byte_chunks),
        cmocka_unit_test(a_flood_of_empty_frames_and_then_of_zeros),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
