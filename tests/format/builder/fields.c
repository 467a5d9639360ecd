#include "builder.h"

#include <zlib.h>

void put_number(byte_array *out, uint64_t value, size_t width)
{
    for (; width > 0; width--, value >>= 8) {
        const uint8_t byte = (uint8_t)value;
        bytes_append(out, &byte, 1);
    }
}

void set_u32(byte_array *out, size_t position, uint32_t value)
{
    for (size_t i = 0; i < 4; i++) {
        out->data[position + i] = (uint8_t)(value >> 8 * i);
    }
}

void put_varint(byte_array *out, uint64_t value)
{
    for (; value >= 0x80; value >>= 7) {
        put_number(out, value | 0x80, 1);
    }
    put_number(out, value, 1);
}

uint32_t crc_of(const uint8_t *data, size_t size)
{
    return (uint32_t)crc32(0, data, (uInt)size);
}

byte_array copy_of(const uint8_t *data, size_t size)
{
    byte_array copy = {0};
    bytes_append(&copy, data, size);
    return copy;
}

static void put_bit(bit_writer *writer, size_t bit, size_t place)
{
    if (writer->used == 0) {
        put_number(writer->out, writer->set_padding ? 0xFF : 0, 1);
    }
    uint8_t *const last = &writer->out->data[writer->out->size - 1];
    *last = (uint8_t)((*last & ~(1U << place)) | bit << place);
    writer->used = (writer->used + 1) % 8;
}

void put_high_bit(bit_writer *writer, size_t bit)
{
    put_bit(writer, bit, 7 - writer->used);
}

void put_low_bit(bit_writer *writer, size_t bit)
{
    put_bit(writer, bit, writer->used);
}

uint64_t number_at(const uint8_t *bytes, size_t width)
{
    uint64_t value = 0;
    while (width-- > 0) {
        value = value << 8 | bytes[width];
    }
    return value;
}
