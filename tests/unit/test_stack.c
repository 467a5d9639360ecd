/*
 * Every call fits a thread with 64 KiB of stack, and leaves its callbacks what huff.h says. Each
 * job runs on a larger stack that is painted first, so a failure says how much it took.
 */
#include <pthread.h>
#include <stdatomic.h>
#include <time.h>
#include <zlib.h>

#include "block/block.h"
#include "frame/records.h"
#include "huff_code.h"
#include "support/content.h"

enum {
    PROMISED_STACK = 64 * 1024,
    CALLBACK_STACK = 24 * 1024,
    SYSTEM_SHARE = 8 * 1024, /* For the thread's own record, its caller, and the dynamic linker. */
    HELPER_CALLBACK_STACK = 512 * 1024,
    PAINTED_STACK = 512 * 1024,
    PAINT = 0xA5
};

typedef struct job {
    void (*run)(struct job *);
    huff_options options;
    byte_array content;
    byte_array packed; /* Unless it is given, run makes it. */
    size_t failures;   /* cmocka's assertions cannot leave another thread. */
    uintptr_t top;
    uintptr_t deepest_callback;
    huff_source inner;
} job;

static void note_callback(job *self)
{
    const uintptr_t here = (uintptr_t)__builtin_frame_address(0);
    self->deepest_callback = here < self->deepest_callback ? here : self->deepest_callback;
}

static ptrdiff_t read_at(void *context, void *buffer, size_t size, uint64_t offset)
{
    job *const self = context;
    note_callback(self);
    return self->inner.read_at(self->inner.context, buffer, size, offset);
}

static int discard(void *context, const void *data, size_t size)
{
    (void)data, (void)size;
    note_callback(context);
    return 0;
}

static void visit_chunk(void *context, const huff_chunk_info *chunk)
{
    (void)chunk;
    note_callback(context);
}

static void visit_loss(void *context, uint64_t offset, uint64_t length)
{
    (void)offset, (void)length;
    note_callback(context);
}

static void observe_heap(void *context, const huff_trie *trie, const uint16_t *heap, size_t size)
{
    (void)trie, (void)heap, (void)size;
    note_callback(context);
}

static void *start_job(void *argument)
{
    job *const self = argument;
    self->top = self->deepest_callback = (uintptr_t)__builtin_frame_address(0);
    self->run(self);
    return NULL;
}

static size_t most_used;
static size_t most_used_at_callback;

static void assert_fits(job *self)
{
    static alignas(4096) uint8_t stack[PAINTED_STACK];
    memset(stack, PAINT, sizeof stack);
    pthread_attr_t attributes;
    pthread_t thread;
    assert_int_equal(pthread_attr_init(&attributes), 0);
    assert_int_equal(pthread_attr_setstack(&attributes, stack, sizeof stack), 0);
    assert_int_equal(pthread_create(&thread, &attributes, start_job, self), 0);
    assert_int_equal(pthread_join(thread, NULL), 0);
    pthread_attr_destroy(&attributes);
    assert_int_equal(self->failures, 0);

    size_t untouched = 0;
    while (stack[untouched] == PAINT) {
        untouched++;
    }
    const size_t used = self->top - (uintptr_t)(stack + untouched);
    const size_t used_at_callback = self->top - self->deepest_callback;
    assert_in_range(used, 1, PROMISED_STACK - SYSTEM_SHARE);
    assert_in_range(used_at_callback, 0, PROMISED_STACK - SYSTEM_SHARE - CALLBACK_STACK);
    most_used = used > most_used ? used : most_used;
    most_used_at_callback =
        used_at_callback > most_used_at_callback ? used_at_callback : most_used_at_callback;
}

static void expect(job *self, huff_status status)
{
    self->failures += status != HUFF_OK;
}

static void expand_every_way(job *self)
{
    const byte_array *const packed = &self->packed;
    const byte_array restored = bytes_zeroed(self->content.size);
    size_t written = 0;
    expect(self, huff_decompress(restored.data, restored.size, &written, packed->data, packed->size,
                                 &self->options));
    array_reader reader = {packed, SIZE_MAX, 0};
    self->inner = seekable_source(&reader);
    const huff_source source = {self, NULL, read_at, packed->size, NULL};
    const huff_sink sink = {self, discard};
    huff_decoder *decoder = NULL;
    expect(self, huff_decoder_create(&decoder, &self->options));
    expect(self, huff_decode_stream(decoder, &source, &sink));
    if (self->options.format == HUFF_FORMAT_HUF) {
        expect(self, huff_decode_range(decoder, &source, &sink, restored.size / 2, 1, NULL));
        expect(self, huff_decompress_range(restored.data, packed->data, packed->size, 1, 1,
                                           &self->options));
        expect(self, huff_content_size(&(uint64_t){0}, packed->data, packed->size));
        expect(self, huff_inspect(&(huff_summary){0}, &source, visit_chunk, self));
        /* Without its frame header, the chunks are expanded from the depths of the search. */
        packed->data[0] ^= 1;
        reader.array = &(byte_array){packed->data, packed->size - 3, 0};
        expect(self, huff_decode_salvage(decoder, &source, &sink, visit_loss, self));
        packed->data[0] ^= 1;
    }
    huff_decoder_free(decoder);
    free(restored.data);
}

static void compress_and_expand(job *self)
{
    const byte_array *const content = &self->content;
    self->packed = bytes_zeroed(huff_compress_bound(content->size) + 512);
    expect(self, huff_compress(self->packed.data, self->packed.size, &self->packed.size,
                               content->data, content->size, &self->options));
    self->inner = seekable_source(&(array_reader){content, SIZE_MAX, 0});
    huff_encoder *encoder = NULL;
    expect(self, huff_encoder_create(&encoder, &self->options));
    expect(self, huff_encode_stream(encoder, &(huff_source){self, NULL, read_at, 0, NULL},
                                    &(huff_sink){self, discard}));
    huff_encoder_free(encoder);
    expand_every_way(self);
    free(self->packed.data);
}

/* Runs the job at each CPU level. One that the CPU lacks acts as a lower one. */
static void assert_fits_every_cpu(job self)
{
    static const char *const LEVELS[] = {"portable", "avx2", "avx512", "neon"};
    for (size_t i = 0; i < COUNT_OF(LEVELS); i++) {
        assert_int_equal(setenv("HUFF_CPU", LEVELS[i], 1), 0);
        if (strcmp(huff_cpu_level(), LEVELS[i]) == 0) {
            assert_fits(&self);
        }
    }
    assert_int_equal(unsetenv("HUFF_CPU"), 0);
}

static byte_array repeated(byte_array piece, size_t times)
{
    byte_array whole = {0};
    for (size_t i = 0; i < times; i++) {
        bytes_append(&whole, piece.data, piece.size);
    }
    free(piece.data);
    return whole;
}

/* Few distinct floats, for a palette; or mostly zeros, for maps within maps. */
static byte_array few_values(size_t size, size_t one_in)
{
    const byte_array values = make_weights(4 * 200, 4, false, 1);
    const byte_array array = bytes_zeroed(size);
    uint64_t seed = 1;
    for (size_t i = 0; i + 4 <= size; i += 4 * (1 + random_below(&seed, one_in))) {
        memcpy(array.data + i, values.data + 4 * random_below(&seed, 200), 4);
    }
    free(values.data);
    return array;
}

static void every_format_and_level(void **state)
{
    (void)state;
    enum { SIZE = 70000 };
    const byte_array contents[] = {make_mixture(TEST_CHUNK + SIZE, 1),
                                   make_fibonacci(24, 2),
                                   make_prose(300, 3),
                                   make_weights(SIZE, 2, false, 4),
                                   make_signal(SIZE, 2, 3, false, 5),
                                   repeated(make_noise(700, 6), 100),
                                   few_values(SIZE, 1),
                                   few_values(TEST_CHUNK, 500)};
    static const int32_t LEVELS[] = {HUFF_LEVEL_FAST, HUFF_LEVEL_DEFAULT, HUFF_LEVEL_BEST};
    for (size_t i = 0; i < COUNT_OF(contents); i++) {
        for (size_t way = 0; way < COUNT_OF(LEVELS) + 2; way++) {
            huff_options options = options_with(LEVELS[way % COUNT_OF(LEVELS)], 1);
            options.format = way < COUNT_OF(LEVELS) ? HUFF_FORMAT_HUF : (int64_t)way - 2;
            assert_fits_every_cpu((job){compress_and_expand, options, contents[i], .failures = 0});
        }
        free(contents[i].data);
    }
}

static void with_a_table(job *self)
{
    uint64_t counts[256] = {0};
    huff_count_bytes(counts, self->content.data, self->content.size);
    huff_table *trained = NULL;
    huff_table *loaded = NULL;
    uint8_t file[HUFF_TABLE_SIZE];
    expect(self, huff_table_train(&trained, counts));
    expect(self, huff_table_save(file, sizeof file, &(size_t){0}, trained));
    expect(self, huff_table_load(&loaded, file, sizeof file));
    self->options.table = loaded;
    compress_and_expand(self);
    huff_table_free(trained);
    huff_table_free(loaded);
}

static void tables(void **state)
{
    (void)state;
    const byte_array content = make_fibonacci(22, 1);
    for (size_t size = 200; size <= content.size; size *= 200) {
        const byte_array part = {content.data, size, 0};
        assert_fits_every_cpu((job){with_a_table, options_with(9, 1), part, .failures = 0});
    }
    free(content.data);
}

static huff_source noting_source(job *self, const byte_array *bytes, array_reader *reader)
{
    *reader = (array_reader){bytes, SIZE_MAX, 0};
    self->inner = seekable_source(reader);
    return (huff_source){self, NULL, read_at, bytes->size, NULL};
}

/* The base is read through a callback, first as it is and then as .huf data. */
static void with_a_base(job *self)
{
    const byte_array plain = make_weights(self->content.size, 4, false, 1);
    byte_array packed = bytes_zeroed(huff_compress_bound(plain.size));
    expect(self,
           huff_compress(packed.data, packed.size, &packed.size, plain.data, plain.size, NULL));
    for (size_t i = 0; i < 2; i++) {
        job of_base = {.deepest_callback = self->deepest_callback};
        array_reader reader;
        const huff_source source = noting_source(&of_base, i == 0 ? &plain : &packed, &reader);
        huff_base *base = NULL;
        expect(self, huff_base_from_source(&base, &source));
        self->options.base = base;
        compress_and_expand(self);
        huff_base_free(base);
        self->deepest_callback =
            (uintptr_t)min_u64(self->deepest_callback, of_base.deepest_callback);
    }
    free(packed.data);
    free(plain.data);
}

static void bases(void **state)
{
    (void)state;
    const byte_array content = make_weights(TEST_CHUNK + 50000, 4, false, 1);
    for (size_t i = 0; i < content.size; i += 12) {
        content.data[i] ^= (uint8_t)(i % 7);
    }
    assert_fits_every_cpu((job){with_a_base, options_with(5, 1), content, .failures = 0});
    assert_fits_every_cpu((job){with_a_base, options_with(9, 1), content, .failures = 0});
    free(content.data);
}

/* A trie 255 deep, and symbols that all go to its deepest leaf. No encoder would write it. */
static byte_array deepest_trie(block_kind kind, const byte_array *content)
{
    const size_t body_size = HUFF_TRIE_MAX_BYTES + 255 * content->size / 8;
    byte_array file = bytes_zeroed(body_size + 100);
    uint8_t start[8] = {0, (uint8_t)kind};
    const size_t start_size =
        (size_t)(put_varint(put_varint(start + 2, content->size), body_size) - start);
    const uint32_t crc = (uint32_t)crc32(0, content->data, (uInt)content->size);
    const frame_record chunk = {TAG_CODED_CHUNK, 0, (uint32_t)content->size,
                                (uint32_t)(start_size + body_size), crc};
    uint8_t *const body =
        put_bytes(huff_record_put(huff_frame_header_put(file.data, (frame_header){0}), &chunk),
                  start, start_size);
    bit_writer writer = {body, 0, 0};
    for (uint32_t leaf = 0; leaf < BYTE_VALUES; leaf++) {
        write_bits(&writer, 0x100 | leaf, leaf < 255 ? 10 : 9);
    }
    while (writer.next < body + body_size) {
        write_bits(&writer, 1, 1);
    }
    const frame_record end = {TAG_END_MARK, content->size, 0, 0, crc};
    file.size = (size_t)(put_le(huff_record_put(body + body_size, &end), 1, 1) - file.data);
    return file;
}

static void the_deepest_trie(void **state)
{
    (void)state;
    const byte_array content = bytes_zeroed(1024);
    memset(content.data, 255, content.size);
    for (block_kind kind = BLOCK_BY_SYMBOL; kind <= BLOCK_BY_NODE; kind++) {
        const byte_array file = deepest_trie(kind, &content);
        assert_fits_every_cpu(
            (job){expand_every_way, options_with(0, 1), content, file, .failures = 0});
        free(file.data);
    }
    free(content.data);
}

static void build_deep_code(job *self)
{
    static uint64_t weights[90] = {1, 1};
    static huff_trie trie;
    static huff_codeword codewords[HUFF_MAX_NODES];
    static uint16_t order[HUFF_MAX_NODES];
    for (size_t i = 2; i < COUNT_OF(weights); i++) {
        weights[i] = weights[i - 1] + weights[i - 2];
    }
    expect(self, huff_trie_build(&trie, weights, COUNT_OF(weights), observe_heap, self));
    huff_trie_codewords(&trie, codewords);
    huff_trie_preorder(&trie, order);
    self->failures += huff_trie_write(&trie, (uint8_t[HUFF_TRIE_MAX_BYTES]){0}) == 0;
}

static void the_algorithm_alone(void **state)
{
    (void)state;
    assert_fits(&(job){.run = build_deep_code});
}

typedef struct helper_watch {
    huff_source inner;
    pthread_t caller;
    atomic_bool has_helped;
} helper_watch;

/* The caller's first read waits for a helper's. */
static ptrdiff_t read_with_much_stack(void *context, void *buffer, size_t size, uint64_t offset)
{
    helper_watch *const watch = context;
    if (!pthread_equal(pthread_self(), watch->caller)) {
        volatile uint8_t bytes[HELPER_CALLBACK_STACK];
        for (size_t i = sizeof bytes; i-- > 0;) {
            bytes[i] = 1;
        }
        watch->has_helped = bytes[0];
    }
    for (size_t waits = 0; !watch->has_helped && waits < 10000; waits++) {
        nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
    }
    return watch->inner.read_at(watch->inner.context, buffer, size, offset);
}

static void callbacks_on_the_librarys_threads(void **state)
{
    (void)state;
    const byte_array content = bytes_zeroed(3 * TEST_CHUNK);
    const huff_options options = options_with(HUFF_LEVEL_FAST, 2);
    huff_encoder *encoder = NULL;
    assert_int_equal(huff_encoder_create(&encoder, &options), HUFF_OK);
    array_reader reader = {&content, SIZE_MAX, 0};
    helper_watch watch = {seekable_source(&reader), pthread_self(), false};
    const huff_source source = {&watch, NULL, read_with_much_stack, content.size, NULL};
    byte_array packed = {0};
    const huff_sink sink = sink_into(&packed);
    assert_int_equal(huff_encode_stream(encoder, &source, &sink), HUFF_OK);
    assert_true(watch.has_helped);
    huff_encoder_free(encoder);
    free(packed.data);
    free(content.data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_format_and_level),
        cmocka_unit_test(tables),
        cmocka_unit_test(bases),
        cmocka_unit_test(the_deepest_trie),
        cmocka_unit_test(the_algorithm_alone),
        cmocka_unit_test(callbacks_on_the_librarys_threads),
    };
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    print_message("At most %zu bytes of stack, and %zu at a callback.\n", most_used,
                  most_used_at_callback);
    return failures;
}
