/* Streams that the format allows and huff's encoder never writes. */
#include "builder/builder.h"
#include "builder/notation.h"
#include "verdict.h"

static leaf_list trie;

static void finish_and_check(stream_builder *builder, const byte_array *table)
{
    end_frame(builder);
    assert_expands(&builder->stream, table, NULL, &builder->content);
    free_builder(builder);
}

static void check_alone(coded_content chunk)
{
    stream_builder builder = {0};
    begin_frame(&builder, NULL);
    add_coded_chunk(&builder, chunk);
    finish_and_check(&builder, NULL);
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
    for (block_kind kind = STORED; kind < MAP; kind++) {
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

/* A repeat block of one byte would do, but each of these is 15 maps and 16 other blocks. */
static void a_payload_full_of_nested_one_byte_maps(void **state)
{
    (void)state;
    uint64_t seed = 8;
    coded_content chunk = {.payload = bytes_zeroed(1)};
    while (chunk.payload.size < MAX_CHUNK - 100) {
        uint8_t byte = (uint8_t)random_next(&seed);
        put_number(&chunk.content, byte, 1);
        put_plane(&chunk.payload, &(byte_array){&byte, 1, 1},
                  &(block_style){NESTED_MAPS, NULL, &seed});
    }
    check_alone(chunk);
}

static void maps_nested_to_the_limit(void **state)
{
    (void)state;
    static const size_t sizes[] = {1,        7, 8, 9, 63, 64, 65, 513, 4097, 32769, MAX_CHUNK - 1,
                                   MAX_CHUNK};
    uint64_t seed = 9;
    const block_style style = {NESTED_MAPS, NULL, &seed};
    stream_builder builder = {0};
    begin_frame(&builder, NULL);
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        add_coded_chunk(&builder, code_array(bytes_zeroed(sizes[i]), &no_filter, &style));
        const size_t size = sizes[i] < 100000 ? sizes[i] : 100000 + i;
        add_coded_chunk(&builder, code_array(make_skewed(size, 5, i), &no_filter, &style));
    }
    finish_and_check(&builder, NULL);
}

/* Four rests inside each other, every one as large as the chunk. */
static void maps_with_every_bit_set(void **state)
{
    (void)state;
    const char *const text = "filter=00 06 #262144 'a 01 #32768 FF  06 #262144 'b 01 #32768 FF"
                             "          06 #262144 'c 01 #32768 FF  06 #262144 'd 01 #32768 FF"
                             "          01 #262144 'e";
    check_alone((coded_content){spell("'e*262144", false), spell(text, false), false});
}

/* Noise makes the sums wrap, and gives a smooth predictor bends of both signs. */
static void every_order_and_predictor_in_random_shapes(void **state)
{
    (void)state;
    uint64_t seed = 10;
    const block_style style = {RUNS_AND_STORED, NULL, &seed};
    const byte_array base = make_noise(5000, seed);
    stream_builder builder = {0};
    begin_frame(&builder, NULL);
    for (size_t i = 0; i < 4 * PREDICTORS * 90; i++) {
        static const size_t most[] = {12, 300, 3000};
        const size_t size = 1 + random_below(&seed, most[i % 3]);
        const filter_fields f = draw_shape(i % 4, (uint8_t)(i % PREDICTORS), size, &seed);
        const byte_array content = make_noise(size, i);
        add_coded_chunk(&builder, f.predictor == BASE_PREDICTOR
                                      ? code_against_base(content, &f, &base, i, &style)
                                      : code_array(content, &f, &style));
    }
    end_frame(&builder);
    assert_expands(&builder.stream, NULL, &base, &builder.content);
    free_builder(&builder);
    free(base.data);
}

static void every_number_of_planes_with_few_rows(void **state)
{
    (void)state;
    uint64_t seed = 11;
    stream_builder builder = {0};
    begin_frame(&builder, NULL);
    for (uint16_t planes = 1; planes <= 256; planes++) {
        filter_fields f = {.kind = SHAPED, .width = 1, .planes = planes, .has_differenced = 1};
        memset(f.differenced, planes, sizeof f.differenced);
        add_coded_chunk(&builder, code_array(make_noise(planes, planes), &f, &plain_blocks));
        const size_t size = 1 + random_below(&seed, 70 * (size_t)planes);
        add_coded_chunk(&builder, code_array(make_noise(size, planes), &f, &plain_blocks));
    }
    filter_fields widest = {
        .kind = SHAPED, .width = 8, .planes = 256, .skip = 7, .has_differenced = 1};
    memset(widest.differenced, 0xFF, sizeof widest.differenced);
    add_noise(&builder, 7 + 255, &widest, &seed); /* No rows, and the longest head and tail. */
    add_noise(&builder, 7 + 256 + 255, &widest, &seed);
    add_noise(&builder, MAX_CHUNK - 2000, &widest, &seed);
    finish_and_check(&builder, NULL);
}

/* With the least reach, each element waits for the one before. The greatest is never reached. */
static void the_least_and_greatest_reach(void **state)
{
    (void)state;
    static const uint8_t widths[] = {1, 2, 3, 4, 8};
    uint64_t seed = 12;
    stream_builder builder = {0};
    begin_frame(&builder, NULL);
    for (size_t i = 0; i < 3 * COUNT_OF(widths); i++) {
        filter_fields f = {.kind = SHAPED,
                           .width = widths[i / 3],
                           .planes = widths[i / 3],
                           .distance = 1,
                           .order = 3,
                           .predictor = (uint8_t)(LEVEL_PREDICTOR + i % 3)};
        if (f.width == 3 && f.predictor == SMOOTH_PREDICTOR) {
            continue;
        }
        f.reach = f.predictor == SMOOTH_PREDICTOR ? 2 : 1;
        add_noise(&builder, f.width == 1 ? MAX_CHUNK - 100 : 20000, &f, &seed);
        f.reach = 5000U / f.width - 1;
        add_noise(&builder, 5000, &f, &seed);
        f.reach = MAX_CHUNK;
        add_noise(&builder, 5000, &f, &seed);
    }
    finish_and_check(&builder, NULL);
}

/* `count` multiples of `step`, as differences, so that even a chunk's worth is a short payload. */
static coded_content code_multiples(size_t count, uint8_t width, uint64_t step)
{
    byte_array content = {0};
    for (size_t i = 0; i < count; i++) {
        put_number(&content, i * step, width);
    }
    const filter_fields f = {
        .kind = SHAPED, .width = width, .planes = width, .distance = 1, .order = 1};
    return code_array(content, &f, &plain_blocks);
}

static void palettes_at_each_limit(void **state)
{
    (void)state;
    static const struct {
        uint8_t width;
        size_t entries;
        size_t elements;
    } cases[] = {{1, 1, 1},
                 {1, 256, MAX_CHUNK},
                 {2, 256, 300},
                 {2, 257, 257},
                 {2, MAX_ENTRIES, MAX_CHUNK / 2},
                 {3, MAX_ENTRIES, MAX_CHUNK / 3},
                 {4, MAX_ENTRIES, MAX_CHUNK / 4},
                 {8, MAX_CHUNK / 8, MAX_CHUNK / 8}};
    stream_builder builder = {0};
    begin_frame(&builder, NULL);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const uint8_t width = cases[i].width;
        const coded_content entries = code_multiples(cases[i].entries, width, 0x9E3779B97F4A7C15U);
        const coded_content indices =
            code_multiples(cases[i].elements, cases[i].entries > 256 ? 2 : 1, 1);
        add_coded_chunk(&builder, code_palette(width, 0, bytes_zeroed(0), entries, indices));
    }
    finish_and_check(&builder, NULL);
}

static void palettes_of_random_widths_and_counts(void **state)
{
    (void)state;
    uint64_t seed = 13;
    const block_style style = {RUNS_AND_STORED, NULL, &seed};
    stream_builder builder = {0};
    begin_frame(&builder, NULL);
    for (size_t i = 0; i < 500; i++) {
        add_coded_chunk(&builder, draw_palette(random_below(&seed, (size_t)8 << i % 10), &style));
    }
    finish_and_check(&builder, NULL);
}

static void add_repeats(stream_builder *builder, const repeat_fields *repeats, size_t count,
                        size_t literal_size)
{
    const coded_content literals = code_multiples(literal_size, 1, 37);
    add_coded_chunk(builder, code_repeats(repeats, count, literals, &plain_blocks));
}

static void the_most_repeats_of_one_byte(void **state)
{
    (void)state;
    static repeat_fields repeats[MAX_REPEATS];
    stream_builder builder = {0};
    begin_frame(&builder, NULL);
    for (size_t gap = 0; gap <= 3; gap += 3) {
        for (size_t i = 0; i < MAX_REPEATS; i++) {
            repeats[i] =
                (repeat_fields){i == 0 && gap == 0 ? 1 : gap, 1, gap == 0 ? i == 0 : 1 + i};
        }
        add_repeats(&builder, repeats, MAX_REPEATS, gap == 0 ? 1 : gap * MAX_REPEATS);
    }
    finish_and_check(&builder, NULL);
}

static void the_longest_gap_length_and_distance(void **state)
{
    (void)state;
    stream_builder builder = {0};
    begin_frame(&builder, NULL);
    add_repeats(&builder, &(repeat_fields){1, 1, 1}, 1, 1);
    add_repeats(&builder, &(repeat_fields){1, MAX_CHUNK - 1, 1}, 1, 1);
    add_repeats(&builder, &(repeat_fields){3, MAX_CHUNK - 3, 3}, 1, 3);
    add_repeats(&builder, &(repeat_fields){MAX_CHUNK - 1, 1, MAX_CHUNK - 1}, 1, MAX_CHUNK - 1);
    add_repeats(&builder, &(repeat_fields){1, 1, 1}, 1, MAX_CHUNK - 1);
    finish_and_check(&builder, NULL);
}

/* A copy in whole vectors must heed both its own output and the chunk's end. */
static void repeats_at_every_short_distance(void **state)
{
    (void)state;
    stream_builder builder = {0};
    begin_frame(&builder, NULL);
    for (size_t distance = 1; distance <= 130; distance++) {
        repeat_fields repeats[70];
        size_t literal_size = distance % 3;
        for (size_t i = 0; i < COUNT_OF(repeats); i++) {
            const size_t length = 1 + (i + distance) % COUNT_OF(repeats) * (1 + distance % 2);
            repeats[i] =
                (repeat_fields){i == 0 ? distance : i % 35, length, i % 2 == 0 ? distance : 0};
            literal_size += repeats[i].gap;
        }
        add_repeats(&builder, repeats, COUNT_OF(repeats), literal_size);
    }
    finish_and_check(&builder, NULL);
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
    assert_expands(&builder.stream, NULL, NULL, &builder.content);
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
        cmocka_unit_test(a_payload_full_of_nested_one_byte_maps),
        cmocka_unit_test(maps_nested_to_the_limit),
        cmocka_unit_test(maps_with_every_bit_set),
        cmocka_unit_test(every_order_and_predictor_in_random_shapes),
        cmocka_unit_test(every_number_of_planes_with_few_rows),
        cmocka_unit_test(the_least_and_greatest_reach),
        cmocka_unit_test(palettes_at_each_limit),
        cmocka_unit_test(palettes_of_random_widths_and_counts),
        cmocka_unit_test(the_most_repeats_of_one_byte),
        cmocka_unit_test(the_longest_gap_length_and_distance),
        cmocka_unit_test(repeats_at_every_short_distance),
        cmocka_unit_test(a_flood_of_one_byte_chunks),
        cmocka_unit_test(a_flood_of_empty_frames_and_then_of_zeros),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
