#include "samples.h"

#include <glob.h>

#include "formats/gzip.h"

static void visit_and_free(byte_array content, sample_visitor *visit, void *context)
{
    visit(&content, context);
    free(content.data);
}

/* Stretches of noise, one byte and skewed bytes, so that every kind of block follows every other.
 */
static byte_array make_patchwork(size_t patch_size, uint64_t seed)
{
    byte_array content = {0};
    while (content.size < 2 * GZIP_MAX_CHUNK) {
        const uint32_t symbols[] = {0, 1, 3, 60, 256};
        const uint32_t kind = symbols[random_below(&seed, COUNT_OF(symbols))];
        const byte_array patch =
            kind == 0 ? make_noise(patch_size, seed) : make_skewed(patch_size, kind, seed);
        bytes_append(&content, patch.data, patch.size);
        free(patch.data);
    }
    return content;
}

/* The rarest bytes stand together, so that neighbouring codewords are all of the longest kind. */
static byte_array make_rare_run(void)
{
    const byte_array content = make_skewed(GZIP_MAX_CHUNK, 4, 1);
    for (size_t i = 0; i < 40; i++) {
        content.data[1000 + i] = (uint8_t)i;
    }
    return content;
}

void visit_edge_cases(sample_visitor *visit, void *context)
{
    static const size_t SIZES[] = {0,
                                   1,
                                   2,
                                   7,
                                   255,
                                   8192,
                                   8193,
                                   16383,
                                   16384,
                                   32769,
                                   65535,
                                   65536,
                                   GZIP_MAX_CHUNK - 1,
                                   GZIP_MAX_CHUNK,
                                   GZIP_MAX_CHUNK + 1};
    for (size_t i = 0; i < COUNT_OF(SIZES); i++) {
        visit_and_free(bytes_zeroed(SIZES[i]), visit, context);
        visit_and_free(make_noise(SIZES[i], i), visit, context);
        visit_and_free(make_skewed(SIZES[i], i % 2 == 0 ? 5 : 200, i), visit, context);
    }
    for (uint32_t symbols = 15; symbols <= 27; symbols += 3) {
        visit_and_free(make_fibonacci(symbols, symbols), visit, context);
    }
    visit_and_free(make_patchwork(8192, 1), visit, context);
    visit_and_free(make_patchwork(21001, 2), visit, context);
    visit_and_free(make_rare_run(), visit, context);
}

byte_array read_all(FILE *file)
{
    byte_array content = {0};
    uint8_t buffer[16384];
    for (size_t got = 1; got > 0;) {
        got = fread(buffer, 1, sizeof buffer, file);
        bytes_append(&content, buffer, got);
    }
    assert_false(ferror(file));
    return content;
}

static byte_array read_path(const char *path)
{
    FILE *const file = fopen(path, "rb");
    assert_non_null(file);
    const byte_array content = read_all(file);
    fclose(file);
    return content;
}

static glob_t find_files(const char *pattern)
{
    glob_t found = {0};
    const int result = glob(pattern, 0, NULL, &found);
    assert_true(result == 0 || result == GLOB_NOMATCH);
    return found;
}

size_t visit_corpus(sample_visitor *visit, void *context)
{
    glob_t found = find_files(HUFF_SHARED_DIR "/corpus/*/*");
    const size_t count = found.gl_pathc;
    for (size_t i = 0; i < count; i++) {
        visit_and_free(read_path(found.gl_pathv[i]), visit, context);
    }
    globfree(&found);
    return count;
}

size_t visit_algs4_pairs(void (*visit)(const byte_array *content, const byte_array *file))
{
    glob_t found = find_files(HUFF_SHARED_DIR "/algs4/*.algs4");
    const size_t count = found.gl_pathc;
    for (size_t i = 0; i < count; i++) {
        char *const path = found.gl_pathv[i];
        const byte_array file = read_path(path);
        path[strlen(path) - strlen(".algs4")] = '\0';
        const byte_array content = read_path(path);
        visit(&content, &file);
        free(content.data);
        free(file.data);
    }
    globfree(&found);
    return count;
}

byte_array bytes_of(const char *text)
{
    byte_array array = {0};
    bytes_append(&array, text, strlen(text));
    return array;
}

void append_bits(byte_array *array, const char *digits, bit_order order)
{
    for (size_t count = 0; *digits != '\0'; digits++) {
        if (*digits == ' ') {
            continue;
        }
        assert_in_range(*digits, '0', '1');
        if (count % 8 == 0) {
            bytes_append(array, "", 1);
        }
        const size_t place = order == HIGHEST_FIRST ? 7 - count % 8 : count % 8;
        array->data[array->size - 1] |= (uint8_t)((*digits - '0') << place);
        count++;
    }
}

huff_options options_for(huff_format format, int32_t threads)
{
    huff_options options = HUFF_OPTIONS_INIT;
    options.format = format;
    options.threads = threads;
    return options;
}

byte_array compressed_as(huff_format format, int32_t threads, const byte_array *content)
{
    const huff_options options = options_for(format, threads);
    byte_array file = bytes_zeroed(huff_compress_bound(content->size) + 512);
    assert_int_equal(
        huff_compress(file.data, file.capacity, &file.size, content->data, content->size, &options),
        HUFF_OK);
    return file;
}

void assert_expands(huff_format format, const byte_array *file, huff_status status,
                    const byte_array *content)
{
    const huff_options options = options_for(format, 1);
    huff_decoder *decoder = NULL;
    assert_int_equal(huff_decoder_create(&decoder, &options), HUFF_OK);
    const size_t small_read = 1 + file->size / 1000;
    array_reader readers[] = {{file, SIZE_MAX, 0}, {file, SIZE_MAX, 0}, {file, small_read, 0}};
    for (size_t way = 0; way < COUNT_OF(readers); way++) {
        const huff_source source =
            way == 1 ? seekable_source(&readers[way]) : sequential_source(&readers[way]);
        byte_array output = {0};
        const huff_sink sink = sink_into(&output);
        assert_int_equal(huff_decode_stream(decoder, &source, &sink), status);
        if (content != NULL) {
            assert_bytes_equal(&output, content);
        }
        free(output.data);
    }
    huff_decoder_free(decoder);
}

/* A source and a sink, of which one fails once. */
typedef struct faulty_io {
    huff_source inner;
    huff_status fault; /* HUFF_ERROR_READ or HUFF_ERROR_WRITE. */
    size_t failing_call;
    size_t calls;
} faulty_io;

static bool fails_now(faulty_io *io, huff_status kind)
{
    return io->fault == kind && io->calls++ == io->failing_call;
}

static ptrdiff_t faulty_read(void *context, void *buffer, size_t size, uint64_t offset)
{
    faulty_io *const io = context;
    return fails_now(io, HUFF_ERROR_READ)
               ? -1
               : io->inner.read_at(io->inner.context, buffer, size, offset);
}

static int faulty_write(void *context, const void *data, size_t size)
{
    (void)data;
    (void)size;
    return fails_now(context, HUFF_ERROR_WRITE) ? -1 : 0;
}

void assert_reports_failures(huff_format format, bool compress, const byte_array *input)
{
    const huff_options options = options_for(format, 1);
    huff_encoder *encoder = NULL;
    huff_decoder *decoder = NULL;
    assert_int_equal(huff_encoder_create(&encoder, &options), HUFF_OK);
    assert_int_equal(huff_decoder_create(&decoder, &options), HUFF_OK);
    array_reader reader = {input, SIZE_MAX, 0};
    for (huff_status fault = HUFF_ERROR_READ; fault <= HUFF_ERROR_WRITE; fault++) {
        size_t call = 0;
        for (bool failed = true; failed; call++) {
            faulty_io io = {seekable_source(&reader), fault, call, 0};
            const huff_source source = {&io, NULL, faulty_read, input->size, NULL};
            const huff_sink sink = {&io, faulty_write};
            const huff_status status = compress ? huff_encode_stream(encoder, &source, &sink)
                                                : huff_decode_stream(decoder, &source, &sink);
            failed = io.calls > call;
            assert_int_equal(status, failed ? fault : HUFF_OK);
        }
        assert_true(call > 2);
    }
    huff_encoder_free(encoder);
    huff_decoder_free(decoder);
}
