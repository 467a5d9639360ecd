/* Sketches: the same however the content is fed, and in the right order of likeness. */
#include "store/likeness.h"
#include "support/content.h"

enum { SIZE = 2 << 20 };

typedef struct held_sketch {
    sketch made;
    spot spots[MOST_SPOTS];
} held_sketch;

static held_sketch first;
static held_sketch second;

static const sketch *sketch_of(held_sketch *held, const byte_array *content, size_t most_piece)
{
    uint64_t seed = 1;
    sketcher *const maker = sketcher_create(content->size);
    assert_non_null(maker);
    for (size_t done = 0, piece = 0; done < content->size; done += piece) {
        piece = 1 + random_below(&seed, most_piece);
        piece = piece < content->size - done ? piece : content->size - done;
        /* A copy of just that size lets a sanitizer see any read beyond it. */
        byte_array copy = bytes_zeroed(piece);
        sketcher_feed(maker, memcpy(copy.data, content->data + done, piece), piece);
        free(copy.data);
    }
    held->made = sketcher_finish(maker, held->spots);
    sketcher_free(maker);
    return &held->made;
}

static double cost_between(const byte_array *content, const byte_array *base)
{
    static stretch map[MOST_SPOTS];
    likeness_map(map, sketch_of(&first, content, SIZE), sketch_of(&second, base, SIZE));
    return likeness_cost(map, first.made.count);
}

static void pieces_do_not_matter(void **state)
{
    (void)state;
    const byte_array contents[] = {make_weights(SIZE / 4, 2, false, 1), make_mixture(SIZE / 4, 2)};
    for (size_t i = 0; i < COUNT_OF(contents); i++) {
        const sketch *const whole = sketch_of(&first, &contents[i], SIZE_MAX / 2);
        assert_int_equal(whole->count, sketch_spots(contents[i].size));
        for (size_t most = 20; most < 100000; most *= 7) {
            assert_int_equal(sketch_of(&second, &contents[i], most)->count, whole->count);
            assert_memory_equal(second.spots, whole->spots, whole->count * sizeof(spot));
        }
        free(contents[i].data);
    }
}

static void cost_grows_with_the_changes(void **state)
{
    (void)state;
    const byte_array base = make_weights(SIZE, 2, false, 1);
    const byte_array other = make_weights(SIZE, 2, false, 2);
    byte_array changed = {0};
    bytes_append(&changed, base.data, base.size);
    double last = cost_between(&changed, &base);
    assert_true(last == 0);
    uint64_t seed = 3;
    for (size_t changes = SIZE / 1000; changes < SIZE; changes *= 5) {
        for (size_t i = 0; i < changes; i++) {
            changed.data[2 * random_below(&seed, SIZE / 2)] ^= 1;
        }
        const double cost = cost_between(&changed, &base);
        assert_true(cost > last && cost < 0.6);
        assert_true(likeness_is_aligned(&first.made, &second.made));
        last = cost;
    }
    assert_true(cost_between(&other, &base) > 0.98);
    free(base.data);
    free(other.data);
    free(changed.data);
}

static void moved_and_repeated_content(void **state)
{
    (void)state;
    const byte_array base = make_weights(SIZE, 4, false, 1);
    byte_array turned = {0};
    bytes_append(&turned, base.data + SIZE / 3, SIZE - SIZE / 3);
    bytes_append(&turned, base.data, SIZE / 3);
    assert_true(cost_between(&turned, &base) < 0.01);
    assert_false(likeness_is_aligned(&first.made, &second.made));
    assert_int_equal(first.made.distinct, WHOLE_SHARE);

    const byte_array quarter = {base.data + SIZE / 2, SIZE / 4, 0};
    assert_true(cost_between(&quarter, &base) < 0.1);
    assert_in_range((uint64_t)(100 * cost_between(&base, &quarter)), 60, 85);

    bytes_append(&turned, base.data, SIZE);
    assert_in_range(sketch_of(&first, &turned, SIZE)->distinct, WHOLE_SHARE * 48 / 100,
                    WHOLE_SHARE * 52 / 100);
    free(base.data);
    free(turned.data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pieces_do_not_matter),
        cmocka_unit_test(cost_grows_with_the_changes),
        cmocka_unit_test(moved_and_repeated_content),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
