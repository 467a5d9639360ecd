/* Parts of the content, from every kind of source and across every kind of frame. */
#include "common/bytes.h"
#include "support/content.h"

typedef struct archive {
    byte_array content;
    byte_array packed;
} archive;

static void add_frame(archive *file, size_t size, size_t piece)
{
    const byte_array content = make_mixture(size, file->content.size);
    const byte_array packed = compressed_in_pieces(&content, piece);
    bytes_append(&file->content, content.data, content.size);
    bytes_append(&file->packed, packed.data, packed.size);
    free(content.data);
    free(packed.data);
}

static void free_archive(archive file)
{
    free(file.content.data);
    free(file.packed.data);
}

static void check_range(huff_decoder *decoder, const archive *file, uint64_t offset,
                        uint64_t length)
{
    const size_t size = file->content.size;
    const bool fits = offset <= size && (length == HUFF_TO_END || length <= size - offset);
    const byte_array expected = {file->content.data + min_u64(offset, size),
                                 fits ? (size_t)min_u64(length, size - offset) : 0, 0};
    for (size_t kind = 0; kind < 3; kind++) {
        array_reader reader = {&file->packed, SIZE_MAX, 0};
        huff_source source = kind == 0 ? sequential_source(&reader) : seekable_source(&reader);
        source.size = kind == 2 ? source.size / 2 : source.size;
        byte_array output = {0};
        const huff_sink sink = sink_into(&output);
        uint64_t real_size = 0;
        assert_int_equal(huff_decode_range(decoder, &source, &sink, offset, length, &real_size),
                         fits ? HUFF_OK : HUFF_ERROR_RANGE);
        assert_true(fits || real_size == size);
        if (fits || kind > 0) {
            assert_bytes_equal(&output, &expected);
        }
        free(output.data);
    }
    if (length <= size) {
        const byte_array out = bytes_zeroed((size_t)length);
        const huff_options options = options_with(0, 2);
        assert_int_equal(huff_decompress_range(out.data, file->packed.data, file->packed.size,
                                               offset, out.size, &options),
                         fits ? HUFF_OK : HUFF_ERROR_RANGE);
        assert_true(!fits || memcmp(out.data, expected.data, out.size) == 0);
        free(out.data);
    }
}

static void check_ranges(archive file, size_t rounds)
{
    const huff_options options = options_with(0, 2);
    huff_decoder *decoder = NULL;
    assert_int_equal(huff_decoder_create(&decoder, &options), HUFF_OK);
    const size_t size = file.content.size;
    const uint64_t edges[] = {0, 1, size - 1, size, size + 1, UINT64_MAX - 1, HUFF_TO_END};
    for (size_t i = 0; i < COUNT_OF(edges) * COUNT_OF(edges); i++) {
        check_range(decoder, &file, edges[i / COUNT_OF(edges)], edges[i % COUNT_OF(edges)]);
    }
    uint64_t seed = size;
    for (size_t round = 0; round < rounds; round++) {
        const size_t offset = random_below(&seed, size);
        check_range(decoder, &file, round % 2 ? offset : offset / 100 * 100,
                    random_below(&seed, size >> round % 10));
    }
    huff_decoder_free(decoder);
    free_archive(file);
}

static void ranges_of_whole_chunks(void **state)
{
    (void)state;
    archive file = {0};
    add_frame(&file, 3 * TEST_CHUNK + 99, SIZE_MAX / 2);
    check_ranges(file, 20);
}

/* Each letter is a frame: p for plain, i for indexed, e for empty; z adds zeros. */
static void ranges_across_joined_frames(void **state)
{
    (void)state;
    static const char *const LAYOUTS[] = {"i", "iii", "pii", "iip", "ipi", "eipez", "piiz"};
    for (size_t i = 0; i < COUNT_OF(LAYOUTS); i++) {
        archive file = {0};
        for (const char *frame = LAYOUTS[i]; *frame != '\0'; frame++) {
            if (*frame == 'z') {
                static const uint8_t ZEROS[10240];
                bytes_append(&file.packed, ZEROS, sizeof ZEROS);
            } else {
                add_frame(&file, *frame == 'e' ? 0 : *frame == 'p' ? 1600 : 5000, 100);
            }
        }
        check_ranges(file, 60);
    }
}

typedef struct counting_reader {
    huff_source inner;
    size_t reads;
} counting_reader;

static ptrdiff_t count_read(void *context, void *buffer, size_t size, uint64_t offset)
{
    counting_reader *const reader = context;
    reader->reads++;
    return reader->inner.read_at(reader->inner.context, buffer, size, offset);
}

static void an_index_saves_hopping_through_a_long_frame(void **state)
{
    (void)state;
    enum { CHUNKS = 9000, PIECE = 100, STRIDE = 64 };
    archive file = {0};
    add_frame(&file, CHUNKS * PIECE, PIECE);
    add_frame(&file, 20 * PIECE, PIECE);
    /* Short reads, so that every chunk that is visited takes at least one. */
    array_reader array = {&file.packed, 64, 0};
    counting_reader reader = {seekable_source(&array), 0};
    const huff_source source = {&reader, NULL, count_read, file.packed.size, NULL};
    huff_decoder *decoder = NULL;
    assert_int_equal(huff_decoder_create(&decoder, NULL), HUFF_OK);
    for (size_t chunk = 0; chunk < CHUNKS; chunk += 997) {
        reader.reads = 0;
        assert_int_equal(huff_decode_range(decoder, &source, NULL, chunk * PIECE, 9, NULL),
                         HUFF_OK);
        assert_in_range(reader.reads, 1, 16 * STRIDE);
    }
    /* Reading on from a jump must rebuild the same index. */
    check_range(decoder, &file, 8000 * PIECE + 1, HUFF_TO_END);
    huff_decoder_free(decoder);
    free_archive(file);
}

static void only_damage_inside_the_range_matters(void **state)
{
    (void)state;
    const byte_array content = make_noise(3 * TEST_CHUNK, 1);
    const byte_array packed = compressed(&content, NULL);
    packed.data[packed.size / 2] ^= 1;
    for (size_t chunk = 0; chunk < 3; chunk++) {
        uint8_t byte = 0;
        assert_int_equal(
            huff_decompress_range(&byte, packed.data, packed.size, chunk * TEST_CHUNK, 1, NULL),
            chunk == 1 ? HUFF_ERROR_CHECKSUM : HUFF_OK);
        assert_true(chunk == 1 || byte == content.data[chunk * TEST_CHUNK]);
    }
    free(content.data);
    free(packed.data);
}

static void the_index_of_a_file_stored_inside_a_cut_one_is_not_believed(void **state)
{
    (void)state;
    const byte_array noise = make_noise(60000, 1);
    const byte_array inner = compressed_in_pieces(&noise, 3000);
    const byte_array outer = compressed(&inner, NULL);
    size_t cut = outer.size;
    while (memcmp(outer.data + cut - 16, inner.data + inner.size - 16, 16) != 0) {
        assert_true(--cut > 16);
    }
    uint8_t byte = 0;
    assert_int_equal(huff_decompress_range(&byte, outer.data, cut, 0, 1, NULL), HUFF_OK);
    assert_int_equal(byte, inner.data[0]);
    free(noise.data);
    free(inner.data);
    free(outer.data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ranges_of_whole_chunks),
        cmocka_unit_test(ranges_across_joined_frames),
        cmocka_unit_test(an_index_saves_hopping_through_a_long_frame),
        cmocka_unit_test(only_damage_inside_the_range_matters),
        cmocka_unit_test(the_index_of_a_file_stored_inside_a_cut_one_is_not_believed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
