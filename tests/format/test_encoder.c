/* What the encoder writes is what the format's page describes, and its codes are optimal. */
#include "encode.h"
#include "files.h"
#include "round_trip.h"
#include "support/content.h"

#include <stdio.h>

static const int32_t distinct_levels[] = {HUFF_LEVEL_FAST, HUFF_LEVEL_DEFAULT, HUFF_LEVEL_BEST};

static void every_level_and_awkward_sizes(void **state)
{
    (void)state;
    static const size_t sizes[] = {0, 1, 2, 40, 127, 128, 1000, 16384, MAX_CHUNK, MAX_CHUNK + 1};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        const byte_array text = make_prose(sizes[i], i);
        for (int32_t level = 1; level <= 9; level++) {
            round_trip(&text, level, NULL, NULL, SIZE_MAX);
        }
        free(text.data);
    }
}

static void every_kind_of_block_and_chunk(void **state)
{
    (void)state;
    const byte_array parts[] = {make_noise(MAX_CHUNK, 1), bytes_zeroed(MAX_CHUNK / 2),
                                make_noise(MAX_CHUNK / 2, 2), make_skewed(MAX_CHUNK, 256, 3),
                                make_prose(100, 4)};
    byte_array content = {0};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        bytes_append(&content, parts[i].data, parts[i].size);
        free(parts[i].data);
    }
    for (size_t i = 0; i < COUNT_OF(distinct_levels); i++) {
        const oracle_report met = round_trip(&content, distinct_levels[i], NULL, NULL, SIZE_MAX);
        assert_true(met.stored_chunks > 0);
        for (block_kind kind = STORED; kind <= BY_NODE; kind++) {
            assert_true(met.blocks[kind] > 0);
        }
    }
    free(content.data);
}

static void codes_are_optimal_however_deep(void **state)
{
    (void)state;
    size_t deepest = 0;
    for (uint32_t symbols = 2; symbols <= 25; symbols++) {
        const byte_array content = make_fibonacci(symbols, symbols);
        for (size_t i = 0; i < COUNT_OF(distinct_levels); i++) {
            const oracle_report met =
                round_trip(&content, distinct_levels[i], "none", NULL, SIZE_MAX);
            deepest = met.deepest_leaf > deepest ? met.deepest_leaf : deepest;
        }
        free(content.data);
    }
    assert_true(deepest > 16);
}

/* How numbers lie in a file. */
typedef struct number_layout {
    size_t header; /* Bytes of noise before the first number. */
    size_t width;
    size_t channels;
    bool big_endian;
} number_layout;

/* Content that suits a filter of this kind. */
static byte_array make_numbers(size_t size, size_t kind, number_layout layout, uint64_t seed)
{
    const byte_array numbers =
        kind == ROTATED ? make_weights(size, layout.width == 2 ? 2 : 4, layout.big_endian, seed)
                        : make_signal(size, layout.width, layout.channels, layout.big_endian, seed);
    byte_array content = make_noise(layout.header, seed);
    bytes_append(&content, numbers.data, numbers.size);
    free(numbers.data);
    return content;
}

/* The chunks that have a filter of this kind, width and byte order. Kind 4 counts as kind 3. */
static size_t filtered(const oracle_report *met, size_t kind, const number_layout *layout)
{
    const size_t order = layout->big_endian && layout->width > 1;
    return met->filters[kind][layout->width][order] +
           (kind == LEVEL ? met->filters[SLOPING][layout->width][order] : 0);
}

static void assert_filter_is_used(const char *name, size_t kind, number_layout layout)
{
    const byte_array content = make_numbers(9001, kind, layout, 5);
    for (size_t i = 0; i < COUNT_OF(distinct_levels); i++) {
        const oracle_report met = round_trip(&content, distinct_levels[i], name, NULL, SIZE_MAX);
        /* Above the fastest level, a type only adds candidates. */
        if (distinct_levels[i] == HUFF_LEVEL_FAST && filtered(&met, kind, &layout) != 1) {
            fail_msg("%s at level %d", name, (int)distinct_levels[i]);
        }
    }
    free(content.data);
}

static void every_named_sample_filter(void **state)
{
    (void)state;
    static const char *const channels[] = {"", "x2", "x3", "x4"};
    for (size_t i = 0; i < 2 * 4 * 2 * 4; i++) {
        const number_layout layout = {0, (size_t)1 << i / 2 % 4, 1 + i / 16, i / 8 % 2 == 1};
        if (layout.width == 1 && layout.big_endian) {
            continue; /* A single byte has no order. */
        }
        char name[32];
        (void)snprintf(name, sizeof name, "%c%zu%s%s", "su"[i % 2], 8 * layout.width,
                       layout.big_endian ? "be" : "", channels[i / 16]);
        assert_filter_is_used(name, LEVEL, layout);
    }
    assert_filter_is_used("rgb", LEVEL, (number_layout){0, 1, 3, false});
    assert_filter_is_used("rgba", LEVEL, (number_layout){0, 1, 4, false});
}

static void every_other_named_filter(void **state)
{
    (void)state;
    assert_filter_is_used("bf16", ROTATED, (number_layout){0, 2, 1, false});
    assert_filter_is_used("bf16be", ROTATED, (number_layout){0, 2, 1, true});
    assert_filter_is_used("f32", ROTATED, (number_layout){0, 4, 1, false});
    assert_filter_is_used("f32be", ROTATED, (number_layout){0, 4, 1, true});
    assert_filter_is_used("f64", ROTATED, (number_layout){0, 8, 1, false});
    assert_filter_is_used("f64be", ROTATED, (number_layout){0, 8, 1, true});

    static const char *const names[] = {"none", "planes2", "planes4", "planes8", "f16", "f16be"};
    const byte_array text = make_prose(9001, 7);
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const oracle_report met =
            round_trip(&text, i < 4 ? 0 : HUFF_LEVEL_FAST, names[i], NULL, SIZE_MAX);
        assert_int_equal(met.coded_chunks, 1);
        assert_int_equal(met.filters[UNFILTERED][1][0], i == 0);
    }
    free(text.data);
}

static void chosen_filters_at_odd_offsets(void **state)
{
    (void)state;
    static const struct {
        size_t kind;
        number_layout layout;
    } cases[] = {{ROTATED, {1, 2, 1, false}}, {ROTATED, {3, 4, 1, false}},
                 {ROTATED, {5, 4, 1, true}},  {LEVEL, {7, 8, 1, false}},
                 {LEVEL, {45, 2, 2, false}},  {LEVEL, {1, 2, 1, true}},
                 {LEVEL, {3, 4, 1, false}},   {LEVEL, {17, 1, 3, false}}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const number_layout layout = cases[i].layout;
        const size_t size = MAX_CHUNK + 40001;
        const byte_array content = make_numbers(size, cases[i].kind, layout, i);
        for (size_t k = 1; k < COUNT_OF(distinct_levels); k++) {
            const oracle_report met =
                round_trip(&content, distinct_levels[k], NULL, NULL, SIZE_MAX);
            assert_int_equal(met.coded_chunks, 2);
            assert_int_equal(met.filters[UNFILTERED][1][0], 0);
        }
        free(content.data);
    }
}

static void tables(void **state)
{
    (void)state;
    const byte_array text = make_prose(30000, 8);
    const byte_array lopsided = make_fibonacci(24, 9);
    const byte_array files[] = {train_table(&text), train_table(&lopsided)};
    size_t by_symbol = 0;
    size_t by_node = 0;
    for (size_t piece = 20; piece < 40000; piece *= 3) {
        for (size_t i = 0; i < COUNT_OF(distinct_levels); i++) {
            const oracle_report met = round_trip(&text, distinct_levels[i], NULL, &files[0], piece);
            by_symbol += met.blocks[TABLE_BY_SYMBOL];
            by_node += met.blocks[TABLE_BY_NODE];
        }
        round_trip(&text, 0, NULL, &files[1], piece);
        round_trip(&lopsided, 0, "planes2", &files[1], piece);
    }
    assert_true(by_symbol > 0 && by_node > 0);
    free(text.data);
    free(lopsided.data);
    free(files[0].data);
    free(files[1].data);
}

static void the_index_at_each_change_of_stride(void **state)
{
    (void)state;
    static const size_t chunks_and_stride[][2] = {{16, 0},    {17, 16},   {32, 16},   {33, 16},
                                                  {4096, 16}, {4097, 32}, {8192, 32}, {8193, 64}};
    for (size_t i = 0; i < COUNT_OF(chunks_and_stride); i++) {
        const byte_array text = make_prose(3 * chunks_and_stride[i][0], i);
        const oracle_report met = round_trip(&text, HUFF_LEVEL_FAST, NULL, NULL, 3);
        assert_int_equal(met.stored_chunks + met.coded_chunks, chunks_and_stride[i][0]);
        assert_int_equal(met.widest_stride, chunks_and_stride[i][1]);
        free(text.data);
    }
}

static void joined_frames(void **state)
{
    (void)state;
    static const size_t sizes[] = {5000, 0, 300, 9000, 1};
    byte_array stream = {0};
    byte_array content = {0};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        const byte_array text = make_prose(sizes[i], i);
        encode_frame(&stream, &text, (huff_options)HUFF_OPTIONS_INIT, NULL, NULL, 200);
        bytes_append(&content, text.data, text.size);
        free(text.data);
    }
    assert_int_equal(assert_oracle_reads(&stream, NULL, NULL, &content).frames, COUNT_OF(sizes));
    free(stream.data);
    free(content.data);
}

static void real_files(void **state)
{
    (void)state;
    static const char *const names[] = {
        "general/alice29.txt",  "general/ptt5",        "samples/cat_stereo16.wav",
        "samples/ct_i16le.dcm", "samples/kodim23.ppm", "weights/silero_vad_f32.safetensors"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const byte_array content = read_whole_file(HUFF_SHARED_DIR "/corpus", names[i]);
        if (content.data == NULL) {
            skip_for_want_of("the shared files");
        }
        for (size_t k = 0; k < COUNT_OF(distinct_levels); k++) {
            round_trip(&content, distinct_levels[k], NULL, NULL, SIZE_MAX);
        }
        free(content.data);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_level_and_awkward_sizes),
        cmocka_unit_test(every_kind_of_block_and_chunk),
        cmocka_unit_test(codes_are_optimal_however_deep),
        cmocka_unit_test(every_named_sample_filter),
        cmocka_unit_test(every_other_named_filter),
        cmocka_unit_test(chosen_filters_at_odd_offsets),
        cmocka_unit_test(tables),
        cmocka_unit_test(the_index_at_each_change_of_stride),
        cmocka_unit_test(joined_frames),
        cmocka_unit_test(real_files),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
