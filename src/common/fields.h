/* The byte-aligned fields of headers: varints, and a cursor that reads fields within bounds. */
#ifndef HUFF_COMMON_FIELDS_H
#define HUFF_COMMON_FIELDS_H

#include "common/bytes.h"
#include "huff.h"

/* Seven bits a byte, lowest first; the top bit says that more follow. Values are below 2^63. */
enum { VARINT_MAX_SIZE = 9 };

static inline size_t varint_size(uint64_t value)
{
    return floor_log2(value | 1) / 7 + 1;
}

/* Each put function returns the end of what it wrote. */
static inline uint8_t *put_varint(uint8_t *dst, uint64_t value)
{
    for (; value >= 0x80; value >>= 7) {
        *dst++ = (uint8_t)(value | 0x80);
    }
    *dst++ = (uint8_t)value;
    return dst;
}

/* A difference that has wrapped: 0, -1, 1, -2 and so on become 0, 1, 2, 3. Its size is below 2^62.
 */
static inline uint8_t *put_signed_varint(uint8_t *dst, uint64_t value)
{
    return put_varint(dst, value << 1 ^ (0 - (value >> 63)));
}

static inline uint8_t *put_le(uint8_t *dst, uint64_t value, size_t width)
{
    store_le(dst, value, width);
    return dst + width;
}

static inline uint8_t *put_bytes(uint8_t *dst, const uint8_t *src, size_t size)
{
    memcpy(dst, src, size);
    return dst + size;
}

/* The first failure stays in `status`, so a caller can take several fields and check once. */
typedef struct field_cursor {
    const uint8_t *next;
    size_t left;
    huff_status status; /* HUFF_ERROR_TRUNCATED if the bytes ran out. */
} field_cursor;

static inline void cursor_fail(field_cursor *cursor, huff_status status)
{
    if (cursor->status == HUFF_OK) {
        cursor->status = status;
    }
}

/* NULL after a failure. */
static inline const uint8_t *take_bytes(field_cursor *cursor, size_t size)
{
    if (size > cursor->left) {
        cursor_fail(cursor, HUFF_ERROR_TRUNCATED);
    }
    if (cursor->status != HUFF_OK) {
        return NULL;
    }
    cursor->next += size;
    cursor->left -= size;
    return cursor->next - size;
}

/* 0 after a failure. */
static inline uint64_t take_le(field_cursor *cursor, size_t width)
{
    const uint8_t *const bytes = take_bytes(cursor, width);
    return bytes == NULL ? 0 : load_le(bytes, width);
}

/* A value outside least..most, or not in its shortest form, is damage. 0 after a failure. */
static inline uint64_t take_varint(field_cursor *cursor, uint64_t least, uint64_t most)
{
    uint64_t value = 0;
    for (size_t size = 1; size <= VARINT_MAX_SIZE; size++) {
        const uint64_t byte = take_le(cursor, 1);
        value |= (byte & 0x7F) << 7 * (size - 1);
        if (byte < 0x80) {
            if (cursor->status == HUFF_OK && size == varint_size(value) && value >= least &&
                value <= most) {
                return value;
            }
            break;
        }
    }
    cursor_fail(cursor, HUFF_ERROR_DAMAGED);
    return 0;
}

static inline uint64_t take_signed_varint(field_cursor *cursor)
{
    const uint64_t value = take_varint(cursor, 0, UINT64_MAX);
    return value >> 1 ^ (0 - (value & 1));
}

#endif
