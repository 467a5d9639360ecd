/* Forged records cannot make salvage write or work out of proportion to its input. */
#include <time.h>
#include <zlib.h>

#include "frame/records.h"
#include "unit/damage.h"

static void add_record(byte_array *file, frame_record record)
{
    uint8_t bytes[CHUNK_HEADER_MAX_SIZE];
    bytes_append(file, bytes, (size_t)(huff_record_put(bytes, &record) - bytes));
}

static void add_sound_chunk(byte_array *file, uint64_t offset)
{
    static const uint8_t CONTENT[] = {'h', 'u', 'f', 'f'};
    add_record(file,
               (frame_record){TAG_STORED_CHUNK, offset, 4, 4, (uint32_t)crc32(0, CONTENT, 4)});
    bytes_append(file, CONTENT, sizeof CONTENT);
}

static void a_false_offset_loses_only_its_chunk(void **state)
{
    (void)state;
    sample *const sound = sample_of(make_noise(5000, 1), 1000, NULL);
    static const uint64_t OFFSETS[] = {1, 1500, 4999, 100000, (uint64_t)1 << 40, INT64_MAX};
    for (size_t i = 0; i < 5 * COUNT_OF(OFFSETS); i++) {
        const chunk_place chunk = sound->places[i % 5];
        field_cursor cursor = {sound->file.data + chunk.start, chunk.body - chunk.start, HUFF_OK};
        frame_record record = huff_record_take(&cursor);
        record.offset = OFFSETS[i / 5];
        byte_array file = spliced(&sound->file, chunk.start, SIZE_MAX, 0);
        add_record(&file, record);
        bytes_append(&file, sound->file.data + chunk.body, sound->file.size - chunk.body);
        const salvaged result = salvage(file, NULL);
        assert_int_equal(assert_true_to(&result, &sound->content), 1000);
    }
    sample_free(sound);
}

static void add_loss(void *context, uint64_t offset, uint64_t length)
{
    (void)offset;
    *(uint64_t *)context += length == HUFF_TO_END ? 0 : length;
}

/* Returns how many zeros it would write. Frees the file. */
static uint64_t salvage_to_nowhere(byte_array file)
{
    huff_decoder *decoder = NULL;
    assert_int_equal(huff_decoder_create(&decoder, NULL), HUFF_OK);
    const huff_source source = sequential_source(&(array_reader){&file, SIZE_MAX, 0});
    uint64_t zeros = 0;
    const huff_status status = huff_decode_salvage(decoder, &source, NULL, add_loss, &zeros);
    assert_true(status == HUFF_OK || status == HUFF_ERROR_FORMAT);
    huff_decoder_free(decoder);
    free(file.data);
    return zeros;
}

static void offsets_that_agree_are_still_bounded(void **state)
{
    (void)state;
    for (uint32_t shift = 20; shift <= 52; shift += 4) {
        byte_array file = {0};
        for (uint64_t i = 1; i <= 1000; i++) {
            add_sound_chunk(&file, i << shift);
            add_sound_chunk(&file, (i << shift) + 4);
        }
        assert_in_range(salvage_to_nowhere(file), 0, (256 << 20) + 8000);
    }
    byte_array file = {0};
    add_sound_chunk(&file, (uint64_t)1 << 40);
    add_sound_chunk(&file, ((uint64_t)1 << 40) + 4);
    const salvaged result = salvage(file, NULL);
    assert_int_equal(result.losses[0].length, HUFF_TO_END);
    assert_int_equal(result.output.size, 8);
    free(result.output.data);
}

static void add_large_header(byte_array *file, uint64_t offset)
{
    add_record(file, (frame_record){TAG_STORED_CHUNK, offset, TEST_CHUNK, TEST_CHUNK, 1});
}

static void add_chunk_and_large_header(byte_array *file, uint64_t offset)
{
    add_sound_chunk(file, offset);
    add_large_header(file, offset + 4);
}

static void add_frame_header(byte_array *file, uint64_t offset)
{
    (void)offset;
    uint8_t bytes[FRAME_HEADER_MAX_SIZE];
    bytes_append(file, bytes, (size_t)(huff_frame_header_put(bytes, (frame_header){0}) - bytes));
}

/* Trying each forged header, or each against all the others, would take many times as long. */
static void forged_headers_take_little_time(void **state)
{
    (void)state;
    static void (*const FORGERIES[])(byte_array *, uint64_t) = {
        add_large_header, add_chunk_and_large_header, add_sound_chunk, add_frame_header};
    for (size_t i = 0; i < COUNT_OF(FORGERIES); i++) {
        byte_array file = {0};
        for (uint64_t offset = 0; file.size < 3 * TEST_CHUNK; offset += 5) {
            FORGERIES[i](&file, offset);
        }
        const byte_array reference = bytes_zeroed(TEST_CHUNK);
        const clock_t start = clock();
        for (size_t round = 0; round < 100; round++) {
            reference.data[round] = (uint8_t)crc32(0, reference.data, TEST_CHUNK);
        }
        const clock_t middle = clock();
        salvage_to_nowhere(file);
        assert_in_range(clock() - middle, 0, 150 * (middle - start));
        free(reference.data);
    }
}

static ptrdiff_t count_reads(void *context, void *buffer, size_t size, uint64_t offset)
{
    (void)offset;
    *(uint64_t *)context += size;
    memset(buffer, 0, size);
    return (ptrdiff_t)size;
}

/* Each trial of one of these reads a whole chunk of the base, which measures the work exactly. */
static void failed_trials_keep_to_their_allowance(void **state)
{
    (void)state;
    uint64_t work = 0;
    const huff_source zeros = {&work, NULL, count_reads, TEST_CHUNK, NULL};
    huff_base *base = NULL;
    assert_int_equal(huff_base_from_source(&base, &zeros), HUFF_OK);
    huff_options options = HUFF_OPTIONS_INIT;
    options.base = base;
    /* Position 0 in the base, a wrong CRC of it, and the right CRC of those five bytes. */
    uint8_t payload[16] = {0};
    put_le(payload + 5, crc32(0, payload, 5), 4);
    byte_array file = {0};
    while (file.size < 50000) {
        add_record(&file, (frame_record){TAG_BASED_CHUNK, 0, TEST_CHUNK, 16, 1});
        bytes_append(&file, payload, sizeof payload);
    }
    const uint64_t allowance = 256 * ((uint64_t)TEST_CHUNK + file.size);
    work = 0;
    assert_int_equal(salvage(file, &options).status, HUFF_ERROR_FORMAT);
    assert_in_range(work, TEST_CHUNK, allowance);
    huff_base_free(base);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_false_offset_loses_only_its_chunk),
        cmocka_unit_test(offsets_that_agree_are_still_bounded),
        cmocka_unit_test(failed_trials_keep_to_their_allowance),
        cmocka_unit_test(forged_headers_take_little_time),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
