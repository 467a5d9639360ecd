/* The encoder finds each step from content alone, and writes it as the format's page describes. */
#include "encode.h"
#include "round_trip.h"
#include "samples.h"
#include "support/content.h"

#include <stdio.h>

enum { SIZE = 120001 };

static const int32_t searching_levels[] = {HUFF_LEVEL_DEFAULT, HUFF_LEVEL_BEST};

/* One chunk, whose content starts after a few other bytes. Frees it. */
static oracle_report met_in(byte_array content, size_t level_number)
{
    byte_array whole = make_noise(1 + 6 * level_number, 1);
    bytes_append(&whole, content.data, content.size);
    const oracle_report met =
        round_trip(&whole, searching_levels[level_number], NULL, NULL, SIZE_MAX);
    free(whole.data);
    free(content.data);
    return met;
}

static void sparse_arrays_get_maps(void **state)
{
    (void)state;
    for (size_t k = 0; k < COUNT_OF(searching_levels); k++) {
        assert_true(met_in(make_sparse(SIZE, 1, 12, 1), k).blocks[MAP] > 0);
        const byte_array floats = make_sparse(SIZE, 4, 100, 2);
        const oracle_report met = round_trip(&floats, searching_levels[k], "f32", NULL, SIZE_MAX);
        assert_true(met.most_nested_maps + met.masks[4] > 1);
        free(floats.data);
    }
}

static size_t compressed_size(const byte_array *content, int32_t level, const char *filter)
{
    huff_options options = options_with(level, 1);
    options.filter = filter;
    const byte_array stream = compressed(content, &options);
    free(stream.data);
    return stream.size;
}

/* Several shapes may suit the same content, so any will do that comes close to the named one. */
static void assert_shape_is_found(byte_array content, const char *name)
{
    const size_t named = compressed_size(&content, HUFF_LEVEL_DEFAULT, name);
    for (size_t k = 0; k < COUNT_OF(searching_levels); k++) {
        round_trip(&content, searching_levels[k], NULL, NULL, SIZE_MAX);
        const size_t found = compressed_size(&content, searching_levels[k], NULL);
        if (found > named + named / 10) {
            fail_msg("%s gives %zu bytes, but level %d gives %zu", name, named,
                     (int)searching_levels[k], found);
        }
    }
    free(content.data);
}

static void samples_get_their_width_and_channels(void **state)
{
    (void)state;
    assert_shape_is_found(make_walks(SIZE, 3, 1, 1), "s24");
    assert_shape_is_found(make_walks(SIZE, 3, 2, 2), "s24x2");
    assert_shape_is_found(make_walks(SIZE, 1, 7, 3), "u8x7");
    assert_shape_is_found(make_walks(SIZE, 2, 5, 4), "s16x5");
    assert_shape_is_found(make_walks(SIZE, 2, 23, 5), "s16x23");
    assert_shape_is_found(make_walks(SIZE, 4, 9, 6), "s32x9");
}

static void records_get_a_plane_for_each_byte(void **state)
{
    (void)state;
    static const size_t sizes[] = {13, 30, 256};
    for (size_t i = 0; i < 2 * COUNT_OF(sizes); i++) {
        const oracle_report met = met_in(make_records(2 * SIZE, sizes[i / 2], i), i % 2);
        assert_int_equal(met.most_planes, sizes[i / 2]);
        assert_true(met.differenced_planes > 0);
    }
}

static void images_are_predicted_by_the_row_above(void **state)
{
    (void)state;
    assert_shape_is_found(make_image(SIZE, 1, 640, 1), "u8row640");
    assert_shape_is_found(make_image(SIZE, 2, 333, 2), "u16row333");
    assert_shape_is_found(make_image(SIZE, 4, 500, 3), "u32row500");
}

static void few_values_get_a_palette(void **state)
{
    (void)state;
    static const size_t width_and_values[][2] = {{2, 40},   {4, 30},  {4, 300}, {4, 700},
                                                 {4, 2000}, {8, 300}, {8, 700}};
    for (size_t i = 0; i < 2 * COUNT_OF(width_and_values); i++) {
        const size_t width = width_and_values[i / 2][0];
        const size_t values = width_and_values[i / 2][1];
        const oracle_report met = met_in(make_few_values(SIZE, width, values, i), i % 2);
        /* The values are evenly spaced, so multiples may do better still. */
        if (met.palettes[width][values > 256 ? 2 : 1] + met.payloads[MULTIPLES] != 1) {
            fail_msg("%zu values of width %zu, at level %d", values, width,
                     (int)searching_levels[i % 2]);
        }
    }
}

static void long_phrases_get_repeats(void **state)
{
    (void)state;
    for (size_t k = 0; k < COUNT_OF(searching_levels); k++) {
        assert_int_equal(met_in(make_phrases(SIZE, 301, 50, 1), k).payloads[REPEATS], 1);
        assert_true(met_in(make_phrases(SIZE, 5003, 1, 2), k).overlapping_repeats > 0);
    }
}

static void short_phrases_get_repeats_at_the_best_level(void **state)
{
    (void)state;
    const byte_array content = make_phrases(SIZE, 7, 500, 1);
    assert_true(round_trip(&content, HUFF_LEVEL_BEST, NULL, NULL, SIZE_MAX).short_repeats > 1000);
    free(content.data);
}

static void any_sample_at_any_size(void **state)
{
    (void)state;
    uint64_t seed = 1;
    oracle_report sum = {0};
    for (size_t i = 0; i < 300; i++) {
        const size_t size = 1 + random_below(&seed, (size_t)16 << i % 13);
        const oracle_report met = met_in(make_any_sample(size, i), i % 2);
        for (size_t kind = 0; kind < PAYLOAD_KINDS; kind++) {
            sum.payloads[kind] += met.payloads[kind];
        }
    }
    assert_true(sum.payloads[SHAPED] > 0 && sum.payloads[PALETTE] > 0 && sum.payloads[REPEATS] > 0);
}

static void names_give_the_shapes_that_they_say(void **state)
{
    (void)state;
    static const struct {
        const char *name;
        size_t width;
        size_t back; /* The elements in a row, or else in a sample of all channels. */
    } cases[] = {{"s24", 3, 1},          {"u24x2", 3, 2},      {"s24x6", 3, 6},
                 {"u8x5", 1, 5},         {"s16x8", 2, 8},      {"s16x9", 2, 9},
                 {"s32x300", 4, 300},    {"u64x5", 8, 5},      {"u8row77", 1, 77},
                 {"s16x2row50", 2, 100}, {"rgbrow41", 1, 123}, {"rgbarow9", 1, 36}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const byte_array content = make_walks(30001, cases[i].width, cases[i].back, i);
        for (int32_t level = HUFF_LEVEL_FAST; level <= HUFF_LEVEL_BEST; level += 4) {
            const filter_fields f =
                round_trip(&content, level, cases[i].name, NULL, SIZE_MAX).latest_filter;
            if (f.width != cases[i].width ||
                (f.reach > 0 ? f.reach : f.distance) != cases[i].back) {
                fail_msg("%s at level %d", cases[i].name, (int)level);
            }
        }
        free(content.data);
    }
}

static void every_size_of_record_has_a_name(void **state)
{
    (void)state;
    for (size_t size = 2; size <= 256; size++) {
        char name[16];
        (void)snprintf(name, sizeof name, "record%zu", size);
        const byte_array content = make_records(40 * size + 200, size, size);
        assert_int_equal(round_trip(&content, 0, name, NULL, SIZE_MAX).most_planes, size);
        free(content.data);
    }
}

static void assert_release_1_0_can_read(const byte_array *content, const char *filter)
{
    const oracle_report met = round_trip(content, HUFF_LEVEL_FAST, filter, NULL, SIZE_MAX);
    if (met.payloads[SHAPED] + met.payloads[PALETTE] + met.payloads[REPEATS] + met.blocks[MAP] >
        0) {
        fail_msg("the fast level writes a part marked 1.1, with the filter %s", filter);
    }
}

static void the_fast_level_writes_nothing_newer_than_release_1_0(void **state)
{
    (void)state;
    static const char *const names[] = {"auto",  "none", "planes2", "planes4", "planes8",
                                        "rgb",   "rgba", "bf16",    "bf16be",  "f16",
                                        "f16be", "f32",  "f32be",   "f64",     "f64be"};
    static const char *const types[] = {"8", "16", "16be", "32", "32be", "64", "64be"};
    static const char *const channels[] = {"", "x2", "x3", "x4"};
    const byte_array contents[] = {
        make_sparse(9001, 4, 100, 1),  make_records(9001, 8, 2),
        make_image(9001, 2, 100, 3),   make_few_values(9001, 8, 5, 4),
        make_phrases(9001, 301, 3, 5), make_signal(9001, 2, 4, false, 6)};
    for (const byte_array *content = contents; content < contents + COUNT_OF(contents); content++) {
        for (size_t i = 0; i < COUNT_OF(names); i++) {
            assert_release_1_0_can_read(content, names[i]);
        }
        for (size_t i = 0; i < 2 * COUNT_OF(channels) * COUNT_OF(types); i++) {
            char name[16];
            (void)snprintf(name, sizeof name, "%c%s%s", "su"[i % 2], types[i / 8],
                           channels[i / 2 % 4]);
            assert_release_1_0_can_read(content, name);
        }
        free(content->data);
    }
    for (size_t i = 0; i < 16; i++) {
        const byte_array content = make_any_sample(SIZE, i);
        assert_release_1_0_can_read(&content, "auto");
        free(content.data);
    }
}

/* Encodes with one form of the base, and has the oracle read it with the other. */
static oracle_report met_with_base(const byte_array *content, int32_t level, const byte_array *base,
                                   const byte_array *other_form)
{
    byte_array stream = {0};
    encode_frame(&stream, content, options_with(level, 1), NULL, base, SIZE_MAX);
    const oracle_report met = assert_oracle_reads(&stream, NULL, other_form, content);
    free(stream.data);
    return met;
}

static void a_shifted_base_is_found_in_either_form(void **state)
{
    (void)state;
    static const size_t shifts[] = {0, 1, 64, 5000};
    const byte_array base = make_weights(2 * MAX_CHUNK, 4, false, 1);
    const byte_array forms[] = {base, compressed(&base, NULL)};
    const byte_array nudged = make_nudged(&base, 4, 3, 2);
    for (size_t i = 0; i < COUNT_OF(shifts); i++) {
        byte_array content = make_prose(shifts[i], i);
        bytes_append(&content, nudged.data, MAX_CHUNK + 50000);
        const int32_t level = HUFF_LEVEL_FAST + 4 * (int32_t)(i % 3);
        const oracle_report met = met_with_base(&content, level, &forms[i % 2], &forms[1 - i % 2]);
        assert_true(met.base_chunks >= 2);
        free(content.data);
    }
    const byte_array later_part = {nudged.data + 70003, 100000, 0};
    assert_int_equal(met_with_base(&later_part, 0, &forms[1], &base).latest_base_position, 70003);
    free(forms[0].data);
    free(forms[1].data);
    free(nudged.data);
}

static void an_unrelated_base_is_not_needed_again(void **state)
{
    (void)state;
    const byte_array content = make_weights(SIZE, 2, false, 1);
    const byte_array bases[] = {make_weights(SIZE, 2, false, 2), make_noise(10, 3),
                                bytes_zeroed(0)};
    for (size_t i = 0; i < COUNT_OF(bases); i++) {
        assert_int_equal(met_with_base(&content, 0, &bases[i], NULL).base_chunks, 0);
        free(bases[i].data);
    }
    free(content.data);
}

static size_t size_against(const byte_array *content, int32_t level, const huff_base *base)
{
    huff_options options = options_with(level, 1);
    options.base = base;
    const byte_array stream = compressed(content, &options);
    free(stream.data);
    return stream.size;
}

/* The base holds scraps of content that is mostly repeats, which cuts would part. */
static void cuts_for_a_base_never_cost(void **state)
{
    (void)state;
    for (uint64_t seed = 1; seed <= 3; seed++) {
        const byte_array content = make_phrases(MAX_CHUNK + 70000, 9000 * seed, 3, seed);
        byte_array scraps = {0};
        for (size_t at = 20000; at + 12000 < content.size; at += 90000) {
            bytes_append(&scraps, content.data + at, 12000);
        }
        huff_base *base = NULL;
        assert_int_equal(huff_base_from_memory(&base, scraps.data, scraps.size), HUFF_OK);
        const size_t usual = size_against(&content, HUFF_LEVEL_DEFAULT, base);
        assert_in_range(usual, 1, size_against(&content, HUFF_LEVEL_DEFAULT, NULL));
        assert_in_range(size_against(&content, HUFF_LEVEL_BEST, base), 1, usual);
        huff_base_free(base);
        free(scraps.data);
        free(content.data);
    }
}

static void a_higher_level_is_no_larger_on_short_input(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (size_t i = 0; i < 400; i++) {
        const byte_array content = make_any_sample(1 + random_below(&seed, 4000), i);
        const size_t usual = compressed_size(&content, HUFF_LEVEL_DEFAULT, NULL);
        assert_in_range(usual, 1, compressed_size(&content, HUFF_LEVEL_FAST, NULL));
        assert_in_range(compressed_size(&content, HUFF_LEVEL_BEST, NULL), 1, usual);
        free(content.data);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sparse_arrays_get_maps),
        cmocka_unit_test(samples_get_their_width_and_channels),
        cmocka_unit_test(records_get_a_plane_for_each_byte),
        cmocka_unit_test(images_are_predicted_by_the_row_above),
        cmocka_unit_test(few_values_get_a_palette),
        cmocka_unit_test(long_phrases_get_repeats),
        cmocka_unit_test(short_phrases_get_repeats_at_the_best_level),
        cmocka_unit_test(any_sample_at_any_size),
        cmocka_unit_test(names_give_the_shapes_that_they_say),
        cmocka_unit_test(every_size_of_record_has_a_name),
        cmocka_unit_test(the_fast_level_writes_nothing_newer_than_release_1_0),
        cmocka_unit_test(a_shifted_base_is_found_in_either_form),
        cmocka_unit_test(an_unrelated_base_is_not_needed_again),
        cmocka_unit_test(cuts_for_a_base_never_cost),
        cmocka_unit_test(a_higher_level_is_no_larger_on_short_input),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
