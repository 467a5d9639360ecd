/* Reading a payload: its kind, and then arrays, palettes and repeats. */
#include "chunk/parts.h"

/* A step may hold only steps of lower kinds than its own. */
static uint64_t take_kind(payload_walk *walk, payload_kind most)
{
    const uint64_t kind = take_le(&walk->cursor, 1);
    if (kind > most) {
        cursor_fail(&walk->cursor, kind > KIND_CLASSES ? HUFF_ERROR_NEWER : HUFF_ERROR_DAMAGED);
    }
    return walk->cursor.status == HUFF_OK ? kind : KIND_NONE;
}

static const uint8_t *decode_plane(payload_walk *walk, size_t plane, size_t rows, bool differenced)
{
    payload_reader *const reader = walk->reader;
    uint8_t *const target = plane_in(&reader->planes, plane, rows);
    const uint8_t *bytes = take_or_borrow(walk, true, target, rows);
    if (differenced && is_decoding(walk)) {
        huff_plane_from_differences(reader->coder.kernels, target, bytes, rows);
        bytes = target;
    }
    return bytes;
}

static void take_array(payload_walk *walk, uint64_t kind, uint8_t *dst, size_t size)
{
    walk->outline.filter = huff_filter_take(&walk->cursor, kind);
    const chunk_filter *const filter = &walk->outline.filter;
    if ((filter->predictor == PREDICTOR_BASE) != walk->uses_base) {
        cursor_fail(&walk->cursor, HUFF_ERROR_DAMAGED);
    }
    if (is_plain(filter)) {
        take_plane(walk, dst, size, size);
        return;
    }
    const array_shape shape = shape_of(filter->offset, filter->planes, size);
    take_loose_bytes(walk, dst, size, shape);
    const uint8_t *planes[MAX_RECORD];
    for (size_t plane = 0; plane < filter->planes; plane++) {
        if (walk->reader != NULL) {
            planes[plane] = decode_plane(walk, plane, shape.rows, is_differenced(filter, plane));
        } else {
            take_plane(walk, NULL, shape.rows, 0);
        }
    }
    if (is_decoding(walk)) {
        huff_filter_undo(walk->reader->coder.kernels, filter, dst + shape.head, planes,
                         walk->base == NULL ? NULL : walk->base + shape.head, shape.rows);
    }
}

static void take_palette(payload_walk *walk, uint8_t *dst, size_t size)
{
    field_cursor *const cursor = &walk->cursor;
    const uint8_t *const fields = take_bytes(cursor, 2);
    if (fields == NULL || (fields[0] > 4 && fields[0] != 8) || fields[1] >= fields[0]) {
        cursor_fail(cursor, HUFF_ERROR_NEWER);
        return;
    }
    const size_t width = fields[0];
    const array_shape shape = shape_of(fields[1], width, size);
    const size_t count =
        (size_t)take_varint(cursor, 1, min_size(shape.rows, width == 1 ? 256 : PALETTE_MAX_COUNT));
    walk->outline.palette_count = count;
    walk->outline.palette_width = width;
    take_loose_bytes(walk, dst, size, shape);

    element_palette *const palette = walk->reader == NULL ? NULL : &walk->reader->palette;
    huff_take_payload(walk, KIND_SHAPED, palette == NULL ? NULL : palette->entries, count * width);
    huff_take_payload(walk, KIND_SHAPED, palette == NULL ? NULL : palette->indices,
                      shape.rows * index_width(count));
    if (palette != NULL && is_decoding(walk)) {
        palette->layout.width = (uint8_t)width;
        palette->count = count;
        if (!huff_palette_undo(palette, walk->reader->coder.kernels, dst + shape.head,
                               shape.rows)) {
            cursor_fail(cursor, HUFF_ERROR_DAMAGED);
        }
    }
}

static void take_repeats(payload_walk *walk, uint8_t *dst, size_t size)
{
    const size_t count = (size_t)take_varint(&walk->cursor, 1, min_size(size - 1, MAX_REPEATS));
    const size_t literal_size = (size_t)take_varint(&walk->cursor, 1, size - count);
    walk->outline.repeats = count;
    walk->outline.literal_size = literal_size;
    repeat_list *const list = walk->reader == NULL ? NULL : &walk->reader->repeats;
    for (size_t plane = 0; plane < REPEAT_PLANES; plane++) {
        take_plane(walk, list == NULL ? NULL : list->planes[plane], count, MAX_REPEATS);
    }
    huff_take_payload(walk, KIND_PALETTE, list == NULL ? NULL : list->literals, literal_size);
    if (list != NULL && is_decoding(walk)) {
        list->count = count;
        list->literal_size = literal_size;
        if (!huff_repeats_undo(list, dst, size)) {
            cursor_fail(&walk->cursor, HUFF_ERROR_DAMAGED);
        }
    }
}

void huff_take_payload(payload_walk *walk, payload_kind most, uint8_t *dst, size_t size)
{
    static payload_taker *const STEPS[] = {
        [KIND_PALETTE] = take_palette,    [KIND_REPEATS] = take_repeats,
        [KIND_FIELDS] = huff_take_fields, [KIND_MULTIPLES] = huff_take_multiples,
        [KIND_MASK] = huff_take_mask,     [KIND_CLASSES] = huff_take_classes};
    const uint64_t kind = take_kind(walk, most);
    if (walk->uses_base && kind != KIND_SHAPED && kind != KIND_CLASSES) {
        cursor_fail(&walk->cursor, HUFF_ERROR_DAMAGED);
    } else if (kind > KIND_SHAPED) {
        STEPS[kind](walk, dst, size);
    } else {
        take_array(walk, kind, dst, size);
    }
}

static huff_status take_whole(payload_walk *walk, uint8_t *dst, size_t size)
{
    huff_take_payload(walk, walk->uses_base ? KIND_CLASSES : KIND_MASK, dst, size);
    /* The chunk's header gave the payload's size, so running out is damage and not a cut. */
    const huff_status status = walk->cursor.status;
    const bool wrong_size =
        status == HUFF_ERROR_TRUNCATED || (status == HUFF_OK && walk->cursor.left != 0);
    return wrong_size ? HUFF_ERROR_DAMAGED : status;
}

huff_status huff_payload_read(payload_reader *reader, uint8_t *dst, size_t size,
                              const uint8_t *payload, size_t payload_size, const uint8_t *base)
{
    payload_walk walk = {.cursor = {payload, payload_size, HUFF_OK},
                         .reader = reader,
                         .base = base,
                         .uses_base = base != NULL};
    reader->coder.output = (byte_span){NULL, 0};
    return take_whole(&walk, dst, size);
}

huff_status huff_payload_outline(payload_outline *outline, huff_chunk_info *info,
                                 const uint8_t *payload, size_t payload_size)
{
    payload_walk walk = {.cursor = {payload, payload_size, HUFF_OK},
                         .info = info,
                         .uses_base = info->uses_base != 0};
    const huff_status status = take_whole(&walk, NULL, info->content_size);
    *outline = walk.outline;
    return status;
}
