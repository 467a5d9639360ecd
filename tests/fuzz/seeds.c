/* Writes the first inputs of each fuzz target. */
#include <zlib.h>

#include "block/block.h"
#include "frame/records.h"
#include "fuzz/seed_files.h"
#include "fuzz/seed_parts.h"
#include "fuzz/seed_steps.h"
#include "fuzz/small_store.h"

static void seed_formats(uint64_t *seed)
{
    static const size_t SIZES[] = {0, 1, 40, 300, 1500};
    for (size_t i = 0; i < 6 * COUNT_OF(SIZES); i++) {
        fuzz_choices choices = random_way(seed);
        choices.format = (uint8_t)(i % 3);
        choices.table = (uint8_t)(i % 2);
        const size_t size = SIZES[i / 6];
        save_content(choices, i % 2 == 1 ? make_prose(size, i) : make_skewed(size, 9, i));
    }
    for (uint8_t format = 0; format < 3; format++) {
        fuzz_choices choices = random_way(seed);
        choices.format = format;
        choices.level = HUFF_LEVEL_BEST;
        save_content(choices, make_noise(100, 1));
        save_content(choices, make_fibonacci(17, 1));
        save_content(choices, make_mixture(12000, format));
    }
}

static void seed_filters(uint64_t *seed)
{
    for (size_t i = 0; i < FILTERS; i++) {
        fuzz_choices choices = random_way(seed);
        choices.filter = (uint8_t)i;
        save_content(choices, make_skewed(1100 + i, 3, i));
    }
    for (size_t i = 0; i < 8; i++) {
        fuzz_choices choices = random_way(seed);
        choices.level = i % 2 == 0 ? HUFF_LEVEL_DEFAULT : HUFF_LEVEL_BEST;
        save_content(choices, i < 2 ? make_weights(5000, 2, false, i)
                                    : make_signal(5000, (size_t)1 << i % 3, i / 2, i > 5, i));
    }
}

/* Threads start only for whole chunks. These have long runs, which keep the files small. */
static void seed_whole_chunks(uint64_t *seed)
{
    for (uint8_t i = 0; i < 6; i++) {
        fuzz_choices choices = random_way(seed);
        choices.threads = 1 + i % 3;
        choices.way = i;
        choices.level = HUFF_LEVEL_BEST;
        const byte_array content = bytes_zeroed(3 * TEST_CHUNK + 100);
        content.data[i / 2 * TEST_CHUNK] = 1;
        save_content(choices, content);

        choices.format = i < 4 ? HUFF_FORMAT_HUF : i - 3;
        choices.level = 3 * i;
        choices.stretch = STRETCH;
        store_le(choices.length, TEST_CHUNK + 20000U * i, 3);
        const byte_array data = make_signal(998, 2, 1, false, i);
        save("round_trip", &choices, data.data, data.size);
        free(data.data);
    }
}

/* Joined frames, with and without an index, and zeros after them. */
static void seed_frames(uint64_t *seed)
{
    static const size_t CHUNKS[][3] = {{17, 0, 0}, {40, 2, 18}, {1, 33, 17}, {0, 17, 16}};
    for (size_t i = 0; i < COUNT_OF(CHUNKS); i++) {
        byte_array joined = {0};
        for (size_t frame = 0; frame < (i == 0 ? 1 : 3); frame++) {
            const byte_array content = make_skewed(20 * CHUNKS[i][frame], 2, i);
            const byte_array file = compressed_in_pieces(&content, 20);
            bytes_append(&joined, file.data, file.size);
            free(file.data);
            free(content.data);
        }
        bytes_append(&joined, "\0\0\0", i);
        fuzz_choices choices = random_way(seed);
        for (choices.way = 0; choices.way < 3; choices.way++) {
            save("decode", &choices, joined.data, joined.size);
        }
        save("salvage", &choices, joined.data, joined.size);
        /* The same as content: stored, behind a damaged chunk header. */
        uint8_t header[FRAME_HEADER_MAX_SIZE + CHUNK_HEADER_MAX_SIZE] = {0};
        byte_array nested = {0};
        bytes_append(&nested, header,
                     (size_t)(huff_frame_header_put(header, (frame_header){0}) - header) + 8);
        bytes_append(&nested, joined.data, joined.size);
        const frame_record end = {TAG_END_MARK, joined.size, 0, 0, 1};
        bytes_append(&nested, header,
                     (size_t)(put_le(huff_record_put(header, &end), 1, 1) - header));
        save("salvage", &choices, nested.data, nested.size);
        free(nested.data);
        choices.way = 2;
        choices.flush = 1;
        choices.in_piece = 20;
        choices.format = (uint8_t)(i % 2);
        save_content(choices, make_prose(700, i));
        free(joined.data);
    }
}

/* A trie 255 deep, and symbols that all go to its last leaf. No encoder would write it. */
static void seed_deepest_trie(uint64_t *seed)
{
    enum { SYMBOLS = 72, BODY_SIZE = HUFF_TRIE_MAX_BYTES + 255 * SYMBOLS / 8 };
    for (block_kind kind = BLOCK_BY_SYMBOL; kind <= BLOCK_BY_NODE; kind++) {
        uint8_t payload[BODY_SIZE + 32] = {0, (uint8_t)kind, SYMBOLS};
        uint8_t *const body = put_varint(payload + 3, BODY_SIZE);
        bit_writer writer = {body, 0, 0};
        for (uint32_t leaf = 0; leaf < BYTE_VALUES; leaf++) {
            write_bits(&writer, 0x100 | leaf, leaf < 255 ? 10 : 9);
        }
        while (writer.next < body + BODY_SIZE) {
            write_bits(&writer, 1, 1);
        }
        save_payload(random_way(seed), payload, (size_t)(writer.next - payload), SYMBOLS);
    }
}

/* Members with copies in them, which huff never writes. The last outgrows the reader's buffer. */
static void seed_zlib_members(uint64_t *seed)
{
    const byte_array zeros = bytes_zeroed(TEST_CHUNK + 1000);
    const uInt sizes[] = {0, 100, (uInt)zeros.size};
    uint8_t file[4096] = {0};
    z_stream stream = {.next_out = file, .avail_out = sizeof file};
    assert_int_equal(deflateInit2(&stream, 6, Z_DEFLATED, 16 + MAX_WBITS, 8, Z_DEFAULT_STRATEGY),
                     Z_OK);
    uint8_t name[] = "name";
    gz_header header = {.name = name, .comment = name, .extra = name, .extra_len = 4};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        stream.next_in = zeros.data;
        stream.avail_in = sizes[i];
        assert_int_equal(deflateSetHeader(&stream, &header), Z_OK);
        assert_int_equal(deflate(&stream, Z_FINISH), Z_STREAM_END);
        const fuzz_choices choices = random_way(seed);
        save("gzip", &choices, file, sizeof file - stream.avail_out + i);
        deflateReset(&stream);
    }
    deflateEnd(&stream);
    free(zeros.data);
}

static void seed_tables(uint64_t *seed)
{
    uint8_t file[HUFF_TABLE_SIZE];
    size_t written = 0;
    assert_int_equal(huff_table_save(file, sizeof file, &written, prose_table()), HUFF_OK);
    for (uint8_t i = 0; i < 8; i++) {
        fuzz_choices choices = random_way(seed);
        choices.table = i;
        save("table", &choices, file, i % 2 == 1 ? sizeof file : 30U * i);
    }
}

/* The target adds the last line. */
static void seed_entry(uint64_t *seed)
{
    static const char text[] = "huff-store entry 1\n"
                               "d 0755 0 0 1:000000000 -2:000000003 .\n"
                               "d 0700 1000 100 0:000000000 0:000000000 a\n"
                               "f 4644 0 0 0:000000000 0:000000000 a/b%20c 5 6-0123abcd\n"
                               "l 0777 0 0 0:000000000 0:000000000 a/up ..\n"
                               "l 0777 0 0 0:000000000 0:000000000 a.x a/up/a/./b%20c\n";
    const fuzz_choices choices = random_way(seed);
    save("entry", &choices, (const uint8_t *)text, sizeof text - 1);
}

static void seed_cache(uint64_t *seed)
{
    const byte_array *const log = &the_small_store()->cache;
    fuzz_choices choices = random_way(seed);
    for (choices.way = 0; choices.way < STORE_FILES; choices.way++) {
        choices.stretch = choices.way == 0 ? STRETCH : 0;
        save("cache", &choices, log->data, log->size);
    }
}

/* The HDF5 filter's parameters, as in docs/arrays.md, and a chunk that fits them. */
static void seed_hdf5(uint64_t *seed)
{
    for (unsigned i = 0; i < 12; i++) {
        const unsigned width = 1U << i % 4;
        const unsigned size = 2 * 300 * width;
        const unsigned values[] = {i % 10, 1, size, 0, i % 5 > 0, i % 3, width, 0, 2, 300};
        const byte_array content = make_signal(size, width, 10, false, i);
        const huff_options options = options_with(HUFF_LEVEL_DEFAULT, 1);
        const byte_array chunk = compressed(&content, &options);
        byte_array data = {0};
        bytes_append(&data, values, sizeof values);
        bytes_append(&data, chunk.data, chunk.size);
        fuzz_choices choices = random_way(seed);
        choices.way = COUNT_OF(values);
        choices.stretch = i == 5 ? STRETCH : 0;
        save("hdf5", &choices, data.data, data.size);
        free(data.data);
        free(chunk.data);
        free(content.data);
    }
}

int main(void)
{
    uint64_t seed = 1;
    seed_formats(&seed);
    seed_filters(&seed);
    seed_whole_chunks(&seed);
    seed_frames(&seed);
    seed_deepest_trie(&seed);
    seed_zlib_members(&seed);
    seed_tables(&seed);
    seed_steps(&seed);
    seed_bases(&seed);
    seed_parts(&seed);
    seed_entry(&seed);
    seed_cache(&seed);
    seed_hdf5(&seed);
    return EXIT_SUCCESS;
}
