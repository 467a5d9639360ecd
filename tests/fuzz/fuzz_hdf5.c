/*
 * Any parameters and any chunk, through the HDF5 filter in both directions. The data is the
 * parameters, as many as the choice `way` says, and then the chunk. This file stands in for HDF5.
 */
#include "common/bytes.h"
#include "fuzz/choices.h"
#include "hdf5/host.h"
#include "hdf5/parameters.h"

enum { MOST_CONTENT = 4 * TEST_CHUNK, AT_SIZE = 2 };

const void *H5PLget_plugin_info(void);

static size_t reports;

bool host_find(h5_host *host, const void *caller)
{
    (void)host;
    (void)caller;
    return false;
}

void host_report(const void *caller, const char *cause)
{
    (void)caller;
    assert_true(strlen(cause) > 0);
    reports++;
}

/* The result is empty if the filter fails. It must then give one cause, and leave the buffer. */
static byte_array filtered(unsigned flags, size_t count, const unsigned values[],
                           const byte_array *chunk)
{
    const h5_filter_class *const plugin = H5PLget_plugin_info();
    void *buffer = exact_copy(chunk->data, chunk->size).data;
    size_t capacity = chunk->size;
    reports = 0;
    const size_t size = plugin->filter(flags, count, values, chunk->size, &capacity, &buffer);
    assert_int_equal(reports, size == 0);
    assert_true(size <= capacity);
    if (size == 0) {
        assert_int_equal(capacity, chunk->size);
        assert_memory_equal(buffer, chunk->data, chunk->size);
    }
    const byte_array result = exact_copy(buffer, size);
    free(buffer);
    return result;
}

static void check_reading(size_t count, const unsigned values[], const byte_array *chunk)
{
    parameters dataset;
    const bool is_valid = parameters_read(&dataset, values, count) == NULL;
    uint64_t claimed = 0;
    if (huff_content_size(&claimed, chunk->data, chunk->size) == HUFF_OK &&
        claimed > MOST_CONTENT && claimed <= dataset.size) {
        return; /* The filter would be right to allocate that much. */
    }
    const byte_array content = filtered(H5_FLAG_REVERSE, count, values, chunk);
    if (content.size > 0) {
        assert_true(is_valid);
        assert_in_range(content.size, dataset.is_size_exact ? dataset.size : 1, dataset.size);
        assert_expands_to(chunk, &content, NULL);
    }
    free(content.data);
}

static void check_writing(size_t count, const unsigned values[], const byte_array *content)
{
    const byte_array chunk = filtered(0, count, values, content);
    if (chunk.size > 0) {
        const byte_array restored = filtered(H5_FLAG_REVERSE, count, values, &chunk);
        assert_int_equal(restored.size, content->size);
        assert_memory_equal(restored.data, content->data, content->size);
        free(restored.data);
    }
    free(chunk.data);
}

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size)
{
    fuzz_choices choices;
    const byte_array data = split_input(&choices, input, size);
    const size_t count = min_size(choices.way % (MOST_VALUES + 3), data.size / sizeof(unsigned));
    const size_t skip = count * sizeof(unsigned);
    unsigned *const values = (void *)exact_copy(data.data, skip).data;
    byte_array chunk = exact_copy(data.data + skip, data.size - skip);
    assert_int_equal(setenv("HUFF_THREADS", choices.threads % 8 == 1 ? "3" : "1", 1), 0);
    check_reading(count, values, &chunk);

    /* The same bytes as content. Only a long chunk can reach long mode and the threads. */
    while (choices.stretch == STRETCH && chunk.size > 0 && chunk.size <= TEST_CHUNK) {
        const byte_array copy = exact_copy(chunk.data, chunk.size);
        bytes_append(&chunk, copy.data, copy.size);
        free(copy.data);
    }
    check_writing(count, values, &chunk);
    if (count > AT_SIZE && values[AT_SIZE] != chunk.size) {
        values[AT_SIZE] = (unsigned)chunk.size;
        check_writing(count, values, &chunk);
    }
    free(chunk.data);
    free(values);
    free(data.data);
    return 0;
}
