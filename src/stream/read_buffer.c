#include "stream/read_buffer.h"

#include <string.h>

#include "stream/io.h"

huff_status huff_read_buffer_fill(read_buffer *buffer, size_t least)
{
    const size_t kept = unused_bytes(buffer);
    if (kept >= least || buffer->ended) {
        return HUFF_OK;
    }
    memmove(buffer->storage, buffer->storage + buffer->start, kept);
    size_t got = 0;
    const huff_status status =
        huff_source_read(buffer->source, buffer->offset, buffer->storage + kept, least - kept,
                         buffer->capacity - kept, &got);
    buffer->start = 0;
    buffer->end = kept + got;
    buffer->offset += got;
    buffer->ended = buffer->end < least;
    return status;
}

huff_status huff_read_buffer_finish(read_buffer *buffer)
{
    for (;;) {
        const huff_status status = huff_read_buffer_fill(buffer, 1);
        if (status != HUFF_OK || unused_bytes(buffer) == 0) {
            return status;
        }
        buffer->start += huff_count_zeros(buffer->storage + buffer->start, unused_bytes(buffer));
        if (unused_bytes(buffer) > 0) {
            return HUFF_ERROR_TRAILING;
        }
    }
}
