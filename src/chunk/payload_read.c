#include "chunk/payload.h"

/* The chunk's header gave the payload's size, so running out is damage and not a cut. */
static huff_status final_status(const field_cursor *cursor)
{
    const bool wrong_size =
        cursor->status == HUFF_ERROR_TRUNCATED || (cursor->status == HUFF_OK && cursor->left != 0);
    return wrong_size ? HUFF_ERROR_DAMAGED : cursor->status;
}

huff_status huff_payload_read(payload_reader *reader, uint8_t *dst, size_t size,
                              const uint8_t *payload, size_t payload_size)
{
    field_cursor cursor = {payload, payload_size, HUFF_OK};
    const chunk_filter filter = huff_filter_take(&cursor);
    if (is_plain(filter)) {
        huff_plane_read(&reader->coder, &cursor, dst, size, size);
        return final_status(&cursor);
    }

    const filter_shape shape = shape_of(filter, size);
    const uint8_t *const loose = take_bytes(&cursor, shape.head + shape.tail);
    const uint8_t *planes[MAX_PLANES];
    for (size_t plane = 0; plane < filter.planes; plane++) {
        planes[plane] = huff_plane_borrow(&cursor, shape.rows);
        if (planes[plane] == NULL) {
            uint8_t *const target = plane_in(&reader->planes, plane, shape.rows);
            huff_plane_read(&reader->coder, &cursor, target, shape.rows, shape.rows + PLANE_GAP);
            planes[plane] = target;
        }
    }
    if (loose != NULL && cursor.status == HUFF_OK) {
        memcpy(dst, loose, shape.head);
        huff_filter_undo(reader->coder.kernels, filter, dst + shape.head, planes, shape.rows);
        memcpy(dst + size - shape.tail, loose + shape.head, shape.tail);
    }
    return final_status(&cursor);
}

huff_status huff_payload_describe(huff_chunk_info *info, chunk_filter *filter,
                                  const uint8_t *payload, size_t payload_size)
{
    field_cursor cursor = {payload, payload_size, HUFF_OK};
    *filter = huff_filter_take(&cursor);
    const filter_shape shape = shape_of(*filter, info->content_size);
    take_bytes(&cursor, shape.head + shape.tail);
    for (size_t plane = 0; plane < filter->planes; plane++) {
        block_header header;
        for (size_t left = shape.rows; left > 0 && huff_block_take(&header, &cursor, left) != NULL;
             left -= header.size) {
            info->stored_blocks += header.kind == BLOCK_STORED;
            info->repeat_blocks += header.kind == BLOCK_REPEAT;
            info->by_symbol_blocks += header.kind >= BLOCK_BY_SYMBOL && !is_by_node(header.kind);
            info->by_node_blocks += is_by_node(header.kind);
            info->table_blocks += uses_table(header.kind);
        }
    }
    return final_status(&cursor);
}
