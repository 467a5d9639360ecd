/* An array's distinct values, against sorting it. */
#include "filter/distinct.h"
#include "support/support.h"

static int compare(const void *a, const void *b)
{
    return (*(const uint64_t *)a > *(const uint64_t *)b) -
           (*(const uint64_t *)a < *(const uint64_t *)b);
}

static uint64_t number_of(uint64_t bytes, element_layout layout)
{
    return layout.big_endian ? __builtin_bswap64(bytes) >> (64 - 8 * layout.width) : bytes;
}

static void assert_finds(element_layout layout, size_t count, size_t values, uint64_t seed)
{
    static distinct_values found;
    static uint64_t sorted[CHUNK_MAX_SIZE];
    static uint8_t src[CHUNK_MAX_SIZE];
    const size_t width = layout.width;
    const uint64_t mask = seed % 3 == 0 ? 0xFF00FFF00FFFF0F0U : UINT64_MAX;
    for (size_t i = 0; i < count; i++) {
        uint64_t value = random_below(&seed, values);
        store_le(src + i * width, random_next(&value) & mask, width);
        sorted[i] = number_of(load_le(src + i * width, width), layout);
    }
    qsort(sorted, count, sizeof *sorted, compare);
    size_t expected = 1;
    for (size_t i = 1; i < count; i++) {
        sorted[expected] = sorted[i];
        expected += sorted[i] != sorted[expected - 1];
    }
    assert_int_equal(huff_distinct(&found, layout, src, count,
                                   min_size(expected - 1, MAX_DISTINCT) | (expected == 1)),
                     expected == 1);
    if (expected > MAX_DISTINCT) {
        return;
    }
    assert_int_equal(huff_distinct(&found, layout, src, count, expected), expected);
    for (size_t i = 0; i < expected; i++) {
        const size_t place = found.places[i];
        assert_int_equal(
            number_of(width <= 2 ? place : load_le(src + place * width, width), layout), sorted[i]);
    }
}

static void values_come_in_order_or_are_too_many(void **state)
{
    (void)state;
    static const uint8_t WIDTHS[] = {1, 2, 3, 4, 8};
    for (size_t round = 0; round < 40; round++) {
        const element_layout layout = {WIDTHS[round % 5], 0, round % 2 == 1};
        assert_finds(layout, 1 + round * round * 7, 1 + round * round * (round % 7), round);
    }
    assert_finds((element_layout){3, 0, false}, MAX_WIDE_ELEMENTS, 45000, 1);
    assert_finds((element_layout){4, 0, true}, CHUNK_MAX_SIZE / 4, 1U << 30, 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(values_come_in_order_or_are_too_many)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
