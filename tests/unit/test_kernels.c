/*
 * Every kernel of every level against its contract in kernels.h, on seeded input. Each array has a
 * forbidden page straight before or after the bytes that the contract allows.
 */
#include <zlib.h>

#include "unit/guarded.h"

static size_t field_at(const uint8_t *bits, size_t index, size_t width)
{
    size_t value = 0;
    for (size_t bit = 0; bit < width; bit++) {
        const size_t at = index * width + bit;
        value |= (size_t)(bits[at / 8] >> at % 8 & 1) << bit;
    }
    return value;
}

static void counts_bytes(void **state)
{
    const kernel_table *const kernels = *state;
    for (size_t size = 0; size <= ARENA_SIZE; size = next_size(size)) {
        uint8_t *const src = guarded(0, size);
        /* Some bits are fixed, so that some nibbles are absent; at worst, one byte repeats. */
        const uint64_t half = random_next(&seed);
        const uint64_t keep = size > 500000 ? 0 : half | random_next(&seed);
        const uint64_t flip = random_next(&seed);
        uint32_t expected[256] = {0};
        for (size_t i = 0; i < size; i++) {
            src[i] = (uint8_t)((src[i] & keep) ^ flip);
            expected[src[i]]++;
        }
        uint32_t counts[256];
        kernels->count(counts, src, size);
        assert_memory_equal(counts, expected, sizeof counts);
    }
}

/* A few values make up nearly all of the bytes, until a point from which the others grow common. */
static void counts_skewed_bytes(void **state)
{
    const kernel_table *const kernels = *state;
    for (size_t round = 0; round < 60; round++) {
        const size_t size = 2000 + random_below(&seed, 60000);
        const size_t change = random_below(&seed, 2 * size);
        const size_t values = 1 + round % 53;
        const size_t rarity = (size_t)16 << round % 11;
        const size_t lowest = random_below(&seed, 256);
        uint8_t *const src = guarded(0, size);
        uint32_t expected[256] = {0};
        for (size_t i = 0; i < size; i++) {
            if (random_below(&seed, i < change ? rarity : 3) != 0) {
                src[i] = (uint8_t)(lowest + src[i] % values * (1 + round % 3));
            }
            expected[src[i]]++;
        }
        uint32_t counts[256];
        kernels->count(counts, src, size);
        assert_memory_equal(counts, expected, sizeof counts);
    }
}

static void check_transform(const kernel_table *kernels, element_transform how, size_t size)
{
    enum { MOST = 512 };
    const uint8_t *const src = guarded(0, TRANSFORM_HISTORY + size) + TRANSFORM_HISTORY;
    uint8_t *const residuals = guarded(1, size);
    uint8_t expected[MOST];
    kernels->to_residuals(residuals, src, size, how);
    huff_kernels_named("portable")->to_residuals(expected, src, size, how);
    assert_memory_equal(residuals, expected, size);

    uint8_t *const restored = guarded(2, TRANSFORM_HISTORY + size) + TRANSFORM_HISTORY;
    memcpy(restored - TRANSFORM_HISTORY, src - TRANSFORM_HISTORY, TRANSFORM_HISTORY);
    kernels->from_residuals(restored, residuals, size, how);
    assert_memory_equal(restored, src, size);
}

static void transforms_elements(void **state)
{
    for (uint8_t width = 1; width <= 8; width *= 2) {
        for (int32_t variant = 0; variant < 4 + 6 * MAX_STRIDE / width; variant++) {
            /* Each byte order of: nothing, a rotation, and three orders at each distance. */
            const int32_t kind = variant / 2;
            const element_transform how = {width, (uint8_t)(kind < 2 ? 0 : (kind - 2) % 3 + 1),
                                           (uint8_t)((kind + 1) / 3), variant % 2 == 1, kind == 1};
            for (size_t size = 0; size <= 3 * KERNEL_BATCH + 16;
                 size += (size_t)width * (how.distance > 4 ? 13 : 1)) {
                check_transform(*state, how, size);
            }
        }
        for (uint8_t bits = 2; bits <= (uint8_t)MAX_ROTATION; bits++) {
            const element_transform how = {width, 0, 0, bits % 2 == 1, bits};
            check_transform(*state, how, 3 * KERNEL_BATCH + 8);
        }
    }
}

static void splits_and_joins_planes(void **state)
{
    const kernel_table *const kernels = *state;
    for (size_t count = 2; count <= MAX_PLANES; count *= 2) {
        for (size_t size = 0; size < 2000; size = next_size(size)) {
            const uint8_t *const src = guarded(8, size * count);
            uint8_t *planes[MAX_PLANES];
            const uint8_t *filled[MAX_PLANES];
            for (size_t plane = 0; plane < count; plane++) {
                filled[plane] = planes[plane] = guarded(plane, size);
            }
            kernels->split_planes(planes, count, src, size);
            for (size_t i = 0; i < size * count; i++) {
                assert_int_equal(planes[i % count][i / count], src[i]);
            }
            uint8_t *const joined = guarded(9, size * count);
            kernels->join_planes(joined, filled, count, size);
            assert_memory_equal(joined, src, size * count);
        }
    }
}

static void splits_and_joins_floats(void **state)
{
    const kernel_table *const kernels = *state;
    for (size_t variant = 0; variant < 3 * 2 * 4; variant++) {
        const size_t width = (size_t)2 << variant % 3;
        const bool big_endian = variant / 3 % 2 == 1;
        const size_t size = variant / 6 * KERNEL_BATCH;
        const uint8_t *const src = guarded(8, size * width);
        uint8_t *planes[MAX_PLANES];
        const uint8_t *filled[MAX_PLANES];
        for (size_t plane = 0; plane < width; plane++) {
            filled[plane] = planes[plane] = guarded(plane, size);
        }
        kernels->split_floats(planes, width, src, size, big_endian);
        for (size_t i = 0; i < size * width; i++) {
            const size_t flip = big_endian ? width - 1 : 0;
            const size_t below = i - i % width + (i + width - 1) % width;
            assert_int_equal(planes[i % width][i / width],
                             (uint8_t)(src[i ^ flip] << 1 | src[below ^ flip] >> 7));
        }
        uint8_t *const joined = guarded(9, size * width);
        kernels->join_floats(joined, filled, width, size, big_endian);
        assert_memory_equal(joined, src, size * width);
    }
}

static void splits_and_joins_changes(void **state)
{
    const kernel_table *const kernels = *state;
    for (size_t round = 0; round < 18; round++) {
        const size_t width = (size_t)2 << round % 3;
        const size_t size = round / 3 * KERNEL_BATCH;
        const uint8_t *const src = guarded(8, size * width);
        const uint8_t *const base = guarded(10, size * width);
        uint8_t *planes[MAX_PLANES];
        const uint8_t *filled[MAX_PLANES];
        for (size_t plane = 0; plane < width; plane++) {
            filled[plane] = planes[plane] = guarded(plane, size);
        }
        kernels->split_changes(planes, width, src, base, size);
        for (size_t i = 0; i < size * width; i++) {
            const size_t start = i - i % width;
            const uint64_t change = load_le(src + start, width) - load_le(base + start, width);
            const uint64_t folded = change << 1 ^ (0 - (change >> (8 * width - 1) & 1));
            assert_int_equal(planes[i % width][i / width], (uint8_t)(folded >> i % width * 8));
        }
        uint8_t *const joined = guarded(9, size * width);
        kernels->join_changes(joined, filled, width, base, size);
        assert_memory_equal(joined, src, size * width);
    }
}

static void sums_words_by_their_places(void **state)
{
    const kernel_table *const kernels = *state;
    for (size_t size = 0; size < 20000; size = next_size(size)) {
        const uint8_t *const src = guarded(0, size);
        uint32_t sum = 0;
        for (size_t at = 0; at < size; at += 4) {
            uint8_t word[4] = {0};
            memcpy(word, src + at, min_size(size - at, sizeof word));
            sum += (uint32_t)(at / 2 + 1) * (uint32_t)load_le(word, sizeof word);
        }
        assert_int_equal(kernels->weighted_sum(src, size), sum);
    }
}

static void translates(void **state)
{
    const kernel_table *const kernels = *state;
    for (size_t size = 0; size < 2000; size = next_size(size)) {
        const uint8_t *const src = guarded(0, round_up(size, KERNEL_BATCH));
        uint8_t *const map = guarded(1, 256);
        const size_t first_zero = random_below(&seed, 256);
        memset(map + first_zero, 0, random_below(&seed, 257 - first_zero));
        uint8_t *const dst = guarded(2, with_margin(size));
        kernels->translate(dst, src, size, map);
        for (size_t i = 0; i < size; i++) {
            assert_int_equal(dst[i], map[src[i]]);
        }
    }
}

static void partitions(void **state)
{
    const kernel_table *const kernels = *state;
    for (size_t size = 1; size < 20000; size = next_size(size)) {
        for (size_t dropped = 0; dropped < 3; dropped++) {
            const uint8_t *const ranks = guarded(0, with_margin(size));
            const uint8_t pivot = (uint8_t)(1 + random_below(&seed, 255));
            uint8_t *const bits = guarded(1, with_margin(size) / 8 + KERNEL_BATCH);
            uint8_t *const sides[2] = {dropped == 0 ? NULL : guarded(2, with_margin(size)),
                                       dropped == 1 ? NULL : guarded(3, with_margin(size))};
            const bool is_in_place = sides[0] != NULL && size % 2 == 0;
            kernels->partition(bits, sides[0], sides[1],
                               is_in_place ? memcpy(sides[0], ranks, with_margin(size)) : ranks,
                               size, pivot, ranks);
            size_t used[2] = {0, 0};
            for (size_t i = 0; i < size; i++) {
                const size_t bit = ranks[i] >= pivot;
                assert_int_equal(field_at(bits, i, 1), bit);
                assert_true(sides[bit] == NULL || sides[bit][used[bit]++] == ranks[i]);
            }
        }
    }
}

/* A branch gets any share of the ranks, from none to all, and they go up to 255. */
static void check_fields(const kernel_table *kernels, uint32_t width, size_t size, bool has_branch)
{
    const size_t full = ((size_t)1 << width) - 1;
    const uint8_t first = (uint8_t)random_below(&seed, 256 - full);
    const uint64_t sixths_in_branch = has_branch ? random_below(&seed, 7) : 0;
    uint8_t *const ranks = guarded(0, with_margin(size));
    for (size_t i = 0; i < with_margin(size); i++) {
        const bool in_branch = random_below(&seed, 6) < sixths_in_branch;
        ranks[i] = (uint8_t)(first + (in_branch ? full + ranks[i] % (256 - first - full)
                                                : ranks[i] & full));
    }
    uint8_t *const bits = guarded(1, round_up(size, KERNEL_BATCH) / 8 * width + KERNEL_BATCH);
    kernels->pack(bits, ranks, size, width, first);
    size_t full_fields = 0;
    for (size_t i = 0; i < size; i++) {
        assert_int_equal(field_at(bits, i, width), min_size((size_t)ranks[i] - first, full));
        full_fields += field_at(bits, i, width) == full;
    }
    assert_true(width == 8 || kernels->count_full(bits, size, width) == full_fields);

    const uint8_t *const symbols = guarded(2, round_up(full + 1, KERNEL_BATCH));
    const uint8_t *const branch = guarded(3, with_margin(size));
    uint8_t *const dst = guarded(4, round_up(size, KERNEL_BATCH));
    kernels->unpack(dst, bits, size, width, symbols, has_branch ? branch : NULL);
    for (size_t i = 0, taken = 0; i < size; i++) {
        const size_t field = field_at(bits, i, width);
        assert_int_equal(dst[i], has_branch && field == full ? branch[taken++] : symbols[field]);
    }
}

static void packs_and_unpacks(void **state)
{
    for (uint32_t width = 1; width <= 8; width++) {
        for (size_t size = 1; size < 5000;
             size = width == 1 && size < 1100 ? size + 1 : next_size(size)) {
            check_fields(*state, width, size, false);
        }
    }
}

static void fills_fields_for_a_branch(void **state)
{
    for (uint32_t width = 2; width <= 7; width++) {
        for (size_t size = 1; size < 5000; size = next_size(size)) {
            check_fields(*state, width, size, true);
        }
    }
}

static const uint8_t *merge_side(size_t arena, size_t size)
{
    return guarded(arena, KERNEL_BATCH + with_margin(size)) + KERNEL_BATCH;
}

/* Random bits, with runs of clear bytes and of set bytes among them. */
static const uint8_t *merge_bits(size_t size)
{
    uint8_t *const bits = guarded(0, size);
    for (size_t at = 0; at < size; at += 1 + random_below(&seed, 24)) {
        const size_t run = min_size(random_below(&seed, 9), size - at);
        memset(bits + at, random_below(&seed, 2) == 0 ? 0 : 0xFF, run);
    }
    return bits;
}

static void merges(void **state)
{
    const kernel_table *const kernels = *state;
    for (size_t size = 1; size < 20000; size = next_size(size)) {
        for (size_t leaf = 0; leaf < 3; leaf++) {
            const uint8_t *const bits = merge_bits(round_up(size, KERNEL_BATCH) / 8 + KERNEL_BATCH);
            const merge_input sides[2] = {{leaf == 0 ? NULL : merge_side(1, size), 'l'},
                                          {leaf == 1 ? NULL : merge_side(2, size), 'r'}};
            uint8_t *const dst = guarded(3, round_up(size, KERNEL_BATCH));
            kernels->merge(dst, bits, size, sides[0], sides[1], dst);
            size_t used[2] = {0, 0};
            for (size_t i = 0; i < size; i++) {
                const size_t bit = field_at(bits, i, 1);
                assert_int_equal(dst[i], sides[bit].bytes ? sides[bit].bytes[used[bit]++]
                                                          : sides[bit].symbol);
            }
        }
    }
}

static void sifts(void **state)
{
    const kernel_table *const kernels = *state;
    for (size_t size = 0; size < 3000; size += KERNEL_BATCH) {
        uint8_t *const src = guarded(0, size);
        const uint8_t common = (uint8_t)random_next(&seed);
        const size_t rarity = (size_t)1 << random_below(&seed, 10);
        for (size_t i = 0; i < size; i++) {
            src[i] = random_below(&seed, rarity) == 0 ? src[i] : common;
        }
        uint8_t *const bits = guarded(1, size / 8 + KERNEL_BATCH);
        uint8_t *const rest = guarded(2, with_margin(size));
        const size_t kept = kernels->sift(bits, rest, src, size, common);
        size_t used = 0;
        for (size_t i = 0; i < size; i++) {
            assert_int_equal(field_at(bits, i, 1), src[i] != common);
            assert_true(src[i] == common || rest[used++] == src[i]);
        }
        assert_int_equal(kept, used);
    }
}

static void computes_the_crc_of_zlib(void **state)
{
    const kernel_table *const kernels = *state;
    for (size_t size = 0; size < 300000; size = size < 700 ? size + 1 : next_size(size)) {
        const uint8_t *const src = guarded(0, size);
        assert_int_equal(kernels->crc32(src, size), crc32(0, src, (uInt)size));
    }
}

static int run_level(kernel_table *kernels)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(counts_bytes, kernels),
        cmocka_unit_test_prestate(counts_skewed_bytes, kernels),
        cmocka_unit_test_prestate(transforms_elements, kernels),
        cmocka_unit_test_prestate(splits_and_joins_planes, kernels),
        cmocka_unit_test_prestate(splits_and_joins_floats, kernels),
        cmocka_unit_test_prestate(splits_and_joins_changes, kernels),
        cmocka_unit_test_prestate(sums_words_by_their_places, kernels),
        cmocka_unit_test_prestate(translates, kernels),
        cmocka_unit_test_prestate(partitions, kernels),
        cmocka_unit_test_prestate(packs_and_unpacks, kernels),
        cmocka_unit_test_prestate(fills_fields_for_a_branch, kernels),
        cmocka_unit_test_prestate(sifts, kernels),
        cmocka_unit_test_prestate(computes_the_crc_of_zlib, kernels),
        cmocka_unit_test_prestate(merges, kernels),
    };
    return cmocka_run_group_tests_name(kernels->name, tests, NULL, NULL);
}

int main(void)
{
    return test_each_level(run_level);
}
