/*
 * Any bytes as one chunk's payload, at every CPU level. A decoder's own buffers have room for the
 * largest chunk, which would hide an overrun; these have only what huff_payload_read asks for.
 */
#include "chunk/payload.h"
#include "frame/table.h"
#include "fuzz/bases.h"
#include "fuzz/ways.h"

static size_t content_size(const fuzz_choices *choices)
{
    return 1 + (size_t)load_le(choices->length, 3) % CHUNK_MAX_SIZE;
}

/* `base` may be NULL. The output and the margin start with `fill`, on which the result must not
 * depend. */
static job_result read_payload(const kernel_table *kernels, const fuzz_choices *choices,
                               const byte_array *payload, const uint8_t *base, uint8_t fill)
{
    static payload_reader reader;
    reader.coder.kernels = kernels;
    reader.coder.table = choices->table % 2 == 1 ? &prose_table()->code : NULL;

    const byte_array padded = bytes_zeroed(payload->size + KERNEL_MARGIN);
    memset(put_bytes(padded.data, payload->data, payload->size), fill, KERNEL_MARGIN);
    reader.coder.input_end = padded.data + payload->size;
    const byte_array output = bytes_zeroed(content_size(choices));
    memset(output.data, fill, output.size);
    const huff_status status =
        huff_payload_read(&reader, output.data, output.size, padded.data, payload->size, base);
    free(padded.data);
    return (job_result){status, output};
}

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size)
{
    fuzz_choices choices;
    const byte_array payload = split_input(&choices, input, size);
    const bool uses_base = choices.base % BASE_CHOICES != NO_BASE;
    const byte_array base = uses_base ? make_noise(content_size(&choices), 1) : (byte_array){0};
    const job_result expected =
        read_payload(huff_kernels_named("portable"), &choices, &payload, base.data, 0);
    for (size_t level = 1; level < CPU_LEVELS; level++) {
        const kernel_table *const kernels = huff_kernels_named(CPU_LEVEL_NAMES[level]);
        if (kernels == NULL) {
            continue;
        }
        const job_result result = read_payload(kernels, &choices, &payload, base.data, 0xFF);
        assert_int_equal(result.status, expected.status);
        if (result.status == HUFF_OK) {
            assert_bytes_equal(&result.output, &expected.output);
        }
        free(result.output.data);
    }

    huff_chunk_info info = {.content_size = (uint32_t)expected.output.size, .uses_base = uses_base};
    payload_outline outline;
    const huff_status outlined = huff_payload_outline(&outline, &info, payload.data, payload.size);
    assert_true(outlined == HUFF_OK || expected.status != HUFF_OK);
    free(expected.output.data);
    free(payload.data);
    free(base.data);
    return 0;
}
