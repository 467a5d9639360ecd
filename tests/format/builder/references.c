/* Chunks that refer to a named part, after edits or not, or to their own frame. */
#include "builder.h"

static void put_signed_varint(byte_array *out, int64_t value)
{
    put_varint(out, value < 0 ? 2 * (uint64_t)-value - 1 : 2 * (uint64_t)value);
}

static uint32_t sum_of(const byte_array *window)
{
    uint32_t sum = 0;
    for (size_t i = window->size; i-- > 0;) {
        sum += (uint32_t)((i / 4 * 2 + 1) * window->data[i]) << i % 4 * 8;
    }
    return sum;
}

/* Writes edits that make `size` bytes or a few more, and returns those. */
static byte_array draw_edits(byte_array *out, const byte_array *window, size_t size,
                             const block_style *style)
{
    uint64_t *const seed = style->seed;
    const byte_array pool = make_skewed(size + 12, 5, random_next(seed));
    byte_array made = {0};
    byte_array list = {0};
    size_t count = 0;
    size_t literals = 0;
    for (size_t place = 0; made.size < size; count++) {
        const size_t times = 1 + random_below(seed, 3);
        const size_t most = (window->size - place) / times;
        const size_t kept = random_below(seed, 1 + (most < size ? most : size));
        const size_t inserted = kept == 0 ? 1 + random_below(seed, 3) : random_below(seed, 2) * 3;
        const int64_t step =
            (int64_t)random_below(seed, place / times + most + 1) - (int64_t)(place / times);
        put_varint(&list, times);
        put_varint(&list, kept);
        put_varint(&list, inserted);
        put_signed_varint(&list, step - (int64_t)kept);
        for (size_t time = 0; time < times; time++, place += (size_t)step, literals += inserted) {
            bytes_append(&made, window->data + place, kept);
            bytes_append(&made, pool.data + literals, inserted);
        }
    }
    put_varint(out, count);
    bytes_append(out, list.data, list.size);
    if (literals > 0) {
        const coded_content inner = under_any_filter(copy_of(pool.data, literals), style);
        put_varint(out, inner.payload.size);
        put_inner(out, inner);
    }
    free(list.data);
    free(pool.data);
    return made;
}

/* Takes over the base's bytes. One chunk in three is a copy of them. */
static void put_against(coded_content *chunk, byte_array bytes, const block_style *style)
{
    if (random_below(style->seed, 3) == 0) {
        chunk->content = bytes;
        return;
    }
    const coded_content old =
        (random_below(style->seed, 2) == 0 ? draw_against_base : draw_classes)(bytes.size, &bytes,
                                                                               style);
    enum { OLD_FIELDS_SIZE = 1 + 4 + 4 };
    bytes_append(&chunk->payload, old.payload.data + OLD_FIELDS_SIZE,
                 old.payload.size - OLD_FIELDS_SIZE);
    chunk->content = old.content;
    free(old.payload.data);
    free(bytes.data);
}

void add_referring_chunk(stream_builder *builder, uint8_t tag, size_t size, const byte_array *from,
                         const block_style *style)
{
    size = size < from->size ? size : from->size;
    const size_t position = random_below(style->seed, from->size - size + 1);
    const byte_array window = copy_of(from->data + position, size);
    coded_content chunk = {.tag = tag};
    if (tag != LONG_CHUNK) {
        put_varint(&chunk.payload, from->size);
        put_number(&chunk.payload, crc_of(from->data, from->size), 4);
    }
    put_signed_varint(&chunk.payload, (int64_t)position - (int64_t)builder->frame_size);
    if (tag == EDITED_CHUNK) {
        put_varint(&chunk.payload, size);
    }
    put_number(&chunk.payload, crc_of(window.data, size), 4);
    if (tag != LONG_CHUNK) {
        put_number(&chunk.payload, sum_of(&window), 4);
    }
    put_number(&chunk.payload, crc_of(chunk.payload.data, chunk.payload.size), 4);
    put_against(&chunk,
                tag == EDITED_CHUNK ? draw_edits(&chunk.payload, &window, size, style)
                                    : copy_of(window.data, size),
                style);
    free(window.data);
    add_coded_chunk(builder, chunk);
}

void add_long_chunks(stream_builder *builder, size_t count, size_t size, const block_style *style)
{
    builder->stream.data[builder->frame_start + 5] |= 2;
    const size_t roots_size = (size_t)builder->frame_size;
    const byte_array roots =
        copy_of(builder->content.data + builder->content.size - roots_size, roots_size);
    for (size_t i = 0; i < count; i++) {
        add_referring_chunk(builder, LONG_CHUNK, 1 + random_below(style->seed, size), &roots,
                            style);
    }
    free(roots.data);
}
