/* Any bytes as a trained table, and as counts to train one. Each table that results must work. */
#include "frame/table.h"
#include "fuzz/choices.h"

/* Noise decodes to just the kind of message that a table suits, so the encoder will choose it. */
static byte_array make_message(const huff_table *table, size_t size, uint64_t seed)
{
    const byte_array noise = make_noise(4 * size, seed);
    bit_reader bits = {noise.data, noise.size, 0};
    const byte_array message = bytes_zeroed(size);
    assert_int_equal(huff_by_symbol_read(&table->code.trie, &bits, message.data, size), size);
    /* The longest codewords would hardly ever come up by chance. */
    for (size_t i = 0; i < size; i += 32) {
        message.data[i] = (uint8_t)random_next(&seed);
    }
    free(noise.data);
    return message;
}

static void check_table(const fuzz_choices *choices, const huff_table *table)
{
    const byte_array message =
        make_message(table, (size_t)load_le(choices->length, 3) % (2 * BY_NODE_MIN_SIZE),
                     load_le(choices->offset, 3));
    huff_options options = apply_choices(&(fuzz_choices){.cpu = choices->cpu, .level = 1});
    options.table = table;
    const byte_array file = compressed(&message, &options);
    assert_expands_to(&file, &message, &options);
    free(file.data);
    free(message.data);
}

static void try_as_file(const fuzz_choices *choices, const byte_array *file)
{
    huff_table *table = NULL;
    const huff_status status = huff_table_load(&table, file->data, file->size);
    if (status != HUFF_OK) {
        assert_true(status == HUFF_ERROR_TABLE_DAMAGED || status == HUFF_ERROR_NEWER);
        assert_null(table);
        return;
    }
    uint8_t saved[HUFF_TABLE_SIZE];
    size_t written = 0;
    assert_int_equal(huff_table_save(saved, sizeof saved, &written, table), HUFF_OK);
    assert_bytes_equal(&(byte_array){saved, written, 0}, file);
    check_table(choices, table);
    huff_table_free(table);
}

/* Each byte is a count's logarithm, roughly, so that counts span all 64 bits. */
static void try_as_counts(const fuzz_choices *choices, const byte_array *data)
{
    uint64_t counts[BYTE_VALUES] = {0};
    for (size_t i = 0; i < data->size; i++) {
        counts[i % BYTE_VALUES] += (uint64_t)(data->data[i] % 4) << data->data[i] / 4;
    }
    huff_table *table = NULL;
    assert_int_equal(huff_table_train(&table, counts), HUFF_OK);
    check_table(choices, table);
    huff_table_free(table);
}

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size)
{
    fuzz_choices choices;
    const byte_array data = split_input(&choices, input, size);
    if (choices.table % 2 == 1) {
        try_as_file(&choices, &data);
    } else {
        try_as_counts(&choices, &data);
    }
    free(data.data);
    return 0;
}
