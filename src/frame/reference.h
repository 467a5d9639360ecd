/* What a chunk that is coded against other bytes says of them, at the start of its payload. */
#ifndef HUFF_FRAME_REFERENCE_H
#define HUFF_FRAME_REFERENCE_H

#include "filter/filter.h"
#include "frame/records.h"

enum { REFERENCE_MAX_SIZE = 2 * VARINT_MAX_SIZE + 3 + 4 * 4, WINDOW_MAX_SIZE = 2 * CHUNK_MAX_SIZE };

/* The window is the bytes referred to. Unless they are edited, it has the chunk's size. */
typedef struct chunk_reference {
    huff_part_id part; /* Zeros unless the tag names one. */
    uint64_t position; /* Of the window, in the part's content or the frame's. */
    uint32_t size;
    uint32_t crc;
    /* Its weighted sum, if a part is named. A CRC cannot tell apart two runs of pages that each end
     * in their own CRC, and this can. */
    uint32_t sum;
} chunk_reference;

static inline bool is_same_id(huff_part_id a, huff_part_id b)
{
    return a.size == b.size && a.crc32 == b.crc32;
}

uint8_t *huff_reference_put(uint8_t *dst, const frame_record *chunk,
                            const chunk_reference *reference);

/* The cursor holds the payload, or REFERENCE_MAX_SIZE bytes of it, so running out is damage. */
chunk_reference huff_reference_take(field_cursor *cursor, const frame_record *chunk);

#endif
