/* Reads a source from start to end through a buffer that the caller owns. */
#ifndef HUFF_STREAM_READ_BUFFER_H
#define HUFF_STREAM_READ_BUFFER_H

#include <stdbool.h>

#include "huff.h"

/* Start one with the first three fields, and zero in the rest. */
typedef struct read_buffer {
    const huff_source *source;
    uint8_t *storage;
    size_t capacity;
    size_t start; /* storage[start..end) has been read but not used. The caller moves `start`. */
    size_t end;
    uint64_t offset; /* Of the next read. */
    bool ended;      /* The source has said so once, and is not asked again. */
} read_buffer;

static inline size_t unused_bytes(const read_buffer *buffer)
{
    return buffer->end - buffer->start;
}

/* Reads until `least` bytes are unused or the source ends. It may move the unused bytes. */
huff_status huff_read_buffer_fill(read_buffer *buffer, size_t least);

/* Uses up the source. HUFF_ERROR_TRAILING if anything but zeros was left. */
huff_status huff_read_buffer_finish(read_buffer *buffer);

#endif
