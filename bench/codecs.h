/* The coders that the benchmark compares, behind one signature. */
#ifndef HUFF_BENCH_CODECS_H
#define HUFF_BENCH_CODECS_H

#include <stddef.h>
#include <stdint.h>

/* Returns the size of the output, or 0 on failure. To expand, `capacity` is the original size. */
typedef size_t codec_function(uint8_t *dst, size_t capacity, const uint8_t *src, size_t size);

typedef struct codec {
    const char *name;
    codec_function *compress;
    codec_function *expand;
} codec;

/* NULL if there is none of that name. */
const codec *find_codec(const char *name);

codec_function huff0_compress;
codec_function huff0_expand;

#endif
