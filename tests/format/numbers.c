#include "numbers.h"

#include "builder/builder.h"
#include "support/content.h"

/* From -2 * half to 2 * half, and mostly near 0. */
static int64_t draw_bell(uint64_t *seed, size_t half)
{
    int64_t sum = -2 * (int64_t)half;
    for (size_t i = 0; i < 4; i++) {
        sum += (int64_t)random_below(seed, half + 1);
    }
    return sum;
}

byte_array make_scaled(size_t size, scaled_walk walk, uint64_t seed)
{
    byte_array array = bytes_zeroed(0);
    for (int64_t n = 0; array.size < size; n += draw_bell(&seed, 100)) {
        const union {
            double value;
            uint64_t bits;
        } wide = {(double)n / walk.divisor * walk.gain + walk.offset};
        const union {
            float value;
            uint32_t bits;
        } narrow = {(float)wide.value};
        put_number(&array, walk.width == 4 ? narrow.bits : wide.bits, walk.width);
    }
    array.size = size;
    return array;
}

byte_array make_counts(size_t size, size_t width, uint64_t unit, uint64_t seed)
{
    byte_array array = bytes_zeroed(0);
    for (int64_t n = 0; array.size < size; n += draw_bell(&seed, 100)) {
        put_number(&array, (uint64_t)n * unit, width);
    }
    array.size = size;
    return array;
}

void scatter(const byte_array *array, size_t width, uint64_t value, size_t percent, uint64_t seed)
{
    for (size_t at = 0; at + width <= array->size; at += width) {
        const bool is_replaced = random_below(&seed, 100) < percent;
        for (size_t i = 0; i < width && is_replaced; i++) {
            array->data[at + i] = (uint8_t)(value >> 8 * i);
        }
    }
}

byte_array make_blocks(size_t size, size_t length, size_t place, uint64_t seed)
{
    const byte_array array = bytes_zeroed(size);
    for (size_t i = 0; i < size; i++) {
        const int64_t quant = draw_bell(&seed, 90);
        const int64_t scale = i % length == place ? quant * 5 : 0x28 + quant / 40;
        array.data[i] = (uint8_t)(i % length - place < 2 ? scale : quant);
    }
    return array;
}

byte_array make_tuned(const byte_array *weights, size_t width, float step, uint64_t seed)
{
    byte_array tuned = bytes_zeroed(0);
    const size_t dropped = 32 - 8 * width;
    for (size_t at = 0; at + width <= weights->size; at += width) {
        union {
            uint32_t bits;
            float value;
        } weight = {(uint32_t)number_at(weights->data + at, width) << dropped};
        weight.value += step * (float)draw_bell(&seed, 100) / 60;
        put_number(&tuned, (weight.bits + ((1U << dropped) >> 1)) >> dropped, width);
    }
    return tuned;
}

byte_array make_any_numbers(size_t size, uint64_t seed)
{
    const size_t width = (size_t)4 << random_below(&seed, 2);
    const size_t number = 9 + random_below(&seed, 40);
    const size_t choice = random_below(&seed, 4);
    if (choice == 0) {
        return make_blocks(size, number, number / 3, seed);
    }
    const byte_array array =
        choice == 1   ? make_weights(size, 4, false, seed)
        : choice == 2 ? make_counts(size, width, number, seed)
                      : make_scaled(size, (scaled_walk){width, (double)number, 1, 0}, seed);
    scatter(&array, width, UINT64_MAX, random_below(&seed, 2) * 50, seed);
    return array;
}
