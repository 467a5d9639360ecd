#include "decoder.h"

uint8_t read_kind(input *payload)
{
    const uint8_t kind = read_u8(payload);
    require(payload, kind < PAYLOAD_KINDS, NEWER);
    payload->decoder->report->payloads[kind]++;
    return kind;
}

void read_payload(input *payload, uint8_t kinds, uint8_t *content, size_t size)
{
    const uint8_t kind = read_kind(payload);
    require(payload, kind < kinds, DAMAGED);
    if (kind == REPEATS) {
        read_repeats(payload, content, size);
    } else if (kind == PALETTE) {
        read_palette(payload, content, size);
        payload->decoder->report->palettes_of_literals += kinds == REPEATS;
    } else {
        read_array(payload, kind, content, size, NULL);
    }
}
