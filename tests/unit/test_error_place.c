/* A failed job names the record at fault, however it was run. */
#include "unit/damage.h"

enum { BY_READ, BY_READ_AT, BY_BUFFERS, BY_RANGE, WAYS };

static huff_status decode(huff_decoder *decoder, const byte_array *file, size_t way)
{
    array_reader reader = {file, 70001, 0};
    const huff_source source =
        way == BY_READ_AT ? seekable_source(&reader) : sequential_source(&reader);
    if (way == BY_RANGE) {
        return huff_decode_range(decoder, &source, NULL, 1, HUFF_TO_END, NULL);
    }
    if (way != BY_BUFFERS) {
        return huff_decode_stream(decoder, &source, NULL);
    }
    const byte_array output = bytes_zeroed(8 * TEST_CHUNK);
    huff_buffers buffers = {file->data, file->size, output.data, output.size};
    const huff_status status = huff_decode(decoder, &buffers, HUFF_FINISH);
    free(output.data);
    return status;
}

static void assert_place(const huff_decoder *decoder, uint64_t position, uint64_t offset)
{
    uint64_t found_position = UINT64_MAX;
    uint64_t found_offset = UINT64_MAX;
    huff_decoder_error_place(decoder, &found_position, NULL);
    huff_decoder_error_place(decoder, NULL, &found_offset);
    assert_int_equal(found_position, position);
    assert_int_equal(found_offset, offset);
}

/* Frees the file. */
static void assert_fails_at(byte_array file, uint64_t position, uint64_t offset)
{
    for (int32_t threads = 1; threads <= 4; threads += 3) {
        const huff_options options = options_with(0, threads);
        huff_decoder *decoder = NULL;
        assert_int_equal(huff_decoder_create(&decoder, &options), HUFF_OK);
        for (size_t way = 0; way < WAYS; way++) {
            assert_true(decode(decoder, &file, way) >= HUFF_ERROR_FORMAT);
            assert_place(decoder, position, offset);
            huff_decoder_reset(decoder);
            assert_place(decoder, 0, 0);
        }
        huff_decoder_free(decoder);
    }
    free(file.data);
}

static void each_kind_of_record_is_named(void **state)
{
    (void)state;
    sample *const sound = sample_of(make_prose(3 * TEST_CHUNK + 500, 1), 0, NULL);
    const size_t join = sound->file.size;
    const size_t base = sound->content.size;
    byte_array file = spliced(&sound->file, 0, 0, 0);
    bytes_append(&file, sound->file.data, join);

    /* Another thread meets the second fault first. */
    const chunk_place chunk = sound->places[1];
    const byte_array twice = spliced(&file, join + chunk.end - 99, 200, 200);
    assert_fails_at(twice, join + chunk.start, base + chunk.offset);
    assert_fails_at(spliced(&file, chunk.start, 2, 2), chunk.start, chunk.offset);
    assert_fails_at(spliced(&file, chunk.body + 9, SIZE_MAX, 0), chunk.start, chunk.offset);
    const chunk_place mark = sound->places[sound->chunks];
    assert_fails_at(spliced(&file, mark.body - 2, 2, 2), mark.start, base);
    assert_fails_at(spliced(&file, mark.body, SIZE_MAX, 0), mark.body, base);
    assert_fails_at(spliced(&file, join + 1, 2, 2), join, base);

    const byte_array padding = bytes_zeroed(100000);
    padding.data[padding.size - 1] = 1;
    bytes_append(&file, padding.data, padding.size);
    assert_fails_at(file, file.size - 1, 2 * base);
    free(padding.data);
    sample_free(sound);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_kind_of_record_is_named)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
