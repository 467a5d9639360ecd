#include "verdict.h"

#include "inspection.h"

huff_status status_for(oracle_cause cause)
{
    static const huff_status statuses[] = {
        [ACCEPTED] = HUFF_OK,
        [NOT_THIS_FORMAT] = HUFF_ERROR_FORMAT,
        [NEWER] = HUFF_ERROR_NEWER,
        [TRUNCATED] = HUFF_ERROR_TRUNCATED,
        [CHECKSUM] = HUFF_ERROR_CHECKSUM,
        [CHUNK_ORDER] = HUFF_ERROR_CHUNK_ORDER,
        [TRAILING] = HUFF_ERROR_TRAILING,
        [DAMAGED] = HUFF_ERROR_DAMAGED,
        [TABLE_MISSING] = HUFF_ERROR_TABLE_MISSING,
        [TABLE_WRONG] = HUFF_ERROR_TABLE_WRONG,
        [BASE_MISSING] = HUFF_ERROR_BASE_MISSING,
        [BASE_WRONG] = HUFF_ERROR_BASE_WRONG,
        [TABLE_DAMAGED] = HUFF_ERROR_TABLE_DAMAGED,
        [BASE_UNUSABLE] = HUFF_ERROR_BASE_UNUSABLE,
    };
    return statuses[cause];
}

/* A decoder serves stream after stream, so that whatever one leaves behind meets the next. */
typedef struct setup {
    huff_options options;
    huff_table *table;
    byte_array table_file;
    huff_base *base;
    byte_array base_file;
    array_reader base_reader;
    huff_decoder *decoder;
} setup;

/* Each interface gets room for the expected content in `out`, and sets its size. */
typedef huff_status interface(byte_array *out, const byte_array *stream, const setup *with);

static huff_status in_one_call(byte_array *out, const byte_array *stream, const setup *with)
{
    huff_status status = huff_decompress(out->data, out->capacity, &out->size, stream->data,
                                         stream->size, &with->options);
    if (status == HUFF_ERROR_CAPACITY) { /* The chunk with the fault needs room too. */
        const byte_array spare = bytes_zeroed(out->capacity + MAX_CHUNK);
        status = huff_decompress(spare.data, spare.size, &out->size, stream->data, stream->size,
                                 &with->options);
        free(spare.data);
        assert_int_not_equal(status, HUFF_OK);
    }
    return status;
}

static huff_status through_buffers(byte_array *out, const byte_array *stream, const setup *with)
{
    const size_t piece = 1 + stream->size / 40;
    huff_buffers buffers = {stream->data, 0, out->data, out->capacity};
    huff_status status = HUFF_OK;
    huff_decoder_reset(with->decoder);
    for (size_t left = stream->size; left > 0 && status == HUFF_OK;) {
        buffers.in_size = piece < left ? piece : left;
        left -= buffers.in_size;
        status = huff_decode(with->decoder, &buffers, HUFF_CONTINUE);
    }
    if (status == HUFF_OK) {
        status = huff_decode(with->decoder, &buffers, HUFF_FINISH);
    }
    out->size = out->capacity - buffers.out_size;
    return status;
}

static huff_status through_source(byte_array *out, const byte_array *stream, const setup *with,
                                  bool seeks)
{
    array_reader reader = {stream, SIZE_MAX, 0};
    const huff_source source = seeks ? seekable_source(&reader) : sequential_source(&reader);
    const huff_sink sink = sink_into(out);
    out->size = 0;
    return huff_decode_stream(with->decoder, &source, &sink);
}

static huff_status through_callbacks(byte_array *out, const byte_array *stream, const setup *with)
{
    return through_source(out, stream, with, stream->size % 2 == 1);
}

static interface *const interfaces[] = {in_one_call, through_buffers, through_callbacks};
static const char *levels[] = {"portable", "avx2", "avx512", "neon"};

/* The first call moves the levels that run here to the front. */
size_t count_ways(void)
{
    static size_t usable;
    for (size_t i = usable > 0 ? COUNT_OF(levels) : 0; i < COUNT_OF(levels); i++) {
        assert_int_equal(setenv("HUFF_CPU", levels[i], 1), 0);
        if (strcmp(huff_cpu_level(), levels[i]) == 0) {
            levels[usable++] = levels[i];
        } else {
            print_message("This CPU lacks %s, so that level is not tested.\n", levels[i]);
        }
    }
    if (usable == 0) {
        abort();
    }
    return usable * COUNT_OF(interfaces);
}

static bool is_copy_of(const byte_array *copy, const byte_array *file)
{
    return file == NULL || (copy->size == file->size &&
                            (file->size == 0 || memcmp(copy->data, file->data, file->size) == 0));
}

static huff_status load_base(setup *with, const byte_array *base, bool by_callback)
{
    bytes_append(&with->base_file, base->data, base->size);
    with->base_reader = (array_reader){&with->base_file, 10000, 0};
    const huff_source source = seekable_source(&with->base_reader);
    return by_callback ? huff_base_from_source(&with->base, &source)
                       : huff_base_from_memory(&with->base, with->base_file.data, base->size);
}

/* Keeps the decoder unless the table or the base has changed. Fails if the library refuses one. */
static huff_status prepare(setup *with, const byte_array *table, const byte_array *base,
                           bool by_callback)
{
    if (with->decoder != NULL && is_copy_of(&with->table_file, table) &&
        is_copy_of(&with->base_file, base)) {
        return HUFF_OK;
    }
    huff_decoder_free(with->decoder);
    huff_table_free(with->table);
    huff_base_free(with->base);
    free(with->table_file.data);
    free(with->base_file.data);
    *with = (setup){.options = HUFF_OPTIONS_INIT};
    huff_status status = HUFF_OK;
    if (table != NULL) {
        bytes_append(&with->table_file, table->data, table->size);
        status = huff_table_load(&with->table, with->table_file.data, table->size);
    }
    if (base != NULL && status == HUFF_OK) {
        status = load_base(with, base, by_callback);
    }
    with->options.table = with->table;
    with->options.base = with->base;
    with->options.threads = by_callback ? 2 : 1;
    return status == HUFF_OK ? huff_decoder_create(&with->decoder, &with->options) : status;
}

/* These two calls find their way by the headers and the index, without decoding everything. */
static void assert_size_and_range(const byte_array *stream, const byte_array *content,
                                  const setup *with)
{
    uint64_t size = 0;
    assert_int_equal(huff_content_size(&size, stream->data, stream->size), HUFF_OK);
    assert_int_equal(size, content->size);

    const size_t offset = content->size / 3 * 2;
    const size_t length = (content->size - offset) / 2;
    byte_array range = {0};
    array_reader reader = {stream, SIZE_MAX, 0};
    const huff_source source = seekable_source(&reader);
    const huff_sink sink = sink_into(&range);
    assert_int_equal(huff_decode_range(with->decoder, &source, &sink, offset, length, NULL),
                     HUFF_OK);
    assert_int_equal(range.size, length);
    assert_true(range.data == NULL || memcmp(range.data, content->data + offset, length) == 0);
    free(range.data);
}

/* For each way: without and with a table, and without and with a base. */
static setup setups[COUNT_OF(levels) * COUNT_OF(interfaces)][2][2];

/* A leak checker does not look in the pages that a decoder maps, and would miss what they point to.
 */
static void free_decoders(void)
{
    for (size_t i = 0; i < 4 * COUNT_OF(setups); i++) {
        huff_decoder_free(setups[i / 4][i / 2 % 2][i % 2].decoder);
    }
}

huff_status expand_one_way(size_t way, const byte_array *stream, const byte_array *table,
                           const byte_array *base, const byte_array *content)
{
    static bool will_free;
    will_free = will_free || atexit(free_decoders) == 0;
    way %= count_ways();
    interface *const expand = interfaces[way % COUNT_OF(interfaces)];
    setup *const with = &setups[way][table != NULL][base != NULL];
    assert_int_equal(setenv("HUFF_CPU", levels[way / COUNT_OF(interfaces)], 1), 0);
    huff_status status = prepare(with, table, base, expand == through_callbacks);
    if (status != HUFF_OK) {
        return status;
    }
    /* Both buffers are of the exact size, so that a sanitizer sees any overrun. */
    byte_array in = bytes_zeroed(stream->size);
    byte_array out = bytes_zeroed(content->size);
    in.size = 0;
    bytes_append(&in, stream->data, stream->size);
    status = expand(&out, &in, with);
    if (status == HUFF_ERROR_READ_BACK && expand != in_one_call) {
        status = through_source(&out, &in, with, true);
    }
    if (status == HUFF_OK) {
        assert_bytes_equal(&out, content);
        if (expand == through_callbacks) {
            assert_size_and_range(&in, content, with);
        }
    }
    free(in.data);
    free(out.data);
    return status;
}

static byte_array assert_all_say(const char *name, const byte_array *stream,
                                 const byte_array *table, const byte_array *base,
                                 oracle_cause expected)
{
    byte_array content = {0};
    oracle_report met = {0};
    const oracle_cause cause = oracle_decode(&content, &met, stream, table, base);
    if (cause != expected) {
        fail_msg("%s: the oracle says \"%s\", not \"%s\"", name,
                 huff_status_message(status_for(cause)), huff_status_message(status_for(expected)));
    }
    for (size_t way = 0; way < count_ways(); way++) {
        const huff_status status = expand_one_way(way, stream, table, base, &content);
        if (status != status_for(expected)) {
            fail_msg("%s: way %zu says \"%s\", not \"%s\"", name, way, huff_status_message(status),
                     huff_status_message(status_for(expected)));
        }
    }
    if (cause == ACCEPTED) {
        assert_inspection_agrees(stream, &met);
    }
    return content;
}

void assert_expands(const byte_array *stream, const byte_array *table, const byte_array *base,
                    const byte_array *content)
{
    const byte_array decoded = assert_all_say("a valid stream", stream, table, base, ACCEPTED);
    assert_bytes_equal(&decoded, content);
    free(decoded.data);
}

void assert_verdict(const char *name, const byte_array *stream, const byte_array *table,
                    const byte_array *base, oracle_cause expected)
{
    free(assert_all_say(name, stream, table, base, expected).data);
}
