/* The kernels for records, predictors and searches, against their contracts in kernels.h. */
#include "unit/guarded.h"

static void splits_and_joins_records(void **state)
{
    enum { MOST = 344, GAP = 8 };
    const kernel_table *const kernels = *state;
    for (size_t count = 3; count <= MOST; count += count < 36 ? 1 : 77) {
        for (size_t size = 0; size < 90; size += 1 + random_below(&seed, 4)) {
            const uint8_t *const src = guarded(0, size * count);
            uint8_t *const store = guarded(1, (size + GAP) * count - GAP);
            uint8_t *planes[MOST];
            const uint8_t *filled[MOST];
            memset(store, 0xA5, (size + GAP) * count - GAP);
            for (size_t plane = 0; plane < count; plane++) {
                filled[plane] = planes[plane] = store + plane * (size + GAP);
            }
            kernels->split_records(planes, count, src, size);
            for (size_t i = 0; i < size * count; i++) {
                assert_int_equal(planes[i % count][i / count], src[i]);
            }
            assert_int_equal(planes[0][size], 0xA5);
            uint8_t *const joined = guarded(2, size * count);
            kernels->join_records(joined, filled, count, size);
            assert_memory_equal(joined, src, size * count);
        }
    }
}

static uint64_t element_at(const uint8_t *src, predictor_rule rule)
{
    uint64_t value = 0;
    for (size_t i = 0; i < rule.width; i++) {
        value = value << 8 | src[rule.big_endian ? i : rule.width - 1 - i];
    }
    return value;
}

/* As a signed number, with its sign in all the bits above its own. */
static uint64_t extended(uint64_t value, size_t width)
{
    const uint64_t sign = (uint64_t)1 << (8 * width - 1);
    return ((value & (2 * sign - 1)) ^ sign) - sign;
}

static uint64_t expected_residual(const uint8_t *src, const uint8_t *predictor, predictor_rule rule)
{
    uint64_t guess = rule.kind == PREDICTOR_NONE ? 0 : element_at(predictor, rule);
    if (rule.kind == PREDICTOR_SLOPE) {
        guess = 2 * guess - element_at(predictor - rule.span, rule);
    } else if (rule.kind == PREDICTOR_SMOOTH) {
        const uint64_t bend = extended(element_at(predictor - rule.span, rule) +
                                           element_at(predictor + rule.span, rule) - 2 * guess + 2,
                                       rule.width);
        guess += bend >> 63 == 0 ? bend / 4 : ~(~bend / 4);
    }
    const uint64_t left = extended(element_at(src, rule) - guess, rule.width);
    return !rule.zigzag ? left : left >> 63 == 0 ? 2 * left : ~(2 * left);
}

/* The predictors are earlier elements of the same array, as near as one element back. A whole
 * vector back is a case of its own. */
static void check_predictor(const kernel_table *kernels, predictor_rule rule, size_t count)
{
    const size_t width = rule.width;
    const size_t lane = lane_width(width);
    const size_t reach =
        count % 4 == 0 ? (16U << random_below(&seed, 3)) / lane : 1 + random_below(&seed, 24);
    const size_t back = reach * width + rule.span;
    const size_t before = back + rule.span;
    const uint8_t *const src = guarded(0, before + count * width) + before;
    uint8_t *const lanes = guarded(1, count * lane);
    kernels->subtract_predictor(lanes, src, src - back, count, rule);
    for (size_t i = 0; i < count; i++) {
        const uint64_t found = load_le(lanes + i * lane + (lane - width), width);
        const uint64_t expected = expected_residual(src + i * width, src + i * width - back, rule);
        assert_int_equal(extended(found, width), extended(expected, width));
        store_le(lanes + i * lane, found, lane);
    }
    uint8_t *const restored = guarded(2, before + count * width) + before;
    memcpy(restored - before, src - before, before);
    kernels->add_predictor(restored, lanes, restored - back, count, rule);
    assert_memory_equal(restored, src, count * width);
}

static void subtracts_and_adds_predictors(void **state)
{
    static const uint8_t WIDTHS[] = {1, 2, 3, 4, 8};
    for (size_t variant = 0; variant < 16 * sizeof WIDTHS; variant++) {
        predictor_rule rule = {variant % 4, WIDTHS[variant / 16], (variant & 4) != 0,
                               (variant & 8) != 0, 0};
        for (size_t count = 0; count < 70 && (rule.kind != PREDICTOR_SMOOTH || rule.width != 3);
             count++) {
            rule.span = rule.kind < PREDICTOR_SLOPE
                            ? 0
                            : (uint32_t)(1 + random_below(&seed, 5)) * rule.width;
            check_predictor(*state, rule, count);
        }
    }
}

static void adds_distances(void **state)
{
    enum { MOST = 20 * LAG_BATCH };
    const kernel_table *const kernels = *state;
    for (size_t lags = 0; lags <= MOST; lags += LAG_BATCH) {
        const uint8_t *const probe = guarded(0, PROBE_SIZE);
        const uint8_t *const src = guarded(1, lags + PROBE_SIZE);
        uint16_t *const sums = (uint16_t *)guarded(2, lags * sizeof *sums);
        uint16_t expected[MOST];
        for (size_t lag = 0; lag < lags; lag++) {
            expected[lag] = sums[lag];
            for (size_t i = 0; i < PROBE_SIZE; i++) {
                expected[lag] = (uint16_t)(expected[lag] + abs(probe[i] - src[lag + i]));
            }
        }
        kernels->add_distances(sums, probe, src, lags);
        assert_memory_equal(sums, expected, lags * sizeof *sums);
    }
}

static void marks_anchors_by_content(void **state)
{
    enum { WORDS = 64, SIZE = 64 * WORDS, SHIFT = 1029, RUN_WORD = 60 };
    const kernel_table *const kernels = *state;
    for (uint16_t rate = 128; rate <= 8192; rate *= 4) {
        uint8_t *const src = guarded(0, SIZE + ANCHOR_READ);
        memcpy(src + SHIFT, src, SHIFT);
        memset(src + 64 * RUN_WORD, 0, 40);
        uint64_t *const marks = (uint64_t *)guarded(1, WORDS * sizeof *marks);
        uint64_t expected[WORDS];
        kernels->mark_anchors(marks, src, WORDS, rate);
        huff_kernels_named("portable")->mark_anchors(expected, src, WORDS, rate);
        assert_memory_equal(marks, expected, sizeof expected);
        assert_int_equal(marks[RUN_WORD] & 0xFFFFFFFF, 1);
        size_t marked = 0;
        for (size_t i = 0; i < SIZE; i++) {
            const uint64_t mark = marks[i / 64] >> i % 64 & 1;
            assert_true(i + 4 > SHIFT || mark == (marks[(i + SHIFT) / 64] >> (i + SHIFT) % 64 & 1));
            marked += (size_t)mark;
        }
        assert_in_range(marked, rate / 24, rate / 3);
    }
}

static int run_level(kernel_table *kernels)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(splits_and_joins_records, kernels),
        cmocka_unit_test_prestate(subtracts_and_adds_predictors, kernels),
        cmocka_unit_test_prestate(adds_distances, kernels),
        cmocka_unit_test_prestate(marks_anchors_by_content, kernels),
    };
    return cmocka_run_group_tests_name(kernels->name, tests, NULL, NULL);
}

int main(void)
{
    return test_each_level(run_level);
}
