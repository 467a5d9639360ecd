/* The encoder finds masks, multiples, fields, classes and rotations from content alone. */
#include "builder/builder.h"
#include "encode.h"
#include "numbers.h"
#include "round_trip.h"
#include "support/content.h"

enum { SIZE = 160000 };

static size_t size_with(huff_options options, const byte_array *content, const byte_array *base,
                        oracle_report *met)
{
    byte_array stream = {0};
    encode_frame(&stream, content, options, NULL, base, SIZE_MAX);
    *met = assert_oracle_reads(&stream, NULL, base, content);
    free(stream.data);
    return stream.size;
}

static size_t size_at(int32_t level, const byte_array *content, const byte_array *base,
                      oracle_report *met)
{
    return size_with(options_with(level, 1), content, base, met);
}

/* At the default level, after `lead` other bytes. Frees the content. */
static size_t size_after(size_t lead, byte_array content, oracle_report *met)
{
    byte_array whole = make_noise(lead, 1);
    bytes_append(&whole, content.data, content.size);
    const size_t size = size_at(HUFF_LEVEL_DEFAULT, &whole, NULL, met);
    free(whole.data);
    free(content.data);
    return size;
}

static byte_array turned_round(byte_array array, size_t width)
{
    for (size_t at = 0; at < array.size; at += width) {
        const uint64_t element = number_at(array.data + at, width);
        for (size_t i = 0; i < width; i++) {
            array.data[at + width - 1 - i] = (uint8_t)(element >> 8 * i);
        }
    }
    return array;
}

/* The walk's steps take just under a byte each. */
static void multiples_cost_what_their_counts_do(void **state)
{
    (void)state;
    static const struct {
        scaled_walk walk;
        size_t most_bits;
    } cases[] = {{{8, 100, 1, 0}, 9},       {{4, 100, 1, 0}, 9},          {{8, 1, 0.001, 0}, 9},
                 {{8, 1, 3.2768e-7, 0}, 9}, {{4, 1, 0.0421F, 0}, 9},      {{4, 32768, 1, 0}, 9},
                 {{8, 255, 1, 0}, 9},       {{8, 1, 0.0073, 1013.2}, 11}, {{8, 1, 7.5e20, 0}, 9}};
    for (size_t i = 0; i < 2 * COUNT_OF(cases); i++) {
        const scaled_walk walk = cases[i / 2].walk;
        const byte_array array = make_scaled(SIZE, walk, i);
        oracle_report met;
        const size_t size =
            size_after(i % 7, i % 2 == 1 ? turned_round(array, walk.width) : array, &met);
        if (met.payloads[MULTIPLES] != 1 || 8 * size > SIZE / walk.width * cases[i / 2].most_bits) {
            fail_msg("case %zu takes %zu bytes", i, size);
        }
    }
    for (size_t width = 4; width <= 8; width *= 2) {
        oracle_report met;
        const size_t size =
            size_after(3, make_counts(SIZE, width, width == 4 ? 3600 : 1000000000, 1), &met);
        assert_int_equal(met.multiples[OF_INTEGERS][width][0], 1);
        assert_in_range(8 * size, 1, SIZE / width * 9);
    }
}

static void a_few_strays_keep_the_gain(void **state)
{
    (void)state;
    /* NaNs, infinities, -0, the least subnormal, the largest float and pi. */
    static const uint64_t strays[][2] = {
        {0x7FC00000, 0x7FF8000000000000}, {0xFF800001, 0xFFF0000000000001},
        {0x7F800000, 0x7FF0000000000000}, {0xFF800000, 0xFFF0000000000000},
        {0x80000000, 0x8000000000000000}, {1, 1},
        {0x7F7FFFFF, 0x7FEFFFFFFFFFFFFF}, {0x40490FDB, 0x400921FB54442D18}};
    for (size_t width = 4; width <= 8; width *= 2) {
        const byte_array array = make_scaled(SIZE, (scaled_walk){width, 100, 1, 0}, width);
        uint64_t seed = width;
        for (size_t i = 0; i < SIZE / width / 100; i++) {
            const byte_array element = {array.data + width * random_below(&seed, SIZE / width),
                                        width, 0};
            scatter(&element, width, strays[i % COUNT_OF(strays)][width / 8], 100, seed);
        }
        oracle_report met;
        assert_in_range(8 * size_after(0, array, &met), 1, SIZE / width * 10);
        assert_true(met.corrections > 0);
    }
}

static void a_scattered_value_is_masked(void **state)
{
    (void)state;
    for (size_t width = 2; width <= 8; width *= 2) {
        const byte_array array = make_noise(SIZE, width);
        scatter(&array, width, width == 8 ? 0x7FF8000000000000 : 0, 75, 1);
        oracle_report met;
        /* The bitmap takes 0.81 bits for each element. */
        assert_in_range(size_after(width - 1, array, &met), 1, SIZE / 4 + SIZE / width / 8 + 500);
        assert_int_equal(met.masks[width], 1);
    }
}

static void zeros_of_either_sign_get_a_mask_each(void **state)
{
    (void)state;
    const byte_array array = make_weights(SIZE, 4, false, 1);
    scatter(&array, 4, 0, 75, 1);
    scatter(&array, 4, 0x80000000, 40, 2);
    oracle_report met;
    size_after(0, array, &met);
    assert_int_equal(met.inner_masks, 1);
}

static void decimals_among_nans_get_both_steps(void **state)
{
    (void)state;
    const byte_array array = make_scaled(2 * SIZE, (scaled_walk){8, 1000, 1, 0}, 1);
    scatter(&array, 8, 0x7FF8000000000000, 50, 1);
    oracle_report met;
    assert_in_range(size_after(0, array, &met), 1, 2 * SIZE / 8 * 6 / 8);
    assert_true(met.masks[8] == 2 && met.payloads[MULTIPLES] == 2);
}

static void blocks_of_any_length_get_fields(void **state)
{
    (void)state;
    static const size_t lengths[] = {11, 18, 34, 37, 110, 210, 292};
    for (size_t i = 0; i < COUNT_OF(lengths); i++) {
        oracle_report met;
        size_after(5 * i, make_blocks(SIZE, lengths[i], i % 2 * (lengths[i] - 2), i), &met);
        assert_int_equal(met.latest_record_length, lengths[i]);
        assert_in_range(met.most_fields, 2, 3);
    }
}

static void fields_follow_the_blocks_past_other_data(void **state)
{
    (void)state;
    byte_array content = {0};
    for (size_t part = 0; part < 12; part++) {
        const byte_array blocks = make_blocks(60001, part < 6 ? 34 : 144, 0, part);
        const byte_array floats = make_weights(3000, 4, false, part);
        bytes_append(&content, blocks.data, blocks.size);
        bytes_append(&content, floats.data, floats.size);
        free(blocks.data);
        free(floats.data);
    }
    oracle_report met;
    size_after(0, content, &met);
    assert_int_equal(met.payloads[FIELDS], 3);
    assert_int_equal(met.latest_record_length, 144);
    assert_in_range(met.most_runs, 4, 6);
}

static void a_fine_tune_gets_classes(void **state)
{
    (void)state;
    static const struct {
        size_t width;
        float step;
    } cases[] = {{2, 1e-3F}, {4, 1e-3F}, {2, 3e-7F}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const byte_array base = make_weights(TEST_CHUNK, cases[i].width, false, i);
        const byte_array tuned = make_tuned(&base, cases[i].width, cases[i].step, i);
        oracle_report met;
        huff_options forced = options_with(HUFF_LEVEL_DEFAULT, 1);
        forced.filter = "none";
        const size_t without = size_with(forced, &tuned, &base, &met);
        assert_int_equal(met.payloads[CLASSES], 0);
        assert_in_range(size_at(HUFF_LEVEL_DEFAULT, &tuned, &base, &met), 1,
                        without - without / 100);
        assert_int_equal(met.payloads[CLASSES], 1);
        free(base.data);
        free(tuned.data);
    }
}

static void only_the_best_level_rotates_further(void **state)
{
    (void)state;
    const byte_array zeros = bytes_zeroed(TEST_CHUNK);
    const byte_array weights = make_tuned(&zeros, 2, 0.02F, 1);
    const byte_array smooth = make_tuned(&weights, 2, 0.0007F, 2);
    oracle_report met;
    const size_t usual = size_at(HUFF_LEVEL_DEFAULT, &smooth, NULL, &met);
    assert_int_equal(met.payloads[SHAPED], 0);
    assert_in_range(size_at(HUFF_LEVEL_BEST, &smooth, NULL, &met), 1, usual - 1);
    assert_true(met.latest_filter.kind == SHAPED && met.latest_filter.distance > 0);
    free(zeros.data);
    free(weights.data);
    free(smooth.data);
}

static void any_numbers_come_back(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (size_t round = 0; round < 40; round++) {
        const byte_array content = make_any_numbers(1 + random_below(&seed, 50000), round);
        oracle_report met;
        const size_t usual = size_at(HUFF_LEVEL_DEFAULT, &content, NULL, &met);
        assert_in_range(size_at(HUFF_LEVEL_BEST, &content, NULL, &met), 1, usual);
        free(content.data);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(multiples_cost_what_their_counts_do),
        cmocka_unit_test(a_few_strays_keep_the_gain),
        cmocka_unit_test(a_scattered_value_is_masked),
        cmocka_unit_test(zeros_of_either_sign_get_a_mask_each),
        cmocka_unit_test(decimals_among_nans_get_both_steps),
        cmocka_unit_test(blocks_of_any_length_get_fields),
        cmocka_unit_test(fields_follow_the_blocks_past_other_data),
        cmocka_unit_test(a_fine_tune_gets_classes),
        cmocka_unit_test(only_the_best_level_rotates_further),
        cmocka_unit_test(any_numbers_come_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
