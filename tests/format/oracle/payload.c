#include "decoder.h"

uint8_t read_kind(input *payload)
{
    const uint8_t kind = read_u8(payload);
    require(payload, kind < PAYLOAD_KINDS, NEWER);
    payload->decoder->report->payloads[kind]++;
    return kind;
}

size_t read_ends(input *payload, uint8_t *content, size_t size, size_t skip, size_t row_size,
                 size_t *rows)
{
    const size_t head = skip < size ? skip : size;
    const size_t tail = (size - head) % row_size;
    memcpy(content, read_bytes(payload, head), head);
    memcpy(content + size - tail, read_bytes(payload, tail), tail);
    *rows = (size - head) / row_size;
    return head;
}

void read_payload(input *payload, uint8_t kinds, uint8_t *content, size_t size)
{
    const uint8_t kind = read_kind(payload);
    require(payload, kind < kinds, DAMAGED);
    if (kind == MASK) {
        read_mask(payload, content, size);
    } else if (kind == MULTIPLES) {
        read_multiples(payload, content, size);
    } else if (kind == FIELDS) {
        read_records(payload, content, size);
    } else if (kind == REPEATS) {
        read_repeats(payload, content, size);
    } else if (kind == PALETTE) {
        read_palette(payload, content, size);
        payload->decoder->report->palettes_of_literals += kinds == REPEATS;
    } else {
        read_array(payload, kind, content, size, NULL);
    }
}
