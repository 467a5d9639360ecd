#include "decoder.h"

void read_palette(input *payload, uint8_t *content, size_t size)
{
    static uint8_t entries[MAX_CHUNK];
    static uint8_t indices[MAX_CHUNK];
    const uint8_t *const field = read_bytes(payload, 2);
    const size_t width = field[0];
    const size_t skip = field[1];
    require(payload, (width >= 1 && width <= 4) || width == 8, NEWER);
    require(payload, skip < width, NEWER);

    const size_t head = skip < size ? skip : size;
    const size_t n = (size - head) / width;
    const size_t tail = (size - head) % width;
    const size_t count = read_size(payload, n);
    require(payload, count <= (width == 1 ? 256 : MAX_ENTRIES), DAMAGED);
    memcpy(content, read_bytes(payload, head), head);
    memcpy(content + size - tail, read_bytes(payload, tail), tail);

    const size_t index_width = count <= 256 ? 1 : 2;
    read_payload(payload, PALETTE, entries, count * width);
    read_payload(payload, PALETTE, indices, n * index_width);
    for (size_t i = 0; i < n; i++) {
        const uint64_t index = lowest_byte_first(indices + i * index_width, index_width);
        require(payload, index < count, DAMAGED);
        memcpy(content + head + i * width, entries + index * width, width);
    }
    payload->decoder->report->palettes[width][index_width]++;
}
