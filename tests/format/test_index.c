/* The chunks fix every byte of the closing. */
#include "builder/builder.h"
#include "verdict.h"

enum { ENTRY_SIZE = 20, FOOTER_SIZE = 29 };

/* A frame that lacks its end mark. It follows another, so that its start is not the stream's. */
static stream_builder open_frame(size_t chunks)
{
    stream_builder builder = {0};
    begin_frame(&builder, NULL);
    end_frame(&builder);
    begin_frame(&builder, NULL);
    for (size_t i = 0; i < chunks; i++) {
        const byte_array content = make_noise(1 + i % 3, i);
        add_chunk(&builder, &content, NULL);
        free(content.data);
    }
    return builder;
}

static void only_one_closing_fits_a_number_of_chunks(void **state)
{
    (void)state;
    static const struct {
        size_t chunks;
        size_t stride; /* 0 for no index. */
        oracle_cause cause;
    } cases[] = {{16, 0, ACCEPTED},    {16, 16, DAMAGED},    {17, 16, ACCEPTED},
                 {17, 0, DAMAGED},     {17, 8, DAMAGED},     {17, 32, DAMAGED},
                 {32, 16, ACCEPTED},   {33, 16, ACCEPTED},   {4096, 16, ACCEPTED},
                 {4096, 32, DAMAGED},  {4097, 32, ACCEPTED}, {4097, 16, DAMAGED},
                 {8193, 64, ACCEPTED}, {8193, 32, DAMAGED}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        stream_builder builder = open_frame(cases[i].chunks);
        end_frame_with_stride(&builder, cases[i].stride);
        put_number(&builder.stream, 0, 3000); /* So that a short closing is not a cut as well. */
        assert_verdict("a stride", &builder.stream, NULL, NULL, cases[i].cause);
        free_builder(&builder);
    }
}

static void a_wrong_byte_is_damage_even_under_a_right_check(void **state)
{
    (void)state;
    stream_builder builder = open_frame(33);
    end_frame(&builder);
    byte_array *const stream = &builder.stream;
    const size_t start = stream->size - FOOTER_SIZE - 2 * ENTRY_SIZE;
    const size_t check = stream->size - 5;
    for (size_t at = start; at < stream->size; at++) {
        stream->data[at] ^= 1;
        assert_verdict("a byte of the index", stream, NULL, NULL, DAMAGED);
        if (at < check) {
            set_u32(stream, check, crc_of(stream->data + start, check - start));
            assert_verdict("a field of the index", stream, NULL, NULL, DAMAGED);
        }
        stream->data[at] ^= 1;
        set_u32(stream, check, crc_of(stream->data + start, check - start));
    }
    assert_expands(stream, NULL, NULL, &builder.content);
    free_builder(&builder);
}

static void a_cut_anywhere_in_the_frame_is_truncation(void **state)
{
    (void)state;
    stream_builder builder = open_frame(17);
    end_frame(&builder);
    for (size_t size = builder.frame_start + 1; size < builder.stream.size; size++) {
        assert_verdict("a cut", &(byte_array){builder.stream.data, size, size}, NULL, NULL,
                       TRUNCATED);
    }
    free_builder(&builder);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_one_closing_fits_a_number_of_chunks),
        cmocka_unit_test(a_wrong_byte_is_damage_even_under_a_right_check),
        cmocka_unit_test(a_cut_anywhere_in_the_frame_is_truncation),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
