/* Seeded arrays that call for masks, multiples, fields or classes. Numbers are lowest byte first.
 */
#ifndef HUFF_TESTS_NUMBERS_H
#define HUFF_TESTS_NUMBERS_H

#include "support/support.h"

/* A random walk of whole numbers, each then divided by `divisor`, times `gain`, plus `offset`. */
typedef struct scaled_walk {
    size_t width; /* Of the floats: 4 or 8. */
    double divisor;
    double gain;
    double offset;
} scaled_walk;

byte_array make_scaled(size_t size, scaled_walk walk, uint64_t seed);
/* The same walk as integers of 4 or 8 bytes, times `unit`. */
byte_array make_counts(size_t size, size_t width, uint64_t unit, uint64_t seed);
/* Puts `value` in place of about that many elements in a hundred. */
void scatter(const byte_array *array, size_t width, uint64_t value, size_t percent, uint64_t seed);
/* Blocks of quantised weights, with a half-precision scale at `place`. */
byte_array make_blocks(size_t size, size_t length, size_t place, uint64_t seed);
/* The top `width` bytes of floats, after each has had a step of about `step` added to it. */
byte_array make_tuned(const byte_array *weights, size_t width, float step, uint64_t seed);

/* Any of those that need no base. */
byte_array make_any_numbers(size_t size, uint64_t seed);

#endif
