/* What the cmocka tests share: cmocka itself, seeded data, and memory behind callbacks. */
#ifndef HUFF_TESTS_SUPPORT_H
#define HUFF_TESTS_SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "huff.h"

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* A test that lacks a package or the shared files is skipped, but with CI=true it fails. */
bool is_in_ci(void);
void skip_for_want_of(const char *what);

/* Any seed will do; each call advances it. */
uint64_t random_next(uint64_t *seed);
size_t random_below(uint64_t *seed, size_t limit);

/* A growing array. {0} is an empty one, and free(data) releases it. */
typedef struct byte_array {
    uint8_t *data;
    size_t size;
    size_t capacity;
} byte_array;

byte_array bytes_zeroed(size_t size);
void bytes_append(byte_array *array, const void *data, size_t size);
void assert_bytes_equal(const byte_array *actual, const byte_array *expected);

byte_array make_noise(size_t size, uint64_t seed);
/* Up to `symbols` distinct bytes, some far more common than others. */
byte_array make_skewed(size_t size, uint32_t symbols, uint64_t seed);
/* Bytes 0 to symbols-1, 1, 1, 2, 3, 5... times each and shuffled: the deepest trie for its size. */
byte_array make_fibonacci(uint32_t symbols, uint64_t seed);

/* Appends to `array`. */
huff_sink sink_into(byte_array *array);

typedef struct array_reader {
    const byte_array *array;
    size_t most_per_read;
    size_t position;
} array_reader;

huff_source sequential_source(array_reader *reader);
huff_source seekable_source(array_reader *reader);

#endif
