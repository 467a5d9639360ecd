/* Any bytes as an algs4 file. */
#include "fuzz/ways.h"

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size)
{
    fuzz_choices choices;
    const byte_array file = split_input(&choices, input, size);
    choices.format = HUFF_FORMAT_ALGS4;
    const job_result result = decode_both_ways(&choices, &file);
    if (result.status == HUFF_OK && result.output.size > 0) {
        /* Our code is optimal, so no file with the same content is smaller. */
        const job_result ours = encode_as_chosen(&choices, &result.output);
        assert_int_equal(ours.status, HUFF_OK);
        assert_true(ours.output.size <= file.size);
        free(ours.output.data);
    }
    free(result.output.data);
    free(file.data);
    return 0;
}
