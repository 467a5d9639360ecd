/* Any bytes as a gzip file. zlib inflates; what is tried here is how huff feeds and drains it. */
#include <zlib.h>

#include "fuzz/ways.h"

/* Whether zlib, given everything at once, finds members that hold `content`, then only zeros. */
static bool zlib_finds(const byte_array *file, const byte_array *content)
{
    const byte_array output = bytes_zeroed(content->size + 1);
    z_stream stream = {.next_in = file->data,
                       .avail_in = (uInt)file->size,
                       .next_out = output.data,
                       .avail_out = (uInt)output.size};
    assert_int_equal(inflateInit2(&stream, 16 + MAX_WBITS), Z_OK);
    bool found = false;
    do {
        inflateReset(&stream);
        found = inflate(&stream, Z_FINISH) == Z_STREAM_END;
    } while (found && stream.avail_in > 0 && stream.next_in[0] != 0);
    for (size_t i = 0; i < stream.avail_in; i++) {
        found &= stream.next_in[i] == 0;
    }
    found &= stream.avail_out == 1 &&
             (content->size == 0 || memcmp(output.data, content->data, content->size) == 0);
    inflateEnd(&stream);
    free(output.data);
    return found;
}

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size)
{
    fuzz_choices choices;
    const byte_array file = split_input(&choices, input, size);
    choices.format = HUFF_FORMAT_GZIP;
    const job_result result = decode_both_ways(&choices, &file);
    assert_int_equal(result.status == HUFF_OK, zlib_finds(&file, &result.output));
    free(result.output.data);
    free(file.data);
    return 0;
}
