/* The textbook format, both ways. */
#include "samples.h"

#define LEAF_A "1 01000001 "
#define LEAF_B "1 01000010 "
#define LEAF_C "1 01000011 "
#define TRIE_ABC "0 " LEAF_A "0 " LEAF_B LEAF_C /* A is 0, B is 10 and C is 11. */
#define COUNT(low_byte) "00000000 00000000 00000000 " low_byte " "

static byte_array from_bits(const char *digits)
{
    byte_array file = {0};
    append_bits(&file, digits, HIGHEST_FIRST);
    return file;
}

static void assert_bits_give(const char *digits, huff_status status, const char *text)
{
    const byte_array file = from_bits(digits);
    const byte_array content = bytes_of(text);
    assert_expands(HUFF_FORMAT_ALGS4, &file, status, &content);
    free(content.data);
    free(file.data);
}

static void assert_written_as(const char *text, const char *digits)
{
    const byte_array content = bytes_of(text);
    const byte_array expected = from_bits(digits);
    const byte_array file = compressed_as(HUFF_FORMAT_ALGS4, 1, &content);
    assert_bytes_equal(&file, &expected);
    assert_bits_give(digits, HUFF_OK, text);
    free(file.data);
    free(expected.data);
    free(content.data);
}

static void writes_these_exact_bits(void **state)
{
    (void)state;
    assert_written_as("ABAC", TRIE_ABC COUNT("00000100") "0 10 0 11");
    assert_written_as("AAAAA", LEAF_A COUNT("00000101"));
    assert_written_as("", "1 00000000 " COUNT("00000000"));
}

static void abracadabra_takes_120_bits(void **state)
{
    (void)state;
    const byte_array content = bytes_of("ABRACADABRA!");
    const byte_array file = compressed_as(HUFF_FORMAT_ALGS4, 1, &content);
    assert_int_equal(8 * file.size, 120);
    free(file.data);
    free(content.data);
}

static void round_trip(const byte_array *content, void *context)
{
    (void)context;
    const byte_array file = compressed_as(HUFF_FORMAT_ALGS4, 1, content);
    assert_expands(HUFF_FORMAT_ALGS4, &file, HUFF_OK, content);
    free(file.data);
}

static void edge_cases_come_back(void **state)
{
    (void)state;
    visit_edge_cases(round_trip, NULL);
}

static void match_pair(const byte_array *content, const byte_array *file)
{
    assert_expands(HUFF_FORMAT_ALGS4, file, HUFF_OK, content);
    const byte_array ours = compressed_as(HUFF_FORMAT_ALGS4, 1, content);
    assert_int_equal(ours.size, file->size);
    assert_expands(HUFF_FORMAT_ALGS4, &ours, HUFF_OK, content);
    free(ours.data);
}

static void agrees_with_the_java_program(void **state)
{
    (void)state;
    if (visit_algs4_pairs(match_pair) == 0) {
        skip_for_want_of("the shared files");
    }
}

static void each_fault_has_its_error(void **state)
{
    (void)state;
    assert_bits_give("", HUFF_ERROR_TRUNCATED, "");
    assert_bits_give("0 " LEAF_A "0 1 0100", HUFF_ERROR_TRUNCATED, "");
    assert_bits_give(TRIE_ABC "00000000 00000000", HUFF_ERROR_TRUNCATED, "");
    /* The file ends one bit into the second codeword. */
    assert_bits_give(TRIE_ABC COUNT("00000010") "10 1", HUFF_ERROR_TRUNCATED, "B");
    /* Two leaves for one byte. */
    assert_bits_give("0 " LEAF_A LEAF_A COUNT("00000001") "0", HUFF_ERROR_FORMAT, "");
    /* A negative count. */
    assert_bits_give(TRIE_ABC "10000000 00000000 00000000 00000000", HUFF_ERROR_DAMAGED, "");
    /* After the one codeword, two bits fill the byte. */
    assert_bits_give(TRIE_ABC COUNT("00000001") "0 01", HUFF_ERROR_DAMAGED, "A");
    assert_bits_give(TRIE_ABC COUNT("00000001") "0 00 00000000 00000001", HUFF_ERROR_TRAILING, "A");
    assert_bits_give(TRIE_ABC COUNT("00000001") "0 00 00000000 00000000", HUFF_OK, "A");
}

static void a_false_lone_leaf_writes_nothing(void **state)
{
    (void)state;
    assert_bits_give(LEAF_A COUNT("11111111") "0000001", HUFF_ERROR_DAMAGED, "");
    assert_bits_give(LEAF_A COUNT("11111111") "0000000 00000001", HUFF_ERROR_TRAILING, "");
}

/* The docs list these. */
static void some_damage_cannot_be_seen(void **state)
{
    (void)state;
    assert_bits_give(TRIE_ABC COUNT("00000001") "10", HUFF_OK, "B");
    assert_bits_give(TRIE_ABC COUNT("00000001") "11", HUFF_OK, "C");
    assert_bits_give(TRIE_ABC COUNT("00000010") "10", HUFF_OK, "BA");
}

static void append_digits(byte_array *digits, uint32_t value, uint32_t length)
{
    while (length-- > 0) {
        bytes_append(digits, (value >> length & 1) == 1 ? "1" : "0", 1);
    }
}

/* Each fork has a leaf on its left. The content is the last leaf's byte, `count` times. */
static byte_array make_comb(uint32_t leaves, uint32_t count)
{
    byte_array digits = {0};
    for (uint32_t leaf = 0; leaf < leaves; leaf++) {
        append_digits(&digits, 0x100 | (leaf & 0xFF), leaf + 1 < leaves ? 10 : 9);
    }
    append_digits(&digits, count, 32);
    for (uint32_t bit = 0; bit < count * (leaves - 1); bit++) {
        append_digits(&digits, 1, 1);
    }
    bytes_append(&digits, "", 1);
    const byte_array file = from_bits((const char *)digits.data);
    free(digits.data);
    return file;
}

static void a_trie_may_be_255_deep_and_no_more(void **state)
{
    (void)state;
    const byte_array content = bytes_zeroed(2000);
    memset(content.data, 255, content.size);
    const byte_array deepest = make_comb(256, (uint32_t)content.size);
    assert_expands(HUFF_FORMAT_ALGS4, &deepest, HUFF_OK, &content);
    const byte_array too_many = make_comb(257, 1);
    assert_expands(HUFF_FORMAT_ALGS4, &too_many, HUFF_ERROR_FORMAT, &(byte_array){0});
    const byte_array only_forks = bytes_zeroed(100000);
    assert_expands(HUFF_FORMAT_ALGS4, &only_forks, HUFF_ERROR_FORMAT, &(byte_array){0});
    free(only_forks.data);
    free(too_many.data);
    free(deepest.data);
    free(content.data);
}

static void every_cut_is_refused(void **state)
{
    (void)state;
    const byte_array content = make_skewed(400, 40, 1);
    byte_array file = compressed_as(HUFF_FORMAT_ALGS4, 1, &content);
    while (file.size-- > 0) {
        assert_expands(HUFF_FORMAT_ALGS4, &file, HUFF_ERROR_TRUNCATED, NULL);
    }
    free(file.data);
    free(content.data);
}

static huff_status encode_from(const huff_source *source, byte_array *file)
{
    const huff_options options = options_for(HUFF_FORMAT_ALGS4, 1);
    huff_encoder *encoder = NULL;
    assert_int_equal(huff_encoder_create(&encoder, &options), HUFF_OK);
    const huff_sink sink = sink_into(file);
    const huff_status status = huff_encode_stream(encoder, source, &sink);
    huff_encoder_free(encoder);
    return status;
}

static void a_source_must_allow_two_passes(void **state)
{
    (void)state;
    byte_array file = {0};
    const huff_source source = sequential_source(&(array_reader){&(byte_array){0}, 1, 0});
    assert_int_equal(encode_from(&source, &file), HUFF_ERROR_UNSUPPORTED);
    assert_int_equal(file.size, 0);
}

static ptrdiff_t read_endless(void *context, void *buffer, size_t size, uint64_t offset)
{
    (void)offset;
    *(size_t *)context += size;
    memset(buffer, 0, size);
    return (ptrdiff_t)size;
}

static void a_known_excess_is_refused_at_once(void **state)
{
    (void)state;
    size_t bytes_read = 0;
    byte_array file = {0};
    const huff_source source = {&bytes_read, NULL, read_endless, (uint64_t)INT32_MAX + 1, NULL};
    assert_int_equal(encode_from(&source, &file), HUFF_ERROR_TOO_LARGE);
    assert_int_equal(bytes_read, 1);
    assert_int_equal(file.size, 0);
}

static void a_wrong_size_hint_changes_nothing(void **state)
{
    (void)state;
    const byte_array content = make_skewed(40000, 30, 1);
    const byte_array expected = compressed_as(HUFF_FORMAT_ALGS4, 1, &content);
    const uint64_t hints[] = {0, 100, UINT64_MAX};
    for (size_t i = 0; i < COUNT_OF(hints); i++) {
        huff_source source = seekable_source(&(array_reader){&content, 999, 0});
        source.size = hints[i];
        byte_array file = {0};
        assert_int_equal(encode_from(&source, &file), HUFF_OK);
        assert_bytes_equal(&file, &expected);
        free(file.data);
    }
    free(expected.data);
    free(content.data);
}

typedef struct changing_source {
    const byte_array *versions[2];
    size_t passes;
} changing_source;

static ptrdiff_t read_changing(void *context, void *buffer, size_t size, uint64_t offset)
{
    changing_source *const changing = context;
    changing->passes += offset == 0;
    array_reader reader = {changing->versions[changing->passes > 1], SIZE_MAX, 0};
    return seekable_source(&reader).read_at(&reader, buffer, size, offset);
}

/* Whatever the second pass finds, the output is the first pass's content or a cut file. */
static void assert_change_gives(const byte_array *before, const byte_array *after,
                                huff_status status)
{
    changing_source changing = {{before, after}, 0};
    byte_array file = {0};
    assert_int_equal(encode_from(&(huff_source){&changing, NULL, read_changing, 0, NULL}, &file),
                     status);
    assert_expands(HUFF_FORMAT_ALGS4, &file, status == HUFF_OK ? HUFF_OK : HUFF_ERROR_TRUNCATED,
                   status == HUFF_OK ? before : NULL);
    free(file.data);
}

static void a_change_between_passes_is_caught(void **state)
{
    (void)state;
    const byte_array content = make_skewed(100000, 30, 1);
    byte_array changed = make_skewed(100001, 30, 1);
    assert_change_gives(&content, &changed, HUFF_OK);
    changed.size = content.size - 1;
    assert_change_gives(&content, &changed, HUFF_ERROR_INPUT_CHANGED);
    changed.size = content.size;
    changed.data[changed.size - 1] ^= 1;
    assert_change_gives(&content, &changed, HUFF_ERROR_INPUT_CHANGED);
    free(changed.data);
    free(content.data);
}

static void failed_reads_and_writes_are_reported(void **state)
{
    (void)state;
    const byte_array content = make_skewed(70000, 100, 1);
    const byte_array file = compressed_as(HUFF_FORMAT_ALGS4, 1, &content);
    assert_reports_failures(HUFF_FORMAT_ALGS4, true, &content);
    assert_reports_failures(HUFF_FORMAT_ALGS4, false, &file);
    free(file.data);
    free(content.data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(writes_these_exact_bits),
        cmocka_unit_test(abracadabra_takes_120_bits),
        cmocka_unit_test(edge_cases_come_back),
        cmocka_unit_test(agrees_with_the_java_program),
        cmocka_unit_test(each_fault_has_its_error),
        cmocka_unit_test(a_false_lone_leaf_writes_nothing),
        cmocka_unit_test(some_damage_cannot_be_seen),
        cmocka_unit_test(a_trie_may_be_255_deep_and_no_more),
        cmocka_unit_test(every_cut_is_refused),
        cmocka_unit_test(a_source_must_allow_two_passes),
        cmocka_unit_test(a_known_excess_is_refused_at_once),
        cmocka_unit_test(a_wrong_size_hint_changes_nothing),
        cmocka_unit_test(a_change_between_passes_is_caught),
        cmocka_unit_test(failed_reads_and_writes_are_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
