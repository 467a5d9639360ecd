/* Any bytes as a .huf file and its base: every way of reading them must tell the same story. */
#include "fuzz/bases.h"
#include "fuzz/ways.h"

static void add_chunk(void *context, const huff_chunk_info *chunk)
{
    huff_summary *const visited = context;
    assert_int_equal(chunk->content_offset, visited->content_size);
    assert_null(strchr(chunk->steps, '\n'));
    visited->content_size += chunk->content_size;
    visited->base_chunks += chunk->uses_base;
}

static void check_summary(const byte_array *file, const byte_array *content)
{
    const huff_source source = sequential_source(&(array_reader){file, SIZE_MAX, 0});
    huff_summary summary;
    huff_summary visited = {0};
    const huff_status status = huff_inspect(&summary, &source, add_chunk, &visited);
    uint64_t content_size = 0;
    const huff_status size_status = huff_content_size(&content_size, file->data, file->size);
    assert_true(status == HUFF_OK || content == NULL);
    if (status == HUFF_OK) {
        assert_int_equal(size_status, HUFF_OK);
        assert_int_equal(summary.compressed_size, file->size);
        assert_int_equal(summary.content_size, content_size);
        assert_int_equal(visited.content_size, content_size);
        assert_int_equal(visited.base_chunks, summary.base_chunks);
        assert_true(content == NULL || content->size == content_size);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size)
{
    fuzz_choices choices;
    byte_array file = split_input(&choices, input, size);
    open_own_base(split_off_base(&choices, &file));
    choices.format = HUFF_FORMAT_HUF;
    const job_result result = decode_both_ways(&choices, &file);
    const byte_array *const content = result.status == HUFF_OK ? &result.output : NULL;
    check_range(&choices, &file, content);
    check_summary(&file, content);
    free(result.output.data);
    free(file.data);
    close_own_base();
    return 0;
}
