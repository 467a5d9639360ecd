#include "samples.h"

#include "builder/builder.h"
#include "support/content.h"

/* Drops the part of the last element that is too much. */
static byte_array cut_to(byte_array array, size_t size)
{
    array.size = size;
    return array;
}

byte_array make_sparse(size_t size, size_t width, size_t rarity, uint64_t seed)
{
    byte_array array = {0};
    while (array.size < size) {
        put_number(&array, random_below(&seed, rarity) == 0 ? random_next(&seed) : 0, width);
    }
    return cut_to(array, size);
}

/* Each element is the one `back` before it, give or take `spread`. */
static byte_array make_echoes(size_t size, size_t width, size_t back, size_t spread, uint64_t seed)
{
    uint64_t *const latest = calloc(back, sizeof *latest);
    if (latest == NULL) {
        abort();
    }
    byte_array array = {0};
    for (size_t i = 0; array.size < size; i++) {
        uint64_t *const value = &latest[i % back];
        *value +=
            i < back ? random_next(&seed) : (uint64_t)random_below(&seed, 2 * spread + 1) - spread;
        put_number(&array, *value, width);
    }
    free(latest);
    return cut_to(array, size);
}

byte_array make_walks(size_t size, size_t width, size_t channels, uint64_t seed)
{
    return make_echoes(size, width, channels, width == 1 ? 3 : width == 2 ? 300 : 30000, seed);
}

byte_array make_image(size_t size, size_t width, size_t columns, uint64_t seed)
{
    return make_echoes(size, width, columns, 2, seed);
}

byte_array make_records(size_t size, size_t record_size, uint64_t seed)
{
    const byte_array array = make_noise(size, seed);
    for (size_t i = record_size; i < size; i++) {
        const uint8_t above = array.data[i - record_size];
        const uint8_t fresh = array.data[i];
        const uint8_t fields[] = {above, (uint8_t)(above + fresh % 3), above, fresh & 0x11, fresh};
        array.data[i] = fields[i % record_size * (i % record_size + 1) / 2 % 7 % COUNT_OF(fields)];
    }
    return array;
}

byte_array make_few_values(size_t size, size_t width, size_t values, uint64_t seed)
{
    /* They span a sixteenth of the range, and every byte of the step between them counts. */
    const uint64_t step = (0x13C6EF372FE94F82U >> (64 - 8 * width)) / values | 1;
    byte_array array = {0};
    while (array.size < size) {
        put_number(&array, step * (values + random_below(&seed, values)), width);
    }
    return cut_to(array, size);
}

byte_array make_phrases(size_t size, size_t length, size_t phrases, uint64_t seed)
{
    const byte_array stock = make_noise(length * phrases, ~seed);
    byte_array array = {0};
    while (array.size < size) {
        bytes_append(&array, stock.data + length * random_below(&seed, phrases), length);
    }
    free(stock.data);
    return cut_to(array, size);
}

byte_array make_any_sample(size_t size, uint64_t seed)
{
    const size_t width = draw_width(&seed);
    const size_t number = 2 + random_below(&seed, 40);
    switch (random_below(&seed, 8)) {
    case 0:
        return make_sparse(size, width, number, seed);
    case 1:
        return make_walks(size, width, 1 + number % 8, seed);
    case 2:
        return make_records(size, number, seed);
    case 3:
        return make_image(size, width, number, seed);
    case 4:
        return make_few_values(size, width, number, seed);
    case 5:
        return make_phrases(size, 5 * number, 4, seed);
    default:
        return make_mixture(size, seed);
    }
}

byte_array make_nudged(const byte_array *original, size_t width, size_t rarity, uint64_t seed)
{
    static const uint8_t steps[] = {1, 2, 0xFE, 0xFF};
    const byte_array copy = copy_of(original->data, original->size);
    for (size_t at = 0; at < copy.size; at += width) {
        if (random_below(&seed, rarity) == 0) {
            copy.data[at] = (uint8_t)(copy.data[at] + steps[random_below(&seed, COUNT_OF(steps))]);
        }
    }
    return copy;
}
