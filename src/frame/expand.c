#include "frame/expand.h"

#include "frame/checksum.h"

void huff_expander_init(chunk_expander *expander, const kernel_table *kernels,
                        const huff_base *base)
{
    expander->base = base;
    expander->kernels = kernels;
    if (base != NULL) {
        huff_view_init(&expander->view, base, kernels, &expander->work);
    }
}

/* Takes the base's fields from the payload, and checks the bytes that they name. */
static void find_base(chunk_expander *expander, field_cursor *cursor, size_t size,
                      const uint8_t **bytes)
{
    const base_fields fields = huff_base_fields_take(cursor);
    const huff_base *const base = expander->base;
    if (base == NULL || fields.position > base->size || size > base->size - fields.position) {
        cursor_fail(cursor, base == NULL ? HUFF_ERROR_BASE_MISSING : HUFF_ERROR_BASE_WRONG);
    }
    if (cursor->status == HUFF_OK) {
        cursor->status = huff_view_at(&expander->view, fields.position, size, bytes);
    }
    if (cursor->status == HUFF_OK &&
        !checksum_holds(expander->kernels->crc32(*bytes, size), fields.crc)) {
        cursor->status = HUFF_ERROR_BASE_WRONG;
    }
}

huff_status huff_chunk_expand(chunk_expander *expander, const frame_record *chunk,
                              const block_code *table, uint8_t *dst, const uint8_t *payload,
                              size_t following)
{
    field_cursor cursor = {payload, chunk->payload_size, HUFF_OK};
    const uint8_t *base = NULL;
    if (chunk->tag == TAG_BASED_CHUNK) {
        find_base(expander, &cursor, chunk->size, &base);
    }
    huff_status status = cursor.status;
    if (status == HUFF_OK && chunk->tag != TAG_STORED_CHUNK) {
        block_coder *const coder = &expander->work.reader.coder;
        coder->kernels = expander->kernels;
        coder->table = table;
        coder->input_end = payload + chunk->payload_size + following;
        status = huff_payload_read(&expander->work.reader, dst, chunk->size, cursor.next,
                                   cursor.left, base);
    } else if (status == HUFF_OK && dst != payload) {
        memcpy(dst, payload, chunk->size);
    }
    return status == HUFF_OK &&
                   !checksum_holds(expander->kernels->crc32(dst, chunk->size), chunk->crc)
               ? HUFF_ERROR_CHECKSUM
               : status;
}
