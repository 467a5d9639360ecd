/* Bases of several parts, chains, long mode and maps, through huff.h. */
#include <pthread.h>
#include <stdatomic.h>

#include "support/content.h"

static huff_base *base_of(const byte_array *files, size_t count, uint32_t flags)
{
    huff_base *base = NULL;
    assert_int_equal(huff_base_create(&base), HUFF_OK);
    for (size_t i = 0; i < count; i++) {
        assert_int_equal(huff_base_add_memory(base, files[i].data, files[i].size, flags), HUFF_OK);
    }
    return base;
}

static huff_options against(const huff_base *base)
{
    return (huff_options){sizeof(huff_options), .base = base};
}

static void free_all(const byte_array *files, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        free(files[i].data);
    }
}

/* files[0] is plain, and each of the others needs the one before. Returns the last one's content.
 */
static byte_array make_chain(byte_array *files, size_t count, void (*finish)(const byte_array *))
{
    byte_array before = make_weights(4000, 2, false, 1);
    finish(&before);
    files[0] = (byte_array){0};
    bytes_append(&files[0], before.data, before.size);
    for (size_t i = 1; i < count; i++) {
        byte_array next = {0};
        bytes_append(&next, before.data, before.size);
        next.data[2 * i] ^= 1;
        finish(&next);
        huff_base *const base = base_of(&before, 1, 0);
        const huff_options options = against(base);
        files[i] = compressed(&next, &options);
        huff_base_free(base);
        free(before.data);
        before = next;
    }
    return before;
}

static void leave_as_it_is(const byte_array *content)
{
    (void)content;
}

/* All content that ends in its own CRC has the same CRC. */
static void end_in_crc(const byte_array *content)
{
    const uint32_t crc = huff_checksum(0, content->data, content->size - 4);
    for (size_t i = 0; i < 4; i++) {
        content->data[content->size - 4 + i] = (uint8_t)(crc >> 8 * i);
    }
}

static huff_status verify(const byte_array *file, const huff_base *base, huff_base_fault *fault)
{
    const huff_options options = against(base);
    huff_decoder *decoder = NULL;
    assert_int_equal(huff_decoder_create(&decoder, &options), HUFF_OK);
    const huff_source source = seekable_source(&(array_reader){file, SIZE_MAX, 0});
    const huff_status status = huff_decode_stream(decoder, &source, NULL);
    *fault = huff_decoder_base_fault(decoder);
    huff_decoder_free(decoder);
    return status;
}

static void a_chain_may_be_as_deep_as_stated_and_no_deeper(void **state)
{
    (void)state;
    byte_array files[HUFF_MAX_DEPTH + 2];
    free(make_chain(files, COUNT_OF(files), leave_as_it_is).data);
    huff_base *const base = base_of(files, COUNT_OF(files), HUFF_PART_OPTIONAL);
    huff_base_fault fault;
    assert_int_equal(verify(&files[HUFF_MAX_DEPTH], base, &fault), HUFF_OK);
    assert_int_equal(verify(&files[HUFF_MAX_DEPTH + 1], base, &fault), HUFF_ERROR_BASE_DEPTH);

    assert_null(huff_base_part(base, 0));
    assert_int_equal(huff_base_prepare(base, NULL), HUFF_OK);
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        const huff_part_info *const info = huff_base_part(base, i);
        assert_int_equal(info->status, i < HUFF_MAX_DEPTH ? HUFF_OK : HUFF_ERROR_BASE_DEPTH);
        assert_true(i > HUFF_MAX_DEPTH || (info->depth == i && info->need_count == (i > 0)));
    }
    assert_int_equal(huff_base_add_memory(base, "x", 1, 0), HUFF_ERROR_ARGUMENT);
    huff_base_free(base);
    free_all(files, COUNT_OF(files));
}

static void the_link_that_lacks_its_base_is_named(void **state)
{
    (void)state;
    byte_array files[5];
    free(make_chain(files, COUNT_OF(files), leave_as_it_is).data);
    huff_base *const base = base_of(files + 1, 3, 0);
    huff_base_fault faults[2];
    assert_int_equal(verify(&files[4], base, &faults[0]), HUFF_ERROR_BASE_INCOMPLETE);
    assert_int_equal(huff_base_prepare(base, &faults[1]), HUFF_ERROR_BASE_INCOMPLETE);
    for (size_t i = 0; i < COUNT_OF(faults); i++) {
        assert_int_equal(faults[i].part, 0);
        assert_int_equal(faults[i].sought.size, files[0].size);
        assert_int_equal(faults[i].sought.crc32, huff_checksum(0, files[0].data, files[0].size));
    }
    huff_base_free(base);
    free_all(files, COUNT_OF(files));
}

static void parts_that_share_a_name_are_told_apart(void **state)
{
    (void)state;
    byte_array files[6];
    const byte_array last = make_chain(files, COUNT_OF(files), end_in_crc);
    const byte_array mixed[] = {files[3], files[5], files[1], files[4], files[0], files[2]};
    huff_base *const base = base_of(mixed, COUNT_OF(mixed), 0);
    const huff_options options = against(base);
    assert_expands_to(&files[5], &last, &options);
    huff_base_free(base);
    free_all(files, COUNT_OF(files));
    free(last.data);
}

/* Here every window has the same CRC too, and a copy of the wrong one would pass the chunk's own.
 */
static void so_are_pages_that_each_end_in_their_crc(void **state)
{
    (void)state;
    enum { PAGE_SIZE = 4096 };
    const byte_array files[] = {make_noise(2 * TEST_CHUNK, 1), make_noise(2 * TEST_CHUNK, 1)};
    files[1].data[TEST_CHUNK + 5] ^= 1;
    for (size_t i = 0; i < 2 * files[0].size / PAGE_SIZE; i++) {
        end_in_crc(&(byte_array){files[i % 2].data + i / 2 * PAGE_SIZE, PAGE_SIZE, 0});
    }
    huff_base *const bases[] = {base_of(files, 1, 0), base_of(files + 1, 1, 0),
                                base_of(files, 2, 0)};
    const huff_options options[] = {against(bases[1]), against(bases[2])};
    const byte_array file = compressed(&files[1], &options[0]);
    assert_in_range(file.size, 1, 200);
    assert_expands_to(&file, &files[1], &options[1]);
    huff_base_fault fault;
    assert_int_equal(verify(&file, bases[0], &fault), HUFF_ERROR_BASE_WRONG);
    for (size_t i = 0; i < COUNT_OF(bases); i++) {
        huff_base_free(bases[i]);
    }
    free_all((byte_array[]){files[0], files[1], file}, 3);
}

/* To try them in every order would take for ever. */
static void copies_that_all_need_their_own_content_are_refused(void **state)
{
    (void)state;
    const byte_array content = make_noise(3000, 1);
    huff_base *base = base_of(&content, 1, 0);
    huff_options options = against(base);
    byte_array files[100];
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        files[i] =
            i + 1 < COUNT_OF(files) ? compressed(&content, &options) : compressed(&content, NULL);
    }
    for (size_t count = 40; count <= COUNT_OF(files); count += 60) {
        huff_base_free(base);
        base = base_of(files, count, 0);
        huff_base_fault fault;
        const huff_status expected = count < COUNT_OF(files) ? HUFF_ERROR_BASE_CIRCLE : HUFF_OK;
        assert_int_equal(verify(&files[0], base, &fault), expected);
        assert_int_equal(huff_base_prepare(base, NULL), expected);
    }
    huff_base_free(base);
    free_all(files, COUNT_OF(files));
    free(content.data);
}

static void assert_uses(huff_encoder *encoder, const byte_array *content, const char *expected)
{
    byte_array file = {0};
    const huff_source source = seekable_source(&(array_reader){content, SIZE_MAX, 0});
    const huff_sink sink = sink_into(&file);
    assert_int_equal(huff_encode_stream(encoder, &source, &sink), HUFF_OK);
    uint8_t uses[4];
    huff_encoder_used_parts(encoder, uses);
    for (size_t i = 0; i < sizeof uses; i++) {
        assert_int_equal('0' + uses[i], expected[i]);
    }
    free(file.data);
}

static void only_parts_that_are_allowed_are_used(void **state)
{
    (void)state;
    byte_array files[3];
    const byte_array last = make_chain(files, COUNT_OF(files), leave_as_it_is);
    huff_base *const base = base_of(files, 1, HUFF_PART_SUPPORT);
    assert_int_equal(huff_base_add_memory(base, files[1].data, files[1].size, 0), HUFF_OK);
    assert_int_equal(huff_base_add_memory(base, files[2].data, files[2].size, HUFF_PART_ALIGNED),
                     HUFF_OK);
    assert_int_equal(huff_base_add_memory(base, "\x89HUF", 4, HUFF_PART_OPTIONAL), HUFF_OK);
    const huff_options options = against(base);
    huff_encoder *encoder = NULL;
    assert_int_equal(huff_encoder_create(&encoder, &options), HUFF_OK);
    assert_int_equal(huff_base_part(base, 3)->status, HUFF_ERROR_BASE_UNUSABLE);
    assert_int_equal(huff_encoder_allow_parts(encoder, (uint8_t[]){1, 0, 1, 1}), HUFF_OK);
    assert_uses(encoder, &last, "2210");
    assert_int_equal(huff_encoder_allow_parts(encoder, (uint8_t[]){1, 1, 0, 1}), HUFF_OK);
    assert_uses(encoder, &last, "2100");
    assert_int_equal(huff_encoder_allow_parts(encoder, (uint8_t[]){1, 0, 0, 1}), HUFF_OK);
    assert_uses(encoder, &last, "0000");
    huff_encoder_free(encoder);
    huff_base_free(base);
    free_all(files, COUNT_OF(files));
    free(last.data);
}

typedef struct counted_source {
    const byte_array *bytes;
    atomic_size_t reads;
} counted_source;

static ptrdiff_t read_and_count(void *context, void *buffer, size_t size, uint64_t offset)
{
    counted_source *const counted = context;
    counted->reads++;
    const huff_source source = seekable_source(&(array_reader){counted->bytes, SIZE_MAX, 0});
    return source.read_at(source.context, buffer, size, offset);
}

static huff_source counting(counted_source *counted)
{
    return (huff_source){counted, NULL, read_and_count, counted->bytes->size, NULL};
}

static void *prepare(void *base)
{
    return huff_base_prepare(base, NULL) == HUFF_OK ? base : NULL;
}

static void a_base_is_prepared_once_for_all_threads(void **state)
{
    (void)state;
    const byte_array old = make_weights(2 * TEST_CHUNK, 2, false, 1);
    size_t reads[2];
    for (size_t threads = 1; threads <= 2; threads++) {
        counted_source counted = {&old, 0};
        const huff_source source = counting(&counted);
        huff_base *const base = base_of(NULL, 0, 0);
        assert_int_equal(huff_base_add_source(base, &source, 0), HUFF_OK);
        assert_int_equal(counted.reads, 0);
        pthread_t other;
        assert_true(threads == 1 || pthread_create(&other, NULL, prepare, base) == 0);
        assert_non_null(prepare(base));
        assert_true(threads == 1 || pthread_join(other, NULL) == 0);
        reads[threads - 1] = counted.reads;

        const huff_options options = against(base);
        for (size_t job = 0; job < 2; job++) {
            counted.reads = 0;
            free(compressed(&(byte_array){old.data, 4096, 0}, &options).data);
        }
        assert_int_equal(counted.reads, 1);
        huff_base_free(base);
    }
    assert_int_equal(reads[0], reads[1]);
    free(old.data);
}

static void small_insertions_cost_little(void **state)
{
    (void)state;
    const byte_array old = make_weights(2 * TEST_CHUNK, 2, false, 1);
    byte_array content = {0};
    for (size_t done = 0; done < old.size; done += 4096) {
        bytes_append(&content, old.data + done, 4096);
        bytes_append(&content, &(uint64_t){done}, 8);
    }
    huff_base *const base = base_of(&old, 1, 0);
    const huff_options options = against(base);
    const byte_array file = compressed(&content, &options);
    assert_in_range(file.size, 1, content.size / 200);
    assert_expands_to(&file, &content, &options);
    huff_base_free(base);
    free_all((byte_array[]){old, content, file}, 3);
}

/* HUFF_COLLAGES sets how many. */
static void collages_come_back_whatever_the_threads_and_the_order(void **state)
{
    (void)state;
    const byte_array sources[] = {make_weights(TEST_CHUNK + 5001, 2, false, 1),
                                  make_prose(50000, 2), make_signal(50000, 2, 1, false, 3),
                                  make_noise(999, 4)};
    const byte_array others[] = {sources[3], compressed_in_pieces(&sources[1], 7000), sources[2],
                                 compressed(&sources[0], NULL)};
    huff_base *const bases[] = {base_of(sources, 4, 0), base_of(others, 4, 0)};
    const char *const count = getenv("HUFF_COLLAGES");
    for (uint64_t round = 0; round < (count != NULL ? strtoull(count, NULL, 10) : 6); round++) {
        uint64_t seed = round;
        const byte_array script = make_noise(1 + random_below(&seed, 40), round);
        const byte_array content =
            make_collage(random_below(&seed, 4 * TEST_CHUNK), sources, 4, &script);
        huff_options options[] = {against(bases[0]), against(bases[1])};
        options[0].long_mode = options[1].long_mode = round % 3 != 0;
        options[1].threads = 3;
        const byte_array files[] = {compressed(&content, &options[0]),
                                    compressed(&content, &options[1])};
        assert_bytes_equal(&files[0], &files[1]);
        assert_expands_to(&files[0], &content, &options[round % 2]);
        free_all((byte_array[]){script, content, files[0], files[1]}, 4);
    }
    huff_base_free(bases[0]);
    huff_base_free(bases[1]);
    free_all(sources, 4);
    free_all((byte_array[]){others[1], others[3]}, 2);
}

static void long_mode_says_when_it_cannot_read_back(void **state)
{
    (void)state;
    byte_array content = make_noise(2 * TEST_CHUNK, 1);
    memcpy(content.data + TEST_CHUNK, content.data, TEST_CHUNK);
    const huff_options options = {sizeof options, .long_mode = 1};
    const byte_array file = compressed(&content, &options);
    assert_in_range(file.size, TEST_CHUNK, TEST_CHUNK + 100);
    assert_true(huff_is_long(file.data, 6) && !huff_is_long(file.data, 5));
    assert_expands_to(&file, &content, NULL);

    huff_encoder *encoder = NULL;
    huff_decoder *decoder = NULL;
    assert_int_equal(huff_encoder_create(&encoder, &options), HUFF_OK);
    assert_int_equal(huff_decoder_create(&decoder, NULL), HUFF_OK);
    huff_buffers buffers = {content.data, content.size, NULL, 0};
    assert_int_equal(huff_encode(encoder, &buffers, HUFF_CONTINUE), HUFF_ERROR_READ_BACK);
    const huff_source source = sequential_source(&(array_reader){&file, SIZE_MAX, 0});
    assert_int_equal(huff_decode_stream(decoder, &source, NULL), HUFF_ERROR_READ_BACK);
    huff_encoder_free(encoder);
    huff_decoder_free(decoder);
    free_all((byte_array[]){content, file}, 2);
}

/* There are more frames than a map has marks. */
static void a_map_spares_later_seeks_the_way(void **state)
{
    (void)state;
    enum { FRAMES = 20000, FRAME_SIZE = 10 };
    const byte_array content = make_noise(FRAME_SIZE, 1);
    const byte_array frame = compressed(&content, NULL);
    byte_array file = {0};
    for (size_t i = 0; i < FRAMES; i++) {
        bytes_append(&file, frame.data, frame.size);
    }
    counted_source counted = {&file, 0};
    const huff_source source = counting(&counted);
    huff_decoder *decoder = NULL;
    huff_map *map = NULL;
    assert_int_equal(huff_decoder_create(&decoder, NULL), HUFF_OK);
    assert_int_equal(huff_map_create(&map), HUFF_OK);
    huff_decoder_set_map(decoder, map);
    uint64_t size = 0;
    assert_int_equal(huff_decode_range(decoder, &source, NULL, INT64_MAX, 1, &size),
                     HUFF_ERROR_RANGE);
    assert_int_equal(size, FRAMES * FRAME_SIZE);
    for (uint64_t seed = 1, round = 0; round < 100; round++) {
        const uint64_t offset = random_below(&seed, FRAMES * FRAME_SIZE);
        uint64_t place[2];
        assert_int_equal(huff_decoder_locate(decoder, &source, offset, 1, place, place + 1),
                         HUFF_OK);
        assert_in_range(offset / FRAME_SIZE * frame.size + frame.size / 2, place[0],
                        place[0] + place[1]);
        counted.reads = 0;
        uint8_t byte = 0;
        assert_int_equal(huff_decode_range_into(decoder, &source, &byte, offset, 1), HUFF_OK);
        assert_int_equal(byte, content.data[offset % FRAME_SIZE]);
        assert_in_range(counted.reads, 1, 3);
    }
    huff_decoder_free(decoder);
    huff_map_free(map);
    free_all((byte_array[]){content, frame, file}, 3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_chain_may_be_as_deep_as_stated_and_no_deeper),
        cmocka_unit_test(the_link_that_lacks_its_base_is_named),
        cmocka_unit_test(parts_that_share_a_name_are_told_apart),
        cmocka_unit_test(so_are_pages_that_each_end_in_their_crc),
        cmocka_unit_test(copies_that_all_need_their_own_content_are_refused),
        cmocka_unit_test(only_parts_that_are_allowed_are_used),
        cmocka_unit_test(a_base_is_prepared_once_for_all_threads),
        cmocka_unit_test(small_insertions_cost_little),
        cmocka_unit_test(collages_come_back_whatever_the_threads_and_the_order),
        cmocka_unit_test(long_mode_says_when_it_cannot_read_back),
        cmocka_unit_test(a_map_spares_later_seeks_the_way),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
