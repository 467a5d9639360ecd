/* Salvage loses the chunks that damage touches and no others, and says which. */
#include "common/bytes.h"
#include "unit/damage.h"

enum { SECTOR = 4096 };

static size_t content_touched(const sample *sound, size_t position, size_t removed)
{
    size_t touched = 0;
    for (const chunk_place *chunk = sound->places; chunk < sound->places + sound->chunks; chunk++) {
        touched += position + removed > chunk->start && position < chunk->end ? chunk->size : 0;
    }
    return touched;
}

static void check_splice(const sample *sound, size_t position, size_t removed, size_t added)
{
    const salvaged result = salvage(spliced(&sound->file, position, removed, added), NULL);
    assert_in_range(assert_true_to(&result, &sound->content), 0,
                    content_touched(sound, position, removed));
}

/* Overwrites, removes and inserts at one place. */
static void check_place(const sample *sound, size_t position, size_t size)
{
    size = min_size(size, sound->file.size - position);
    check_splice(sound, position, size, size);
    check_splice(sound, position, size, 0);
    check_splice(sound, position, 0, size);
}

static void assert_losses(const salvaged *result, const loss *expected, size_t count)
{
    assert_int_equal(result->status, HUFF_OK);
    assert_int_equal(result->loss_count, count);
    for (size_t i = 0; i < count; i++) {
        assert_int_equal(result->losses[i].offset, expected[i].offset);
        assert_int_equal(result->losses[i].length, expected[i].length);
    }
}

static void append_and_free(byte_array *array, byte_array more)
{
    bytes_append(array, more.data, more.size);
    free(more.data);
}

static void sound_frames_lose_nothing(void **state)
{
    (void)state;
    byte_array file = {0};
    byte_array content = {0};
    static const size_t SIZES[] = {0, 1, 5000, 0, TEST_CHUNK + 1, 100};
    for (size_t i = 0; i < COUNT_OF(SIZES); i++) {
        const byte_array part = make_mixture(SIZES[i], i);
        append_and_free(&file, compressed_in_pieces(&part, i == 2 ? 100 : TEST_CHUNK));
        append_and_free(&content, part);
    }
    append_and_free(&file, bytes_zeroed(8 * TEST_CHUNK));
    const salvaged result = salvage(file, NULL);
    assert_int_equal(result.loss_count, 0);
    assert_true_to(&result, &content);
    free(content.data);
}

static void a_bad_sector_in_20_mib_loses_two_chunks(void **state)
{
    (void)state;
    const huff_options options = options_with(HUFF_LEVEL_FAST, 1);
    sample *const sound = sample_of(make_skewed(80 * TEST_CHUNK, 40, 1), 0, &options);
    const salvaged result =
        salvage(spliced(&sound->file, sound->places[50].start - 100, SECTOR, SECTOR), NULL);
    assert_losses(&result, &(loss){49 * TEST_CHUNK, 2 * TEST_CHUNK}, 1);
    assert_true_to(&result, &sound->content);
    sample_free(sound);
}

static void damage_at_every_byte(void **state)
{
    (void)state;
    for (size_t chunks = 3; chunks <= 18; chunks += 15) {
        sample *const sound = sample_of(make_skewed(chunks * 30, 3, chunks), 30, NULL);
        for (size_t position = 0; position < sound->file.size; position += 1 + chunks / 18) {
            check_place(sound, position, 1 + position % 3 * 4);
        }
        sample_free(sound);
    }
}

static void damage_at_seeded_places(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (size_t piece = 0; piece <= 3000; piece += 3000) {
        sample *const sound = sample_of(make_mixture(3 * TEST_CHUNK + 999, 2), piece, NULL);
        for (size_t i = 0; i < 8; i++) {
            check_place(sound, random_below(&seed, sound->file.size),
                        i % 2 == 0 ? SECTOR : 32 * SECTOR);
        }
        check_place(sound, 0, SECTOR);
        check_place(sound, sound->file.size - SECTOR, SECTOR);
        sample_free(sound);
    }
}

static void chunks_between_many_bad_places_survive(void **state)
{
    (void)state;
    sample *const sound = sample_of(make_prose(100 * 2000, 3), 2000, NULL);
    for (size_t removed = 0; removed <= 40; removed += 20) {
        byte_array file = spliced(&sound->file, 0, 0, 0);
        for (size_t chunk = 100; chunk > 0; chunk -= 2) {
            const byte_array before = file;
            file = spliced(&before, sound->places[chunk - 2].start + 2, removed, 20);
            free(before.data);
        }
        const salvaged result = salvage(file, NULL);
        assert_int_equal(result.loss_count, 50);
        assert_int_equal(assert_true_to(&result, &sound->content), 50 * 2000);
    }
    sample_free(sound);
}

static void a_lost_start_or_end_is_reported(void **state)
{
    (void)state;
    sample *const sound = sample_of(make_prose(10000, 4), 1000, NULL);
    salvaged result = salvage(spliced(&sound->file, 0, sound->places[2].body, 0), NULL);
    assert_losses(&result, &(loss){0, 3000}, 1);
    assert_true_to(&result, &sound->content);
    for (size_t chunk = 0; chunk <= sound->chunks; chunk++) {
        for (size_t more = 0; more <= 5; more += 5) {
            result = salvage(spliced(&sound->file, sound->places[chunk].start + more, SIZE_MAX, 0),
                             NULL);
            assert_losses(&result, &(loss){1000 * chunk, HUFF_TO_END}, 1);
            assert_true_to(&result, &sound->content);
        }
    }
    sample_free(sound);
}

static void damage_to_no_content_is_no_loss(void **state)
{
    (void)state;
    sample *const sound = sample_of(make_prose(40 * 100, 5), 100, NULL);
    for (size_t position = 0; position < sound->file.size; position++) {
        if (content_touched(sound, position, 1) == 0) {
            const byte_array file = spliced(&sound->file, 0, 0, 0);
            file.data[position] ^= 0x10;
            const salvaged result = salvage(file, NULL);
            assert_int_equal(result.loss_count, 0);
            assert_true_to(&result, &sound->content);
        }
    }
    sample_free(sound);
}

static void any_tag_loses_only_its_chunk(void **state)
{
    (void)state;
    sample *const sound = sample_of(make_prose(3000, 13), 1000, NULL);
    for (size_t i = 0; i < 3 * 6; i++) {
        const byte_array file = spliced(&sound->file, 0, 0, 0);
        uint8_t *const tag = &file.data[sound->places[i % 3].start];
        const size_t lost = *tag == i / 3 ? 0 : 1000;
        *tag = (uint8_t)(i / 3);
        const salvaged result = salvage(file, NULL);
        assert_int_equal(assert_true_to(&result, &sound->content), lost);
    }
    sample_free(sound);
}

static void whole_chunks_repeated_or_exchanged(void **state)
{
    (void)state;
    sample *const sound = sample_of(make_noise(1000, 6), 100, NULL);
    const chunk_place *const places = sound->places;
    byte_array file = spliced(&sound->file, places[5].start, SIZE_MAX, 0);
    append_and_free(&file, spliced(&sound->file, 0, places[3].start, 0));
    salvaged result = salvage(file, NULL);
    assert_int_equal(result.loss_count, 0);
    assert_true_to(&result, &sound->content);

    file = spliced(&sound->file, 0, 0, 0);
    const size_t size = places[3].end - places[3].start;
    memcpy(file.data + places[3].start, sound->file.data + places[5].start, size);
    memcpy(file.data + places[5].start, sound->file.data + places[3].start, size);
    result = salvage(file, NULL);
    assert_int_equal(assert_true_to(&result, &sound->content), 200);
    sample_free(sound);
}

static void joined_frames_keep_their_places(void **state)
{
    (void)state;
    sample *const sound = sample_of(make_prose(20000, 7), 1000, NULL);
    byte_array file = {0};
    byte_array content = {0};
    for (size_t i = 0; i < 3; i++) {
        bytes_append(&file, sound->file.data, sound->file.size);
        bytes_append(&content, sound->content.data, sound->content.size);
    }
    const size_t join = sound->file.size;
    salvaged result = salvage(spliced(&file, join, 100, 100), NULL);
    assert_losses(&result, &(loss){20000, 1000}, 1);
    assert_true_to(&result, &content);

    /* Over the join, the first frame's last header is the only word on its size. */
    const size_t tail = join - sound->places[19].body - 50;
    result = salvage(spliced(&file, join - tail, tail + 100, tail + 100), NULL);
    assert_losses(&result, (loss[]){{19000, 1000}, {20000, HUFF_TO_END}, {20000, 1000}}, 3);
    assert_true_to(&result, &content);

    result = salvage(spliced(&file, join - tail, tail, 0), NULL);
    assert_losses(&result, (loss[]){{19000, 1000}, {20000, HUFF_TO_END}}, 2);
    assert_true_to(&result, &content);

    /* A frame that is wiped out is reported, though nothing can stand for it. */
    memset(file.data + join, 0, join);
    result = salvage(file, NULL);
    assert_losses(&result, &(loss){20000, HUFF_TO_END}, 1);
    content.size = 40000;
    assert_true_to(&result, &content);
    free(content.data);
    sample_free(sound);
}

/* Zeros wipe out the join, from `before` bytes ahead of it, and the offsets still rise. */
static salvaged salvage_join(const byte_array *content, size_t first, size_t before, size_t zeros)
{
    byte_array file = compressed(&(byte_array){content->data, first, 0}, NULL);
    const size_t join = file.size;
    append_and_free(
        &file, compressed(&(byte_array){content->data + first, content->size - first, 0}, NULL));
    memset(file.data + join - before, 0, zeros);
    return salvage(file, NULL);
}

static void a_hidden_join_is_never_an_exact_loss(void **state)
{
    (void)state;
    const byte_array contents[] = {make_noise(2100000, 16), make_skewed(2100000, 5, 16)};
    for (size_t i = 0; i < COUNT_OF(contents); i++) {
        salvaged result = salvage_join(&contents[i], 100000, 1700, SECTOR);
        assert_losses(&result, (loss[]){{0, 100000}, {100000, HUFF_TO_END}, {100000, TEST_CHUNK}},
                      3);
        assert_true_to(&result, &contents[i]);
        result = salvage_join(&contents[i], 100000, 9, SECTOR); /* From the end mark on. */
        assert_losses(&result, (loss[]){{100000, HUFF_TO_END}, {100000, TEST_CHUNK}}, 2);
        assert_true_to(&result, &contents[i]);
    }
    /* Here no header tells of the first frame's size. Only the width of the gap gives it away. */
    const salvaged result = salvage_join(&contents[0], 1000, 1016, SECTOR);
    assert_losses(&result, (loss[]){{0, HUFF_TO_END}, {0, TEST_CHUNK}}, 2);
    free(result.output.data);
    free(contents[0].data);
    free(contents[1].data);
}

static void small_frames_after_a_bad_sector_survive(void **state)
{
    (void)state;
    byte_array file = {0};
    const byte_array content = make_prose(300 * 500, 8);
    for (size_t i = 0; i < 300; i++) {
        append_and_free(&file, compressed(&(byte_array){content.data + 500 * i, 500, 0}, NULL));
    }
    for (size_t position = 20000; position < 20400; position += 13) {
        const salvaged result = salvage(spliced(&file, position, SECTOR, SECTOR), NULL);
        assert_int_equal(result.status, HUFF_OK);
        assert_in_range(result.loss_count, 1, 3);
        const size_t kept = 220 * 500;
        assert_true(result.output.size > kept);
        assert_memory_equal(result.output.data + result.output.size - kept,
                            content.data + content.size - kept, kept);
        free(result.output.data);
    }
    free(content.data);
    free(file.data);
}

/* Damages each header of a file whose content holds .huf files, and cuts it in each chunk. */
static void check_nested(byte_array content)
{
    const huff_options options = options_with(HUFF_LEVEL_FAST, 1);
    sample *const outer = sample_of(content, 0, &options);
    for (const chunk_place *chunk = outer->places; chunk < outer->places + outer->chunks; chunk++) {
        const size_t header = chunk->body - chunk->start;
        check_place(outer, chunk->start, header);
        check_splice(outer, chunk->start + 1, 0, SECTOR);
        check_splice(outer, chunk->start, header + 6, header + 6);
        if (chunk->size > 2 * SECTOR) {
            check_place(outer, chunk->start - min_size(chunk->start, 100), SECTOR);
            check_place(outer, chunk->body + 100, 50);
            check_splice(outer, chunk->end - 1000, outer->file.size, 0);
        }
    }
    sample_free(outer);
}

static void a_file_inside_the_content_is_not_taken(void **state)
{
    (void)state;
    static const size_t PIECES[] = {TEST_CHUNK, 5000};
    for (size_t i = 0; i < COUNT_OF(PIECES); i++) {
        const byte_array small = make_prose(30000, i);
        const byte_array large = make_skewed(4 * TEST_CHUNK, 6, i);
        const byte_array noise = make_noise(TEST_CHUNK + 50000, i);
        check_nested(compressed_in_pieces(&small, PIECES[i]));
        check_nested(compressed_in_pieces(&large, PIECES[i]));
        check_nested(compressed_in_pieces(&noise, PIECES[i]));

        byte_array archive = {0};
        for (size_t member = 0; member < 5; member++) {
            append_and_free(&archive, make_noise(20000, member));
            append_and_free(&archive,
                            compressed_in_pieces(member == 3 ? &large : &small, PIECES[i]));
            append_and_free(&archive, bytes_zeroed(300));
        }
        check_nested(archive);
        free(small.data);
        free(large.data);
        free(noise.data);
    }
}

static huff_table *table_for(byte_array text)
{
    uint64_t counts[256] = {0};
    huff_count_bytes(counts, text.data, text.size);
    huff_table *table = NULL;
    assert_int_equal(huff_table_train(&table, counts), HUFF_OK);
    free(text.data);
    return table;
}

static huff_status status_of(byte_array file, const huff_options *options)
{
    const salvaged result = salvage(file, options);
    free(result.output.data);
    return result.status;
}

static void a_missing_or_wrong_table_is_an_error(void **state)
{
    (void)state;
    huff_table *const table = table_for(make_prose(10000, 9));
    huff_table *const other = table_for(make_skewed(10000, 50, 9));
    huff_options right = HUFF_OPTIONS_INIT;
    huff_options wrong = HUFF_OPTIONS_INIT;
    right.table = table;
    wrong.table = other;
    sample *const sound = sample_of(make_prose(2000, 10), 100, &right);
    for (size_t lost = 0; lost <= 20; lost += 20) {
        assert_int_equal(status_of(spliced(&sound->file, 0, lost, lost), NULL),
                         HUFF_ERROR_TABLE_MISSING);
        assert_int_equal(status_of(spliced(&sound->file, 0, lost, lost), &wrong),
                         HUFF_ERROR_TABLE_WRONG);
        const salvaged result = salvage(spliced(&sound->file, 0, lost, lost), &right);
        assert_int_equal(assert_true_to(&result, &sound->content), lost == 0 ? 0 : 100);
    }
    const salvaged damaged_id = salvage(spliced(&sound->file, 6, 4, 4), &right);
    assert_int_equal(assert_true_to(&damaged_id, &sound->content), 0);
    sample_free(sound);
    huff_table_free(table);
    huff_table_free(other);
}

static void a_missing_or_wrong_base_is_an_error(void **state)
{
    (void)state;
    const byte_array before = make_noise(6 * 20000, 14);
    const byte_array other = make_noise(before.size, 15);
    huff_base *base = NULL;
    huff_base *other_base = NULL;
    assert_int_equal(huff_base_from_memory(&base, before.data, before.size), HUFF_OK);
    assert_int_equal(huff_base_from_memory(&other_base, other.data, other.size), HUFF_OK);
    huff_options right = HUFF_OPTIONS_INIT;
    huff_options wrong = HUFF_OPTIONS_INIT;
    right.base = base;
    wrong.base = other_base;
    for (size_t chunks = 1; chunks <= 6; chunks++) {
        sample *const sound =
            sample_of(spliced(&before, chunks * 20000, SIZE_MAX, 0), 20000, &right);
        for (size_t lost = 0; lost <= 3; lost += 3) {
            assert_int_equal(status_of(spliced(&sound->file, 0, lost, 0), NULL),
                             HUFF_ERROR_BASE_MISSING);
            assert_int_equal(status_of(spliced(&sound->file, 0, lost, 0), &wrong),
                             HUFF_ERROR_BASE_WRONG);
        }
        /* Damage to what a chunk says of the base is only a loss. */
        const salvaged result = salvage(spliced(&sound->file, sound->places[0].body, 4, 4), &right);
        assert_int_equal(assert_true_to(&result, &sound->content), 20000);
        sample_free(sound);
    }
    huff_base_free(base);
    huff_base_free(other_base);
    free(before.data);
    free(other.data);
}

static void other_data_is_an_error(void **state)
{
    (void)state;
    assert_int_equal(status_of(bytes_zeroed(0), NULL), HUFF_ERROR_TRUNCATED);
    assert_int_equal(status_of(bytes_zeroed(1000), NULL), HUFF_ERROR_FORMAT);
    assert_int_equal(status_of(make_mixture(4 * TEST_CHUNK, 11), NULL), HUFF_ERROR_FORMAT);
    huff_options gzip = HUFF_OPTIONS_INIT;
    gzip.format = HUFF_FORMAT_GZIP;
    assert_int_equal(status_of(bytes_zeroed(1), &gzip), HUFF_ERROR_UNSUPPORTED);
}

static ptrdiff_t refuse_to_read(void *context, void *buffer, size_t size)
{
    (void)context, (void)buffer, (void)size;
    return -1;
}

static int refuse_to_write(void *context, const void *data, size_t size)
{
    (void)context, (void)data, (void)size;
    return -1;
}

static void callbacks_may_fail_or_be_absent(void **state)
{
    (void)state;
    sample *const sound = sample_of(make_prose(3000, 12), 1000, NULL);
    sound->file.data[sound->places[1].body + 9] ^= 1;
    huff_decoder *decoder = NULL;
    assert_int_equal(huff_decoder_create(&decoder, NULL), HUFF_OK);
    const huff_source source = seekable_source(&(array_reader){&sound->file, 1, 0});
    assert_int_equal(
        huff_decode_salvage(decoder, &(huff_source){.read = refuse_to_read}, NULL, NULL, NULL),
        HUFF_ERROR_READ);
    assert_int_equal(
        huff_decode_salvage(decoder, &source, &(huff_sink){NULL, refuse_to_write}, NULL, NULL),
        HUFF_ERROR_WRITE);
    assert_int_equal(huff_decode_salvage(decoder, NULL, NULL, NULL, NULL), HUFF_ERROR_ARGUMENT);
    assert_int_equal(huff_decode_salvage(decoder, &source, NULL, NULL, NULL), HUFF_OK);
    huff_decoder_free(decoder);
    sample_free(sound);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sound_frames_lose_nothing),
        cmocka_unit_test(a_bad_sector_in_20_mib_loses_two_chunks),
        cmocka_unit_test(damage_at_every_byte),
        cmocka_unit_test(damage_at_seeded_places),
        cmocka_unit_test(chunks_between_many_bad_places_survive),
        cmocka_unit_test(a_lost_start_or_end_is_reported),
        cmocka_unit_test(damage_to_no_content_is_no_loss),
        cmocka_unit_test(any_tag_loses_only_its_chunk),
        cmocka_unit_test(whole_chunks_repeated_or_exchanged),
        cmocka_unit_test(joined_frames_keep_their_places),
        cmocka_unit_test(a_hidden_join_is_never_an_exact_loss),
        cmocka_unit_test(small_frames_after_a_bad_sector_survive),
        cmocka_unit_test(a_file_inside_the_content_is_not_taken),
        cmocka_unit_test(a_missing_or_wrong_table_is_an_error),
        cmocka_unit_test(a_missing_or_wrong_base_is_an_error),
        cmocka_unit_test(other_data_is_an_error),
        cmocka_unit_test(callbacks_may_fail_or_be_absent),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
