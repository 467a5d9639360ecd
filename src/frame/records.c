#include "frame/records.h"

#include "filter/filter.h"
#include "frame/checksum.h"

enum { FORMAT_VERSION = 1, FLAG_TABLE = 1 };

static const uint8_t MAGIC[FRAME_MAGIC_SIZE] = {0x89, 'H', 'U', 'F'};

bool huff_is_frame_magic(const uint8_t bytes[FRAME_MAGIC_SIZE])
{
    return memcmp(bytes, MAGIC, sizeof MAGIC) == 0;
}

uint8_t *huff_frame_header_put(uint8_t *dst, frame_header header)
{
    dst = put_bytes(dst, MAGIC, sizeof MAGIC);
    dst = put_le(dst, FORMAT_VERSION, 1);
    dst = put_le(dst, header.has_table ? FLAG_TABLE : 0, 1);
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
    if (flags > FLAG_TABLE) {
        cursor_fail(cursor, HUFF_ERROR_NEWER);
    }
    const bool has_table = flags == FLAG_TABLE;
    return (frame_header){has_table, has_table ? (uint32_t)take_le(cursor, 4) : 0};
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
    if (record->tag == TAG_CODED_CHUNK || record->tag == TAG_BASED_CHUNK) {
        dst = put_varint(dst, record->payload_size);
    }
    return put_le(dst, record->crc, 4);
}

frame_record huff_record_take(field_cursor *cursor)
{
    const uint64_t tag = take_le(cursor, 1);
    if (tag < TAG_CODED_CHUNK || tag > TAG_BASED_CHUNK) {
        cursor_fail(cursor, tag == 0 ? HUFF_ERROR_DAMAGED : HUFF_ERROR_NEWER);
    }
    frame_record record = {.tag = (record_tag)tag};
    record.offset = take_varint(cursor, 0, UINT64_MAX);
    if (tag != TAG_END_MARK) {
        record.payload_size = record.size = (uint32_t)take_varint(cursor, 1, CHUNK_MAX_SIZE);
    }
    if (tag == TAG_CODED_CHUNK || tag == TAG_BASED_CHUNK) {
        record.payload_size = (uint32_t)take_varint(cursor, 1, CHUNK_MAX_SIZE);
    }
    record.crc = (uint32_t)take_le(cursor, 4);
    return record;
}

uint8_t *huff_base_fields_put(uint8_t *dst, base_fields fields)
{
    uint8_t *const end = put_le(put_varint(dst, fields.position), fields.crc, 4);
    return put_le(end, huff_crc32(dst, (size_t)(end - dst)), 4);
}

base_fields huff_base_fields_take(field_cursor *cursor)
{
    const uint8_t *const start = cursor->next;
    base_fields fields = {take_varint(cursor, 0, UINT64_MAX), 0};
    fields.crc = (uint32_t)take_le(cursor, 4);
    const uint32_t expected = huff_crc32(start, (size_t)(cursor->next - start));
    if (!checksum_holds((uint32_t)take_le(cursor, 4), expected)) {
        cursor_fail(cursor, HUFF_ERROR_CHECKSUM);
    }
    cursor->status = cursor->status == HUFF_ERROR_TRUNCATED ? HUFF_ERROR_DAMAGED : cursor->status;
    return fields;
}
