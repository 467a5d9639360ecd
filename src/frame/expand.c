#include "frame/expand.h"

#include "frame/checksum.h"

/* With no array after its reference and edits, a chunk's content is its base's bytes. */
static bool is_copy(const frame_record *chunk, const field_cursor *rest)
{
    return chunk->tag > TAG_BASED_CHUNK && rest->left == 0;
}

/* The literals wait in dst, which has no other use yet. */
static void edit_window(expansion_scratch *scratch, field_cursor *cursor, const uint8_t *window,
                        size_t window_size, uint8_t *dst, size_t size)
{
    const field_cursor literals = huff_edits_take(&scratch->edits, cursor, size, window_size);
    if (cursor->status == HUFF_OK && literals.left > 0) {
        cursor->status = huff_payload_read(&scratch->reader, dst, scratch->edits.literal_size,
                                           literals.next, literals.left, NULL);
    }
    if (cursor->status == HUFF_OK) {
        huff_edits_apply(&scratch->edits, scratch->edited, window, dst);
    }
}

static huff_status decode(expansion_scratch *scratch, const frame_record *record,
                          const uint8_t *payload, const uint8_t *window, uint8_t *dst)
{
    field_cursor cursor = {payload, record->payload_size, HUFF_OK};
    const uint8_t *base = window;
    if (has_reference(record)) {
        const chunk_reference reference = huff_reference_take(&cursor, record);
        if (record->tag == TAG_EDITED_CHUNK) {
            edit_window(scratch, &cursor, window, reference.size, dst, record->size);
            base = scratch->edited;
        }
    }
    if (cursor.status != HUFF_OK) {
        return cursor.status;
    }
    if (is_copy(record, &cursor)) {
        memcpy(dst, base, record->size);
        return HUFF_OK;
    }
    return huff_payload_read(&scratch->reader, dst, record->size, cursor.next, cursor.left, base);
}

huff_status huff_chunk_expand(expansion_scratch *scratch, const kernel_table *kernels,
                              const chunk_in_hand *chunk, const uint8_t *window, uint8_t *dst)
{
    const frame_record *const record = chunk->record;
    huff_status status = HUFF_OK;
    if (record->tag != TAG_STORED_CHUNK) {
        block_coder *const coder = &scratch->reader.coder;
        coder->kernels = kernels;
        coder->table = chunk->table;
        coder->input_end = chunk->payload + record->payload_size + chunk->following;
        status = decode(scratch, record, chunk->payload, window, dst);
    } else if (dst != chunk->payload) {
        memcpy(dst, chunk->payload, record->size);
    }
    return status == HUFF_OK && !checksum_holds(kernels->crc32(dst, record->size), record->crc)
               ? HUFF_ERROR_CHECKSUM
               : status;
}

huff_status huff_chunk_outline(chunk_outline *outline, huff_chunk_info *info, edit_list *scratch,
                               const frame_record *chunk, const uint8_t *payload)
{
    field_cursor cursor = {payload, chunk->payload_size, HUFF_OK};
    outline->edits = 0;
    if (has_reference(chunk)) {
        outline->reference = huff_reference_take(&cursor, chunk);
    }
    if (chunk->tag == TAG_EDITED_CHUNK) {
        const field_cursor literals =
            huff_edits_take(scratch, &cursor, chunk->size, outline->reference.size);
        for (size_t i = 0; i < scratch->count && cursor.status == HUFF_OK; i++) {
            outline->edits += scratch->edits[i].times;
        }
        if (cursor.status == HUFF_OK && literals.left > 0) {
            info->content_size = (uint32_t)scratch->literal_size;
            info->uses_base = 0;
            cursor.status =
                huff_payload_outline(&outline->payload, info, literals.next, literals.left);
        }
    }
    info->content_size = chunk->size;
    info->uses_base = has_reference(chunk);
    outline->is_copy = is_copy(chunk, &cursor);
    outline->payload = (payload_outline){.filter = planes_filter(1)};
    const huff_status status =
        cursor.status != HUFF_OK || outline->is_copy
            ? cursor.status
            : huff_payload_outline(&outline->payload, info, cursor.next, cursor.left);
    info->uses_base = needs_part(chunk);
    return status;
}
