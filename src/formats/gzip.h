/*
 * The gzip format (RFC 1952). A file that huff writes is the header, any number of chunks, and the
 * trailer. Reading is zlib's work. See docs/other-formats.md.
 */
#ifndef HUFF_FORMATS_GZIP_H
#define HUFF_FORMATS_GZIP_H

#include "huff.h"
#include "kernels/kernels.h"

enum {
    GZIP_MAGIC = 0x8B1F, /* Lowest byte first. */
    GZIP_HEADER_SIZE = 10,
    GZIP_TRAILER_SIZE = 10,
    GZIP_MAX_CHUNK = 256 * 1024,
    GZIP_CHUNK_GROWTH = 25, /* A chunk is at most this much larger than its input. */
    GZIP_CHUNK_MARGIN = 512 /* huff_gzip_chunk works in size + this many bytes of dst. */
};

/* These three return the number of bytes that they wrote. */

size_t huff_gzip_header(uint8_t *dst);

/*
 * Codes 1 to GZIP_MAX_CHUNK bytes as deflate blocks, none of them final, that end on a byte
 * boundary. The result depends on src[0..size) alone, so chunks can be coded in parallel.
 */
size_t huff_gzip_chunk(const kernel_table *kernels, uint8_t *dst, const uint8_t *src, size_t size);

/* An empty final block, then the CRC-32 and size of all the content. */
size_t huff_gzip_trailer(uint8_t *dst, uint32_t crc, uint64_t size);

/* zlib's state and the buffers, kept from file to file. */
typedef struct gzip_reader gzip_reader;

/*
 * Expands one or more members, and any zero bytes after them. If *reader is NULL, it makes one;
 * free that even after a failure. Bytes reach the sink before their member's checksum is seen.
 */
huff_status huff_gzip_expand(gzip_reader **reader, const huff_source *source,
                             const huff_sink *sink);

/* NULL is allowed. */
void huff_gzip_reader_free(gzip_reader *reader);

#endif
