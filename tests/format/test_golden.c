/* Files that were written in format 1 still expand. See golden/README.md. */
#include "files.h"
#include "support/content.h"
#include "verdict.h"

#include <stdio.h>

static const char *const names[] = {"empty",     "blocks",  "deep",    "fans",      "filters",
                                    "indexed",   "trained", "unusual", "maps",      "shapes",
                                    "palettes",  "repeats", "based",   "rotations", "fields",
                                    "multiples", "masks",   "classes", "edits",     "long"};

static byte_array read_golden(const char *name, const char *suffix)
{
    char file[64];
    (void)snprintf(file, sizeof file, "%s%s", name, suffix);
    return read_whole_file(HUFF_SOURCE_DIR "/tests/format/golden", file);
}

/* Adds what the file holds to `met`. */
static void assert_golden_expands(const char *name, oracle_report *met)
{
    const byte_array stream = read_golden(name, ".huf");
    const byte_array content = read_golden(name, ".bin");
    const byte_array file = read_golden(name, ".hut");
    const byte_array *const table = file.data != NULL ? &file : NULL;
    const byte_array base_file = read_golden(name, ".base");
    const byte_array *const base = base_file.data != NULL ? &base_file : NULL;
    assert_true(stream.data != NULL && content.data != NULL);
    assert_expands(&stream, table, base, &content);

    byte_array decoded = {0};
    assert_int_equal(oracle_decode(&decoded, met, &stream, table, base), ACCEPTED);
    free(decoded.data);
    free(stream.data);
    free(content.data);
    free(file.data);
    free(base_file.data);
}

static void assert_every_filter(const oracle_report *met)
{
    assert_true(met->filters[UNFILTERED][1][0] > 0);
    for (size_t kind = AS_IT_IS; kind < FILTER_KINDS; kind++) {
        for (size_t width = 1; width <= (kind == AS_IT_IS ? 1U : 8U); width *= 2) {
            assert_true(met->filters[kind][width][0] > 0 && met->filters[kind][width][1] > 0);
        }
    }
}

static void assert_every_shape_and_palette(const oracle_report *met)
{
    static const size_t widths[] = {1, 2, 3, 4, 8};
    for (size_t i = 0; i < COUNT_OF(widths); i++) {
        assert_true(met->filters[SHAPED][widths[i]][0] > 0 &&
                    met->filters[SHAPED][widths[i]][1] > 0);
        assert_true(met->palettes[widths[i]][1] > 0);
    }
    for (size_t i = 0; i < 4 * PREDICTORS; i++) {
        assert_true(met->shapes[i / PREDICTORS][i % PREDICTORS] > 0);
    }
    assert_true(met->differenced_planes > 0);
    assert_int_equal(met->most_planes, 256);
    assert_true(met->palettes[2][2] > 0);
}

static void assert_every_sort_of_repeat(const oracle_report *met)
{
    assert_true(met->reused_distances > 0 && met->overlapping_repeats > 0);
    assert_true(met->palettes_of_literals > 0);
    for (size_t i = 0; i < COUNT_OF(met->largest_repeat_numbers); i++) {
        assert_true(met->largest_repeat_numbers[i] > UINT16_MAX);
    }
}

static void assert_every_step_for_numbers(const oracle_report *met)
{
    for (size_t bits = 1; bits < COUNT_OF(met->rotations); bits++) {
        assert_true(met->rotations[bits] > 0);
    }
    for (size_t classes = 1; classes <= 4; classes++) {
        assert_true(met->fields_by_classes[classes] > 0 && met->planes_by_classes[classes] > 0);
    }
    for (size_t i = 0; i < 4 * OPERATIONS; i++) {
        assert_true(met->multiples[i / 4][4 + i % 2 * 4][i / 2 % 2] > 0);
    }
    assert_true(met->corrections > 0 && met->most_runs > 1 && met->inner_masks > 0);
    assert_true(met->masks[2] > 0 && met->masks[4] > 0 && met->masks[8] > 0);
}

static void the_files_expand_and_cover_the_format(void **state)
{
    (void)state;
    oracle_report met = {0};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        assert_golden_expands(names[i], &met);
    }
    for (block_kind kind = STORED; kind < BLOCK_KINDS; kind++) {
        assert_true(met.blocks[kind] > 0);
    }
    assert_int_equal(met.most_nested_maps, MAX_NESTED_MAPS);
    assert_every_filter(&met);
    assert_every_shape_and_palette(&met);
    assert_every_sort_of_repeat(&met);
    assert_every_step_for_numbers(&met);
    for (size_t width = 1; width <= 8; width++) {
        assert_true(met.groups[width][0] > 0);
        assert_true(width == 8 || (met.groups[width][1] > 0 && met.groups[width][2] > 0));
    }
    assert_true(met.stored_chunks > 0 && met.coded_chunks > 0 && met.base_chunks > 0);
    for (size_t tag = BASE_CHUNK; tag < TAGS; tag++) {
        assert_true(met.tags[tag] > 0);
    }
    assert_true(met.copies > 0 && met.edits > 0);
    assert_true(met.frames > COUNT_OF(names)); /* So some are joined. */
    assert_true(met.widest_stride > 0);
    assert_true(met.deepest_leaf > 16);
}

static void a_table_from_the_trainer_is_in_use(void **state)
{
    (void)state;
    oracle_report met = {0};
    assert_golden_expands("trained", &met);
    assert_true(met.blocks[TABLE_BY_SYMBOL] > 0);
}

static void a_chain_of_parts_expands_in_any_order(void **state)
{
    (void)state;
    const byte_array stream = read_golden("parts", ".huf");
    const byte_array content = read_golden("parts", ".bin");
    const byte_array files[] = {read_golden("parts", ".part2"), read_golden("parts", ".part0"),
                                read_golden("parts", ".part1")};
    byte_array decoded = {0};
    assert_int_equal(oracle_decode_with_parts(&decoded, &(oracle_report){0}, &stream, NULL, files,
                                              COUNT_OF(files)),
                     ACCEPTED);
    assert_bytes_equal(&decoded, &content);
    for (size_t first = 0; first < COUNT_OF(files); first++) {
        huff_base *base = NULL;
        assert_int_equal(huff_base_create(&base), HUFF_OK);
        for (size_t i = 0; i < COUNT_OF(files); i++) {
            const byte_array *const file = &files[(first + i) % COUNT_OF(files)];
            assert_int_equal(huff_base_add_memory(base, file->data, file->size, 0), HUFF_OK);
        }
        assert_expands_to(&stream, &content, &(huff_options){sizeof(huff_options), .base = base});
        huff_base_free(base);
    }
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        free(files[i].data);
    }
    free(decoded.data);
    free(content.data);
    free(stream.data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_files_expand_and_cover_the_format),
        cmocka_unit_test(a_chain_of_parts_expands_in_any_order),
        cmocka_unit_test(a_table_from_the_trainer_is_in_use),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
