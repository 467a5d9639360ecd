/* Reading gzip files: zlib's, our own, joined ones and faulty ones. */
#include <zlib.h>

#include "samples.h"

/* Bits are in the order that deflate reads them, so a number has its lowest bit first. */
#define MAGIC "11111000 11010001 "
#define DEFLATE "00010000 "
#define ZERO "00000000 "
#define TIME_AND_SYSTEM ZERO ZERO ZERO ZERO ZERO ZERO
#define HEADER MAGIC DEFLATE ZERO TIME_AND_SYSTEM
#define FINAL_FIXED "1 10 "
#define LITERAL_A "10010001 "
#define END_OF_BLOCK "0000000 "
#define BLOCK_OF_A FINAL_FIXED LITERAL_A END_OF_BLOCK "000000 "
#define CRC_OF_A "11000010 01111101 11101101 00010111 " /* 0xE8B7BE43 */
#define SIZE_ONE "10000000 " ZERO ZERO ZERO
#define MEMBER HEADER BLOCK_OF_A CRC_OF_A SIZE_ONE

static const struct {
    const char *bits;
    huff_status status;
    const char *output;
} CASES[] = {
    {MEMBER, HUFF_OK, "a"},
    {MEMBER MEMBER ZERO ZERO, HUFF_OK, "aa"},
    {"", HUFF_ERROR_TRUNCATED, ""},
    {ZERO ZERO, HUFF_ERROR_FORMAT, ""},
    /* The magic number of compress(1). */
    {"11111000 10111001 " ZERO, HUFF_ERROR_FORMAT, ""},
    /* Method 7. */
    {MAGIC "11100000 " ZERO TIME_AND_SYSTEM, HUFF_ERROR_DAMAGED, ""},
    /* A reserved flag. */
    {MAGIC DEFLATE "00000001 " TIME_AND_SYSTEM, HUFF_ERROR_DAMAGED, ""},
    /* A wrong CRC of the header. */
    {MAGIC DEFLATE "01000000 " TIME_AND_SYSTEM ZERO ZERO BLOCK_OF_A, HUFF_ERROR_DAMAGED, ""},
    /* The reserved type of block. */
    {HEADER "1 11", HUFF_ERROR_DAMAGED, ""},
    /* A stored block whose second length is not the complement of its first. */
    {HEADER "1 00 00000 " ZERO ZERO ZERO ZERO, HUFF_ERROR_DAMAGED, ""},
    /* A copy of three bytes from a distance of two, after only one. */
    {HEADER FINAL_FIXED LITERAL_A "0000001 00001 " END_OF_BLOCK, HUFF_ERROR_DAMAGED, "a"},
    {HEADER BLOCK_OF_A ZERO ZERO ZERO ZERO SIZE_ONE, HUFF_ERROR_CHECKSUM, "a"},
    {HEADER BLOCK_OF_A CRC_OF_A ZERO ZERO ZERO ZERO, HUFF_ERROR_CHECKSUM, "a"},
    /* A fault in a later member is not blamed on the checksum of the first. */
    {MEMBER HEADER "1 11", HUFF_ERROR_DAMAGED, "a"},
    {MEMBER "11111000", HUFF_ERROR_TRUNCATED, "a"},
    {MEMBER "10000000", HUFF_ERROR_TRAILING, "a"},
    {MEMBER ZERO MEMBER, HUFF_ERROR_TRAILING, "a"},
};

static void each_fault_has_its_error(void **state)
{
    (void)state;
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        byte_array file = {0};
        append_bits(&file, CASES[i].bits, LOWEST_FIRST);
        const byte_array content = bytes_of(CASES[i].output);
        assert_expands(HUFF_FORMAT_GZIP, &file, CASES[i].status, &content);
        free(content.data);
        free(file.data);
    }
}

/* Appends a member that has every optional field. */
static void append_zlib_member(byte_array *file, const byte_array *content, int level)
{
    uint8_t field[] = "xx\4\0name";
    gz_header header = {.time = 1,
                        .extra = field,
                        .extra_len = 8,
                        .name = field + 4,
                        .comment = field + 4,
                        .hcrc = 1};
    z_stream stream = {.next_in = content->data, .avail_in = (uInt)content->size};
    assert_int_equal(
        deflateInit2(&stream, level, Z_DEFLATED, 16 + MAX_WBITS, 8, Z_DEFAULT_STRATEGY), Z_OK);
    assert_int_equal(deflateSetHeader(&stream, &header), Z_OK);
    const byte_array member = bytes_zeroed(2 * content->size + 100);
    stream.next_out = member.data;
    stream.avail_out = (uInt)member.size;
    assert_int_equal(deflate(&stream, Z_FINISH), Z_STREAM_END);
    bytes_append(file, member.data, stream.total_out);
    deflateEnd(&stream);
    free(member.data);
}

typedef struct joined_members {
    byte_array file;
    byte_array content;
    int count;
} joined_members;

static void add_member(const byte_array *content, void *context)
{
    joined_members *const joined = context;
    const int kind = joined->count++ % 4;
    if (kind == 3) {
        const byte_array ours = compressed_as(HUFF_FORMAT_GZIP, 1, content);
        bytes_append(&joined->file, ours.data, ours.size);
        free(ours.data);
    } else {
        append_zlib_member(&joined->file, content, kind);
    }
    bytes_append(&joined->content, content->data, content->size);
}

static void joined_members_expand_as_one(void **state)
{
    (void)state;
    joined_members joined = {0};
    visit_edge_cases(add_member, &joined);
    assert_expands(HUFF_FORMAT_GZIP, &joined.file, HUFF_OK, &joined.content);
    free(joined.file.data);
    free(joined.content.data);
}

static void every_cut_is_refused(void **state)
{
    (void)state;
    const byte_array content = make_skewed(300, 10, 1);
    byte_array file = compressed_as(HUFF_FORMAT_GZIP, 1, &content);
    const size_t first_size = file.size;
    append_zlib_member(&file, &content, 6);
    while (file.size-- > 0) {
        assert_expands(HUFF_FORMAT_GZIP, &file,
                       file.size == first_size ? HUFF_OK : HUFF_ERROR_TRUNCATED, NULL);
    }
    free(file.data);
    free(content.data);
}

static void one_call_needs_exactly_the_content_size(void **state)
{
    (void)state;
    const huff_options options = options_for(HUFF_FORMAT_GZIP, 1);
    const byte_array content = make_skewed(1000, 10, 1);
    const byte_array file = compressed_as(HUFF_FORMAT_GZIP, 1, &content);
    byte_array output = bytes_zeroed(content.size);
    assert_int_equal(huff_decompress(output.data, content.size - 1, &output.size, file.data,
                                     file.size, &options),
                     HUFF_ERROR_CAPACITY);
    assert_int_equal(
        huff_decompress(output.data, content.size, &output.size, file.data, file.size, &options),
        HUFF_OK);
    assert_bytes_equal(&output, &content);
    free(output.data);
    free(file.data);
    free(content.data);
}

static void failed_reads_and_writes_are_reported(void **state)
{
    (void)state;
    const byte_array content = make_skewed(600000, 3, 1);
    byte_array file = compressed_as(HUFF_FORMAT_GZIP, 1, &content);
    append_zlib_member(&file, &content, 0);
    bytes_append(&file, "", 1);
    assert_reports_failures(HUFF_FORMAT_GZIP, false, &file);
    free(file.data);
    free(content.data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_fault_has_its_error),
        cmocka_unit_test(joined_members_expand_as_one),
        cmocka_unit_test(every_cut_is_refused),
        cmocka_unit_test(one_call_needs_exactly_the_content_size),
        cmocka_unit_test(failed_reads_and_writes_are_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
