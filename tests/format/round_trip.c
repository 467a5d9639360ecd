#include "round_trip.h"

#include "encode.h"
#include "inspection.h"
#include "support/content.h"

static int descending(const void *a, const void *b)
{
    const uint64_t left = *(const uint64_t *)a;
    const uint64_t right = *(const uint64_t *)b;
    return (left < right) - (left > right);
}

/* An optimal code costs the sum of the weights made by joining the lightest two, over and over. */
static void assert_optimal(const oracle_code *code)
{
    uint64_t weights[256];
    size_t count = 0;
    for (size_t byte = 0; byte < 256; byte++) {
        weights[count] = code->counts[byte];
        count += weights[count] > 0;
    }
    uint64_t optimum = 0;
    for (; count > 1; count--) {
        qsort(weights, count, sizeof weights[0], descending);
        weights[count - 2] += weights[count - 1];
        optimum += weights[count - 2];
    }
    assert_int_equal(code->code_bits, optimum);
}

oracle_report assert_oracle_reads(const byte_array *stream, const byte_array *table,
                                  const byte_array *base, const byte_array *content)
{
    oracle_report report = {.visit_code = assert_optimal};
    byte_array decoded = {0};
    assert_int_equal(oracle_decode(&decoded, &report, stream, table, base), ACCEPTED);
    assert_bytes_equal(&decoded, content);
    assert_inspection_agrees(stream, &report);
    free(decoded.data);
    return report;
}

oracle_report round_trip(const byte_array *content, int32_t level, const char *filter,
                         const byte_array *table, size_t piece)
{
    huff_options options = options_with(level, 1);
    options.filter = filter;
    byte_array stream = {0};
    encode_frame(&stream, content, options, table, NULL, piece);
    const oracle_report report = assert_oracle_reads(&stream, table, NULL, content);
    free(stream.data);
    return report;
}
