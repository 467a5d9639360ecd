/* The kernels for masks, classes, fields and multiples, against their contracts in step_kernels.h.
 */
#include <fenv.h>
#include <float.h>

#include "kernels/binary64.h"
#include "unit/guarded.h"

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

static const step_kernels *steps_of(void **state)
{
    return ((const kernel_table *)*state)->steps;
}

static void check_mask(const step_kernels *steps, size_t count, size_t width, size_t eighths)
{
    const uint64_t common = random_next(&seed) >> (64 - 8 * width);
    uint8_t *const src = guarded(0, count * width);
    size_t others = 0;
    for (size_t i = 0; i < count; i++) {
        /* The others differ from the common element by one bit. */
        const uint64_t is_other = random_below(&seed, 8) < eighths;
        store_le(src + i * width, common ^ is_other << random_below(&seed, 8 * width), width);
        others += (size_t)is_other;
    }
    uint8_t *const bits = guarded(1, bytes_for_bits(count));
    uint8_t *const rest = guarded(2, others * width + KERNEL_BATCH);
    assert_int_equal(steps->sift_elements(bits, rest, src, count, width, common), others);
    for (size_t i = 0, kept = 0; i < round_up(count, 8); i++) {
        const bool is_other = i < count && load_le(src + i * width, width) != common;
        assert_int_equal(bits[i / 8] >> i % 8 & 1, is_other);
        if (is_other) {
            assert_memory_equal(rest + kept++ * width, src + i * width, width);
        }
        bits[i / 8] |= (uint8_t)((i >= count) << i % 8);
    }
    uint8_t *const dst = guarded(3, count * width);
    uint8_t *const end_of_dst = dst + (count - others) * width;
    memcpy(end_of_dst, rest, others * width);
    assert_int_equal(steps->spread_elements(dst, bits, end_of_dst, count, width, common), others);
    assert_memory_equal(dst, src, count * width);
}

static void sifts_and_spreads_elements(void **state)
{
    for (size_t width = 2; width <= 8; width *= 2) {
        for (size_t count = 0; count < 1000; count = next_size(count)) {
            check_mask(steps_of(state), count, width, random_below(&seed, 9));
        }
    }
}

static void takes_keys(void **state)
{
    for (size_t width = 2; width <= 8; width *= 2) {
        for (size_t count = 0; count < 1000; count = next_size(count)) {
            const size_t shift = random_below(&seed, 8 * width - 7);
            const uint8_t *const src = guarded(0, count * width);
            uint8_t *const keys = guarded(1, count);
            steps_of(state)->take_keys(keys, src, count, width, shift);
            for (size_t i = 0; i < count; i++) {
                assert_int_equal(keys[i], load_le(src + i * width, width) >> shift & 0xFF);
            }
        }
    }
}

enum { MOST_DEALT = 7000 };

static void check_classes(const step_kernels *steps, size_t size, class_cuts cuts)
{
    const uint8_t *const src = guarded(0, size);
    const uint8_t *const keys = guarded(1, size);
    uint8_t expected[MAX_CLASSES][MOST_DEALT];
    size_t members[MAX_CLASSES] = {0};
    for (size_t i = 0; i < size; i++) {
        size_t which = cuts.count - 1U;
        while (which > 0 && keys[i] < cuts.least[which]) {
            which--;
        }
        expected[which][members[which]++] = src[i];
    }
    const uint8_t *next[MAX_CLASSES] = {NULL};
    uint8_t *ends[MAX_CLASSES] = {NULL};
    for (size_t which = 0; which < cuts.count; which++) {
        next[which] = ends[which] =
            guarded(2 + which, members[which] + KERNEL_MARGIN) + KERNEL_BATCH;
    }
    steps->deal_classes(ends, src, keys, size, cuts);
    for (size_t which = 0; which < cuts.count; which++) {
        assert_ptr_equal(ends[which], next[which] + members[which]);
        assert_memory_equal(next[which], expected[which], members[which]);
    }
    uint8_t *const dst = guarded(2 + MAX_CLASSES, size);
    steps->merge_classes(dst, keys, size, cuts, next);
    assert_memory_equal(dst, src, size);
    assert_memory_equal(next, ends, cuts.count * sizeof *next);
}

static void deals_and_merges_classes(void **state)
{
    for (size_t size = 0; size < MOST_DEALT; size = next_size(size)) {
        class_cuts cuts = {1, {0}};
        while (cuts.count < MAX_CLASSES) {
            cuts.least[cuts.count] =
                (uint8_t)(cuts.least[cuts.count - 1] + 1 + random_below(&seed, 85));
            cuts.count++;
            check_classes(steps_of(state), size, cuts);
        }
        check_classes(steps_of(state), size, (class_cuts){3, {0, 1, 255}});
    }
}

static void check_field(const step_kernels *steps, size_t rows, size_t width, bool has_keys)
{
    const size_t record = width + random_below(&seed, 20);
    const size_t size = (rows - 1) * record + width;
    const uint8_t *const src = guarded(0, size);
    const uint8_t *const keys = guarded(1, rows);
    uint8_t shifts[256];
    for (size_t key = 0; key < sizeof shifts; key++) {
        shifts[key] = (uint8_t)(has_keys ? 16 * random_below(&seed, MAX_CLASSES) : 0);
    }
    field_route start = {record, width, has_keys ? keys : NULL, shifts, 0};
    uint64_t ends = 0;
    byte_array expected = {0};
    for (size_t shift = 0; shift < (has_keys ? 64U : 16U); shift += 16) {
        start.places |= (uint64_t)(expected.size / width) << shift;
        for (size_t row = 0; row < rows; row++) {
            bytes_append(&expected, src + row * record, shifts[keys[row]] == shift ? width : 0);
        }
        ends |= (uint64_t)(expected.size / width) << shift;
    }
    uint8_t *const plane = guarded(2, rows * width);
    field_route route = start;
    steps->gather_field(plane, src, rows, &route);
    assert_memory_equal(plane, expected.data, expected.size);
    assert_int_equal(route.places, ends);

    uint8_t *const dst = guarded(3, size);
    for (size_t i = 0; i < size; i++) {
        dst[i] = (uint8_t)(i % record < width ? ~src[i] : src[i]);
    }
    steps->scatter_field(dst, plane, rows, &start);
    assert_memory_equal(dst, src, size);
    assert_int_equal(start.places, ends);
    free(expected.data);
}

static void gathers_and_scatters_fields(void **state)
{
    for (size_t width = 1; width < 140; width++) {
        for (size_t round = 0; round < (width == 1 ? 100U : 4U); round++) {
            check_field(steps_of(state), 1 + random_below(&seed, 200), width, round % 2 == 0);
        }
    }
}

/* With any sign, few or many bits set, and an exponent within `range` of `middle`. */
static uint64_t draw_real(uint64_t middle, size_t range)
{
    const uint64_t fraction =
        random_next(&seed) >> 12 >> random_below(&seed, 2) * random_below(&seed, 53)
                                        << random_below(&seed, 2) * random_below(&seed, 53);
    const uint64_t flipped = random_below(&seed, 4) == 0 ? ~fraction : fraction;
    return (random_next(&seed) & BINARY64_SIGN) |
           (middle - range + random_below(&seed, 2 * range + 1)) << 52 | (flipped << 12 >> 12);
}

static uint64_t bits_of(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static double real_of(uint64_t bits)
{
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static void integer_arithmetic_agrees_with_the_hardware(void **state)
{
    (void)state;
    if (FLT_EVAL_METHOD != 0) {
        skip();
    }
    /* Near one another; anywhere; subnormal; and at both ends of binary32. */
    static const size_t places[][2] = {{1023, 2}, {1023, 60}, {1023, 1023},
                                       {3, 3},    {885, 15},  {1150, 1}};
    for (size_t round = 0; round < 120000; round++) {
        const size_t *const place = places[round % COUNT_OF(places)];
        const uint64_t a = draw_real(place[0], place[1]);
        const uint64_t b = round % 7 == 0 ? draw_real(1023, 30) : draw_real(place[0], place[1]);
        assert_int_equal(huff_binary64_add(a, b), bits_of(real_of(a) + real_of(b)));
        assert_int_equal(binary64_subtract(a, a), 0);
        assert_int_equal(huff_binary64_multiply(a, b), bits_of(real_of(a) * real_of(b)));
        if (b << 1 != 0) {
            assert_int_equal(huff_binary64_divide(a, b), bits_of(real_of(a) / real_of(b)));
        }
        const int64_t whole = (int64_t)random_next(&seed) / ((int64_t)1 << round % 63);
        assert_int_equal(huff_binary64_from_integer(whole), bits_of((double)whole));
        const float single = (float)real_of(a);
        const uint32_t narrowed = huff_binary64_to_binary32(a);
        assert_memory_equal(&narrowed, &single, sizeof single);
        if (is_finite_float(narrowed, 4)) {
            assert_int_equal(huff_binary64_from_binary32(narrowed), bits_of(single));
        }
    }
}

static multiple_rule draw_rule(size_t round)
{
    multiple_rule rule = {.width = round % 2 == 0 ? 4 : 8, .operation = (uint8_t)(round / 2 % 3)};
    rule.origin = random_next(&seed) >> random_below(&seed, 64);
    if (rule.operation == MULTIPLE_WHOLE) {
        rule.unit = 1 + (random_next(&seed) >> (24 + random_below(&seed, 40)));
        rule.offset = random_next(&seed);
        rule.inverse = bits_of(1 / (double)rule.unit);
        return rule;
    }
    /* The multiples of some are subnormal in binary32, and of others infinite. */
    rule.unit = draw_real(1023, round % 5 == 0 ? 511 : 160) & ~BINARY64_SIGN;
    rule.offset = round % 7 < 4 ? 0 : draw_real(1023, 160);
    rule.inverse = rule.operation == MULTIPLE_OVER ? rule.unit : bits_of(1 / real_of(rule.unit));
    return rule;
}

/* Multiples, their neighbours, any bits at all, and the floats that are special at either width. */
static const uint8_t *draw_elements(size_t count, const multiple_rule *rule)
{
    static const uint64_t special[] = {0,
                                       1,
                                       BINARY64_SIGN,
                                       0x80000000,
                                       0x7F800000,
                                       0xFF800001,
                                       0x7FF0000000000000,
                                       0xFFF0000000000001,
                                       0x7FEFFFFFFFFFFFFF,
                                       UINT64_MAX};
    const size_t width = rule->width;
    uint8_t *const src = guarded(0, count * width);
    for (uint8_t *at = src; at < src + count * width; at += width) {
        const size_t choice = random_below(&seed, 8);
        if (choice == 0) {
            store_le(at, special[random_below(&seed, COUNT_OF(special))], width);
        } else if (choice > 1) {
            store_le(at, random_below(&seed, 2000) - rule->origin - 1000, width);
            huff_kernels_named("portable")->steps->from_multiples(at, NULL, 1, rule);
            at[0] ^= choice == 2;
        }
    }
    return src;
}

/* Any rounding, and subnormals flushed to zero where a test can ask for that. */
static void disturb_float_mode(size_t round)
{
    static const int modes[] = {FE_TONEAREST, FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO};
    assert_int_equal(fesetround(modes[round / 6 % COUNT_OF(modes)]), 0);
#if defined(__x86_64__)
    _mm_setcsr(_mm_getcsr() | 0x8040);
#elif defined(__aarch64__)
    uint64_t control;
    __asm__ volatile("mrs %0, fpcr" : "=r"(control));
    __asm__ volatile("msr fpcr, %0" : : "r"(control | 1U << 24));
#endif
    assert_int_equal(feclearexcept(FE_ALL_EXCEPT), 0);
}

static void multiples_are_exact_in_any_float_mode(void **state)
{
    enum { MOST = 70 };
    const step_kernels *const portable = huff_kernels_named("portable")->steps;
    fenv_t standard;
    assert_int_equal(fegetenv(&standard), 0);
    for (size_t round = 0; round < 1200; round++) {
        const multiple_rule rule = draw_rule(round);
        const size_t count = random_below(&seed, MOST);
        const size_t size = count * rule.width;
        const uint8_t *const src = draw_elements(count, &rule);
        uint8_t expected[2][MOST * sizeof(uint64_t)];
        portable->to_multiples(expected[0], expected[1], src, count, &rule);

        uint8_t *const quotients = guarded(1, size);
        uint8_t *const corrections = guarded(2, size);
        disturb_float_mode(round);
        const int rounding = fegetround();
        steps_of(state)->to_multiples(quotients, corrections, src, count, &rule);
        assert_memory_equal(quotients, expected[0], size);
        assert_memory_equal(corrections, expected[1], size);
        steps_of(state)->from_multiples(quotients, corrections, count, &rule);
        assert_memory_equal(quotients, src, size);

        /* Any bits at all may be quotients. */
        steps_of(state)->from_multiples(quotients, NULL, count, &rule);
        assert_int_equal(fegetround(), rounding);
        assert_int_equal(fetestexcept(FE_ALL_EXCEPT), 0);
        assert_int_equal(fesetenv(&standard), 0);
        memcpy(expected[0], src, size);
        portable->from_multiples(expected[0], NULL, count, &rule);
        assert_memory_equal(quotients, expected[0], size);
    }
}

static void hundredths_need_no_corrections(void **state)
{
    enum { COUNT = 300, FIRST = -100 };
    const multiple_rule rule = {8, MULTIPLE_OVER, bits_of(100), 0, (uint64_t)FIRST, bits_of(100)};
    uint8_t *const src = guarded(0, COUNT * sizeof(double));
    for (int64_t i = 0; i < COUNT; i++) {
        store_le(src + 8 * i, huff_binary64_divide(bits_of((double)(FIRST + i)), rule.unit), 8);
    }
    uint8_t *const quotients = guarded(1, COUNT * sizeof(double));
    uint8_t *const corrections = guarded(2, COUNT * sizeof(double));
    steps_of(state)->to_multiples(quotients, corrections, src, COUNT, &rule);
    for (size_t i = 0; i < COUNT; i++) {
        assert_int_equal(load_le(quotients + 8 * i, 8), i);
        assert_int_equal(load_le(corrections + 8 * i, 8), 0);
    }
}

static int run_level(kernel_table *kernels)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(sifts_and_spreads_elements, kernels),
        cmocka_unit_test_prestate(takes_keys, kernels),
        cmocka_unit_test_prestate(deals_and_merges_classes, kernels),
        cmocka_unit_test_prestate(gathers_and_scatters_fields, kernels),
        cmocka_unit_test_prestate(multiples_are_exact_in_any_float_mode, kernels),
        cmocka_unit_test_prestate(hundredths_need_no_corrections, kernels),
    };
    return cmocka_run_group_tests_name(kernels->name, tests, NULL, NULL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(integer_arithmetic_agrees_with_the_hardware)};
    return cmocka_run_group_tests(tests, NULL, NULL) + test_each_level(run_level);
}
