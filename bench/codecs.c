#include "codecs.h"

#include <string.h>
#define ZLIB_CONST
#include <zlib.h>
#include <zstd.h>

#include "huff.h"

static size_t huff_at(int32_t level, uint8_t *dst, size_t capacity, const uint8_t *src, size_t size)
{
    huff_options options = HUFF_OPTIONS_INIT;
    options.level = level;
    size_t written = 0;
    return huff_compress(dst, capacity, &written, src, size, &options) == HUFF_OK ? written : 0;
}

static size_t huff_fast(uint8_t *dst, size_t capacity, const uint8_t *src, size_t size)
{
    return huff_at(HUFF_LEVEL_FAST, dst, capacity, src, size);
}

static size_t huff_default(uint8_t *dst, size_t capacity, const uint8_t *src, size_t size)
{
    return huff_at(HUFF_LEVEL_DEFAULT, dst, capacity, src, size);
}

static size_t huff_best(uint8_t *dst, size_t capacity, const uint8_t *src, size_t size)
{
    return huff_at(HUFF_LEVEL_BEST, dst, capacity, src, size);
}

static size_t huff_expand(uint8_t *dst, size_t capacity, const uint8_t *src, size_t size)
{
    size_t written = 0;
    return huff_decompress(dst, capacity, &written, src, size, NULL) == HUFF_OK ? written : 0;
}

static size_t zlib_compress(uint8_t *dst, size_t capacity, const uint8_t *src, size_t size)
{
    z_stream stream = {.next_in = src, .avail_in = (uInt)size, .avail_out = (uInt)capacity};
    stream.next_out = dst;
    if (deflateInit2(&stream, 1, Z_DEFLATED, MAX_WBITS, MAX_MEM_LEVEL, Z_HUFFMAN_ONLY) != Z_OK) {
        return 0;
    }
    const size_t written = deflate(&stream, Z_FINISH) == Z_STREAM_END ? stream.total_out : 0;
    deflateEnd(&stream);
    return written;
}

static size_t zlib_expand(uint8_t *dst, size_t capacity, const uint8_t *src, size_t size)
{
    uLongf written = capacity;
    return uncompress(dst, &written, src, size) == Z_OK ? written : 0;
}

static size_t zstd_size(size_t result)
{
    return ZSTD_isError(result) ? 0 : result;
}

static size_t zstd_1(uint8_t *dst, size_t capacity, const uint8_t *src, size_t size)
{
    return zstd_size(ZSTD_compress(dst, capacity, src, size, 1));
}

static size_t zstd_19(uint8_t *dst, size_t capacity, const uint8_t *src, size_t size)
{
    return zstd_size(ZSTD_compress(dst, capacity, src, size, 19));
}

static size_t zstd_expand(uint8_t *dst, size_t capacity, const uint8_t *src, size_t size)
{
    return zstd_size(ZSTD_decompress(dst, capacity, src, size));
}

static size_t copy(uint8_t *dst, size_t capacity, const uint8_t *src, size_t size)
{
    if (size > capacity) {
        return 0;
    }
    memcpy(dst, src, size);
    return size;
}

const codec *find_codec(const char *name)
{
    static const codec CODECS[] = {
        {"huff", huff_default, huff_expand},
        {"huff-1", huff_fast, huff_expand},
        {"huff-9", huff_best, huff_expand},
        {"huff0", huff0_compress, huff0_expand},
        {"zlib-huffman", zlib_compress, zlib_expand},
        {"zstd-1", zstd_1, zstd_expand},
        {"zstd-19", zstd_19, zstd_expand},
        {"memcpy", copy, copy},
    };
    for (size_t i = 0; i < sizeof CODECS / sizeof CODECS[0]; i++) {
        if (strcmp(CODECS[i].name, name) == 0) {
            return &CODECS[i];
        }
    }
    return NULL;
}
