/* Seeded stand-ins for real files, and one-call coding that must succeed. */
#ifndef HUFF_TESTS_CONTENT_H
#define HUFF_TESTS_CONTENT_H

#include "support/support.h"

enum { TEST_CHUNK = 256 * 1024 };

/* Words of letters, with spaces and newlines. */
byte_array make_prose(size_t size, uint64_t seed);
/* The top `width` bytes, 2 or 4, of floats spread around zero, like a model's weights. */
byte_array make_weights(size_t size, size_t width, bool big_endian, uint64_t seed);
/* Interleaved channels, each a slow swing with a little noise. */
byte_array make_signal(size_t size, size_t width, size_t channels, bool big_endian, uint64_t seed);
/* Stretches of all of the above, of noise and of zeros. */
byte_array make_mixture(size_t size, uint64_t seed);

/*
 * `size` bytes made from stretches of `sources`, of itself and of noise, some with bytes changed,
 * put in or taken out. The script is used over and over, and any bytes will do for it.
 */
byte_array make_collage(size_t size, const byte_array *sources, size_t count,
                        const byte_array *script);

huff_options options_with(int32_t level, int32_t threads);
byte_array compressed(const byte_array *content, const huff_options *options);
/* Flushes after every `piece` bytes, to make many chunks from little content. */
byte_array compressed_in_pieces(const byte_array *content, size_t piece);
void assert_expands_to(const byte_array *packed, const byte_array *content,
                       const huff_options *options);

#endif
