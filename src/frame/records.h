/* The records that a frame is made of, as docs/format.md lays them out. */
#ifndef HUFF_FRAME_RECORDS_H
#define HUFF_FRAME_RECORDS_H

#include <stdbool.h>

#include "block/fields.h"

enum { FRAME_HEADER_MAX_SIZE = 10, CHUNK_HEADER_MAX_SIZE = 1 + VARINT_MAX_SIZE + 3 + 3 + 4 };

typedef struct frame_header {
    bool has_table;
    uint32_t table_id;
} frame_header;

typedef enum record_tag {
    TAG_CODED_CHUNK = 1,
    TAG_STORED_CHUNK = 2,
    TAG_END_MARK = 3,
    TAG_BASED_CHUNK = 4
} record_tag;

/* A chunk's header, or the start of an end mark. */
typedef struct frame_record {
    record_tag tag;
    uint64_t offset; /* How much of the frame's content comes before it. */
    uint32_t size;
    uint32_t payload_size; /* Of a stored chunk, the same as `size`. */
    uint32_t crc;          /* Of the chunk's content or, in an end mark, the frame's. */
} frame_record;

uint8_t *huff_frame_header_put(uint8_t *dst, frame_header header);
frame_header huff_frame_header_take(field_cursor *cursor);

size_t huff_record_size(const frame_record *record);
uint8_t *huff_record_put(uint8_t *dst, const frame_record *record);
frame_record huff_record_take(field_cursor *cursor);

#endif
