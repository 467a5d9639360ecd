/* Seeded content that calls for one of the encoder's steps. Numbers are lowest byte first. */
#ifndef HUFF_TESTS_SAMPLES_H
#define HUFF_TESTS_SAMPLES_H

#include "support/support.h"

/* Zeros, but for a random element once in `rarity`. */
byte_array make_sparse(size_t size, size_t width, size_t rarity, uint64_t seed);
/* Interleaved channels, each a random walk from a level of its own. */
byte_array make_walks(size_t size, size_t width, size_t channels, uint64_t seed);
/* Each byte of a record is a constant, a counter, a flag or noise. */
byte_array make_records(size_t size, size_t record_size, uint64_t seed);
/* Rows of `columns` elements: rough along a row, and close to the row above. */
byte_array make_image(size_t size, size_t width, size_t columns, uint64_t seed);
/* Elements drawn evenly from that many `values`, which are far apart, like scaled readings. */
byte_array make_few_values(size_t size, size_t width, size_t values, uint64_t seed);
/* Phrases of `length` random bytes, drawn evenly from a stock of that many `phrases`. */
byte_array make_phrases(size_t size, size_t length, size_t phrases, uint64_t seed);
/* One of the above, or make_mixture. */
byte_array make_any_sample(size_t size, uint64_t seed);

/* A copy in which the lowest byte of one element in `rarity` has moved by a step or two. */
byte_array make_nudged(const byte_array *original, size_t width, size_t rarity, uint64_t seed);

#endif
