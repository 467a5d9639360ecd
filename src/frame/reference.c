#include "frame/reference.h"

#include "frame/checksum.h"

static bool names_part(const frame_record *chunk)
{
    return chunk->tag == TAG_PART_CHUNK || chunk->tag == TAG_EDITED_CHUNK;
}

uint8_t *huff_reference_put(uint8_t *dst, const frame_record *chunk,
                            const chunk_reference *reference)
{
    uint8_t *next = dst;
    if (names_part(chunk)) {
        next = put_le(put_varint(next, reference->part.size), reference->part.crc32, 4);
    }
    next = put_signed_varint(next, reference->position - chunk->offset);
    if (chunk->tag == TAG_EDITED_CHUNK) {
        next = put_varint(next, reference->size);
    }
    next = put_le(next, reference->crc, 4);
    if (names_part(chunk)) {
        next = put_le(next, reference->sum, 4);
    }
    return put_le(next, huff_crc32(dst, (size_t)(next - dst)), 4);
}

static bool lies_within(const chunk_reference *reference, uint64_t size)
{
    return reference->position <= size && reference->size <= size - reference->position;
}

chunk_reference huff_reference_take(field_cursor *cursor, const frame_record *chunk)
{
    const uint8_t *const start = cursor->next;
    chunk_reference reference = {.size = chunk->size};
    if (names_part(chunk)) {
        reference.part.size = take_varint(cursor, 1, UINT64_MAX);
        reference.part.crc32 = (uint32_t)take_le(cursor, 4);
    }
    reference.position = chunk->tag == TAG_BASED_CHUNK ? take_varint(cursor, 0, UINT64_MAX)
                                                       : chunk->offset + take_signed_varint(cursor);
    if (chunk->tag == TAG_EDITED_CHUNK) {
        reference.size = (uint32_t)take_varint(cursor, 1, WINDOW_MAX_SIZE);
    }
    reference.crc = (uint32_t)take_le(cursor, 4);
    reference.sum = names_part(chunk) ? (uint32_t)take_le(cursor, 4) : 0;
    const uint32_t expected = huff_crc32(start, (size_t)(cursor->next - start));
    if (!checksum_holds((uint32_t)take_le(cursor, 4), expected)) {
        cursor_fail(cursor, HUFF_ERROR_CHECKSUM);
    }
    if (chunk->tag != TAG_BASED_CHUNK &&
        !lies_within(&reference, names_part(chunk) ? reference.part.size : chunk->offset)) {
        cursor_fail(cursor, HUFF_ERROR_DAMAGED);
    }
    cursor->status = cursor->status == HUFF_ERROR_TRUNCATED ? HUFF_ERROR_DAMAGED : cursor->status;
    return reference;
}
