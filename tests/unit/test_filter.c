/* Filters by name, and the choice of one from content. */
#include <stdio.h>

#include "support/content.h"

enum { NAME_SIZE = 32 };

static void note_filter(void *context, const huff_chunk_info *chunk)
{
    char(*const names)[NAME_SIZE] = context;
    snprintf(names[chunk->content_offset / TEST_CHUNK], NAME_SIZE, "%s", chunk->filter);
}

static void list_filters(char (*names)[NAME_SIZE], const byte_array *packed)
{
    array_reader reader = {packed, SIZE_MAX, 0};
    const huff_source source = seekable_source(&reader);
    huff_summary summary;
    assert_int_equal(huff_inspect(&summary, &source, note_filter, names), HUFF_OK);
}

static size_t size_under(const byte_array *content, int32_t level, const char *filter)
{
    huff_options options = options_with(level, 1);
    options.filter = filter;
    const byte_array packed = compressed(content, &options);
    assert_expands_to(&packed, content, NULL);
    free(packed.data);
    return packed.size;
}

static void each_name_is_exact_on_any_bytes_and_is_reported_back(void **state)
{
    (void)state;
    static const char *const NAMES[][2] = {
        {"none", "none"},         {"planes2", "planes2"},
        {"planes4", "planes4"},   {"planes8", "planes8"},
        {"rgb", "rgb"},           {"rgba", "rgba"},
        {"bf16", "bf16"},         {"f16be", "bf16be"},
        {"f32", "f32"},           {"f64be", "f64be"},
        {"f32x2", "s32x2"},       {"s8", "s8"},
        {"u8x2", "s8x2"},         {"u8x3", "rgb"},
        {"s16x2", "s16x2"},       {"u16bex3", "s16bex3"},
        {"s32be", "s32be"},       {"s32x4", "s32x4"},
        {"u64", "s64"},           {"s64bex4", "s64bex4"},
        {"u24", "s24"},           {"s24bex2", "s24bex2"},
        {"s16x5", "s16x5"},       {"u16x385", "s16x385"},
        {"record30", "record30"}, {"record256", "record256"},
    };
    for (size_t i = 0; i < COUNT_OF(NAMES); i++) {
        for (size_t size = 0; size < 9000; size += size < 10 ? 1 : size < 140 ? 11 : 2011) {
            const byte_array content = make_skewed(size, 3, size);
            size_under(&content, size % 2 ? HUFF_LEVEL_BEST : HUFF_LEVEL_FAST, NAMES[i][0]);
            free(content.data);
        }
        const byte_array content = make_skewed(40001, 3, i);
        huff_options options = options_with(HUFF_LEVEL_FAST, 1);
        options.filter = NAMES[i][0];
        const byte_array packed = compressed(&content, &options);
        char found[1][NAME_SIZE];
        list_filters(found, &packed);
        assert_string_equal(found[0], NAMES[i][1]);
        assert_expands_to(&packed, &content, NULL);
        free(packed.data);
        free(content.data);
    }
}

static void other_names_are_refused(void **state)
{
    (void)state;
    static const char *const NAMES[] = {"",
                                        "u",
                                        "s",
                                        "s16x",
                                        "s16x0",
                                        "s16x1",
                                        "s8be",
                                        "f32x1",
                                        "planes",
                                        "rgbbe",
                                        "u32b",
                                        "record1",
                                        "record257",
                                        "record8be",
                                        "s8row1",
                                        "s16x02",
                                        "f32row99999",
                                        "s64row99999",
                                        "s8x99999999999999999999",
                                        "uone"};
    for (size_t i = 0; i < COUNT_OF(NAMES); i++) {
        huff_options options = options_with(0, 1);
        options.filter = NAMES[i];
        huff_encoder *encoder = NULL;
        assert_int_equal(huff_encoder_create(&encoder, &options), HUFF_ERROR_FILTER);
        assert_null(encoder);
    }
}

/* After any prefix, the choice does within 1 / share as well as being told the type. */
static void assert_found_within(size_t share, byte_array content, const char *filter)
{
    const size_t told = size_under(&content, HUFF_LEVEL_DEFAULT, filter);
    assert_true(told < size_under(&content, HUFF_LEVEL_FAST, NULL) * 97 / 100);
    for (size_t skipped = 0; skipped < 4; skipped++) {
        const byte_array shifted = {content.data + skipped, content.size - skipped, 0};
        const size_t chosen = size_under(&shifted, HUFF_LEVEL_DEFAULT, NULL);
        assert_in_range(chosen, 1, told + told / share);
        assert_in_range(size_under(&shifted, HUFF_LEVEL_DEFAULT, filter), 1, told + told / share);
        assert_true(skipped > 0 || size_under(&shifted, HUFF_LEVEL_BEST, NULL) <= chosen);
    }
    free(content.data);
}

static void arrays_are_recognised_at_any_offset(void **state)
{
    (void)state;
    assert_found_within(200, make_weights(TEST_CHUNK, 2, false, 1), "bf16");
    assert_found_within(200, make_weights(TEST_CHUNK, 4, false, 2), "f32");
    assert_found_within(200, make_weights(TEST_CHUNK, 4, true, 3), "f32be");
    assert_found_within(200, make_signal(TEST_CHUNK, 2, 1, false, 4), "s16");
    assert_found_within(200, make_signal(TEST_CHUNK, 2, 2, false, 5), "s16x2");
    assert_found_within(200, make_signal(TEST_CHUNK, 2, 3, true, 6), "s16bex3");
    assert_found_within(200, make_signal(TEST_CHUNK, 4, 1, false, 7), "s32");
    assert_found_within(200, make_signal(TEST_CHUNK, 4, 2, true, 8), "s32bex2");
    assert_found_within(200, make_signal(TEST_CHUNK, 8, 1, false, 9), "s64");
    assert_found_within(200, make_signal(TEST_CHUNK, 1, 1, false, 10), "s8");
    assert_found_within(200, make_signal(TEST_CHUNK, 1, 3, false, 11), "rgb");
    assert_found_within(200, make_signal(TEST_CHUNK, 1, 4, false, 12), "rgba");
}

/* Hills and valleys, with texture that carries over from each row to the next. */
static byte_array make_picture(size_t row, size_t width, bool big_endian)
{
    uint64_t seed = row;
    const byte_array content = bytes_zeroed(TEST_CHUNK);
    const byte_array texture = make_skewed(row, 1, row);
    for (size_t i = 0; i < content.size / width; i++) {
        uint8_t *const column = &texture.data[i % row];
        *column = (uint8_t)(*column + random_below(&seed, 3) - 1);
        const uint64_t value = 3000 + *column % 64 + i % row / 3 + i / row;
        for (size_t byte = 0; byte < width; byte++) {
            content.data[i * width + (big_endian ? width - 1 - byte : byte)] =
                (uint8_t)(value >> 8 * byte);
        }
    }
    free(texture.data);
    return content;
}

/* Each field is a constant, a counter or noise. */
static byte_array make_records(size_t length)
{
    uint64_t seed = length;
    const byte_array content = bytes_zeroed(TEST_CHUNK);
    for (size_t i = 0; i < content.size; i++) {
        const size_t field = i % length * 2654435761U % 1021;
        content.data[i] = (uint8_t)(field % 3 == 0   ? field
                                    : field % 3 == 1 ? i / length * field
                                                     : random_next(&seed));
    }
    return content;
}

static void shapes_are_recognised_at_any_offset(void **state)
{
    (void)state;
    assert_found_within(50, make_signal(TEST_CHUNK, 3, 1, false, 1), "s24");
    assert_found_within(50, make_signal(TEST_CHUNK, 3, 2, true, 2), "s24bex2");
    assert_found_within(50, make_signal(TEST_CHUNK, 2, 6, false, 3), "s16x6");
    assert_found_within(50, make_signal(TEST_CHUNK, 2, 23, false, 4), "s16x23");
    assert_found_within(50, make_picture(1001, 1, false), "u8row1001");
    assert_found_within(50, make_picture(333, 2, true), "u16berow333");
    assert_found_within(50, make_records(13), "record13");
    assert_found_within(50, make_records(250), "record250");
}

static void sparse_floats_come_to_under_two_percent(void **state)
{
    (void)state;
    uint64_t seed = 1;
    const byte_array content = make_weights(4000000, 4, false, 1);
    for (size_t i = 0; i < content.size; i += 4) {
        if (random_below(&seed, 100) != 0) {
            memset(content.data + i, 0, 4);
        }
    }
    assert_in_range(size_under(&content, HUFF_LEVEL_DEFAULT, NULL), 1, content.size / 50);
    free(content.data);
}

static void three_bytes_cost_what_they_do_when_padded_to_four(void **state)
{
    (void)state;
    const byte_array content = make_signal(3 * (size_t)TEST_CHUNK, 3, 2, false, 1);
    const byte_array padded = bytes_zeroed(4 * (size_t)TEST_CHUNK);
    for (size_t i = 0; i < TEST_CHUNK; i++) {
        memcpy(padded.data + 4 * i + 1, content.data + 3 * i, 3);
    }
    const size_t size = size_under(&padded, HUFF_LEVEL_DEFAULT, NULL);
    assert_in_range(size_under(&content, HUFF_LEVEL_DEFAULT, NULL), 1, size + size / 100);
    free(content.data);
    free(padded.data);
}

static void weights_with_few_values_cost_their_indices(void **state)
{
    (void)state;
    uint64_t seed = 1;
    const byte_array content = make_weights(TEST_CHUNK, 4, false, 1);
    for (size_t i = 64; i < content.size / 4; i++) {
        memcpy(content.data + 4 * i, content.data + 4 * random_below(&seed, 64), 4);
    }
    assert_in_range(size_under(&content, HUFF_LEVEL_DEFAULT, NULL), 1,
                    content.size / 4 * 6 / 8 + 600);
    free(content.data);
}

static void a_counter_costs_next_to_nothing(void **state)
{
    (void)state;
    const byte_array content = bytes_zeroed(TEST_CHUNK);
    for (size_t i = 0; i < content.size; i++) {
        content.data[i] = (uint8_t)((1700000000000 + i / 8 * 1000) >> 8 * (i % 8));
    }
    assert_in_range(size_under(&content, HUFF_LEVEL_DEFAULT, NULL), 1, 200);
    free(content.data);
}

static void the_filter_follows_the_type_from_chunk_to_chunk(void **state)
{
    (void)state;
    const byte_array parts[] = {make_prose(TEST_CHUNK + 3, 1),
                                make_weights(TEST_CHUNK, 4, false, 2),
                                make_signal(TEST_CHUNK - 3, 2, 2, true, 3)};
    byte_array content = {0};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        bytes_append(&content, parts[i].data, parts[i].size);
        free(parts[i].data);
    }
    const byte_array packed = compressed(&content, NULL);
    char found[3][NAME_SIZE];
    list_filters(found, &packed);
    assert_string_equal(found[0], "none");
    assert_string_equal(found[1], "f32");
    assert_string_equal(found[2], "s16bex2");
    free(packed.data);
    free(content.data);
}

static void a_higher_level_is_never_larger(void **state)
{
    (void)state;
    uint64_t seed = 5;
    for (uint64_t round = 0; round < 30; round++) {
        const byte_array content =
            make_mixture(100 + random_below(&seed, 400U << round / 3), round);
        const size_t fast = size_under(&content, HUFF_LEVEL_FAST, NULL);
        const size_t usual = size_under(&content, HUFF_LEVEL_DEFAULT, NULL);
        assert_in_range(usual, 1, fast + fast / 1000);
        assert_in_range(size_under(&content, HUFF_LEVEL_BEST, NULL), 1, usual);
        free(content.data);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_name_is_exact_on_any_bytes_and_is_reported_back),
        cmocka_unit_test(other_names_are_refused),
        cmocka_unit_test(arrays_are_recognised_at_any_offset),
        cmocka_unit_test(shapes_are_recognised_at_any_offset),
        cmocka_unit_test(sparse_floats_come_to_under_two_percent),
        cmocka_unit_test(three_bytes_cost_what_they_do_when_padded_to_four),
        cmocka_unit_test(weights_with_few_values_cost_their_indices),
        cmocka_unit_test(a_counter_costs_next_to_nothing),
        cmocka_unit_test(the_filter_follows_the_type_from_chunk_to_chunk),
        cmocka_unit_test(a_higher_level_is_never_larger),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
