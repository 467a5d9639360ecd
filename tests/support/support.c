#include "support/support.h"

#include "common/bytes.h"

/* A counter through a multiply-and-shift mixer, with the constants of SplitMix64. */
bool is_in_ci(void)
{
    const char *const value = getenv("CI");
    return value != NULL && strcmp(value, "true") == 0;
}

void skip_for_want_of(const char *what)
{
    if (is_in_ci()) {
        fail_msg("needs %s", what);
    }
    skip();
}

uint64_t random_next(uint64_t *seed)
{
    uint64_t value = *seed += 0x9E3779B97F4A7C15U;
    value = (value ^ value >> 30) * 0xBF58476D1CE4E5B9U;
    value = (value ^ value >> 27) * 0x94D049BB133111EBU;
    return value ^ value >> 31;
}

size_t random_below(uint64_t *seed, size_t limit)
{
    return (size_t)(random_next(seed) % limit);
}

byte_array bytes_zeroed(size_t size)
{
    /* No spare byte, so that AddressSanitizer sees the smallest overrun. */
    const byte_array array = {calloc(size > 0 ? size : 1, 1), size, size};
    if (array.data == NULL) {
        abort();
    }
    return array;
}

void bytes_append(byte_array *array, const void *data, size_t size)
{
    if (size == 0) {
        return;
    }
    if (array->data == NULL || array->size + size > array->capacity) {
        array->capacity = 2 * array->size + size;
        array->data = realloc(array->data, array->capacity);
        if (array->data == NULL) {
            abort();
        }
    }
    memcpy(array->data + array->size, data, size);
    array->size += size;
}

void assert_bytes_equal(const byte_array *actual, const byte_array *expected)
{
    assert_int_equal(actual->size, expected->size);
    assert_true(actual->size == 0 || memcmp(actual->data, expected->data, actual->size) == 0);
}

byte_array make_noise(size_t size, uint64_t seed)
{
    const byte_array array = bytes_zeroed(size);
    for (size_t i = 0; i < size; i += 8) {
        store_le(array.data + i, random_next(&seed), min_size(8, size - i));
    }
    return array;
}

byte_array make_skewed(size_t size, uint32_t symbols, uint64_t seed)
{
    const byte_array array = bytes_zeroed(size);
    const uint64_t first = random_next(&seed);
    for (size_t i = 0; i < size; i++) {
        /* A product of three uniform numbers is usually small. */
        const uint64_t bits = random_next(&seed);
        const uint64_t product = (bits & 0xFFFF) * (bits >> 16 & 0xFFFF) * (bits >> 48);
        array.data[i] = (uint8_t)(first + 37 * (product * symbols >> 48));
    }
    return array;
}

byte_array make_fibonacci(uint32_t symbols, uint64_t seed)
{
    byte_array array = {0};
    size_t count = 1;
    size_t previous = 0;
    for (uint32_t symbol = 0; symbol < symbols; symbol++) {
        const uint8_t byte = (uint8_t)symbol;
        for (size_t i = 0; i < count; i++) {
            bytes_append(&array, &byte, 1);
            const size_t other = random_below(&seed, array.size);
            array.data[array.size - 1] = array.data[other];
            array.data[other] = byte;
        }
        count += previous;
        previous = count - previous;
    }
    return array;
}

static int append_to_array(void *context, const void *data, size_t size)
{
    bytes_append(context, data, size);
    return 0;
}

huff_sink sink_into(byte_array *array)
{
    return (huff_sink){array, append_to_array};
}

static ptrdiff_t read_array_at(void *context, void *buffer, size_t size, uint64_t offset)
{
    const array_reader *const reader = context;
    if (offset >= reader->array->size) {
        return 0;
    }
    size = min_size(min_size(size, reader->most_per_read), reader->array->size - (size_t)offset);
    memcpy(buffer, reader->array->data + offset, size);
    return (ptrdiff_t)size;
}

static ptrdiff_t read_array(void *context, void *buffer, size_t size)
{
    array_reader *const reader = context;
    const ptrdiff_t got = read_array_at(reader, buffer, size, reader->position);
    reader->position += (size_t)got;
    return got;
}

huff_source sequential_source(array_reader *reader)
{
    return (huff_source){reader, read_array, NULL, 0, NULL};
}

huff_source seekable_source(array_reader *reader)
{
    return (huff_source){reader, NULL, read_array_at, reader->array->size, NULL};
}
