#include "decoder.h"

#include <zlib.h>

const uint8_t *read_bytes(input *in, uint64_t size)
{
    require(in, size <= in->size - in->used, in->past_the_end);
    in->used += (size_t)size;
    return in->data + in->used - size;
}

/* A payload or a body states its size, so if it falls short it is damaged, not truncated. */
input read_part(input *in, uint64_t size)
{
    return (input){in->decoder, read_bytes(in, size), (size_t)size, 0, DAMAGED};
}

uint8_t read_u8(input *in)
{
    return *read_bytes(in, 1);
}

uint64_t lowest_byte_first(const uint8_t *bytes, size_t width)
{
    uint64_t value = 0;
    for (size_t i = 0; i < width; i++) {
        value |= (uint64_t)bytes[i] << 8 * i;
    }
    return value;
}

uint64_t read_u32(input *in)
{
    return lowest_byte_first(read_bytes(in, 4), 4);
}

uint64_t read_varint(input *in)
{
    uint64_t value = 0;
    for (size_t i = 0;; i++) {
        require(in, i < 9, DAMAGED);
        const uint8_t byte = read_u8(in);
        value |= (uint64_t)(byte & 0x7F) << 7 * i;
        if (byte < 0x80) {
            require(in, byte != 0 || i == 0, DAMAGED);
            return value;
        }
    }
}

size_t read_size(input *in, size_t most)
{
    const uint64_t size = read_varint(in);
    require(in, size >= 1 && size <= most, DAMAGED);
    return (size_t)size;
}

uint32_t extend_crc(uint64_t crc, const uint8_t *data, size_t size)
{
    return (uint32_t)crc32((uLong)crc, data, (uInt)size);
}

/* `check` points into the stream. */
void require_check(const input *in, const uint8_t *check, uint32_t crc)
{
    in->decoder->report->wrong_check_position = (size_t)(check - in->decoder->stream_start);
    in->decoder->report->right_check = crc;
    require(in, lowest_byte_first(check, 4) == crc, CHECKSUM);
}

/* Tries, and code bits by symbol, fill each byte from its highest bit. */
size_t read_high_bit(const input *body, size_t *cursor)
{
    const size_t k = (*cursor)++;
    require(body, k / 8 < body->size, body->past_the_end);
    return (size_t)(body->data[k / 8] >> (7 - k % 8) & 1);
}

/* Code bits by node fill each byte from its lowest. */
size_t read_low_bit(const input *body, size_t *cursor)
{
    const size_t k = (*cursor)++;
    require(body, k / 8 < body->size, body->past_the_end);
    return (size_t)(body->data[k / 8] >> k % 8 & 1);
}

void read_magic(input *in, const char magic[4], oracle_cause otherwise)
{
    for (size_t i = 0; i < 4; i++) {
        require(in, read_u8(in) == (uint8_t)magic[i], otherwise);
    }
}

void read_version(input *in, oracle_cause if_zero)
{
    const uint8_t version = read_u8(in);
    require(in, version <= 1, NEWER);
    require(in, version == 1, if_zero);
}
