/* Trained tables. */
#include "support/content.h"

static huff_table *trained_on(byte_array content)
{
    uint64_t counts[256] = {0};
    huff_count_bytes(counts, content.data, content.size);
    free(content.data);
    huff_table *table = NULL;
    assert_int_equal(huff_table_train(&table, counts), HUFF_OK);
    return table;
}

static size_t size_with(const huff_table *table, const byte_array *content)
{
    huff_options options = HUFF_OPTIONS_INIT;
    options.table = table;
    const byte_array packed = compressed(content, &options);
    assert_expands_to(&packed, content, &options);
    free(packed.data);
    return packed.size;
}

static void a_table_is_used_only_where_it_is_smaller(void **state)
{
    (void)state;
    enum { TABLE_ID_SIZE = 4 };
    huff_table *const table = trained_on(make_prose(100000, 1));
    for (size_t size = 100; size < 2000; size += 400) {
        const byte_array alike = make_prose(size, size);
        const byte_array unlike = make_skewed(size, 5, size);
        assert_true(size_with(table, &alike) < size_with(NULL, &alike));
        assert_int_equal(size_with(table, &unlike), size_with(NULL, &unlike) + TABLE_ID_SIZE);
        /* A byte that training never saw has a codeword too. */
        alike.data[size / 2] = 0xFE;
        assert_true(size_with(table, &alike) < size_with(NULL, &alike));
        free(alike.data);
        free(unlike.data);
    }
    huff_table_free(table);
}

static void a_missing_or_wrong_table_is_named(void **state)
{
    (void)state;
    huff_table *const tables[2] = {trained_on(make_prose(9999, 1)), trained_on(make_noise(99, 1))};
    const byte_array content = make_prose(200, 2);
    huff_options options = HUFF_OPTIONS_INIT;
    options.table = tables[0];
    const byte_array packed = compressed(&content, &options);
    uint8_t out[200];
    size_t written = 0;
    assert_int_equal(huff_decompress(out, sizeof out, &written, packed.data, packed.size, NULL),
                     HUFF_ERROR_TABLE_MISSING);
    options.table = tables[1];
    assert_int_equal(huff_decompress(out, sizeof out, &written, packed.data, packed.size, &options),
                     HUFF_ERROR_TABLE_WRONG);
    free(content.data);
    free(packed.data);
    huff_table_free(tables[0]);
    huff_table_free(tables[1]);
}

static void any_cut_or_flipped_bit_of_a_saved_table_is_refused(void **state)
{
    (void)state;
    huff_table *const table = trained_on(make_prose(9999, 1));
    uint8_t file[HUFF_TABLE_SIZE];
    size_t written = 1;
    assert_int_equal(huff_table_save(file, sizeof file - 1, &written, table), HUFF_ERROR_CAPACITY);
    assert_int_equal(written, 0);
    assert_int_equal(huff_table_save(file, sizeof file, &written, table), HUFF_OK);
    assert_int_equal(written, sizeof file);
    huff_table *loaded = NULL;
    for (size_t bit = 0; bit < 8 * sizeof file; bit++) {
        assert_int_equal(huff_table_load(&loaded, file, bit / 8), HUFF_ERROR_TABLE_DAMAGED);
        file[bit / 8] ^= (uint8_t)(1 << bit % 8);
        assert_int_equal(huff_table_load(&loaded, file, sizeof file), HUFF_ERROR_TABLE_DAMAGED);
        file[bit / 8] ^= (uint8_t)(1 << bit % 8);
    }
    assert_int_equal(huff_table_load(&loaded, file, sizeof file), HUFF_OK);
    assert_int_equal(huff_table_id(loaded), huff_table_id(table));
    huff_table_free(loaded);
    huff_table_free(table);
}

static void any_counts_make_a_table(void **state)
{
    (void)state;
    uint64_t counts[3][256] = {{0}, {1, 1}, {0}};
    for (size_t i = 2; i < 93; i++) {
        counts[1][i] = counts[1][i - 1] + counts[1][i - 2];
    }
    memset(counts[2], 0xFF, sizeof counts[2]);
    const byte_array content = make_skewed(3000, 256, 1);
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        huff_table *table = NULL;
        assert_int_equal(huff_table_train(&table, counts[i]), HUFF_OK);
        assert_true(size_with(table, &content) < content.size);
        huff_table_free(table);
    }
    free(content.data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_table_is_used_only_where_it_is_smaller),
        cmocka_unit_test(a_missing_or_wrong_table_is_named),
        cmocka_unit_test(any_cut_or_flipped_bit_of_a_saved_table_is_refused),
        cmocka_unit_test(any_counts_make_a_table),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
