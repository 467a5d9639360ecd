/*
 * Any bytes as a .huf file and the parts of its base, each of those behind its size in two bytes.
 * The file is a part too. Whatever they need of each other, every job must come to an end.
 */
#include "common/bytes.h"
#include "fuzz/ways.h"

enum { MOST_PARTS = 6 };

static int count_output(void *context, const void *data, size_t size)
{
    (void)data;
    size_t *const total = context;
    *total += size;
    return *total <= OUTPUT_LIMIT ? 0 : -1;
}

static void expand(const huff_options *options, const byte_array *file)
{
    huff_decoder *decoder = NULL;
    assert_int_equal(huff_decoder_create(&decoder, options), HUFF_OK);
    const huff_source source = seekable_source(&(array_reader){file, SIZE_MAX, 0});
    size_t total = 0;
    const huff_sink sink = {&total, count_output};
    const huff_status status = huff_decode_stream(decoder, &source, &sink);
    const size_t part = huff_decoder_base_fault(decoder).part;
    assert_true(part == HUFF_NO_PART || part < huff_base_count(options->base));
    assert_true(status != HUFF_ERROR_BASE_INCOMPLETE || part != HUFF_NO_PART);
    total = 0;
    huff_decode_range(decoder, &source, &sink, 100, 1000, NULL);
    total = 0;
    huff_decode_salvage(decoder, &source, &sink, NULL, NULL);
    huff_decoder_free(decoder);
}

/* Every part is optional, so compression cannot fail. */
static void compress_against(const huff_options *options, const byte_array *content)
{
    uint64_t total = 0;
    for (size_t i = 0; i < huff_base_count(options->base); i++) {
        huff_part_id id;
        huff_base_identify(options->base, i, &id);
        total += min_u64(id.size, OUTPUT_LIMIT);
    }
    if (total < OUTPUT_LIMIT) {
        free(compressed(content, options).data);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size)
{
    fuzz_choices choices;
    const byte_array data = split_input(&choices, input, size);
    huff_base *base = NULL;
    assert_int_equal(huff_base_create(&base), HUFF_OK);
    byte_array files[MOST_PARTS] = {0};
    size_t count = 0;
    for (size_t done = 0; count < MOST_PARTS && done + 2 <= data.size; count++) {
        const size_t length = min_size((size_t)load_le(data.data + done, 2), data.size - done - 2);
        files[count] = exact_copy(data.data + done + 2, length);
        done += 2 + length;
        assert_int_equal(huff_base_add_memory(base, files[count].data, length, HUFF_PART_OPTIONAL),
                         HUFF_OK);
    }
    huff_options options = options_with(0, 1 + choices.threads % 2);
    options.base = base;
    if (count > 0) {
        expand(&options, &files[0]);
        compress_against(&options, &files[count - 1]);
    }
    huff_base_free(base);
    for (size_t i = 0; i < count; i++) {
        free(files[i].data);
    }
    free(data.data);
    return 0;
}
