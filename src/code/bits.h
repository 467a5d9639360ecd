/* A bit writer and reader that fill each byte from its highest bit, as textbooks do. */
#ifndef HUFF_CODE_BITS_H
#define HUFF_CODE_BITS_H

#include "common/bytes.h"

enum {
    BIT_WRITER_MAX_BITS = 56, /* In one call. */
    BIT_WRITER_MARGIN = 8,    /* The writer may touch this many bytes from `next` on. */
    BIT_READER_PEEK_BITS = 57
};

/* Start one as {dst, 0, 0}. To drain the buffer, copy out what precedes `next` and move it back. */
typedef struct bit_writer {
    uint8_t *next;    /* The first byte that is not complete. */
    uint64_t pending; /* Its bits so far, in the lowest `count` bits. */
    uint32_t count;
} bit_writer;

/* `value` must fit in `length` bits, and `length` may be 0. */
static inline void write_bits(bit_writer *writer, uint64_t value, uint32_t length)
{
    writer->pending = writer->pending << length | value;
    writer->count += length;
    store_le(writer->next, __builtin_bswap64(writer->pending << 1 << (63 - writer->count)), 8);
    writer->next += writer->count / 8;
    writer->count %= 8;
}

/* Fills the last byte with zeros and returns the end of the output. */
static inline uint8_t *finish_bits(bit_writer *writer)
{
    write_bits(writer, 0, (8 - writer->count) % 8);
    return writer->next;
}

/* Deflate's order: each byte fills from its lowest bit. The limits of bit_writer hold here too. */
typedef struct low_bit_writer {
    uint8_t *next;
    uint64_t pending; /* Zero above its lowest `count` bits. */
    uint32_t count;
} low_bit_writer;

static inline void write_low_bits(low_bit_writer *writer, uint64_t value, uint32_t length)
{
    const uint64_t bits = writer->pending | value << writer->count;
    const uint32_t count = writer->count + length;
    store_le(writer->next, bits, 8);
    writer->next += count / 8;
    writer->pending = bits >> (count & ~7U);
    writer->count = count % 8;
}

/* Fills the last byte with zeros and returns the end of the output. Writing may go on. */
static inline uint8_t *finish_low_bits(low_bit_writer *writer)
{
    write_low_bits(writer, 0, (8 - writer->count) % 8);
    return writer->next;
}

/* Start one as {data, size, 0}. It never touches a byte outside data[0..size). */
typedef struct bit_reader {
    const uint8_t *data;
    size_t size;     /* In bytes. */
    size_t position; /* In bits. */
} bit_reader;

static inline size_t bits_left(const bit_reader *reader)
{
    return reader->size * 8 - reader->position;
}

/* The next BIT_READER_PEEK_BITS bits or more, from the top down, with zeros past the end. */
static inline uint64_t peek_bits(const bit_reader *reader)
{
    const size_t byte = reader->position / 8;
    uint64_t window = 0;
    if (reader->size - byte >= 8) {
        window = load_be64(reader->data + byte);
    } else if (reader->size > byte) {
        window = __builtin_bswap64(load_le(reader->data + byte, reader->size - byte));
    }
    return window << reader->position % 8;
}

/* `length` is 1 to BIT_READER_PEEK_BITS, and no more than bits_left. */
static inline uint64_t read_bits(bit_reader *reader, uint32_t length)
{
    const uint64_t value = peek_bits(reader) >> (64 - length);
    reader->position += length;
    return value;
}

#endif
