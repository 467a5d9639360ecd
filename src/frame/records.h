/* The records that a frame is made of, as docs/format.md lays them out. */
#ifndef HUFF_FRAME_RECORDS_H
#define HUFF_FRAME_RECORDS_H

#include <stdbool.h>

#include "common/fields.h"

enum {
    FRAME_MAGIC_SIZE = 4,
    FRAME_HEADER_MAX_SIZE = 10,
    CHUNK_HEADER_MAX_SIZE = 1 + VARINT_MAX_SIZE + 3 + 3 + 4
};

typedef struct frame_header {
    bool has_table;
    bool is_long; /* Its chunks may be coded against its own earlier content. */
    uint32_t table_id;
} frame_header;

typedef enum record_tag {
    TAG_CODED_CHUNK = 1,
    TAG_STORED_CHUNK = 2,
    TAG_END_MARK = 3,
    /* The rest are coded against other bytes: */
    TAG_BASED_CHUNK = 4,  /* of a base that has no name, as in release 1.1.0; */
    TAG_PART_CHUNK = 5,   /* of a named part; */
    TAG_EDITED_CHUNK = 6, /* of a named part, after edits; */
    TAG_LONG_CHUNK = 7    /* of the frame's own earlier content. */
} record_tag;

/* A chunk's header, or the start of an end mark. */
typedef struct frame_record {
    record_tag tag;
    uint64_t offset; /* How much of the frame's content comes before it. */
    uint32_t size;
    uint32_t payload_size; /* Of a stored chunk, the same as `size`. */
    uint32_t crc;          /* Of the chunk's content or, in an end mark, the frame's. */
} frame_record;

/* Whether the chunk's payload starts with a reference. */
static inline bool has_reference(const frame_record *chunk)
{
    return chunk->tag >= TAG_BASED_CHUNK;
}

static inline bool needs_part(const frame_record *chunk)
{
    return has_reference(chunk) && chunk->tag != TAG_LONG_CHUNK;
}

bool huff_is_frame_magic(const uint8_t bytes[FRAME_MAGIC_SIZE]);
uint8_t *huff_frame_header_put(uint8_t *dst, frame_header header);
frame_header huff_frame_header_take(field_cursor *cursor);

size_t huff_record_size(const frame_record *record);
uint8_t *huff_record_put(uint8_t *dst, const frame_record *record);
frame_record huff_record_take(field_cursor *cursor);

#endif
