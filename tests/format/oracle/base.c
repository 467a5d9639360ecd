#include "decoder.h"

void read_against_base(input *payload, uint8_t *content, size_t size)
{
    const uint64_t position = read_varint(payload);
    const uint64_t base_check = read_u32(payload);
    const uint32_t crc_of_fields = extend_crc(0, payload->data, payload->used);
    require_check(payload, read_bytes(payload, 4), crc_of_fields);

    const byte_array *const base = payload->decoder->base;
    require(payload, base != NULL, BASE_MISSING);
    require(payload, position + size <= base->size, BASE_WRONG); /* A varint is below 2^63. */
    const uint8_t *const bytes = base->data + position;
    require(payload, extend_crc(0, bytes, size) == base_check, BASE_WRONG);

    require(payload, read_kind(payload) == SHAPED, DAMAGED);
    read_array(payload, SHAPED, content, size, bytes);
    payload->decoder->report->base_chunks++;
    payload->decoder->report->latest_base_position = position;
}
