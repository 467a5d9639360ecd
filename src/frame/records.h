/* The records that a frame is made of, as docs/format.md lays them out. */
#ifndef HUFF_FRAME_RECORDS_H
#define HUFF_FRAME_RECORDS_H

#include <stdbool.h>

#include "block/fields.h"

enum {
    FRAME_MAGIC_SIZE = 4,
    BASE_FIELDS_MAX_SIZE = VARINT_MAX_SIZE + 4 + 4,
    FRAME_HEADER_MAX_SIZE = 10,
    CHUNK_HEADER_MAX_SIZE = 1 + VARINT_MAX_SIZE + 3 + 3 + 4
};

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

/* What the payload of a chunk that is coded against a base starts with. */
typedef struct base_fields {
    uint64_t position;
    uint32_t crc; /* Of the base's bytes there. */
} base_fields;

bool huff_is_frame_magic(const uint8_t bytes[FRAME_MAGIC_SIZE]);
uint8_t *huff_frame_header_put(uint8_t *dst, frame_header header);
frame_header huff_frame_header_take(field_cursor *cursor);

size_t huff_record_size(const frame_record *record);
uint8_t *huff_record_put(uint8_t *dst, const frame_record *record);
frame_record huff_record_take(field_cursor *cursor);

/* The cursor holds the payload, so running out is damage. */
uint8_t *huff_base_fields_put(uint8_t *dst, base_fields fields);
base_fields huff_base_fields_take(field_cursor *cursor);

#endif
