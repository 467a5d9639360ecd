#include "frame/records.h"

#include "filter/filter.h"

enum { FORMAT_VERSION = 1, FLAG_TABLE = 1, FLAG_LONG = 2 };

static const uint8_t MAGIC[FRAME_MAGIC_SIZE] = {0x89, 'H', 'U', 'F'};

bool huff_is_frame_magic(const uint8_t bytes[FRAME_MAGIC_SIZE])
{
    return memcmp(bytes, MAGIC, sizeof MAGIC) == 0;
}

uint8_t *huff_frame_header_put(uint8_t *dst, frame_header header)
{
    dst = put_bytes(dst, MAGIC, sizeof MAGIC);
    dst = put_le(dst, FORMAT_VERSION, 1);
    dst = put_le(dst, (header.has_table ? FLAG_TABLE : 0U) | (header.is_long ? FLAG_LONG : 0U), 1);
    return header.has_table ? put_le(dst, header.table_id, 4) : dst;
}

frame_header huff_frame_header_take(field_cursor *cursor)
{
    for (size_t i = 0; i < sizeof MAGIC; i++) {
        if (take_le(cursor, 1) != MAGIC[i]) {
            cursor_fail(cursor, HUFF_ERROR_FORMAT);
        }
    }
    const uint64_t version = take_le(cursor, 1);
    if (version != FORMAT_VERSION) {
        cursor_fail(cursor, version == 0 ? HUFF_ERROR_DAMAGED : HUFF_ERROR_NEWER);
    }
    const uint64_t flags = take_le(cursor, 1);
    if (flags > (FLAG_TABLE | FLAG_LONG)) {
        cursor_fail(cursor, HUFF_ERROR_NEWER);
    }
    const bool has_table = (flags & FLAG_TABLE) != 0;
    return (frame_header){has_table, (flags & FLAG_LONG) != 0,
                          has_table ? (uint32_t)take_le(cursor, 4) : 0};
}

size_t huff_record_size(const frame_record *record)
{
    uint8_t bytes[CHUNK_HEADER_MAX_SIZE];
    return (size_t)(huff_record_put(bytes, record) - bytes);
}

uint8_t *huff_record_put(uint8_t *dst, const frame_record *record)
{
    dst = put_le(dst, record->tag, 1);
    dst = put_varint(dst, record->offset);
    if (record->tag != TAG_END_MARK) {
        dst = put_varint(dst, record->size);
    }
    if (record->tag == TAG_CODED_CHUNK || has_reference(record)) {
        dst = put_varint(dst, record->payload_size);
    }
    return put_le(dst, record->crc, 4);
}

frame_record huff_record_take(field_cursor *cursor)
{
    const uint64_t tag = take_le(cursor, 1);
    if (tag < TAG_CODED_CHUNK || tag > TAG_LONG_CHUNK) {
        cursor_fail(cursor, tag == 0 ? HUFF_ERROR_DAMAGED : HUFF_ERROR_NEWER);
    }
    frame_record record = {.tag = (record_tag)tag};
    record.offset = take_varint(cursor, 0, UINT64_MAX);
    if (tag != TAG_END_MARK) {
        record.payload_size = record.size = (uint32_t)take_varint(cursor, 1, CHUNK_MAX_SIZE);
    }
    if (tag == TAG_CODED_CHUNK || has_reference(&record)) {
        record.payload_size = (uint32_t)take_varint(cursor, 1, CHUNK_MAX_SIZE);
    }
    record.crc = (uint32_t)take_le(cursor, 4);
    return record;
}
