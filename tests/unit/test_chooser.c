/* How much work the chooser does, what it carries from chunk to chunk, and what layouts add. */
#include "frame/trial.h"
#include "support/content.h"

enum { CHUNKS = 12, SHORT_CHUNK = 4096 };

typedef struct work {
    uint32_t estimates;
    work_counts counts;
} work;

/* Codes the content chunk by chunk, as an encoder does, and notes what each took. */
static void count_work(work *each, const byte_array *content, int32_t level, size_t chunk_size)
{
    static chunk_planner planner;
    static plan_relay relay;
    static uint8_t payload[CHUNK_MAX_SIZE + PAYLOAD_SLACK];
    plan_settings settings;
    assert_true(huff_settings_init(&settings, level, NULL));
    huff_relay_init(&relay);
    planner.writer.coder.kernels = huff_kernels_best();
    for (size_t i = 0; i < content->size / chunk_size; i++) {
        relay_turn turn = huff_turn_begin(&relay, i);
        planner.turn = &turn;
        planner.offset = i * chunk_size;
        huff_plan_and_write(&planner, &settings, &(plan_base){0}, payload,
                            content->data + i * chunk_size, chunk_size);
        each[i] = (work){planner.space.estimates.count, planner.space.counts};
    }
    huff_relay_destroy(&relay);
}

/* The first chunk may search. Most later ones must only check its plan, and none is coded twice. */
static void assert_settles(byte_array content, uint32_t most_at_first)
{
    work each[CHUNKS];
    count_work(each, &content, HUFF_LEVEL_DEFAULT, TEST_CHUNK);
    size_t settled = 0;
    for (size_t i = 0; i < CHUNKS; i++) {
        assert_in_range(each[i].estimates, 1, most_at_first);
        assert_int_equal(each[i].counts.writes, 1);
        assert_int_equal(each[i].counts.cuts + each[i].counts.palettes, 0);
        settled += each[i].estimates == 1;
    }
    assert_in_range(settled, CHUNKS - 3, CHUNKS - 1);
    free(content.data);
}

static void a_plan_is_found_once_and_then_only_checked(void **state)
{
    (void)state;
    const size_t size = (size_t)CHUNKS * TEST_CHUNK;
    assert_settles(make_weights(size, 2, false, 1), 8);
    assert_settles(make_weights(size, 4, false, 2), 8);
    assert_settles(make_signal(size, 2, 2, false, 3), 20);
    assert_settles(make_skewed(size, 100, 4), 8);
}

static void a_palette_is_made_once_for_each_chunk(void **state)
{
    (void)state;
    uint64_t seed = 1;
    const byte_array content = make_weights((size_t)CHUNKS * TEST_CHUNK, 4, false, 1);
    for (size_t i = 64; i < content.size / 4; i++) {
        memcpy(content.data + 4 * i, content.data + 4 * random_below(&seed, 64), 4);
    }
    work each[CHUNKS];
    count_work(each, &content, HUFF_LEVEL_DEFAULT, TEST_CHUNK);
    for (size_t i = 0; i < CHUNKS; i++) {
        assert_int_equal(each[i].counts.palettes, 1);
        assert_int_equal(each[i].counts.writes, 1);
        assert_in_range(each[i].estimates, 1, i == 0 ? 20 : 4);
    }
    free(content.data);
}

static void each_level_keeps_to_its_work(void **state)
{
    (void)state;
    const byte_array content = make_signal(TEST_CHUNK, 2, 1, false, 1);
    work one = {0};
    count_work(&one, &content, HUFF_LEVEL_FAST, TEST_CHUNK);
    assert_int_equal(one.estimates, 0);
    assert_int_equal(one.counts.writes, 1);
    count_work(&one, &content, HUFF_LEVEL_BEST, TEST_CHUNK);
    assert_in_range(one.estimates, 2, 48);
    assert_in_range(one.counts.writes, 2, 4);

    count_work(&one, &(byte_array){content.data, SHORT_CHUNK, 0}, HUFF_LEVEL_DEFAULT, SHORT_CHUNK);
    assert_in_range(one.estimates, 1, 10);
    assert_int_equal(one.counts.writes, 1);
    free(content.data);
}

static void carrying_does_not_depend_on_the_threads(void **state)
{
    (void)state;
    byte_array content = {0};
    for (uint64_t part = 0; part < 6; part++) {
        const size_t size = (2 + part % 3) * TEST_CHUNK + 1001 * part;
        const byte_array next = part % 2 == 0 ? make_weights(size, 2 + part % 4, false, part)
                                              : make_signal(size, 2, part, true, part);
        bytes_append(&content, next.data, next.size);
        free(next.data);
    }
    const byte_array alone = compressed(&content, NULL);
    for (int32_t threads = 2; threads <= 8; threads *= 4) {
        const huff_options options = options_with(0, threads);
        const byte_array shared = compressed(&content, &options);
        assert_bytes_equal(&shared, &alone);
        free(shared.data);
    }
    free(alone.data);
    free(content.data);
}

static size_t size_at(int32_t level, const byte_array *content, const huff_layout *layout)
{
    const huff_options options = options_with(level, 1);
    byte_array packed = bytes_zeroed(huff_compress_bound(content->size));
    assert_int_equal(huff_compress_array(packed.data, packed.size, &packed.size, content->data,
                                         content->size, layout, &options),
                     HUFF_OK);
    assert_expands_to(&packed, content, NULL);
    free(packed.data);
    return packed.size;
}

static void a_layout_finds_the_channels_of_a_short_chunk(void **state)
{
    (void)state;
    const byte_array content = make_signal(2 * 29 * 256, 2, 29, true, 1);
    const uint64_t shape[] = {256, 29};
    const huff_layout layout = {sizeof layout, shape, 2, HUFF_ELEMENT_INTEGER, 2, 1};
    assert_in_range(size_at(0, &content, &layout), 1, size_at(0, &content, NULL) * 2 / 3);
    free(content.data);
}

static void assert_needs_no_layout(const byte_array *content, const huff_layout *layout)
{
    const size_t told = size_at(0, content, layout);
    assert_in_range(size_at(0, content, NULL), 1, told + told / 10);
}

static void the_last_frame_of_a_grid_is_found(void **state)
{
    (void)state;
    enum { SIDE = 120, FRAME = SIDE * SIDE };
    uint64_t seed = 1;
    const byte_array content = bytes_zeroed(TEST_CHUNK);
    for (size_t i = 0; i < content.size / 4; i++) {
        const uint64_t value =
            i < FRAME ? random_below(&seed, 1 << 14) : load_le(content.data + 4 * (i - FRAME), 4);
        store_le(content.data + 4 * i, value + random_below(&seed, 32), 4);
    }
    const uint64_t shape[] = {4, SIDE, SIDE};
    assert_needs_no_layout(
        &content, &(huff_layout){sizeof(huff_layout), shape, 3, HUFF_ELEMENT_INTEGER, 4, 0});
    free(content.data);
}

/* Each record is one double, which wanders among a few hundred values, and then zeros. */
static void a_palette_finds_its_elements_among_zeros(void **state)
{
    (void)state;
    enum { COLUMNS = 21 };
    for (uint64_t round = 1; round <= 4; round++) {
        uint64_t seed = round;
        const byte_array content = bytes_zeroed(TEST_CHUNK);
        for (size_t at = 0, place = 0; at < content.size; at += COLUMNS * sizeof(double)) {
            place = (place + random_below(&seed, 8)) % 500;
            const double value = ((double)place - 250) / 249;
            memcpy(content.data + at, &value, sizeof value);
        }
        const uint64_t shape[] = {1, COLUMNS};
        assert_needs_no_layout(
            &content, &(huff_layout){sizeof(huff_layout), shape, 2, HUFF_ELEMENT_FLOAT, 8, 0});
        free(content.data);
    }
}

static void the_best_level_cuts_what_looks_like_noise_as_a_whole(void **state)
{
    (void)state;
    uint64_t seed = 1;
    const byte_array content = bytes_zeroed(TEST_CHUNK);
    for (size_t i = 0; i < content.size; i++) {
        content.data[i] = (uint8_t)(i / SPLIT_UNIT * 64 + random_below(&seed, 64));
    }
    assert_in_range(size_at(HUFF_LEVEL_BEST, &content, NULL), 1, content.size / 5 * 4);
    free(content.data);
}

static void a_wrong_layout_does_no_harm(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (uint64_t round = 0; round < 60; round++) {
        const size_t size = 8192 + random_below(&seed, 60000);
        const byte_array content = round % 3 == 0   ? make_prose(size, round)
                                   : round % 3 == 1 ? make_weights(size, 4, false, round)
                                                    : make_signal(size, 2, 2, false, round);
        const uint64_t shape[] = {1, random_below(&seed, 300), random_below(&seed, 9)};
        const huff_layout layout = {sizeof layout,
                                    shape,
                                    (uint32_t)random_below(&seed, 4),
                                    (uint32_t)random_below(&seed, 3),
                                    1 + (uint32_t)random_below(&seed, 9),
                                    (uint32_t)random_below(&seed, 2)};
        const size_t without = size_at(0, &content, NULL);
        assert_in_range(size_at(0, &content, &layout), 1, without + without / 100);
        free(content.data);
    }
}

/* Steps change an array's width, so the layout's strides may no longer fit what they leave. */
static byte_array make_any_array(size_t size, uint64_t *seed)
{
    const size_t width = (size_t)1 << random_below(seed, 4);
    const size_t kind = random_below(seed, 7);
    if (kind >= 5) {
        const byte_array prices = bytes_zeroed(size);
        for (size_t at = 0; at + sizeof(double) <= size; at += sizeof(double)) {
            const double price = (double)random_below(seed, 100000) / 100;
            memcpy(prices.data + at, &price, sizeof price);
        }
        return prices;
    }
    const byte_array content =
        kind == 0 ? make_mixture(size, *seed)
                  : make_signal(size, width, 1 + random_below(seed, 9), false, *seed);
    for (size_t at = 0; at + width <= size; at += width) {
        const uint64_t value = load_le(content.data + at, width);
        store_le(content.data + at,
                 kind == 1   ? random_below(seed, 1000) * 1000003 * (width == 8 ? 1000003 : 1)
                 : kind == 2 ? (value >> 4) % 40 * 0x9E3779B97F4A7C15U
                 : kind == 3 ? value * 977 * random_below(seed, 2)
                             : value,
                 width);
    }
    return content;
}

static void every_plan_under_any_layout_can_be_written(void **state)
{
    (void)state;
    static const uint32_t WIDTHS[] = {1, 2, 2, 3, 4, 4, 8, 8, 12};
    static plan_space space;
    space.estimates.kernels = huff_kernels_best();
    const char *const rounds = getenv("HUFF_LAYOUT_ROUNDS");
    uint64_t seed = 1;
    for (unsigned long round = rounds != NULL ? strtoul(rounds, NULL, 10) : 400; round > 0;
         round--) {
        const byte_array content =
            make_any_array(1 + random_below(&seed, 600U << round % 7), &seed);
        const uint64_t shape[] = {1, random_below(&seed, 90),
                                  1 + random_below(&seed, 4U << round % 2)};
        const huff_layout layout = {sizeof layout,
                                    shape,
                                    (uint32_t)random_below(&seed, 4),
                                    (uint32_t)random_below(&seed, 3),
                                    WIDTHS[random_below(&seed, COUNT_OF(WIDTHS))],
                                    random_below(&seed, 4) == 0};
        const int32_t level = round % 3 == 0 ? HUFF_LEVEL_BEST : HUFF_LEVEL_DEFAULT;
        plan_settings settings;
        assert_true(huff_settings_init(&settings, level, NULL));
        assert_true(huff_layout_import(&settings.layout, &layout));
        carried_plan next = {0};
        space.cut = (repeat_rules){0};
        const plan_request request = {&space, settings.level, &settings,          content.data,
                                      NULL,   content.size,   &(carried_plan){0}, &next};
        bid finalists[MAX_FINALISTS];
        for (size_t count = huff_choose(finalists, &request); count > 0; count--) {
            assert_true(huff_filter_is_sound(&finalists[count - 1].filter));
        }
        size_at(level, &content, &layout);
        free(content.data);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_plan_is_found_once_and_then_only_checked),
        cmocka_unit_test(a_palette_is_made_once_for_each_chunk),
        cmocka_unit_test(each_level_keeps_to_its_work),
        cmocka_unit_test(carrying_does_not_depend_on_the_threads),
        cmocka_unit_test(a_layout_finds_the_channels_of_a_short_chunk),
        cmocka_unit_test(the_last_frame_of_a_grid_is_found),
        cmocka_unit_test(a_palette_finds_its_elements_among_zeros),
        cmocka_unit_test(the_best_level_cuts_what_looks_like_noise_as_a_whole),
        cmocka_unit_test(a_wrong_layout_does_no_harm),
        cmocka_unit_test(every_plan_under_any_layout_can_be_written),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
