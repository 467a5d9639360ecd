#include "frame/expand.h"

#include "frame/checksum.h"

void huff_expander_init(chunk_expander *expander, const kernel_table *kernels,
                        const huff_base *base)
{
    expander->base = base;
    expander->reader.coder.kernels = kernels;
}

huff_status huff_chunk_expand(chunk_expander *expander, const frame_record *chunk,
                              const block_code *table, uint8_t *dst, const uint8_t *payload,
                              size_t following)
{
    payload_reader *const reader = &expander->reader;
    huff_status status = HUFF_OK;
    if (chunk->tag != TAG_STORED_CHUNK) {
        reader->coder.table = table;
        reader->coder.input_end = payload + chunk->payload_size + following;
        status = huff_payload_read(reader, dst, chunk->size, payload, chunk->payload_size);
    } else if (dst != payload) {
        memcpy(dst, payload, chunk->size);
    }
    return status == HUFF_OK && !checksum_holds(huff_crc32(dst, chunk->size), chunk->crc)
               ? HUFF_ERROR_CHECKSUM
               : status;
}
